"""What two submissions with the same fault have in common, so that the review desk can group them."""

import builtins
import hashlib
import keyword
import re
from difflib import SequenceMatcher

from ..kit.judging.examiner import Verdict
from ..kit.mending.listing import Change
from ..kit.mending.mend import Mend
from ..kit.mending.similarity import flat

_TOKEN = re.compile(r"""\.?[^\W\d]\w*|[\d.]+|'[^']*'|[-+*/%<>=!&|^]+|\S""")


def _without_names(tokens: list[str]) -> str:
    def is_variable(token: str) -> bool:
        return token.isidentifier() and not keyword.iskeyword(token) and not hasattr(builtins, token)

    return " ".join("x" if is_variable(token) else token for token in tokens) or "…"


def _difference(change: Change) -> str:
    before, after = _TOKEN.findall(change.before), _TOKEN.findall(change.after)
    steps = [step for step in SequenceMatcher(None, before, after, False).get_opcodes() if step[0] != "equal"]
    if not steps:
        return ""
    # With the token before it, since "1 -> 2" alone would join faults that have nothing in common.
    start, new_start = max(steps[0][1] - 1, 0), max(steps[0][3] - 1, 0)
    return (
        f"{_without_names(before[start : steps[-1][2]])} -> {_without_names(after[new_start : steps[-1][4]])}"
    )


def kind_of(mend: Mend) -> str:
    """The edits without the student's own names, such as "x * -> x /". Equal slips give equal texts."""
    return "; ".join(dict.fromkeys(filter(None, map(_difference, mend.changes))))[:200]


def digest_of_answers(verdict: Verdict) -> str:
    """Equal for code that gives the same wrong answers. Empty for right code, and for code that crashes."""
    if verdict.status != "wrong":
        return ""
    answers = [(trial.outcome.kind, flat(trial.outcome.value)) for trial in verdict.answers]
    # Adding 0.0 makes one number of 3 and 3.0, and of 0.0 and -0.0.
    text = repr([(kind, [v + 0.0 if _is_real(v) else v for v in values]) for kind, values in answers])
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def _is_real(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e300
