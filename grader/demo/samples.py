"""A generated submission: the reference with some parts written differently."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ..course.catalog import task_named
from ..course.sources import reference_sources

_LAST_IMPORT = re.compile(r"(?s).*^(?:import [^\n]*|from [^\n(]*(?:\([^)]*\))?)\n", re.MULTILINE)


@cache
def reference_files() -> Mapping[str, str]:
    return reference_sources()


def with_body(source: str, task_ids: str, body: str) -> str:
    """`source` with `body` between the solution markers that name exactly these tasks."""
    solution = re.compile(
        rf"(?s)^( *)(# BEGIN SOLUTION {re.escape(task_ids)}\n).*?^(\1# END SOLUTION)", re.MULTILINE
    )
    if not (found := solution.search(source)):
        raise ValueError(f"no solution of {task_ids} to replace")
    indented = textwrap.indent(textwrap.dedent(body).strip("\n"), found[1])
    return f"{source[: found.end(2)]}{indented}\n{source[found.start(3) :]}"


@dataclass(frozen=True)
class Sample:
    name: str
    # Its label: exactly the tasks that must lose points, and the mistake that must be named, if one must.
    loses: tuple[str, ...] = ()
    mistake: str | None = None
    # Task id, as its solution marker has it, to a new body for that function.
    bodies: Mapping[str, str] = field(default_factory=dict)
    # File to module-level code that goes after its imports, or at its end.
    top: Mapping[str, str] = field(default_factory=dict)
    bottom: Mapping[str, str] = field(default_factory=dict)
    # File, old text, new text. The old text must be there, and its first occurrence is replaced.
    edits: tuple[tuple[str, str, str], ...] = ()
    # Whole files, written before the changes above are made. None leaves a file out.
    files: Mapping[str, str | None] = field(default_factory=dict)
    base: "Sample | None" = None
    # Every task in `loses` uses a banned function, so must get 0.
    is_shortcut: bool = False

    def sources(self) -> dict[str, str]:
        whole = {name: text and textwrap.dedent(text) for name, text in self.files.items()}
        start = self.base.sources() if self.base else reference_files()
        sources = {name: text for name, text in {**start, **whole}.items() if text is not None}
        for task_ids, body in self.bodies.items():
            file = task_named(task_ids.split()[0]).file
            sources[file] = with_body(sources[file], task_ids, body)
        for file, code in self.top.items():
            found = _LAST_IMPORT.match(sources[file])
            end = found.end() if found else 0
            sources[file] = f"{sources[file][:end]}{textwrap.dedent(code)}\n{sources[file][end:]}"
        for file, code in self.bottom.items():
            sources[file] += f"\n{textwrap.dedent(code)}\n"
        for file, old, new in self.edits:
            if old not in sources[file]:
                raise ValueError(f"{self.name}: {file} has no {old!r}")
            sources[file] = sources[file].replace(old, new, 1)
        return sources

    def build(self) -> dict[str, bytes]:
        """As `CodeGrader.grade` takes it."""
        return {name: text.encode() for name, text in self.sources().items()}

    def write(self, folder: Path) -> Path:
        for name, data in self.build().items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        return folder
