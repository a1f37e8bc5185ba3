"""Tells the student where a mend is, and what it achieves. It never tells what the edit is."""

from collections.abc import Callable, Sequence

from ..catalogue import Catalogue
from ..console import as_text
from ..running.protocol import Place
from .listing import Change
from .mend import Mend

_MOST_COLUMNS = 160


def _subject(mend: Mend, say: Catalogue) -> str:
    """Such as "One small change on this line"."""
    if mend.edits == 1 and not any(change.before for change in mend.changes):
        return say("mend.subject.addition")
    is_one_line = len(mend.faulty) == 1
    if mend.edits == 1 and not is_one_line:
        return say("mend.subject.lines_of_one")
    return say(f"mend.subject.{'line' if is_one_line else 'lines'}", changes=say(f"mend.count.{mend.edits}"))


def _line(change: Change, say: Catalogue, source_line: Callable[[Place], str]) -> str:
    """A faulty line with its text. A missing statement has no line, so the one before it is shown."""
    number = change.follows or change.line
    text = source_line(Place(change.file, number)).strip()[:_MOST_COLUMNS]
    place = (
        say("mend.after_line", file=change.file, line=number) if change.follows else f"{change.file}:{number}"
    )
    return f"  {place}  {text}".rstrip()


def pointer(
    mend: Mend,
    say: Catalogue,
    source_line: Callable[[Place], str],
    is_at_home: bool,
    titles: Sequence[str] = (),
    passed_before: Sequence[bool] = (),
) -> list[str]:
    """The lines of feedback about a mend. Empty if the mend's lines are not to be shown.

    For a partial mend, give the `titles` of the task's checks, and which of them passed before the edits.
    """
    if not mend.shown:
        return []
    checks = zip(titles, passed_before, mend.passed, strict=False)
    gained = [title for title, before, after in checks if after and not before]
    if mend.is_whole:
        result = "examples" if is_at_home else "checks"
    else:
        result = "some_checks" if gained else "nearer"
    form = "one" if mend.edits == 1 else "several"
    lines = [say(f"mend.{result}.{form}", subject=_subject(mend, say), titles="; ".join(gained))]
    lines += [_line(change, say, source_line) for change in mend.shown]
    if (more := len(mend.faulty) - len(mend.shown)) > 0:
        lines.append("  " + say("mend.more_lines", count=more))
    if is_at_home:
        lines.append(say("mend.at_home"))
    return list(map(as_text, lines))
