"""Chooses the attempt that counts among all that one person handed in."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timezone

from ..results import Flag
from .names import LATER, repeat_number, words
from .parts import Part

_NEVER = datetime.min.replace(tzinfo=timezone.utc)


def choose_attempt(parts: Sequence[Part], attempt: str) -> tuple[list[Part], list[Flag]]:
    """The parts to read, the main one first."""
    groups: dict[object, list[Part]] = defaultdict(list)
    for part in sorted(parts, key=lambda part: (part.is_loose, _order(part))):
        groups[_attempt_of(part)].append(part)
    if len(groups) == 1:
        return next(iter(groups.values())), []

    ordered = sorted(groups.values(), key=lambda group: _order(group[0]), reverse=attempt == "latest")
    with_code = [group for group in ordered if any(_holds_code(part) for part in group)]
    whole = [group for group in with_code if not _is_single_upload(group)]
    chosen = list(whole[0]) if whole else []
    # Loose files go with the attempt. Of those that were uploaded again, only one counts.
    names = {_name(part) for part in chosen}
    skipped = [group[0] for group in whole[1:]]
    for group in (group for group in with_code + ordered if group not in whole):
        for part in group:
            if _name(part) not in names:
                names.add(_name(part))
                chosen.append(part)
            elif part not in chosen and part not in skipped and _holds_code(part):
                skipped.append(part)
    flags = []
    if skipped:
        is_known = all(part.upload for part in (*skipped, chosen[0]))
        order = "" if is_known else ", judging by the names alone"
        rest = ", ".join(part.label for part in skipped)
        flags.append(Flag("several_attempts", f"graded the {attempt}{order}: {chosen[0].label}, not {rest}"))
    if later := [
        p for p in chosen if p.upload and chosen[0].upload and p.upload.time != chosen[0].upload.time
    ]:
        flags.append(Flag("several_attempts", f"{later[0].label} came with another attempt than the code"))
    return chosen, flags


def _attempt_of(part: Part) -> object:
    upload = part.upload
    if upload and upload.lms == "Blackboard":
        return part.item.trail[0], upload.time
    if upload and upload.lms == "Moodle":
        return part.item.parent, upload.account
    return part


def _order(part: Part) -> tuple[object, ...]:
    """Never by a file's date, which says when it was copied."""
    upload, title = part.upload, part.item.node.title
    time = upload.time if upload and upload.time else _NEVER
    return (
        time if time.tzinfo else time.replace(tzinfo=timezone.utc),
        upload.serial if upload else 0,
        any(LATER.occurs_in(item.node.title) for item in part.item.trail),
        repeat_number(title),
        [word.zfill(20) if word.isdigit() else word for word in words(title)],
        part.label,
    )


def _is_single_upload(group: list[Part]) -> bool:
    """A loose file that the LMS does not tie to others."""
    return group[0].is_loose and _attempt_of(group[0]) is group[0]


def _name(part: Part) -> str:
    return part.upload.original if part.upload else part.label


def _holds_code(part: Part) -> bool:
    """A zip that cannot be read counts, so that it is reported and not passed over."""
    is_unreadable = part.item.node.is_archive and not part.item.children
    below = (item.node.suffix == ".py" or item.node.is_archive for item in part.item.below())
    return any(below) or is_unreadable or part.item.node.suffix == ".py"
