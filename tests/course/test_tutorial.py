"""Each recipe of docs/extending.md is written out as a track, and does what the page says."""

import re

import pytest
from PIL import Image

from grader.course.catalog import find_track
from grader.course.course import Course
from grader.course.settings import RECOMMENDED_CREDIT, CodeSettings
from grader.course.solution_helpers import used_only_by_the_solution
from grader.course.sources import files_to_fill
from grader.examine.engine import CodeGrader
from grader.examine.verifying import findings
from grader.kit.pictures import sample_photograph
from grader.publish.handout import handout_contents
from grader.publish.leaks import leaks_in
from grader.publish.libraries import unlisted_libraries
from tests.commands.hand_ins import REPOSITORY, write_folder
from tests.publish.handouts import python_in

PAGE = (REPOSITORY / "docs/extending.md").read_text(encoding="utf-8")
FILE_BLOCK = re.compile(r"(?ms)^```\w+\n# (\S+)\n(.*?)^```")
# For each recipe: a slip in its solution, and the tasks that then lose points.
SLIPS = {
    "week4": ("** power", "* power", {"tone.gamma"}),
    "background": ("self.frames = []", "self.frames = [0]", {"background.add"}),
    "border": ("    # BEGIN SOLUTION\n", "    image = image.copy()\n", {"border.clear"}),
    "smooth": ('mode="constant"', 'mode="wrap"', {"smooth.blur"}),
    "equalize": ("/ image.size", "/ len(image)", {"equalize.cumulative"}),
    "grey": ("0.299, 0.587, 0.114]", "0.114, 0.587, 0.299]", {"grey.convert"}),
}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """A recipe is the blocks up to and including its track.py."""
    found, files = {}, {}
    for name, text in FILE_BLOCK.findall(PAGE):
        files[name] = text
        if name == "track.py":
            track = re.search(r'Track\("(\w+)"', text)[1]
            found[track], files = write_folder(tmp_path_factory.mktemp(track), files), {}
    Image.fromarray(sample_photograph()[:512, :512]).save(found["grey"] / "photo.png")
    assert found.keys() == SLIPS.keys()
    return found


@pytest.fixture(scope="module")
def grader(folders):
    """One course sets all the recipes, which is quicker than trying them one by one."""
    tracks = tuple(find_track(str(folder)) for folder in folders.values())
    with CodeGrader(CodeSettings(tracks, credit=RECOMMENDED_CREDIT)) as grader:
        grader.searches = False
        yield grader


def solved(grader):
    return files_to_fill(grader.settings.tracks)


def test_the_checks_of_every_recipe_can_be_trusted(grader, folders):
    assert [fault for finding in findings(grader) for fault in finding.faults] == []
    for folder in folders.values():
        assert unlisted_libraries(folder) == used_only_by_the_solution(folder) == []


def test_the_solutions_pass_the_self_tests_of_a_handout_that_reveals_nothing(grader, tmp_path):
    handout = handout_contents(Course(code=grader.settings))
    assert leaks_in(handout, grader.settings.tracks) == []
    assert sum(len(data) for name, data in handout.items() if "grey" in name) < 50_000, (
        "the photograph is hidden"
    )
    assert "7 of 7" in python_in(write_folder(tmp_path, handout | solved(grader)), "-m", "jpeg").stdout


def test_a_slip_costs_points_in_its_own_task_alone(grader):
    """The hand-in lacks the given files, which the grader supplies."""
    files = {}
    for (name, text), (right, wrong, _) in zip(solved(grader).items(), SLIPS.values(), strict=True):
        assert right in text
        files[name] = text.replace(right, wrong).encode()
    losing = {task.id for task in grader.grade(files).tasks if task.score < task.max_score}
    assert losing == {task for _, _, tasks in SLIPS.values() for task in tasks}


def test_rounding_costs_nothing_under_the_picture_s_psnr(grader):
    rounded = solved(grader)["grey.py"].replace(
        "image @ [0.299, 0.587, 0.114]", "(image @ [0.299, 0.587, 0.114]).round()"
    )
    assert grader.grade({"grey.py": rounded.encode()}).tasks[-1].status == "passed"
