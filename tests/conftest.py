from contextlib import ExitStack
from pathlib import Path

import pytest

from grader.course.settings import CodeSettings, Limits
from grader.examine.engine import CodeGrader
from tests.browser import browser, page  # noqa: F401

# Files whose tests grade many submissions, start a browser or build handouts. `-m "not slow"` leaves them out.
SLOW = (
    "batch/test_changed_work.py",
    "batch/test_keeping.py",
    "batch/test_merge.py",
    "batch/test_random_terms.py",
    "batch/test_reruns.py",
    "batch/test_what_changed.py",
    "commands/*",
    "copying/*",
    "course/test_file_list.py",
    "course/test_own_tracks.py",
    "course/test_tutorial.py",
    "desk/*",
    "examine/test_an*.py",
    "examine/test_calling.py",
    "examine/test_environment.py",
    "examine/test_lines_and_credit.py",
    "examine/test_partial_credit.py",
    "kit/test_debugging.py",
    "kit/test_drawings.py",
    "kit/test_feedback.py",
    "kit/test_notebook.py",
    "kit/test_packing.py",
    "kit/test_selftests.py",
    "mending/test_hangs_and_stand_ins.py",
    "mending/test_search.py",
    "output/test_*_page.py",
    "output/test_korean_guide.py",
    "platforms/*",
    "publish/gradescope/test_real_scripts.py",
    "publish/test_handout.py",
    "publish/test_no_solution.py",
    "publish/test_page.py",
    "released/test_stored*.py",
    "released/test_tracks_of_1_1.py",
    "sandbox/*",
    "tracks/baseline/test_against_libjpeg.py",
    "tracks/baseline/test_bad_files.py",
    "tracks/*/test_run.py",
    "tracks/core/test_exp*.py",
    "tracks/test_*.py",
)


# Before pytest itself looks at the marks.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    slow_files = {path for pattern in SLOW for path in Path(__file__).parent.glob(pattern)}
    for item in items:
        if item.path in slow_files:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def grader_for():
    """`grader_for(cpu_seconds=1, tracks=("huffman",))` gives a CodeGrader that tests share."""
    graders = {}
    with ExitStack() as stack:

        def get(cpu_seconds=10.0, layers=None, **settings):
            key = repr((cpu_seconds, layers and sorted(layers), sorted(settings.items())))
            if key not in graders:
                code = CodeSettings(limits=Limits(cpu_seconds=cpu_seconds), **settings)
                graders[key] = stack.enter_context(CodeGrader(code, layers))
            return graders[key]

        yield get
