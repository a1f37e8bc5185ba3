"""The marks of a graded class under the TAs' decisions. It runs no student code, and writes nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ..course.course import Course
from ..course.overrides import OVERRIDES_FILE, Override, load_overrides, overrides_in
from ..course.overrides_text import overrides_table
from ..intake.submission import Submission
from ..marking.assigning import entries_by_student
from ..marking.binding import Binder, Bound
from ..marking.decision_flags import decision_flags, stale_total_notices
from ..marking.disputes import separated
from ..marking.examined import Examined
from ..marking.former_groups import entries_for
from ..marking.groups import applying
from ..marking.mark import Disagreement, Mark, Seen
from ..marking.marker import make_mark, unused_checks, with_flags
from ..marking.parts import RubricItem, rubric_of
from ..marking.report_flags import identical_reports
from ..marking.similarity_flags import flag_similar
from ..marking.teams import shared_marks, uneven_group_notices
from ..marking.work import Work
from .cache import Store
from .finished import Finished
from .ledger import emptied_file_warnings, load_ledger, stray_copy_notices

# The details of these flags hold an entry's number in the file.
_NAMING_AN_ENTRY = ("decision_outdated", "disagreement", "unused_override")


@dataclass(frozen=True)
class ClassMarks:
    """Everyone's mark, and what the staff should know about the decisions behind them."""

    # In the order of the submissions.
    marks: list[Mark]
    notices: list[str]
    # The entries that apply, by the submission's key.
    overrides: Mapping[str, Sequence[Override]]
    # To be said before all else.
    warnings: Sequence[str] = ()
    # All the entries of the file, whether or not they apply.
    entries: Sequence[Override] = ()
    rubric: tuple[RubricItem, ...] = ()
    # Those about a rubric item or an entry for a group. A student's own are in their mark.
    disagreements: tuple[Disagreement, ...] = ()
    # By group of students: the mark that all of its members may read.
    shared: Mapping[str, Mark] = field(default_factory=dict)
    # By the submission's key: the work, and each entry that names the student, with the name that it uses.
    works: Mapping[str, Work] = field(default_factory=dict, compare=False, repr=False)
    named: Mapping[str, Sequence[tuple[Override, str]]] = field(default_factory=dict, repr=False)
    # What the folder's ledger does not hold yet. `write_outputs` saves it.
    new_notes: Mapping[str, Seen] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class _Student:
    """One student's part of the result, which stays valid for as long as their entries do."""

    entries: Sequence[tuple[Override, str]]
    applying: list[Override]
    mark: Mark

    def renumbered(self, entries: Sequence[tuple[Override, str]]) -> "_Student | None":
        """The same result, if `entries` have at most moved within the file. Otherwise None."""
        if entries == self.entries:
            return self
        names_an_entry = any(flag.code in _NAMING_AN_ENTRY for flag in (*self.mark.flags, *self.mark.settled))
        if names_an_entry or list(map(_content, entries)) != list(map(_content, self.entries)):
            return None
        places = {old.where: new.where for (old, _), (new, _) in zip(self.entries, entries, strict=True)}
        return _Student(
            entries, [replace(each, where=places[each.where]) for each in self.applying], self.mark
        )


def read_overrides(finished: Finished, text: str | None = None) -> list[Override]:
    """The entries of the folder's overrides.toml, or of `text` in its place."""
    path, highest = finished.out / OVERRIDES_FILE, load_ledger(finished.out).highest
    if text is None:
        return load_overrides(path, finished.course, highest)
    return overrides_in(overrides_table(text, path), finished.course, highest)


def mark_class(
    finished: Finished, overrides: Sequence[Override] | None = None, known: dict[str, Any] | None = None
) -> ClassMarks:
    """Marks every student. Without `overrides`, it reads those that the folder's file holds now.

    A caller that marks one class again and again passes the same `known`, which starts empty. Then only the
    students whose entries have changed are marked anew.
    """
    known = {} if known is None else known
    overrides = read_overrides(finished) if overrides is None else overrides
    if not known:
        known.update(works=works_of(finished), students={}, notes={})
    works: dict[str, Work] = known["works"]
    students: dict[str, _Student] = known["students"]
    course, ledger = finished.course, load_ledger(finished.out)

    # The notes gather over the calls, so that a typed entry has one even if the desk removes it at once.
    binder = Binder(course, ledger.notes, new_notes=known["notes"])
    scaled = binder.with_shared_points(overrides)
    general, disagreements = separated([each for each in scaled if not each.students], course)
    named, unapplied = entries_by_student([each for each in scaled if each.students], finished.submissions)
    for_groups = [each for each in general if each.group]
    for key, work in works.items():
        by_group = entries_for(work, for_groups, ledger.former_groups.get(key, ()))
        entries = [*named.get(key, ()), *((each, "") for each in by_group)]
        student = students[key].renumbered(entries) if key in students else None
        if student is None:
            bound = binder.bind(work, entries)
            student = _Student(entries, applying(bound.applying, work.examined.code), mark_of(work, bound))
        students[key] = student

    assigned = {key: student.applying for key, student in students.items() if student.applying}
    marks = flag_similar([students[key].mark for key in works], finished.pairs, assigned)
    notices = [
        *stray_copy_notices(finished.out, ledger),
        *_disagreement_notices(disagreements),
        *unused_checks(marks, assigned),
        *unapplied,
        *stale_total_notices(assigned, course),
        *uneven_group_notices(marks),
        *finished.notices,
    ]
    return ClassMarks(
        marks,
        notices,
        assigned,
        warnings=[] if overrides else emptied_file_warnings(finished.out, ledger),
        entries=overrides,
        rubric=rubric_of(scaled),
        disagreements=tuple(disagreements),
        shared=shared_marks(marks, works, assigned),
        works=works,
        named=named,
        new_notes={name: seen for name, seen in binder.new_notes.items() if name not in ledger.notes},
    )


def mark_alone(
    submission: Submission,
    examined: Examined,
    course: Course,
    overrides: Sequence[Override],
    files: Mapping[str, bytes] | None = None,
) -> Mark:
    """One upload's mark on Gradescope, where no folder remembers earlier work.

    An entry that says what it is about applies only to that work. The parts that a person marks are left out.
    """
    entries = [each for each in overrides if each.subject not in course.by_hand]
    course = replace(course, by_hand={})
    binder = Binder(course, is_last_look=True)
    scaled = binder.with_shared_points(entries)
    general, _ = separated([each for each in scaled if each.group], course)
    named, _ = entries_by_student([*(each for each in scaled if each.students), *general], [submission])
    work = Work(submission, examined, course, lambda: files)
    return mark_of(work, binder.bind(work, named.get(submission.key, ())))


def works_of(finished: Finished) -> dict[str, Work]:
    """Each student's graded work, by key, with what only the whole class shows."""
    store = Store(finished.out)
    same = identical_reports(finished.submissions, finished.examined)
    partners: dict[str, list[str]] = {}
    for pair in finished.pairs:
        if pair.flagged:
            partners.setdefault(pair.first, []).append(pair.second)
            partners.setdefault(pair.second, []).append(pair.first)
    works = {}
    for submission in finished.submissions:
        key, examined = submission.key, finished.examined[submission.key]
        read_files = partial(store.files, examined.files_digest)
        class_flags = [same[key]] if key in same else []
        # The copy check compares a group once, under the key of one member.
        members = (key, *submission.teammates) if submission.group else (key,)
        paired = [partner for member in members for partner in partners.get(member, ())]
        works[key] = Work(submission, examined, finished.course, read_files, class_flags, paired)
    return works


def mark_of(work: Work, bound: Bound) -> Mark:
    """One student's mark, with every flag but that of the copy check."""
    own = applying(bound.applying, work.examined.code)
    mark = make_mark(work.submission, work.examined, work.course, own) if own else work.undecided
    mark = with_flags(mark, [*work.class_flags, *decision_flags(bound)], own)
    is_open = any(flag.code == "decision_outdated" for flag in mark.flags)
    return replace(mark, outdated=bound.outdated if is_open else (), disagreements=bound.disagreements)


def _content(entry: tuple[Override, str]) -> tuple[object, ...]:
    override, name = entry
    return {**vars(override), "where": ""}, name


def _disagreement_notices(disagreements: Sequence[Disagreement]) -> Iterator[str]:
    for each in disagreements:
        yield (
            f"{each.theirs[0].where} disagrees with {each.ours[0].where}, which applies for now. Choose one "
            "at the desk, or delete the other."
        )
