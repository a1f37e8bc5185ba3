"""`jpeg-grader merge`: takes another TA's decisions into a graded folder."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.class_marks import ClassMarks, mark_class, read_overrides
from ..batch.finished import CLASS_RECORD, Finished, load_finished
from ..batch.ledger import Ledger, entry_ids, file_id, load_ledger, save_ledger
from ..batch.lock import holding
from ..batch.regrading import with_last_look
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, Override, load_overrides, new_overrides_text
from ..course.points import shown
from ..course.toml_table import toml_text
from ..desk.merging import ADDED, DISPUTED, KNOWN, SAME, Merged, Merger
from ..desk.record import changed
from ..kit.console import as_text
from ..marking.decision_flags import described
from ..output.terminal import titled
from .marking_again import SECONDS_TO_WAIT, write_and_report
from .typed import typed_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="your folder, which `grade --out` wrote")
    add("file", type=Path, metavar="FILE", help="the other TA's overrides.toml, which is not changed")
    add("--author", metavar="NAME", help="for their entries that name no author (default: FILE's name)")
    add("--again", action="store_true", help="also take entries that you have removed or turned down")


def run(arguments: argparse.Namespace) -> int:
    """Merges the file, rewrites the outputs, and lists what is left for a person."""
    out = load_finished(arguments.folder).out
    path = out / OVERRIDES_FILE
    file: Path = arguments.file / OVERRIDES_FILE if arguments.file.is_dir() else arguments.file
    if not file.is_file():
        raise InputError(f"{file} does not exist. Name the other TA's {OVERRIDES_FILE}.")
    if path.exists() and file.samefile(path):
        raise InputError(f"{file} is this folder's own file. Name the other TA's {OVERRIDES_FILE}.")
    with holding(out, SECONDS_TO_WAIT):
        finished = load_finished(out)
        before = mark_class(finished)
        ledger = load_ledger(out).with_notes(before.new_notes, finished.course)
        incoming, their_ledger = _read_theirs(file, finished, ledger)
        author = arguments.author or file.name
        merged = Merger(finished, before, ledger, their_ledger, author, arguments.again).merge(incoming)
        save_ledger(out, ledger.with_notes(merged.notes, finished.course))
        text = changed(toml_text(path) if path.exists() else new_overrides_text(), merged.change)
        mark_class(finished, read_overrides(finished, text))  # The file stays as it is if this refuses.
        if merged.change:
            write_atomically(path, text.encode())
        ledger = load_ledger(out)
        save_ledger(out, replace(ledger, held=ledger.held | entry_ids(incoming) | {file_id(file)}))
        marked = mark_class(finished)
        print(as_text(f"{_counts(merged, file)}\n"))
        notices = [each for each in marked.notices if each not in before.notices]
        write_and_report(finished, marked, [*_scale_notices(merged, ledger, finished), *notices])
    _print_open_questions(marked, arguments.folder)
    return 0


def _read_theirs(file: Path, finished: Finished, ours: Ledger) -> tuple[list[Override], Ledger]:
    """Their entries. If the file is still in their own graded folder, that tells what each entry saw."""
    folder = file.resolve().parent
    if folder == finished.out or not (folder / CLASS_RECORD).is_file():
        return load_overrides(file, finished.course, ours.highest), Ledger()
    their_class = load_finished(folder)
    ledger = load_ledger(folder).with_notes({}, their_class.course)
    incoming = load_overrides(file, finished.course, ledger.highest)
    return incoming, with_last_look(ledger, their_class, incoming)


def _counts(merged: Merged, file: Path) -> str:
    added, same, disputed, known = (merged.outcomes[each] for each in (ADDED, SAME, DISPUTED, KNOWN))
    if not merged.outcomes:
        return f"{file} holds no decision, so nothing is merged."
    said = f"Merged {file}: {added} added, {same} already here, {disputed} in disagreement."
    if known:
        said += f"\n{known} that you have removed or turned down stay out. Add --again to take them too."
    return said


def _scale_notices(merged: Merged, ledger: Ledger, finished: Finished) -> list[str]:
    """A typed score does not say what it was out of. That matters if the task's points have changed."""
    typed = {entry["task"] for kind, entry in merged.change.added if kind == "task" and "out_of" not in entry}
    return [
        f"Their scores for {task} are taken as out of {shown(finished.course.points[task])}, which it is "
        "worth now. If they marked it under its earlier points, add those to their entries as `out_of`."
        for task in sorted(typed & ledger.repointed)
    ]


def _print_open_questions(marked: ClassMarks, folder: Path) -> None:
    disagreements = [*marked.disagreements, *(each for mark in marked.marks for each in mark.disagreements)]
    lines = []
    for each in disagreements:
        ours, theirs = (" + ".join(map(described, side)) for side in (each.ours, each.theirs))
        lines.append(f"{each.key or 'For several students'}: {ours} applies for now. Against it: {theirs}.")
    outdated = [f"{each.key}: {described(each.decision)}" for mark in marked.marks for each in mark.outdated]
    for block in (titled("Disagreements", lines), titled("Not applied, as the work has changed", outdated)):
        if block:
            print(as_text("\n".join([*block, ""])))
    if lines or outdated:
        print(as_text(f"They are in the queue: jpeg-grader review {typed_path(folder)}"))
