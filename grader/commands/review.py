"""`jpeg-grader review`: serves the review desk for a graded folder, on this computer only."""

import argparse
import logging
import secrets
import signal
import webbrowser
from pathlib import Path

from waitress.server import create_server

from ..course.errors import InputError
from ..desk.app import desk_app
from ..desk.state import Desk


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder that `grade --out` wrote")
    add("--port", type=int, default=0, metavar="N", help="default: 0, which picks a free one")
    add("--no-browser", action="store_true", help="only print the address")
    add("--as", dest="author", metavar="NAME", help="the name on your decisions; default: your login name")


def run(arguments: argparse.Namespace) -> int:
    """Serve the desk until the user stops it."""
    if not 0 <= arguments.port < 2**16:
        raise InputError(f"--port must be from 0 to 65535, not {arguments.port}.")
    # A program that builds its own arguments may give no author.
    desk = Desk(arguments.folder, (getattr(arguments, "author", None) or "").strip())
    token = secrets.token_urlsafe(24)
    with desk.lock:
        desk.refresh()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(desk_app(desk, token), host="127.0.0.1", port=arguments.port)
    except OSError as error:
        raise InputError(f"Port {arguments.port} cannot be used ({error.strerror}). Try --port 0.") from None
    address = f"http://127.0.0.1:{server.effective_port}/{token}/"  # type: ignore[union-attr]
    print(
        f"The review desk is at {address}\nWhoever has this address can change marks. Ctrl-C stops it.",
        flush=True,
    )
    if not arguments.no_browser:
        webbrowser.open(address)
    # A request to end the process is treated as Ctrl-C, so that index.html is still brought up to date.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        server.run()
    finally:
        desk.write_pages()
    return 0
