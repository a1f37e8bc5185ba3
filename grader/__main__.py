"""`python -m grader`, the same as `jpeg-grader`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the current folder first on the path, and that may be a student's.
    if Path(sys.path[0]).resolve() == Path.cwd().resolve() != Path(__file__).resolve().parents[1]:
        del sys.path[0]

    from grader.cli import main

    sys.exit(main())
