"""Deals with PATHs that hold the same files, or different files of the same name."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .owners import Owner
from .parts import Part


def each_once(parts: Sequence[Part]) -> list[Part]:
    """`parts` without repeats, where several PATHs lead to one file.

    Such a part keeps its label under the outermost PATH, and takes the rank of the last one.
    """
    places: dict[object, list[Part]] = defaultdict(list)
    for part in parts:
        places[part.item.location].append(part)
    kept = []
    for same in places.values():
        widest = max(same, key=lambda part: len(part.item.trail))
        last = max(same, key=lambda part: part.rank)
        # The members of a group share one item.
        kept += [replace(p, rank=last.rank, is_path=last.is_path) for p in same if p.item is widest.item]
    return kept


def labelled_apart(parts: Sequence[Part]) -> list[Part]:
    """Gives parts of the same name a longer label: a/hw and b/hw, in place of hw and hw."""
    places: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for part in parts:
        places[part.label].add(part.item.location)
    labels = {}
    for label, rivals in places.items():
        if len(rivals) > 1:
            depth = label.count("/") + 2
            while len({place[-depth:] for place in rivals}) < len(rivals):
                depth += 1
            labels.update({place: "/".join(place[-depth:]) for place in rivals})
    return [replace(part, long_label=labels.get(part.item.location, "")) for part in parts]


def inside_others(owners: Sequence[Owner]) -> dict[Owner, Part]:
    """The hand-ins that name nobody and lie inside another hand-in, each with that other one."""
    parts = {part.item.location: part for owner in owners for part in owner.parts}
    return {
        owner: parts[place[:end]]
        for owner in owners
        if not owner.identity.student_id
        for place in [owner.parts[0].item.location]
        for end in range(len(place))
        if place[:end] in parts
    }
