"""Tells the student where a mend is, and never what it is."""

from collections.abc import Callable, Sequence

from ..catalogue import Catalogue
from ..console import as_text
from ..running.protocol import Place
from .mend import Mend


def pointer(
    mend: Mend,
    say: Catalogue,
    source_line: Callable[[Place], str],
    is_at_home: bool,
    titles: Sequence[str] = (),
    passed_before: Sequence[bool] = (),
) -> list[str]:
    places = mend.places
    shape = "lines" if places[1:] else "line"
    if mend.edits == 1 and not any(change.before for change in mend.changes):
        # The statement before it shows the place better than an empty line does.
        (gap,) = places
        shape, places = "missing", [Place(gap.file, gap.line - 1), gap]
    tests = say("mend.examples" if is_at_home else "mend.checks")
    lines = [say(f"mend.{'one' if mend.edits == 1 else 'two'}.{shape}", tests=tests)]
    lines += [f"  {at.file}:{at.line}  {source_line(at).strip()[:160]}".rstrip() for at in places]
    return list(map(as_text, lines + [say("mend.at_home")] * is_at_home))
