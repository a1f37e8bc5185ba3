"""PATHs that hold the same files, or the same names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .owners import Owner
from .parts import Part


def each_once(parts: Sequence[Part]) -> list[Part]:
    """What several PATHs lead to is kept as the widest of them shows it, with the rank of the last."""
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
    """a/hw and b/hw, in place of hw and hw."""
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
    """The nameless hand-ins that are only a piece of another, and that other."""
    parts = {part.item.location: part for owner in owners for part in owner.parts}
    return {
        owner: parts[place[:end]]
        for owner in owners
        if not owner.identity.student_id
        for place in [owner.parts[0].item.location]
        for end in range(len(place))
        if place[:end] in parts
    }
