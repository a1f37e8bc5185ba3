"""Every module, public function, class and method of release 1.0 imports and takes its old arguments.

names.json lists them with their parameters: `name=` had a default, and `*,name` was keyword-only.
"""

import inspect
import json
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = json.loads(Path(__file__).with_name("names.json").read_text(encoding="utf-8"))


def assert_takes(function, released):
    signature = inspect.signature(function)
    for wanted in (released, [word for word in released if not word.endswith("=")]):
        positional = [word.rstrip("=") for word in wanted if not word.startswith("*")]
        keywords = {word[2:].rstrip("="): None for word in wanted if word.startswith("*,")}
        signature.bind(*positional, **keywords)
        assert list(signature.parameters)[: len(positional)] == positional


@pytest.mark.parametrize("module_name", RELEASED)
def test_a_released_module_keeps_its_names_and_their_arguments(module_name):
    if ".explorer." in module_name:
        pytest.importorskip("tkinter")
    module = import_module(module_name)
    for name, parameters in RELEASED[module_name].items():
        found = reduce(getattr, name.split("."), module)
        if parameters is not None:
            assert_takes(found, parameters.split())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("from grader import engine as m", "grader.examine.engine"),
        ("from grader.checks import catalog as m", "grader.course.catalog"),
        ("from grader.checks.core import dct as m", "grader.tracks.core.checks.dct"),
        ("import grader.marking.copying.ranking as m", "grader.copying.ranking"),
        ("from grader.publish.figures import core as m", "grader.tracks.core.figures"),
        ("from reference.jpeg.support.runs import huffman as m", "grader.tracks.huffman.given.runs.huffman"),
        ("import reference.jpeg.support.running.protocol as m", "grader.kit.running.protocol"),
    ],
)
def test_an_old_path_gives_the_new_module_in_a_fresh_interpreter(old, new):
    code = f"{old}; import sys; assert m is sys.modules[{new!r}]; assert m.__spec__.name == {new!r}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
