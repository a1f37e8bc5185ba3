"""A student's folder outside the checkout, and commands run in it."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

from grader.course.catalog import TRACK_NAMES
from grader.course.solutions import strip_solutions
from grader.course.sources import REFERENCE
from grader.publish.contents import given_files
from tests.publish.handouts import write_files

SCRIPT_BLOCK = 'if __name__ == "__main__":'


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def solved(cls, parent, **course):
        root = parent / "[IP] 과제 폴더"
        shutil.copytree(REFERENCE, root, ignore=shutil.ignore_patterns("__pycache__", "tracks"))
        (root / "__init__.py").unlink()
        write_files(root, given_files(TRACK_NAMES))
        (root / "jpeg/support/course.json").write_text(json.dumps(course), encoding="utf-8")
        (root / "pytest.ini").write_text("[pytest]\ntestpaths = .\n")
        return cls(root)

    def unsolve(self, file, keep=()):
        path = self.root / file
        path.write_text(strip_solutions(path.read_text(encoding="utf-8"), keep), encoding="utf-8")
        return self

    def add(self, file, code):
        """Puts `code` above the file's script block."""
        path = self.root / file
        source = path.read_text(encoding="utf-8")
        path.write_text(
            source.replace(SCRIPT_BLOCK, f"{textwrap.dedent(code)}\n{SCRIPT_BLOCK}"), encoding="utf-8"
        )
        return self

    def run(self, *arguments, through=(), encoding="utf-8", stdin=subprocess.DEVNULL):
        environment = {**os.environ, "MPLBACKEND": "Agg", "PYTHONIOENCODING": encoding}
        environment.pop("DISPLAY", None)
        done = subprocess.run(
            [*through, sys.executable, *map(str, arguments)],
            cwd=self.root,
            env=environment,
            stdin=stdin,
            capture_output=True,
            encoding=encoding,
            timeout=200,
        )
        assert "Traceback" not in done.stderr, done.stderr
        return done
