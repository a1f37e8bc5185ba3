"""`python -m benchmarks.lines`: how often the planted line of a slip is found."""

import argparse
import statistics
import time
from collections import Counter, defaultdict

from grader.course.settings import CodeSettings, Credit
from grader.examine.engine import CodeGrader
from tests.corpus.slips.planted import slips


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", nargs="?", choices=("held_out", "development"), default="held_out")
    parser.add_argument("--only", default="", help="grade only the slips whose name holds this text")
    parser.add_argument("--each", action="store_true", help="print a line for each slip")
    arguments = parser.parse_args()
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    seconds = []
    with CodeGrader(CodeSettings(credit=Credit())) as grader:
        exams = grader.exams
        for slip in (each for each in slips(arguments.which) if arguments.only in each.sample.name):
            # With its inverse, which may share a helper.
            grader.exams = {i: exam for i, exam in exams.items() if i[:3] == slip.task[:3]}
            started = time.perf_counter()
            (task,) = (task for task in grader.grade(slip.sample.build()).tasks if task.id == slip.task)
            seconds.append(time.perf_counter() - started)
            if task.status == "passed":
                outcome = "full marks"
            elif not task.lines:
                outcome = "a name only" if task.mistake else "neither"
            elif slip.lines.isdisjoint(task.lines):
                outcome = "another line"
            else:
                outcome = "planted line" if slip.lines <= set(task.lines) else "one of the two"
            counts[len(slip.lines)][outcome] += 1
            if arguments.each:
                print(f"{seconds[-1]:5.1f} s  {outcome:<15}{slip.sample.name}  {task.mend_kind}", flush=True)
    for lines, count in sorted(counts.items()):
        print(
            f"{count.total()} slips of {lines} line(s):",
            ", ".join(f"{k} {n}" for k, n in count.most_common()),
        )
    print(f"Seconds a slip: median {statistics.median(seconds):.2f}, mean {statistics.fmean(seconds):.2f}")


if __name__ == "__main__":
    main()
