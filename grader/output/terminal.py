"""The summary on the terminal: all the feedback for one student, and for a class what needs a person."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean, median

from ..course.points import shown
from ..kit.catalogue import Catalogue
from ..kit.console import as_text
from ..marking.mark import Mark
from .results_json import summary_of
from .standings import Move, Standing

# Past these counts, a list is left to index.html.
_LISTED = 25
_TABLE_ROWS = 40
# More task ids than these do not fit on a line.
_NAMED_TASKS = 4
# In characters. A student can make a flag's detail as long as they like.
_LONGEST_LINE = 1000


def summary(
    marks: Sequence[Mark],
    notices: Sequence[str],
    language: str,
    warnings: Sequence[str] = (),
    moves: Sequence[Move] = (),
) -> str:
    """What `grade` prints: the warnings first, then the marks, whose totals moved, and the notices."""
    handed_in = [mark for mark in marks if mark.status != "missing"]
    if len(handed_in) == 1:
        blocks = [_feedback(handed_in[0], language), _needs_a_person(marks)]
    else:
        blocks = [_needs_a_person(marks), _table(handed_in), _statistics(marks)]
    blocks = [titled("Warning", warnings), *blocks, moves_block(moves), titled("Notices", notices)]
    return as_text("\n\n".join("\n".join(block) for block in blocks if block))


def moves_block(moves: Sequence[Move], title: str = "Totals that moved") -> list[str]:
    """A line for each student: from what, to what, and why. None is left out, however many they are."""
    lines = []
    for move in moves:
        is_rescaled = bool(move.before and move.after and move.before.max_score != move.after.max_score)
        before, after = (_total_of(each, is_rescaled) for each in (move.before, move.after))
        lines.append(f"{_named(move.key, move.name)}: {before} -> {after} ({move.why(Catalogue())})")
    return titled(f"{title} ({len(moves)})", lines)


def titled(title: str, entries: Sequence[str]) -> list[str]:
    """A heading with one line for each entry, or nothing if there is no entry."""
    return _under(title, [_one_line(entry) for entry in entries])


def _total_of(standing: Standing | None, with_full_score: bool) -> str:
    if standing is None or standing.total is None:
        return "none"
    return (
        f"{shown(standing.total)}/{shown(standing.max_score)}" if with_full_score else shown(standing.total)
    )


def _feedback(mark: Mark, language: str) -> list[str]:
    tasks = [task.feedback for task in mark.code.tasks] if mark.code else []
    return [_who(mark), *([""] if tasks else []), *tasks, "", summary_of(mark, Catalogue(language))]


def _needs_a_person(marks: Sequence[Mark]) -> list[str]:
    marks = [mark for mark in marks if mark.needs_a_person]
    # After the first run everyone has an unmarked part, and one line says that well enough.
    unmarked = [mark for mark in marks if "unmarked" in _codes(mark)]
    only_unmarked = {
        mark.submission.key for mark in unmarked if len(mark.flags) == 1 and not mark.status_is_open
    }
    waiting = [
        mark for mark in marks if mark.status != "missing" and mark.submission.key not in only_unmarked
    ]
    waiting.sort(key=lambda mark: (mark.status != "grader_error", mark.status == "graded"))
    lines = []
    for mark in waiting[:_LISTED]:
        reasons = [f"{mark.status}: {mark.cause}"] if mark.status_is_open else []
        reasons += [f"{flag.code}: {flag.detail}" for flag in mark.flags if flag.code != "unmarked"]
        lines += [_who(mark), *(f"  {_one_line(reason)}" for reason in dict.fromkeys(reasons))]
    if rest := waiting[_LISTED:]:
        kinds = Counter(kind for mark in rest for kind in sorted({mark.status, *_codes(mark)} - {"graded"}))
        lines.append(f"and {len(rest)} more in index.html: {_counted(kinds)}")
    if unmarked:
        parts = Counter(part.id for mark in unmarked for part in mark.parts if part.score is None)
        lines.append(f"unmarked ({len(unmarked)}): {_counted(parts)}")
    if missing := [mark for mark in marks if mark.status == "missing"]:
        more = ", ..." if len(missing) > _LISTED else ""
        lines.append(f"missing ({len(missing)}): {', '.join(map(_who, missing[:_LISTED]))}{more}")
    return _under(f"Needs a person ({len(marks)})", lines)


def _table(marks: Sequence[Mark]) -> list[str]:
    if not 0 < len(marks) <= _TABLE_ROWS:
        return []
    # Names come last, as Hangul is twice as wide as its length.
    lines = [f"{'total':>7} {'code':>6}  submission: what lost points"]
    for mark in marks:
        lost = [mark.status]
        if mark.code:
            lost = [task.id for task in mark.code.tasks if task.score < task.max_score]
        if len(lost) > _NAMED_TASKS:
            lost = [f"{len(lost)} tasks"]
        for part in mark.parts:
            if part.score != part.max_score:
                lost.append(f"{part.id} (unmarked)" if part.score is None else part.id)
        lost += dict.fromkeys(each.rule.partition(".")[0] for each in mark.deductions)
        lost += [f"(decided: {', '.join(mark.decided)})"] if mark.decided else []
        total = "-" if mark.total is None else shown(mark.total)
        code = shown(mark.code.score) if mark.code else "-"
        lines.append(f"{total:>7} {code:>6}  {_who(mark)}{': ' if lost else ''}{', '.join(lost)}")
    return lines


def _statistics(marks: Sequence[Mark]) -> list[str]:
    lines = [f"{len(marks)} students: {_counted(Counter(mark.status for mark in marks))}."]
    graded = [mark for mark in marks if mark.status == "graded"]
    if totals := [mark.total for mark in graded if mark.total is not None]:
        figures = {
            "mean": fmean(totals),
            "median": median(totals),
            "lowest": min(totals),
            "highest": max(totals),
        }
        listed = ", ".join(f"{name} {shown(value)}" for name, value in figures.items())
        lines.append(f"Totals of those graded, out of {shown(marks[0].max_score)}: {listed}.")
    tasks = [task for mark in graded if mark.code for task in mark.code.tasks]
    if lost := Counter(task.id for task in tasks if task.score < task.max_score):
        lines.append(f"Lost points most often in: {_counted(lost, _NAMED_TASKS)}.")
    return lines


def _codes(mark: Mark) -> list[str]:
    return [flag.code for flag in mark.flags]


def _counted(counts: Counter[str], most: int | None = None) -> str:
    return ", ".join(f"{name} {count}" for name, count in counts.most_common(most))


def _who(mark: Mark) -> str:
    return _named(mark.submission.key, mark.submission.name)


def _named(key: str, name: str) -> str:
    return _one_line(key if name in key else f"{key} {name}")


def _under(title: str, lines: Sequence[str]) -> list[str]:
    return [title, *(f"  {line}" for line in lines)] if lines else []


def _one_line(text: str) -> str:
    """So that a student's text cannot pose as a line of ours. A long one keeps both its ends."""
    text = " ".join(text.split())
    half = _LONGEST_LINE // 2
    return text if len(text) <= _LONGEST_LINE else f"{text[:half]} ... {text[-half:]}"
