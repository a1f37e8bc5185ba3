"""The track's files, and a short way to label a sample."""

from tests.corpus.samples import Sample

DFT, MASKS, FILTERS, EDGES = (f"jpeg/tracks/filtering{part}.py" for part in ("_dft", "_masks", "", "_edges"))


def bodies(**by_task):
    return {f"filtering.{task}": body for task, body in by_task.items()}


def wrong(name, task, body, mistake=None, **rest):
    """Only `task` has the new body, and only it loses points."""
    mistake = mistake if mistake is None or "." in mistake else f"filtering.{mistake}"
    return Sample(name, (f"filtering.{task}",), mistake, bodies(**{task: body}), **rest)
