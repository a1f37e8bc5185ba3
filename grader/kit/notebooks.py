"""A Jupyter notebook's code, as one Python file."""

import json
import re


def notebook_source(data: bytes) -> str:
    """Empty for anything else. Each cell follows a comment with its number."""
    try:
        cells = [cell for cell in json.loads(data)["cells"] if cell["cell_type"] == "code"]
        texts = ["".join(cell["source"]).replace("\r\n", "\n") for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        return ""
    # IPython's own commands are no Python.
    plain = (re.sub(r"(?m)^([ \t]*)(?=%%?[a-z]|![a-z])", r"\1pass  # ", text) for text in texts)
    return "".join(f"# Code cell {number}\n{text}\n\n" for number, text in enumerate(plain, 1))
