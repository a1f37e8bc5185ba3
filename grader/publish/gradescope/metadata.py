"""Reads submission_metadata.json. Whatever it lacks is unknown, and costs the student nothing."""

import json
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Metadata:
    """What Gradescope says about an upload: who sent it, when, and for which deadline."""

    submitted_at: datetime | None = None
    # With any extension that Gradescope has given. A group has its members' latest.
    due: datetime | None = None
    # Only of a student who works alone.
    student_id: str = ""
    # Every student number and e-mail address by which an override may name them.
    names: tuple[str, ...] = ()


def read_metadata(path: Path) -> Metadata:
    """Reads submission_metadata.json. A missing or damaged file gives empty metadata."""
    try:
        top = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return Metadata()
    users = _at(top, "users") if isinstance(_at(top, "users"), list) else []
    shared = _moment(_at(top, "assignment", "due_date"))
    dues = [_moment(_at(user, "assignment", "due_date")) or shared for user in users] or [shared]
    return Metadata(
        submitted_at=_moment(_at(top, "created_at")),
        due=max(filter(None, dues), default=None),
        student_id=str(_at(users[0], "sid") or "").strip() if len(users) == 1 else "",
        names=tuple(
            str(name).strip() for user in users for key in ("sid", "email") if (name := _at(user, key))
        ),
    )


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _moment(text: Any) -> datetime | None:
    try:
        # Python 3.10 reads neither a Z nor every length of fraction.
        moment = datetime.fromisoformat(re.sub(r"\.\d+", "", text).replace("Z", "+00:00"))
    except (TypeError, ValueError):
        return None
    return moment if moment.tzinfo else None
