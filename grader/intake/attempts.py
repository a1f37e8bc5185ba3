"""Chooses the attempt that counts among all that one person handed in."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timezone
from itertools import takewhile

from .flags import Flag
from .names import LATER, repeat_numbers, stem, suffix, without_repeat, words
from .parts import Part

_NEVER = datetime.min.replace(tzinfo=timezone.utc)


def choose_attempt(parts: Sequence[Part], attempt: str) -> tuple[list[Part], list[Flag]]:
    """The parts to read, with the main one first, and flags that name any attempt that was passed over.

    `attempt` is "latest" or "first". The order is the LMS's, or else that of the names. An attempt under a
    later PATH is the TA's own choice, and wins. Loose files, such as a report, join the chosen attempt.
    """
    groups: dict[object, list[Part]] = defaultdict(list)
    for part in sorted(parts, key=lambda part: (part.is_loose, _order(part))):
        groups[_attempt_of(part)].append(part)
    if len(groups) == 1:
        (group,) = groups.values()
        return sorted(group, key=lambda p: (p.is_loose, len(group) > 1 and not _holds_code(p))), []

    ordered = sorted(groups.values(), key=lambda group: -group[0].rank)
    is_timed = all(part.upload and part.upload.time for part in parts)
    ordered.sort(key=lambda group: _order(group[0])[: 2 if is_timed else None], reverse=attempt == "latest")
    # A later PATH is the TA's choice, unless it is a whole download and the LMS's times give the order.
    by_path = not is_timed or max(parts, key=lambda part: part.rank).is_path
    if by_path:
        ordered.sort(key=lambda group: -group[0].rank)
    with_code = [group for group in ordered if any(_holds_code(part) for part in group)]
    whole = [group for group in with_code if not _is_single_upload(group)]
    rivals = [group for group in whole if not by_path or group[0].rank == whole[0][0].rank]
    fragments = list(takewhile(lambda group: _is_fragment(group, rivals), rivals))
    best = whole[len(fragments)] if whole else []
    chosen = list(best)
    # Loose files go with the attempt. Of those that were uploaded again, only one counts.
    names = {_name(part) for part in chosen}
    skipped = [group[0] for group in whole if group is not best and group not in fragments]
    left_out = [part for group in fragments for part in group if _holds_code(part)]
    for group in (group for group in with_code + ordered if group not in whole or group in fragments):
        for part in (part for part in group if part not in (*chosen, *skipped, *left_out)):
            is_replaced = best and part.rank < best[0].rank and _holds_code(part)
            if _name(part) not in names and not is_replaced:
                names.add(_name(part))
                chosen.append(part)
            elif _holds_code(part):
                skipped.append(part)
    return chosen, _attempt_flags(chosen, skipped, left_out, attempt, by_path)


def _attempt_flags(
    chosen: list[Part], skipped: list[Part], fragments: list[Part], attempt: str, by_path: bool
) -> list[Flag]:
    """Tells the TA which attempt was graded, which were not, and why."""
    main, details = chosen[0], []
    if replaced := [part for part in skipped if by_path and part.rank < main.rank]:
        details.append(f"graded the one under the later PATH: {main.label}, not {_labels(replaced)}")
    if rest := [part for part in skipped if part not in replaced]:
        if all(part.upload and (part.upload.time or part.upload.serial) for part in (*rest, main)):
            details.append(f"graded the {attempt}: {main.label}, not {_labels(rest)}")
        else:
            details.append(
                f"graded the {attempt}, judging by the names alone: {main.label}, not {_labels(rest)}"
            )
    if fragments:
        details.append(
            f"graded the fuller attempt {main.label}, not {_labels(fragments)}, which is part of the code;"
            " to count both, put them together and name that as a further PATH"
        )
    if later := [p for p in chosen if p.upload and main.upload and p.upload.attempt != main.upload.attempt]:
        details.append(f"{later[0].label} came with another attempt than the code")
    return [Flag("several_attempts", detail) for detail in details]


def _labels(parts: Sequence[Part]) -> str:
    return ", ".join(part.label for part in parts)


def _is_fragment(group: list[Part], rivals: list[list[Part]]) -> bool:
    """A mended file or two, sent apart from the rest of the code."""
    if len(rivals) == 1:
        return False
    count = len(_python_names(group) - {"__init__.py"})
    fullest = max(len(_python_names(rival) & group[0].item.code_files) for rival in rivals)
    return 0 < count <= (fullest - 1 if group[0].is_loose else fullest // 2)


def _python_names(group: list[Part]) -> set[str]:
    names = [_name(part) for part in group] + [item.node.name for p in group for item in p.item.below()]
    return {name.lower() for name in names if ".py" in (suffix(name), suffix(stem(name)))}


def _attempt_of(part: Part) -> object:
    if upload := part.upload:
        return part.item.trail[0] if upload.attempt else part.item.parent, upload.account, upload.attempt
    return part


def _order(part: Part) -> tuple[object, ...]:
    """Never by a file's date, which says when it was copied."""
    upload, title = part.upload, part.item.node.title
    time = upload.time if upload and upload.time else _NEVER
    return (
        time if time.tzinfo else time.replace(tzinfo=timezone.utc),
        upload.serial if upload else 0,
        any(LATER.occurs_in(item.node.title) for item in part.item.trail),
        [word.zfill(20) if word.isdigit() else word for word in words(without_repeat(title))],
        repeat_numbers(title),
        part.label,
    )


def _is_single_upload(group: list[Part]) -> bool:
    """A loose file that the LMS does not tie to others."""
    return group[0].is_loose and _attempt_of(group[0]) is group[0]


def _name(part: Part) -> str:
    return part.upload.original if part.upload else part.item.node.name


def _holds_code(part: Part) -> bool:
    """Whether it has Python files. A zip that cannot be read counts, so that it is reported."""
    is_unreadable = part.item.node.is_archive and not part.item.children
    below = (item.node.suffix == ".py" or item.node.is_archive for item in part.item.below())
    return any(below) or is_unreadable or part.item.node.suffix == ".py"
