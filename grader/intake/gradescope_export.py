"""Who made each `submission_<id>` folder of a Gradescope export, and when."""

from dataclasses import replace
from typing import Any

from ..course.errors import InputError
from ..course.times import parse_time
from .limits import MB, Refusal
from .lms import Upload
from .tree import Node

METADATA = "submission_metadata.yml"
_METADATA_BYTES = 200 * MB


def read_metadata(file: Node) -> dict[str, Any]:
    import yaml

    if file.size > _METADATA_BYTES:
        raise InputError(f"{METADATA} is larger than {_METADATA_BYTES // MB} MB")
    try:
        # The base loader builds only strings, lists and dicts: Ruby's tags do no harm and 007 stays 007.
        metadata = yaml.load(file.read(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except (yaml.YAMLError, Refusal) as error:
        raise InputError(f"{METADATA} cannot be read: {' '.join(str(error).split())}") from error
    if not isinstance(metadata, dict):
        raise InputError(f"{METADATA} does not list submissions")
    return metadata


def submitters(upload: Upload, record: Any) -> list[Upload]:
    """One for each member of the group."""
    people = record.get(":submitters") if isinstance(record, dict) else None
    if not isinstance(people, list):
        return [upload]
    time = parse_time(_text(record, ":created_at"))
    return [
        replace(
            upload,
            account=_text(person, ":email") or _text(person, ":sid") or f"{upload.account}-{place}",
            name=_text(person, ":name"),
            logins=tuple(filter(None, [_text(person, ":email")])),
            student_id=_text(person, ":sid"),
            time=time,
            is_group=len(people) > 1,
        )
        for place, person in enumerate(people, 1)
        if isinstance(person, dict)
    ] or [upload]


def _text(record: dict[str, Any], key: str) -> str:
    value = record.get(key)
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""
