"""Every module, public function, class and method of each release imports and takes its old arguments.

names.json (1.0) and names-1.1.json list them with their parameters: `name=` had a default, and `*,name` was
keyword-only.
"""

import inspect
import json
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = {
    release: json.loads(Path(__file__).with_name(file).read_text(encoding="utf-8"))
    for release, file in {"1.0": "names.json", "1.1": "names-1.1.json"}.items()
}


def assert_takes(function, released):
    signature = inspect.signature(function)
    for wanted in (released, [word for word in released if not word.endswith("=")]):
        positional = [word.rstrip("=") for word in wanted if not word.startswith("*")]
        keywords = {word[2:].rstrip("="): None for word in wanted if word.startswith("*,")}
        signature.bind(*positional, **keywords)
        assert list(signature.parameters)[: len(positional)] == positional


@pytest.mark.parametrize(
    ("release", "module_name"),
    [(release, module) for release, modules in RELEASED.items() for module in modules],
)
def test_a_released_module_keeps_its_names_and_their_arguments(release, module_name):
    if ".explorer." in module_name:
        pytest.importorskip("tkinter")
    module = import_module(module_name)
    for name, parameters in RELEASED[release][module_name].items():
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
