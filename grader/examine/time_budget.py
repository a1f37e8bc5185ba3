"""A bound on the clock time of one grading run, for hosts such as Gradescope that end a run at a time-out."""

import time
from dataclasses import dataclass

# Code that hangs in every check takes this many time limits a task, since each later check is still tried.
LIMITS_A_HANG = 1.25
# However late it is, a task gets this much CPU time. Nearly all right code needs less.
_LEAST_CPU_SECONDS = 1.0


@dataclass(frozen=True)
class TimeBudget:
    """When the run must be over, and how fast it goes until then."""

    # A moment of `time.monotonic`.
    deadline: float
    # The CPU seconds that the run gets in one second of the clock.
    cpus: float = 1.0

    @property
    def seconds_left(self) -> float:
        """By the clock."""
        return max(self.deadline - time.monotonic(), 0)

    def time_limit(self, usual: float, later_tasks: int) -> float:
        """The CPU time for the next task: the `usual` limit, unless the later tasks would then get none."""
        cpu_left = self.seconds_left * min(self.cpus, 1) / LIMITS_A_HANG
        return min(usual, max(cpu_left - later_tasks * _LEAST_CPU_SECONDS, _LEAST_CPU_SECONDS))
