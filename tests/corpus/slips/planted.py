"""Generated slips in six loop-style solutions, model-written and model-labelled without sight of the search.

The search was tuned on the development set. Tuning it on the held-out set would spoil that set's figures.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from grader.demo.samples import Sample


def solution(name):
    parts = Path(__file__).with_name(f"{name}.txt").read_text(encoding="utf-8").split("## ")[1:]
    return dict(part.split("\n", 1) for part in parts)


def right(name):
    return Sample(name, files=solution(name))


@dataclass(frozen=True)
class Slip:
    sample: Sample
    task: str
    lines: frozenset


def _slip(name, base, task, edits):
    files = {file: text.split("\n") for file, text in solution(base).items()}
    for edit in edits:
        files[edit["file"]][edit["line"] - 1] = edit["new"]
    sample = Sample(name, files={file: "\n".join(lines) for file, lines in files.items()})
    return Slip(sample, task, frozenset(f"{edit['file']}:{edit['line']}" for edit in edits))


def slips(which):
    return [_slip(**entry) for entry in json.loads(Path(__file__).with_name(f"{which}.json").read_bytes())]
