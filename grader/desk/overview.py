"""The lists of work that the desk's pages walk through. A student is a position among the marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from .grouping import Group, groups_in
from .hand_ins import teams_of
from .queue import Item, queue_of
from .unexplained import AlikeAnswers, unexplained_answers


@dataclass(frozen=True)
class Paper:
    """One hand-in that a person reads, for its report or for a part that is marked by hand."""

    who: tuple[int, ...]
    is_done: bool


@dataclass(frozen=True)
class Overview:
    """Each list is made when it is first used."""

    finished: Finished
    marked: ClassMarks

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each student's position, by key."""
        return {mark.submission.key: number for number, mark in enumerate(self.marked.marks)}

    @cached_property
    def teams(self) -> list[tuple[int, ...]]:
        return teams_of(self.finished)

    @cached_property
    def queue(self) -> list[Item]:
        return queue_of(self.finished, self.marked)

    @cached_property
    def unexplained(self) -> list[AlikeAnswers]:
        return unexplained_answers(self.finished, self.marked)

    @cached_property
    def mistakes(self) -> list[Group]:
        """Groups that are wholly unexplained are left out, because they have a page of their own."""
        examined = [self.finished.examined[key] for key in self.numbers]
        return [
            group
            for group in groups_in(examined, self.marked.entries)
            if group.decisions or not all(task.is_unexplained for _, task in group.members)
        ]

    @cached_property
    def reports(self) -> list[Paper]:
        """Flagged reports come first."""
        marks = self.marked.marks

        def is_flagged(paper: Paper) -> bool:
            # The flags before any decision, so that the order does not change while a TA reads.
            undecided = self.marked.works[marks[paper.who[0]].submission.key].undecided
            return any(flag.code.startswith("report") for flag in undecided.flags)

        papers = [
            Paper(team, all("report" in marks[n].decided for n in team))
            for team in dict.fromkeys(self.teams)
            if marks[team[0]].report_path
        ]
        return sorted(papers, key=lambda paper: not is_flagged(paper))

    @cached_property
    def parts(self) -> dict[str, list[Paper]]:
        """The hand-ins to mark, for each part that is marked by hand."""
        marks = self.marked.marks
        teams = [team for team in dict.fromkeys(self.teams) if marks[team[0]].status != "missing"]

        def is_marked(number: int, part_id: str) -> bool:
            return all(part.score is not None for part in marks[number].parts if part.id == part_id)

        return {
            part_id: [Paper(team, all(is_marked(n, part_id) for n in team)) for team in teams]
            for part_id in self.finished.course.by_hand
        }

    @cached_property
    def open_counts(self) -> dict[str, int]:
        """How much is left to do on each page, in the order in which a TA works."""
        return {
            "queue": len(self.queue),
            "unexplained": sum(not answers.is_done for answers in self.unexplained),
            "reports": sum(not paper.is_done for paper in self.reports),
            "parts": sum(not paper.is_done for papers in self.parts.values() for paper in papers),
        }


def next_open(work: Sequence[Paper | AlikeAnswers], after: int = -1) -> int | None:
    """The position of the next piece of work that is not done. The search wraps round at the end."""
    order = [*range(after + 1, len(work)), *range(after)]
    return next((position for position in order if not work[position].is_done), None)
