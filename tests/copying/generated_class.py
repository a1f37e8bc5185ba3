"""A class whose members draw each function from separately written bodies, with copies planted in it."""

import random
import re
import textwrap
from dataclasses import dataclass
from functools import cache
from itertools import combinations, cycle
from pathlib import Path

from grader.course.settings import CodeSettings
from grader.publish.contents import student_files
from tests.copying.disguises import DISGUISES, as_files

UNFINISHED = 0.15
PARTIAL = "half of the functions"


@cache
def bodies():
    """The task ids of a stub, to every right body for it."""
    found = {}
    for path in sorted((Path(__file__).parent / "bodies").glob("*.txt")):
        for entry in path.read_text(encoding="utf-8").split("## ")[1:]:
            stub, _, body = entry.partition("\n")
            found.setdefault(stub, []).append(body)
    return found


@cache
def _skeleton():
    files = student_files(CodeSettings())
    return {
        name: text.replace("import sys\n", "import itertools, math, sys\n")
        for name, text in sorted(files.items())
    }


def written(choices):
    """The skeleton, with body number `choices[stub]` in each stub that it names."""

    def fill(stub):
        return (
            textwrap.indent(bodies()[stub[2]][choices[stub[2]]], stub[1]) if stub[2] in choices else stub[0]
        )

    pattern = re.compile(r'( +)raise NotImplementedError\("(.*)"\)\n')
    return {name: pattern.sub(fill, text) for name, text in _skeleton().items()}


@dataclass
class GeneratedClass:
    sources: dict
    # A pair of keys, to how one was made from the other or both from a third.
    planted: dict


def generated_class(size, seed):
    """About a fifth of it copies or is copied from. From 30 students on, five of them form a ring."""
    rng = random.Random(seed)
    keys = [f"s{number:04}" for number in rng.sample(range(size), size)]
    texts, planted = {}, {}

    def draw(stubs):
        return {stub: rng.randrange(len(bodies()[stub])) for stub in stubs}

    def plant(kind, members):
        group = [keys.pop() for _ in range(members)]
        choices = draw(bodies())
        texts[group[0]] = written(choices)
        for key in group[1:]:
            own = draw(rng.sample(list(bodies()), len(bodies()) // 2)) if kind == PARTIAL else {}
            disguise = DISGUISES.get(kind) or rng.choice(list(DISGUISES.values()))
            # Its own generator, so that an edit of the skeleton does not change the rest of the class.
            texts[key] = disguise(written({**choices, **own}), random.Random(f"{seed} {key}"))
        planted.update(dict.fromkeys(combinations(sorted(group), 2), kind))

    if size >= 30:
        plant("ring of five", 5)
    kinds = cycle(rng.sample([*DISGUISES, PARTIAL], len(DISGUISES) + 1))
    for _ in range(max(1, size // 12)):
        plant(next(kinds), 2)
    for key in keys:
        count = rng.randrange(len(bodies())) if rng.random() < UNFINISHED else len(bodies())
        texts[key] = written(draw(rng.sample(list(bodies()), count)))
    return GeneratedClass({key: as_files(files) for key, files in texts.items()}, planted)
