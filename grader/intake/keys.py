"""Names that are safe as folders on Windows, macOS and Linux."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence

_UNSAFE = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9]) *(\..*)?", re.IGNORECASE)
# The output's own files stand beside the students' folders.
_OUTPUT_FILE = re.compile(r"\.(?=(csv|html|toml|json|tmp)$)", re.IGNORECASE)
# File systems allow 255 bytes in a name, and the names of files that are made from a key are longer.
_KEY_BYTES = 150


def is_portable(name: str) -> bool:
    """Whether a file can have this name on Windows, macOS and Linux."""
    is_odd = _UNSAFE.search(name) or _DEVICE.fullmatch(name) or name.endswith((".", " "))
    return not is_odd and len(name.encode()) < 250


def safe_key(name: str) -> str:
    """`name`, changed as little as needed to be the name of a student's folder in the output."""
    key = _UNSAFE.sub("_", name).encode()[:_KEY_BYTES].decode(errors="ignore").strip(". ")
    key = _OUTPUT_FILE.sub("_", key) or "submission"
    return f"_{key}" if _DEVICE.fullmatch(key) else key


def unique_keys(wishes: Sequence[tuple[str, str]]) -> list[str]:
    """For (name, origin) pairs. One without an origin is a student number, which keeps its name.

    All that share a name get a suffix made from their origin. Were one to keep the plain name, a file
    added later could take it over, along with the TA's overrides.
    """
    keys = [safe_key(name) for name, _ in wishes]
    uses = Counter(key.casefold() for key in keys)
    taken: set[str] = set()
    for index, (_, origin) in sorted(enumerate(wishes), key=lambda item: item[1][1]):
        base = keys[index]
        while keys[index].casefold() in taken or (origin and uses[keys[index].casefold()] > 1):
            origin = hashlib.sha256(origin.encode(errors="replace")).hexdigest()
            keys[index] = f"{base}-{origin[:6]}"
        taken.add(keys[index].casefold())
    return keys
