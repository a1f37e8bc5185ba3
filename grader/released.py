"""Keeps the module paths and names of earlier releases importing. docs/interface.md has the promise."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_TRACKS = ("core", "huffman", "baseline", "filtering")
_SUPPORT = "reference.jpeg.support"


def _into(new: str, old: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


# Old place to new. A module takes its submodules along, unless they are listed too.
# "module:name" is a name that has left its module or was renamed. The module is given by its present path.
MOVED = {
    "grader.checks": "grader.commands.checks",
    "grader.intake.source_text": "grader.kit.source_text",
    "grader.intake.text": "grader.kit.source_text",
    "grader.intake.lms": "grader.lms",
    "grader.intake.gradescope_export:submitters": "grader.lms.gradescope:submitters",
    "grader.intake.times": "grader.course.times",
    "grader.preview": "grader.tracks.core.preview",
    "grader.publish.figures": "grader.publish",
    **_into("grader", "grader.marking", "copying"),
    **_into("grader.batch", "grader.output", "atomic"),
    **_into("grader.commands", "grader.batch", "class_run"),
    **_into("grader.course", "grader", "errors given_code settings"),
    **_into("grader.course", "grader.checks", "catalog task"),
    "grader.checks.bans": "grader.tracks.bans",
    **_into("grader.course", "grader.marking", "code_settings course course_template deadlines"),
    **_into("grader.course", "grader.marking", "overrides points sections toml_table"),
    **_into("grader.course", "grader.publish", "solutions spacing"),
    **_into("grader.examine", "grader", "citations engine results"),
    **_into("grader.examine", "grader.checks", "exams stand_ins"),
    **_into("grader.output", "grader.batch", "out_folder"),
    **{f"grader.checks.{name}": f"grader.tracks.{name}.checks" for name in _TRACKS},
    **{f"grader.publish.figures.{name}": f"grader.tracks.{name}.figures" for name in _TRACKS},
    **{f"grader.tracks.{name}.checks:TRACK": f"grader.tracks.{name}.track:TRACK" for name in _TRACKS},
    **_into("grader.kit", _SUPPORT, "catalogue comparisons console course errors figures hand_in judging"),
    **_into("grader.kit", _SUPPORT, "options packing packing_list pictures progress running runs"),
    **_into("grader.kit", _SUPPORT, "selftest shadowing shortcuts"),
    **_into("grader.tracks.core.given", _SUPPORT, "answers compressed_file experiment explorer quality"),
    **_into("grader.tracks.core.given", _SUPPORT, "student_codec comparisons.zigzag_lists runs.core"),
    **_into("grader.tracks.core.given", _SUPPORT, "running.script_probe"),
    **_into("grader.tracks.baseline.given", _SUPPORT, "baseline comparisons.baseline runs.baseline"),
    **_into("grader.tracks.baseline.given", _SUPPORT, "runs.baseline_codecs runs.baseline_results"),
    **_into("grader.tracks.filtering.given", _SUPPORT, "comparisons.filtering runs.filtering"),
    **_into("grader.tracks.filtering.given", _SUPPORT, "runs.filtering_noise runs.filtering_panels"),
    **_into("grader.tracks.filtering.given", _SUPPORT, "runs.filtering_parts"),
    **_into("grader.tracks.huffman.given", _SUPPORT, "comparisons.huffman runs.huffman runs.huffman_answers"),
    **_into("grader.tracks.huffman.given", _SUPPORT, "runs.huffman_codec runs.huffman_file"),
    **_into("grader.tracks.huffman.given", _SUPPORT, "runs.huffman_report"),
    "grader.tracks.filtering.checks.common:joined": "grader.course.drawing:joined",
    "grader.course.overrides:assign": "grader.marking.assigning:assign",
    "grader.demo.samples:REFERENCE": "grader.course.sources:REFERENCE",
    "grader.kit.running.process:python_command": "grader.kit.running.interpreter:python_command",
    "grader.kit.running.sources:Layout": "grader.kit.running.layout:ModuleLayout",
    "grader.kit.running.sources:module_name": "grader.kit.running.layout:module_name",
    "grader.kit.running.sources:source_line": "grader.kit.source_text:source_line",
    "grader.tracks.core.given.running.script_probe:padding_from_script": (
        "grader.tracks.core.given.running.script_probe:answer_from_script"
    ),
    # Classes that shared their name with another.
    "grader.batch.examiner:Examiner": "grader.batch.examiner:JobRunner",
    "grader.kit.hand_in:Verdict": "grader.kit.hand_in:HandInVerdict",
    "grader.kit.running.layout:Layout": "grader.kit.running.layout:ModuleLayout",
    "grader.kit.running.sources:Source": "grader.kit.running.sources:CompiledSource",
    "grader.intake.names:Vocabulary": "grader.intake.names:Keywords",
    "grader.output.review_statistics:Mistake": "grader.output.review_statistics:CommonLoss",
    "grader.intake.pdf_worker:Reading": "grader.intake.pdf_worker:PdfTextCollector",
}
_WITH_MOVED_NAMES = {place.partition(":")[0] for place in MOVED if ":" in place}
# `from old_package import module` asks for the module under the package's new name.
_MODULES = {
    f"{MOVED[package]}.{child}": new
    for old, new in MOVED.items()
    for package, _, child in [old.rpartition(".")]
    if ":" not in old and package in MOVED
} | MOVED


def _present_path(name: str) -> str:
    package, _, child = name.rpartition(".")
    return _MODULES.get(name) or (f"{_present_path(package)}.{child}" if package in MOVED else name)


def _moved_names_of(module: str) -> Callable[[str], Any]:
    def moved(name: str) -> Any:
        if f"{module}:{name}" not in MOVED:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, new_name = MOVED[f"{module}:{name}"].partition(":")
        return getattr(import_module(home), new_name)

    return moved


class _Released:
    """An old path gives the very module object of the new one, or `isinstance` would fail between them."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if (present := _present_path(name)) != name:
            if not (real := find_spec(present)):
                return None
            spec = ModuleSpec(name, self, origin=real.origin)  # type: ignore[arg-type]
            spec.submodule_search_locations = real.submodule_search_locations
            return spec
        if name in _WITH_MOVED_NAMES and (found := PathFinder.find_spec(name, path)) and found.loader:
            execute = found.loader.exec_module

            def with_moved_names(module: ModuleType) -> None:
                execute(module)
                vars(module)["__getattr__"] = _moved_names_of(name)

            vars(found.loader)["exec_module"] = with_moved_names
            return found
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_present_path(module.__name__))


def keep_released_paths() -> None:
    """Installs the import hook that serves the old paths and names in MOVED."""
    sys.meta_path.insert(0, _Released())
