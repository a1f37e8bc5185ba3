"""`python -m benchmarks.seeds [TRACK...]`: grades the wrong corpus on 12 seeds, and lists marks that vary."""

import argparse
import sys
from collections.abc import Iterable, Sequence

from grader.course.catalog import TRACK_NAMES
from grader.course.settings import CodeSettings, Limits
from grader.demo.samples import Sample
from grader.examine.engine import CodeGrader
from grader.kit.judging.examiner import Examiner
from tests.corpus.samples import samples_of


def varying(track: str, samples: Sequence[Sample], seeds: Iterable[int]) -> dict[str, set[tuple]]:
    """By sample, each way in which it passes and fails its checks, if there are several."""
    seen: dict[str, set[tuple]] = {sample.name: set() for sample in samples}
    for seed in seeds:
        with CodeGrader(CodeSettings((track,), seed=seed, limits=Limits(cpu_seconds=3))) as grader:
            for sample in samples:
                session = grader.session_for(sample.build())
                examiner = Examiner(session, grader.exams.values(), isolates=True)
                verdicts = {exam.id: examiner.judge(exam).passed for exam in grader.exams.values()}
                seen[sample.name].add(tuple(each for each in verdicts.items() if not all(each[1])))
                session.close()
    return {name: ways for name, ways in seen.items() if len(ways) > 1}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks", nargs="*", default=TRACK_NAMES)
    parser.add_argument("--right", action="store_true", help="grade the right samples instead")
    arguments, count = parser.parse_args(), 0
    for track in arguments.tracks:
        samples = [s for s in samples_of(track) if bool(s.loses) != arguments.right and not s.is_shortcut]
        found = varying(track, samples, range(1, 13))
        print(f"{track}: {len(found)} of {len(samples)} vary", *found.items(), sep="\n  ", flush=True)
        count += len(found)
    return int(bool(count))


if __name__ == "__main__":
    sys.exit(main())
