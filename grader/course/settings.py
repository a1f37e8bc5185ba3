"""The part of a course that decides the code marks. A change to any of it means grading again."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..kit.catalogue import Catalogue
from ..kit.running.protocol import Ban
from .catalog import named_bans, task_named, tasks_of, track_named
from .task import Task
from .wording import messages_of


@dataclass(frozen=True)
class Limits:
    """What student code may use: the table `[limits]`."""

    cpu_seconds: float = 10.0  # For all the checks of one task.
    memory_mb: int = 400  # Above what the libraries take.
    disk_mb: int = 32


@dataclass(frozen=True)
class BanRule:
    """Banned library names, and the tasks in which they are banned."""

    ban: Ban
    tasks: tuple[str, ...]  # Task ids, or "*" for all.


@dataclass(frozen=True)
class Credit:
    """The shares of its points that a wrong task keeps: the table `[credit]`. See examine/credit.py."""

    one_edit: float = 0.5
    two_edits: float = 0.25
    # By mistake id, only what differs from the share that the track declares.
    mistakes: Mapping[str, float] = field(default_factory=dict)
    # The share for answers that are all but right. Setting it also gives credit for work with several
    # faults. None is a course file from before this key, whose marks must stay as they were.
    nearly_right: float | None = None


# What `jpeg-grader init` writes. docs/marking.md says how these shares were chosen.
RECOMMENDED_CREDIT = Credit(one_edit=0.65, two_edits=0.45, nearly_right=0.5)

# Built-in mistakes that release 1.1 did not know. They earn a share only where `nearly_right` is set, so that
# an older course file keeps its marks.
NEWER_MISTAKES = frozenset(
    {
        *("dct.one_special", "dct.whole_period", "dct.swapped_in_cosines", "dct.factors_of_positions"),
        *("dct.elementwise", "dct.running_sum", "residual.reversed_again"),
        *("zigzag.misses_corner", "zigzag.trims_both_ends", "zigzag.trims_negatives", "zigzag.gathers"),
    }
)


@dataclass(frozen=True)
class CodeSettings:
    """The tracks that a course sets, and the course file's settings for marking their code."""

    # A built-in's name, or the absolute path of a track's folder.
    tracks: tuple[str, ...] = ("core",)
    language: str = "en"
    seed: int = 1
    limits: Limits = Limits()
    # "auto" uses every protection that the machine has; "portable" only those that every platform has.
    sandbox: str = "auto"
    # Both hold only what differs from the defaults.
    points: Mapping[str, float] = field(default_factory=dict)
    bans: Mapping[str, BanRule] = field(default_factory=dict)
    # None gives points for passed checks alone.
    credit: Credit | None = None
    # Whether students are shown the faulty lines. The staff always is.
    show_lines: bool = True
    # The oldest Python that the course grades on.
    python: str = "3.10"

    @property
    def tasks(self) -> list[Task]:
        """The tasks of all tracks, in order."""
        return tasks_of(self.tracks)

    @property
    def track_names(self) -> list[str]:
        """The tracks' names, also for those that the course file gives as folders."""
        return [track_named(track).name for track in self.tracks]

    def task(self, task_id: str) -> Task:
        """The task with this id. Raises KeyError if there is none."""
        return task_named(task_id, self.tracks)

    def catalogue(self, language: str | None = None) -> Catalogue:
        """The messages, with the titles and questions of the course's own tracks."""
        return Catalogue(language or self.language, messages_of(self.tracks))

    def points_of(self, task: Task) -> float:
        """What the task is worth in this course."""
        return self.points.get(task.id, task.points)

    def ban_rules(self) -> dict[str, BanRule]:
        """Every ban that holds for some task, by name."""
        tracks, known = [track_named(name) for name in self.tracks], named_bans()
        named = {task.id: (*track.bans, *task.bans) for track in tracks for task in track.tasks}
        defaults = {
            name: BanRule(
                known.get(name) or Ban((name,)),
                ("*",)
                if all(name in track.bans for track in tracks)
                else tuple(task for task, bans in named.items() if name in bans),
            )
            for name in dict.fromkeys([*known, *(name for bans in named.values() for name in bans)])
        }
        return {name: rule for name, rule in {**defaults, **self.bans}.items() if rule.tasks}

    def bans_of(self, task: Task) -> tuple[Ban, ...]:
        """The bans that hold for this task."""
        return tuple(rule.ban for rule in self.ban_rules().values() if {"*", task.id} & set(rule.tasks))
