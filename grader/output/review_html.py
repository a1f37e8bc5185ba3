"""Renders templates/ into pages that stand alone, and in which users' text stays text."""

import base64
import hashlib
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from ..batch.atomic import write_atomically
from ..course.points import shown, signed
from ..kit.console import as_text

_TEMPLATES = Path(__file__).with_name("templates")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES, encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(points=shown, signed=signed)
    return environment


@cache
def _template(name: str, styles: tuple[str, ...], scripts: tuple[str, ...]) -> Template:
    """With a policy that lets only our own style and script run, should escaping ever fail."""
    embedded = {
        kind: Markup("".join((_TEMPLATES / file).read_text(encoding="utf-8") for file in files))
        for kind, files in (("style", styles), ("script", scripts))
    }
    policy = ["default-src 'none'", "base-uri 'none'", "form-action 'none'", "img-src data:"]
    for kind, text in embedded.items():
        if text:
            digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
            policy.append(f"{kind}-src 'sha256-{digest}'")
    return _environment().get_template(name, globals={**embedded, "policy": "; ".join(policy)})


def write_page(
    path: Path, template: str, styles: tuple[str, ...], scripts: tuple[str, ...] = (), **values: object
) -> None:
    page = _template(template, styles, scripts).render(values)
    write_atomically(path, as_text(page.replace("\r\n", "\n")).encode())
