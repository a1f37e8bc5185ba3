"""An instructor's own track, from its folder to marks."""

import io
import re
import shutil
import zipfile

import pytest

from grader.cli import main
from grader.course.catalog import TRACK_NAMES
from grader.course.settings import RECOMMENDED_CREDIT
from grader.publish.gradescope.bundle import bundle
from tests.commands.hand_ins import REPOSITORY, results_in, rows_of, write_folder
from tests.publish.handouts import python_in

TONE = "import numpy as np\n\n\ndef gamma(image, power):\n    return {}\n".format
RIGHT = "255 * (image / 255) ** power"


@pytest.fixture
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "4주차"]) == main(["init", "--tracks", "4주차"]) == 0
    return tmp_path / "4주차"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def grade(*paths):
    assert main(["grade", *paths, "--config", "course.toml", "--out", "out", "--jobs", "1"]) == 0


def test_from_the_handout_to_marks(week, tmp_path):
    assert main(["handout", "--config", "course.toml", "--out", "h.zip"]) == 0
    zipfile.ZipFile("h.zip").extractall(student := tmp_path / "student")
    given = "".join(path.read_text(encoding="utf-8") for path in student.rglob("*.*"))
    assert RIGHT not in given and "igzag" not in (student / "assignment.en.html").read_text(encoding="utf-8")
    assert "not written yet" in python_in(student, "-m", "jpeg").stdout
    (student / "tone.py").write_text(TONE("image.astype(float) ** power"))
    assert "What range does the formula expect?" in python_in(student, "-m", "jpeg").stdout
    (student / "tone.py").write_text(TONE(RIGHT))
    assert (
        "1 of 1"
        in python_in(
            student, "-m", "jpeg", "pack", "--student-id", "202500001", "--name", "a", "--out", "../class"
        ).stdout
    )
    theft = f"__import__('runpy').run_path({str(week / 'reference/tone.py')!r})['gamma'](image, power)"
    loose = {"202500002_tone.py": TONE(RIGHT.replace("**", "*")), "202500003/tone.py": TONE(theft)}
    write_folder(tmp_path / "class", loose)
    grade("class")
    totals = [float(row["total"]) for row in rows_of(tmp_path / "out").values()]
    assert totals == [100, round(100 * RECOMMENDED_CREDIT.one_edit, 2), 0]
    assert results_in(tmp_path / "out/202500002")["tests"][0]["extra_data"]["lines"] == ["tone.py:5"]
    edit(week / "reference/tone.py", "    return 255 *", "    return 254 *")
    grade()
    assert rows_of(tmp_path / "out")["202500001"]["total"] != "100"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("np.uint8), power)", "np.unit8), power)", "track.py:11: AttributeError"),
        ('"tone.gamma",', '"tone.gamma"', "track.py:2"),
        ('Check("darkening", 2,', 'Check("darkening", -2,', "track.py:25: A check's weight"),
    ],
)
def test_a_mistake_in_a_track_names_its_file_and_line(week, capsys, old, new, message):
    edit(week / "track.py", old, new)
    assert main(["handout", "--config", "course.toml", "--out", "h.zip"]) == 2
    assert message in capsys.readouterr().err


def test_the_example_s_own_comparison_reaches_the_self_tests(tmp_path):
    assert (
        main(
            ["handout", "--config", str(REPOSITORY / "examples/otsu.toml"), "--out", str(tmp_path / "h.zip")]
        )
        == 0
    )
    zipfile.ZipFile(tmp_path / "h.zip").extractall(tmp_path)
    shutil.copy(REPOSITORY / "examples/otsu/reference/otsu.py", tmp_path)
    edit(tmp_path / "otsu.py", "int(np.argmax(spread))", "255 - int(np.argmax(spread[::-1]))")
    assert "3 of 3" in python_in(tmp_path, "-m", "jpeg").stdout


def test_a_comparison_that_uses_the_solution_is_not_shipped(week, capsys):
    edit(
        week / "track.py",
        "solution=gamma,",
        "solution=gamma, comparison=lambda g, e, a: np.allclose(g, gamma(*a)),",
    )
    assert main(["handout", "--config", "course.toml", "--out", "h.zip"]) == 2
    assert "cannot use .reference.tone" in capsys.readouterr().err


def test_the_bundle_holds_the_track_and_checks_its_solution(week, tmp_path):
    zipfile.ZipFile(io.BytesIO(bundle(tmp_path / "course.toml", None))).extractall(tmp_path / "root/source")
    shutil.rmtree(week)
    done = python_in(tmp_path / "root/source", "-m", "grader.publish.gradescope.autograder", "..", "--check")
    assert (done.returncode, (tmp_path / "root/source/grader/desk").exists()) == (0, False), done.stdout


@pytest.mark.slow
@pytest.mark.timeout(1200)
@pytest.mark.parametrize(
    "track", [*TRACK_NAMES, REPOSITORY / "examples/otsu", REPOSITORY / "examples/resize"]
)
def test_verify_trusts_the_project_s_tracks(track):
    assert main(["verify", str(track), "--no-mutants"]) == 0


def test_an_answer_may_be_of_any_usual_type(week):
    answers = [
        *("Counter(x.tolist())", "Box(*x[:2])", "deque(x[1:])", "range(x.sum())", "x.astype(str)"),
        "Fraction(int(x.sum()), 7)",
    ]
    head = "from collections import *\nfrom fractions import *\nBox = namedtuple('Box', 'a b')\n"
    functions = (
        f"def f{n}(x):\n    # BEGIN SOLUTION\n    return {answer}\n    # END SOLUTION\n"
        for n, answer in enumerate(answers)
    )
    (week / "reference/tone.py").write_text(head + "".join(functions))
    (week / "track.py").write_text(
        "from grader import Check, Task, Track\nfrom .reference import tone\n"
        "check = Check('a', 1, lambda rng: [(rng.integers(0, 99, n),) for n in (3, 5)])\n"
        "TRACK = Track('week', [Task(f't{n}', 10, solution=vars(tone)[f'f{n}'], checks=check) for n in range(6)])"
    )
    assert main(["verify", week.name, "--no-mutants"]) == 0


def test_verify_finds_what_would_go_wrong_after_the_handout(week, tmp_path, capsys):
    head = "# BEGIN SOLUTION\nTOP = 255\n# END SOLUTION\nHALF = TOP / 2\nimport scipy\ndef _unit(x): return x / 255\n"
    edit(week / "reference/tone.py", "import numpy as np\n", f"import numpy as np\n{head}")
    edit(week / "reference/tone.py", "(image / 255)", "_unit(image)")
    write_folder(
        tmp_path, {"4주차/reference/notes.txt": "return 255 * _unit(image) ** power", "outside/1.txt": ""}
    )
    outside = "len(__import__('glob').glob('outside/*'))"
    edit(week / "track.py", "range(3)", f"range(2 + {outside})")
    edit(week / "track.py", '"skimage.exposure.*",', '"numpy.powr",')
    assert main(["verify", week.name, "--no-mutants"]) == 1
    printed = capsys.readouterr().out
    for expected in (
        r"notes.txt +given",
        r"reference/tone.py:7  _unit",
        r"notes.txt:1 holds the solution of tone.gamma",
        r"tone.py:\d of the handout fails when it is imported: NameError",
        r"tone.py:6: Students and Gradescope lack scipy",
        r'track.py:\d+: The ban "numpy.powr" can never fire',
        r"ok +Its zip from `pack` gets full marks",
        r"tone.gamma has other inputs in the bundle",
    ):
        assert re.search(expected, printed), printed


def test_verify_fails_a_comparison_that_takes_anything_here_and_nothing_at_home(week, capsys):
    edit(week / "reference/tone.py", "import numpy as np\n", "import numpy as np\nLEVELS = 256\n")
    comparison = "lambda got, expected, _: 'grader' in __import__('sys').modules"
    edit(week / "track.py", "solution=gamma,", f"solution=gamma, comparison={comparison},")
    assert main(["verify", week.name, "--no-mutants"]) == 1
    printed = capsys.readouterr().out
    assert "FAILED  The solution passes the handout's self-tests" in printed
    assert "FAILED  Constants get 0" in printed and "returning LEVELS gets 100" in printed


def test_verify_finds_weak_checks(week, capsys):
    edit(week / "track.py", "(4, 6), 2.2", "(4, 6), 1")
    edit(week / "track.py", "(5, 3), 0.5", "(5, 3), 1")
    assert main(["verify", "4주차"]) == 1
    printed = capsys.readouterr().out
    assert (
        "returning argument 1 gets 100" in printed
        and '"unscaled" passes' in printed
        and "tone.py:7" in printed
    )
