"""`python -m benchmarks.partial_copies --compare50 PYTHON`: planted pairs ranked on top, beside compare50.

PYTHON is the interpreter of an environment that has compare50. "On top" is among as many as were planted.
"""

import argparse
import json
import math
import subprocess
import tempfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from grader.copying import find_pairs
from grader.demo.bodies import STYLES, filled_skeleton
from tests.copying.generated_class import class_with_partial_copies

# Its default ranking, with the skeleton as distribution code.
_RANK = """
import json, pathlib, compare50.passes as passes
from compare50 import _api, _data
from compare50.__main__ import SubmissionFactory
_api.Executor = _api.FauxExecutor
factory, prepare = SubmissionFactory(), _data.Preprocessor(passes.structure.preprocessors)
with _api.progress_bar("", disable=True):
    class_ = factory.get_all(sorted(pathlib.Path().glob("s*")), prepare)
    given = {file for each in factory.get_all([pathlib.Path("given")], prepare) for file in each.files}
    scores = _api.rank(class_, set(), given, passes.structure, n=50)
print(json.dumps([sorted([score.sub_a.path.name, score.sub_b.path.name]) for score in scores]))
"""


def ranked_by_compare50(python: str, sources: Mapping[str, Mapping[str, bytes]]) -> list[tuple[str, ...]]:
    given = {name: text.encode() for name, text in filled_skeleton({}).items()}
    with tempfile.TemporaryDirectory() as folder:
        for key, files in {**sources, "given": given}.items():
            for name, data in files.items():
                Path(folder, key, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, key, name).write_bytes(data)
        printed = subprocess.run([python, "-c", _RANK], cwd=folder, stdout=subprocess.PIPE, check=True).stdout
    return [tuple(pair) for pair in json.loads(printed.splitlines()[-1])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compare50", metavar="PYTHON")
    parser.add_argument("--development", action="store_true", help="use the bodies that the thresholds know")
    arguments = parser.parse_args()
    folder, most = (str(STYLES), 11) if arguments.development else ("held_out", 16)
    print("| students | classes | planted | on top | compare50 | listed | flagged | independent flagged |")
    for size, classes in ((most, 20), (48, 6)):
        count = Counter[str]()
        for seed in range(classes):
            made = class_with_partial_copies(folder, size, seed)
            pairs, planted = find_pairs(made.sources, {}, ("core",)), made.planted.keys()
            ours = [(pair.first, pair.second) for pair in pairs]
            theirs = ranked_by_compare50(arguments.compare50, made.sources) if arguments.compare50 else []
            flagged = {(pair.first, pair.second) for pair in pairs if pair.flagged}
            count.update(
                planted=len(planted),
                top=len(planted & ours[: len(planted)]),
                peer=len(planted & theirs[: len(planted)]),
                listed=len(planted & ours),
                flagged=len(planted & flagged),
                false=len(flagged - planted),
                independent=math.comb(size, 2) - len(planted),
            )
        cells = [size, classes, *(count[name] for name in ("planted", "top", "peer", "listed", "flagged"))]
        print(
            "|", " | ".join(map(str, cells)), f"| {count['false']} of {count['independent']:,} |", flush=True
        )


if __name__ == "__main__":
    main()
