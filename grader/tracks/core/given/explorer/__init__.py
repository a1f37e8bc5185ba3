"""`python -m jpeg explore`: a window on the student's own codec."""

import argparse
from collections.abc import Sequence

from grader.kit.catalogue import Catalogue
from grader.kit.errors import UserError, run_command
from grader.kit.options import block_size_option, path_option, scale_option
from grader.kit.pictures import choose_picture_path, read_picture, sample_photograph

from .work import MAX_BLOCK_SIZE


def main(argv: Sequence[str]) -> int:
    def run(say: Catalogue) -> int:
        parser = argparse.ArgumentParser(prog="python -m jpeg explore", description=say("explorer.help"))
        add, block_size = parser.add_argument, block_size_option(MAX_BLOCK_SIZE, say)
        add("image", nargs="?", type=path_option, metavar="IMAGE", help=say("option.image"))
        add("--block-size", type=block_size, default=8, metavar="N", help=say("option.block_size"))
        add("--scale", type=scale_option(say), default=1.0, metavar="S", help=say("explorer.scale"))
        options = parser.parse_args(argv)
        path = choose_picture_path(options.image)
        picture = sample_photograph() if path is None else read_picture(path)
        try:
            import tkinter
        except ImportError:
            raise UserError("explorer.no_tkinter") from None
        try:
            root = tkinter.Tk()
        except tkinter.TclError as error:
            raise UserError("explorer.no_screen", cause=error) from None
        from .window import Window

        Window(root, picture, options.block_size, options.scale, say).run()
        return 0

    return run_command(run)
