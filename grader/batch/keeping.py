"""Finds graded work that a new run would take away, decides which of it is kept, and tells the TA."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..course.points import shown
from ..intake.flags import Flag, listed
from ..intake.submission import Submission
from ..marking.examined import Examined
from .finished import Finished

KEPT_FLAG = "earlier_result_kept"
# A warning lists this many students, and counts the rest.
_NAMED = 10


@dataclass
class Losses:
    """What a new run would lose, compared with the last one."""

    # By key. They stay in the class with their earlier work.
    kept: dict[str, Submission] = field(default_factory=dict)
    # Their earlier result gives way to a worse one, so a copy of it is set aside.
    replaced: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def is_at_stake(before: Finished | None, key: str, now: Examined) -> bool:
    """Whether `now` would take the place of other work that was graded."""
    was = before.examined.get(key) if before else None
    return was is not None and was.status == "graded" and _work(was) != _work(now)


def find_losses(
    before: Finished,
    submissions: Sequence[Submission],
    found: Mapping[str, Examined],
    paths: Sequence[Path],
    keep: bool = True,
) -> Losses:
    """Compares this run's `submissions`, and what was `found` in them, with the class `before`.

    Earlier work is kept if its PATH is left out or gone, or if the new hand-in has nothing to grade. Without
    `keep`, nothing is kept.
    """
    present = {each.key: each for each in submissions}
    readable = [path for path in paths if path.exists()]
    is_rerun = not set(paths).isdisjoint(before.inputs.paths)
    # Work that turns out to be another student's is not kept for the first.
    held = {(key, was.files_digest) for key, was in before.examined.items()}
    moved = {now.files_digest for key, now in found.items() if (key, now.files_digest) not in held}
    losses, kept_for = Losses(), dict[str, list[str]]()
    for old in before.submissions:
        was, new, now = before.examined[old.key], present.get(old.key), found.get(old.key)
        if was.code is None or (now and _work(now) == _work(was)):
            continue
        why = ""
        is_newer_work = new and _outside(new, before.inputs.paths)
        if is_rerun and not is_newer_work and (left := _outside(old, readable)):
            path = next((path for path in before.inputs.paths if left.is_relative_to(path)), left)
            why = f"{path} is not among the PATHs" if path.exists() else f"{path} no longer exists"
        elif now and now.status not in ("graded", "grader_error"):
            why = f"this run finds nothing of theirs to grade ({now.status}: {now.cause})"
        if why and keep and was.files_digest not in moved:
            flags = (*(flag for flag in old.flags if flag.code != KEPT_FLAG), _flag(old, why))
            on_roster = new or old
            losses.kept[old.key] = replace(old, name=on_roster.name, section=on_roster.section, flags=flags)
            kept_for.setdefault(why, []).append(old.key)
        elif now and _is_worse(before, old.key, now):
            losses.replaced.append(old.key)
    for why, keys in kept_for.items():
        losses.warnings.append(
            f"The earlier result of {listed(keys, _NAMED)} is kept, as {why}. "
            "Name the PATH that holds their work, or add --fresh to grade only what is given."
        )
    if losses.replaced:
        falls = [f"{key} ({_shown(before.examined[key])} to {_shown(found[key])})" for key in losses.replaced]
        losses.warnings.append(f"Less is found than in the last run for {listed(falls, _NAMED)}.")
    return losses


def _work(examined: Examined) -> tuple[str, str]:
    return examined.files_digest, examined.report_digest


def _is_worse(before: Finished, key: str, now: Examined) -> bool:
    was = before.examined[key]
    if now.code is None or was.code is None or (was.report_file and not now.report_file):
        return True
    return now.files_digest != was.files_digest and now.code.score < was.code.score


def _outside(submission: Submission, paths: Sequence[Path]) -> Path | None:
    """A part of the submission that lies in none of `paths`."""
    parts = (submission.source, *submission.source.beside) if submission.source else ()
    return next((part.path for part in parts if not any(map(part.path.is_relative_to, paths))), None)


def _flag(old: Submission, why: str) -> Flag:
    return Flag(KEPT_FLAG, f"The mark is that of {old.label} from an earlier run, as {why}.")


def _shown(examined: Examined) -> str:
    report = " with a report" if examined.report_file else ""
    return f"code {shown(examined.code.score)}{report}" if examined.code else examined.status
