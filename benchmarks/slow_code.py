"""How much of the time limit four nested loops need: the least share of it at which they keep full marks."""

import sys

from grader.course.settings import CodeSettings, Limits
from grader.demo.loops import LOOPS
from grader.examine.engine import CodeGrader

SHARES = (0.2, 0.15, 0.1, 0.05)


def main() -> int:
    for index, share in enumerate(SHARES):
        with CodeGrader(CodeSettings(limits=Limits(cpu_seconds=share * Limits().cpu_seconds))) as grader:
            late = [task.id for task in grader.grade(LOOPS.build()).tasks if task.status != "passed"]
        print(f"{share:.0%} of the limit: {'too little for ' + ', '.join(late) if late else 'full marks'}")
        if late:
            return int(index == 0)
    return 0


if __name__ == "__main__":
    sys.exit(main())
