"""Renders the templates into HTML pages.

Each page stands alone: its style and script are inside it. All text is escaped, so that whatever a
student wrote is shown as text.
"""

import base64
import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from jinja2 import (
    Environment,
    FileSystemBytecodeCache,
    FileSystemLoader,
    StrictUndefined,
    Template,
    pass_context,
)
from markupsafe import Markup

from ..batch.atomic import write_atomically
from ..course.points import shown, signed
from ..kit.catalogue import Catalogue
from ..kit.console import as_text
from ..kit.drawings.page import STYLE as DRAWING_STYLE
from ..kit.drawings.page import drawings_html
from ..version import VERSION

_TEMPLATES = Path(__file__).with_name("templates")
# Applied to every text that a page shows. The desk hides names with it.
MASK: ContextVar[Callable[[str], str]] = ContextVar("mask", default=str)


@pass_context
def _finalized(context: object, value: object) -> object:
    """Mask plain text. Asking for the context keeps Jinja from masking constants when it compiles."""
    return MASK.get()(value) if type(value) is str else value


def _task_title(task_id: str, say: Catalogue) -> str:
    """A built-in task has a title. A task of an instructor's own track is known by its id."""
    key = f"task.{task_id}"
    return say(key) if key in say else task_id


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, _TEMPLATES], encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=_finalized,
    )
    # Compiling the templates takes as long as grading a submission. The cache is in a private folder.
    with suppress(OSError, RuntimeError):
        environment.bytecode_cache = FileSystemBytecodeCache(pattern="jpeg-grader-1-%s.cache")
    environment.filters.update(
        points=shown, signed=signed, drawn=lambda drawings: Markup(drawings_html(drawings))
    )
    environment.globals.update(version=VERSION, task_title=_task_title)
    return environment


@cache
def page_template(
    name: str, styles: tuple[str, ...], scripts: tuple[str, ...], folder: Path = _TEMPLATES, allowed: str = ""
) -> Template:
    """A template with its style sheets and scripts built in.

    The page gets a content security policy that lets only these run, in case escaping ever fails.
    `allowed` is added to that policy. Files are looked for in `folder` first.
    """

    def text_of(file: str) -> str:
        return ((folder if (folder / file).exists() else _TEMPLATES) / file).read_text(encoding="utf-8")

    embedded = {
        "style": Markup("".join(map(text_of, styles)) + DRAWING_STYLE),
        "script": Markup("".join(map(text_of, scripts))),
    }
    policy = ["default-src 'none'", "base-uri 'none'", "form-action 'none'", "img-src data:"]
    for kind, text in embedded.items():
        if text:
            digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
            policy.append(f"{kind}-src 'sha256-{digest}'")
    values = {**embedded, "policy": "; ".join(filter(None, [*policy, allowed]))}
    return _environment(folder).get_template(name, globals=values)


def rendered(template: Template, values: Mapping[str, object]) -> str:
    """The page's HTML, without any character that cannot be shown or saved."""
    return as_text(template.render(values).replace("\r\n", "\n"))


def write_page(
    path: Path, template: str, styles: tuple[str, ...], scripts: tuple[str, ...] = (), **values: object
) -> None:
    """Render a template and save it at `path`."""
    write_atomically(path, rendered(page_template(template, styles, scripts), values).encode())
