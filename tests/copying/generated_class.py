"""A class whose members draw each function from separately written bodies, with copies planted in it."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations, cycle
from pathlib import Path

from grader.demo.bodies import bodies_in, filled_skeleton
from tests.copying.disguises import DISGUISES, as_files

UNFINISHED = 0.15
PARTIAL = "half of the functions"


@cache
def bodies(folder="bodies"):
    """The task ids of a stub, to every right body for it."""
    found = {}
    for path in sorted((Path(__file__).parent / folder).glob("*.txt")):
        for stub, body in bodies_in(path):
            found.setdefault(stub, []).append(body)
    return found


def written(choices, folder="bodies"):
    """The skeleton, with body number `choices[stub]` in each stub that it names."""
    return filled_skeleton({stub: bodies(folder)[stub][number] for stub, number in choices.items()})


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


def class_with_partial_copies(folder, size, seed):
    """One pair for every eight students. The copier takes all the functions, or half, or three long ones.

    As long as there are enough solutions in `folder`, no two independent students have a function in common.
    """
    rng, pool = random.Random(seed), bodies(folder)
    count = len(pool["dct.forward"])
    dealt = {stub: rng.sample(range(count), count) for stub in pool}
    choices = [
        {stub: dealt[stub][n] if size <= count else rng.randrange(count) for stub in pool}
        for n in range(size)
    ]
    keys = [f"s{number:04}" for number in rng.sample(range(size), size)]
    texts, planted = {key: written(own, folder) for key, own in zip(keys, choices, strict=True)}, {}
    for source in range(0, size // 8 * 2, 2):
        long = [stub for stub in pool if stub.startswith(("dct", "zigzag", "residual")) and " " not in stub]
        extents = {"whole": list(pool), "half": rng.sample(list(pool), 7), "three": rng.sample(long, 3)}
        extent = rng.choice(list(extents))
        own = choices[source + 1] | {stub: choices[source][stub] for stub in extents[extent]}
        disguise = rng.choice([each for each in DISGUISES.values() if each.__name__ != "broken"])
        texts[keys[source + 1]] = disguise(written(own, folder), random.Random(f"{seed} {source}"))
        planted[tuple(sorted(keys[source : source + 2]))] = extent
    return GeneratedClass({key: as_files(files) for key, files in texts.items()}, planted)
