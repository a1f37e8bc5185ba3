"""`python -m benchmarks.copying`: planted copies found and independent pairs flagged."""

import argparse
import math
import time
from collections import Counter

from grader.copying import find_pairs
from tests.copying.generated_class import PARTIAL, generated_class

# The size of a class, and how many such classes are generated.
CLASSES = {3: 100, 10: 50, 60: 10, 600: 2}
COLUMNS = {
    "whole": "pairs of whole copies",
    "copiers": "students in them",
    "half": "pairs that share half",
    "independent": "independent pairs",
}
TRACKS = ("core",)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="of the first class of each size")
    first_seed = parser.parse_args().seed
    find_pairs({"a": {}, "b": {}}, {}, TRACKS)  # Reading the skeleton is no cost of a submission.
    seconds, missed = {}, Counter[str]()
    print(f"Flagged:\n| students | classes | {' | '.join(COLUMNS.values())} |")
    print("|---|---|---|---|---|---|")
    for size, classes in CLASSES.items():
        count, spent = Counter[str](), 0.0
        for seed in range(first_seed, first_seed + classes):
            generated = generated_class(size, seed)
            start = time.process_time()
            pairs = find_pairs(generated.sources, {}, TRACKS)
            spent += time.process_time() - start
            flagged = {(pair.first, pair.second) for pair in pairs if pair.flagged}
            for pair, kind in generated.planted.items():
                extent = "half" if kind == PARTIAL else "whole"
                count[extent] += 1
                count[f"{extent} found"] += pair in flagged
                missed[kind] += pair not in flagged
            copiers = {key for pair, kind in generated.planted.items() if kind != PARTIAL for key in pair}
            count["copiers"] += len(copiers)
            count["copiers found"] += len(
                {key for pair in flagged & generated.planted.keys() for key in pair} & copiers
            )
            count["independent"] += math.comb(size, 2) - len(generated.planted)
            count["independent found"] += len(flagged - generated.planted.keys())
        seconds[size] = spent / (size * classes)
        cells = (f"{count[f'{kind} found']:,} of {count[kind]:,}" for kind in COLUMNS)
        print(f"| {size} | {classes} | {' | '.join(cells)} |")
    print("Missed:", ", ".join(f"{kind} {number}" for kind, number in (+missed).items()) or "none")
    print(
        f"CPU time a submission: {1000 * seconds[60]:.1f} ms in a class of 60, {1000 * seconds[600]:.1f} ms "
        f"in one of 600 ({seconds[600] / seconds[60]:.2f} times)."
    )


if __name__ == "__main__":
    main()
