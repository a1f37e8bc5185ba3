"""Reads the file that says who made each folder of a Gradescope export, and when."""

from typing import Any

from ..course.errors import InputError
from ..lms.gradescope import METADATA, one_document
from .limits import MB, Refusal
from .tree import Node

_METADATA_BYTES = 200 * MB


def read_metadata(file: Node) -> dict[str, Any]:
    """The records of the export, by folder name. Raises InputError if the file cannot be read."""
    import yaml

    if file.size > _METADATA_BYTES:
        raise InputError(f"{METADATA} is larger than {_METADATA_BYTES // MB} MB")
    try:
        # The base loader builds only strings, lists and dicts: Ruby's tags do no harm and 007 stays 007.
        metadata = yaml.load(one_document(file.read()), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except (yaml.YAMLError, Refusal) as error:
        raise InputError(f"{METADATA} cannot be read: {' '.join(str(error).split())}") from error
    if not isinstance(metadata, dict):
        raise InputError(f"{METADATA} does not list submissions")
    return metadata
