"""Finds the corpus: every tests/corpus/<track>/*.py with a SAMPLES list. Its labels are model-labelled."""

from importlib import import_module
from pathlib import Path

from grader.demo.samples import Sample

__all__ = ["Sample", "samples_of"]


def samples_of(track):
    paths = sorted((Path(__file__).parent / track).glob("*.py"))
    modules = [import_module(f"tests.corpus.{track}.{path.stem}") for path in paths]
    return [sample for module in modules for sample in getattr(module, "SAMPLES", [])]
