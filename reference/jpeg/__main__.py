"""`python -m jpeg`: the self-tests, and the commands show, debug, explore, run and pack."""

import os
import sys
from importlib import import_module

from .support.shadowing import with_folder_last


def _runs() -> list[str]:
    from .support.given import given_paths

    stored = {path.stem for path in given_paths("examples/*.json")}
    return [path.stem for path in given_paths("runs/*.py") if path.stem in stored]


def main(argv: list[str]) -> int:
    # First, or a file such as random.py in this folder would stop the imports that follow.
    sys.path[:] = with_folder_last(sys.path, os.path.dirname(os.path.dirname(os.path.realpath(__file__))))
    from .support.console import prepare_console
    from .support.course import load_course

    say = prepare_console()
    try:
        match argv:
            case ["-h" | "--help" | "help", *_]:
                print(import_module(".support.selftest", __package__).usage(say))
                return 0
            case ["explore" | "run", *_] if not load_course().can_run:
                print(say("selftest.no_run"), file=sys.stderr)
                return 2
            case ["explore", *_] if not load_course().has_explorer:
                print(say("selftest.no_explorer", track=load_course().tracks[0]), file=sys.stderr)
                return 2
            case ["explore", *rest]:
                return import_module(".support.explorer", __package__).main(rest)
            case ["pack", *rest]:
                return import_module(".support.packing", __package__).main(rest)
            case ["run", *rest]:
                if rest and rest[0] in _runs():
                    return import_module(f".support.runs.{rest[0]}", __package__).main(rest[1:])
                print(say("selftest.no_track", tracks=", ".join(load_course().tracks)), file=sys.stderr)
                return 2
        return import_module(".support.selftest", __package__).check_names(argv)
    except ModuleNotFoundError as error:
        if error.name not in ("numpy", "cv2", "matplotlib", "tqdm"):
            raise
        print(say("selftest.no_library", name=error.name), file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
