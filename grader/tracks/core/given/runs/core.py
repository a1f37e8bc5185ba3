"""`python -m jpeg run core`: the experiment of main.py."""

import runpy
from collections.abc import Sequence

from grader.kit.catalogue import Catalogue
from grader.kit.errors import ROOT, UserError, run_command

from ..experiment import run_experiment

_FUNCTIONS = ("get_padding", "pad_right_and_bottom")


def main(argv: Sequence[str]) -> int:
    def run(say: Catalogue) -> int:
        if not (ROOT / "main.py").is_file():
            raise UserError("answer.no_file", file="main.py")
        defined = runpy.run_path(str(ROOT / "main.py"))
        for name in _FUNCTIONS:
            if name not in defined:
                raise UserError("answer.no_function", file="main.py", name=name)
        get_padding, pad = (defined[name] for name in _FUNCTIONS)
        return run_experiment(get_padding, pad, argv, "python -m jpeg run core")

    return run_command(run)
