import shutil
import subprocess
import sys

import pytest

from grader.course.solutions import PROMPT, solutions_in, strip_solutions
from grader.course.sources import REFERENCE, reference_sources
from grader.publish import skeleton

SOURCE = '''\
import sys

# BEGIN SOLUTION
from functools import cache

# END SOLUTION
from pathlib import Path


# BEGIN SOLUTION
_STEP = 2


@cache
def _double(x):
    return x * _STEP


def _triple(x):
    return x * 3


# END SOLUTION
class Stage:
    @classmethod
    def two(cls, x: int) -> int:
        """Twice x."""
        # BEGIN SOLUTION a.two
        return cls._twice(x)
        # END SOLUTION

    @classmethod
    def three(cls, x):
        # BEGIN SOLUTION a.three a.other
        return _triple(x)
        # END SOLUTION

    # BEGIN SOLUTION
    @classmethod
    def _twice(cls, x):
        return _double(x)

    # END SOLUTION
'''

STRIPPED = f'''\
import sys
from pathlib import Path


class Stage:
    @classmethod
    def two(cls, x: int) -> int:
        """Twice x."""
        # {PROMPT}
        raise NotImplementedError("a.two")

    @classmethod
    def three(cls, x):
        # {PROMPT}
        raise NotImplementedError("a.three a.other")
'''


def test_the_checked_in_skeleton_is_fresh():
    assert skeleton.stale_files(REFERENCE.parent) == [], "run python -m grader.publish.skeleton"


def test_stubs_keep_signature_and_docstring_and_helpers_go():
    assert strip_solutions(SOURCE) == STRIPPED


def test_a_kept_task_brings_its_helpers_and_no_others():
    source, names = strip_solutions(SOURCE, keep={"a.two"}), {}
    exec(source, names)
    assert names["Stage"].two(4) == 8
    with pytest.raises(NotImplementedError, match=r"a\.three"):
        names["Stage"].three(4)
    assert "_triple" not in source
    assert "SOLUTION" not in source


def test_a_solution_shared_by_two_tasks_is_kept_for_either():
    source = strip_solutions(SOURCE, keep={"a.other"})
    assert "x * 3" in source
    assert "cache" not in source


@pytest.mark.parametrize(
    "source",
    [
        "# BEGIN SOLUTION\nx = 1\n",
        "x = 1\n# END SOLUTION\n",
        "# BEGIN SOLUTION\n# BEGIN SOLUTION\n# END SOLUTION\n",
        "#BEGIN SOLUTION\nx = 1\n#END SOLUTION\n",
        "x = 1  # begin solution\n",
    ],
)
def test_a_broken_marker_is_refused_by_line(source):
    with pytest.raises(ValueError, match=r"line \d"):
        strip_solutions(source)


@pytest.mark.parametrize("name", reference_sources())
def test_every_task_can_be_supplied_alone(name):
    source = reference_sources()[name]
    for task in {task for solution in solutions_in(source) for task in solution.tasks}:
        stubs = strip_solutions(source, keep={task})
        compile(stubs, name, "exec")
        assert f'NotImplementedError("{task}")' not in stubs


def test_the_command_finds_and_mends_changed_missing_and_left_over_files(tmp_path):
    (tmp_path / "pyproject.toml").touch()
    assert skeleton.main([], tmp_path) == 0
    (tmp_path / "main.py").write_text("changed")
    (tmp_path / "jpeg/dct.py").unlink()
    (tmp_path / "jpeg/old.py").touch()
    assert skeleton.main(["--check"], tmp_path) == 1
    assert skeleton.stale_files(tmp_path) == ["jpeg/dct.py", "jpeg/old.py", "main.py"]
    skeleton.main([], tmp_path)
    assert skeleton.main(["--check"], tmp_path) == 0


def support_seen_from(folder, setup="pass"):
    # -S leaves out site-packages, and with it an installed reference.
    code = f"import sys; {setup}; import jpeg.support.catalogue as c; print(c.__file__)"
    command = [sys.executable, "-X", "utf8", "-E", "-S", "-c", code]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def test_the_skeleton_finds_the_given_code_or_says_why_not(tmp_path):
    real = str(REFERENCE.parent / "grader/kit/catalogue.py")
    assert support_seen_from(REFERENCE.parent).stdout.strip() == real
    shutil.copytree(REFERENCE.parent / "jpeg", tmp_path / "jpeg")
    assert support_seen_from(tmp_path, f"sys.path.append({str(REFERENCE.parent)!r})").stdout.strip() == real
    alone = support_seen_from(tmp_path)
    assert "jpeg-grader handout" in alone.stderr
    assert "Traceback" not in alone.stderr
