"""Turns a mistake in a track into a message with its file and line."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from .errors import InputError

# A file and a line in it.
Where = tuple[str, int]


def refuse(where: Where, problem: str) -> NoReturn:
    """Raises InputError with the file and line of the declaration that is wrong."""
    raise InputError(f"{where[0]}:{where[1]}: {problem}") from None


@contextmanager
def blaming(folder: Path, otherwise: Where, doing: str = "") -> Iterator[None]:
    """Turns any error inside the block into an InputError that names the last line that ran in `folder`."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        text = str(error)
        if isinstance(error, SyntaxError):
            places.append((error.filename or "", error.lineno))
            text = error.msg
        inside = [(file, line or 1) for file, line in places if Path(file).is_relative_to(folder)]
        text = " ".join(word.partition(".")[2] if "_track_" in word[:8] else word for word in text.split())
        refuse([otherwise, *inside][-1], f"{type(error).__name__}: {text[:500]}{doing and f' ({doing})'}")
