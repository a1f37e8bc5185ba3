"""Independent code here is mostly random statements, so that a class of any size can be made quickly."""

import os
import random
import subprocess
import sys
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.copying import FULLY_LISTED, UNFLAGGED_LISTED, find_pairs
from grader.copying.clues import oddities_in, shared_oddities
from grader.copying.evidence import Reading
from grader.course.settings import CodeSettings
from grader.course.sources import reference_sources
from grader.demo.bodies import STYLES, bodies_in, filled_skeleton
from grader.examine.engine import CodeGrader
from grader.publish.contents import student_files
from tests.copying.disguises import DISGUISES, as_files
from tests.copying.generated_class import PARTIAL, bodies, generated_class, written

CORE = ("core",)
REFERENCE = {name: text for name, text in reference_sources().items() if "tracks" not in name}
TEXTBOOK = """
import numpy as np

class DiscreteCosineTransform:
    @classmethod
    def constant(cls, value, size):
        if value == 0:
            return np.sqrt(1 / size)
        else:
            return np.sqrt(2 / size)

    @classmethod
    def spatial_to_frequency(cls, f):
        n = f.shape[0]
        F = np.zeros((n, n))
        for v in range(n):
            for u in range(n):
                total = 0
                for y in range(n):
                    for x in range(n):
                        total += f[y, x] * np.cos((2*y+1) * v * np.pi / (2*n)) * np.cos((2*x+1) * u * np.pi / (2*n))
                F[v, u] = cls.constant(v, n) * cls.constant(u, n) * total
        return F

    @classmethod
    def frequency_to_spatial(cls, F):
        n = F.shape[0]
        f = np.zeros((n, n))
        for y in range(n):
            for x in range(n):
                for v in range(n):
                    for u in range(n):
                        c = cls.constant(v, n) * cls.constant(u, n)
                        f[y, x] += c * F[v, u] * np.cos((2*y+1) * v * np.pi / (2*n)) * np.cos((2*x+1) * u * np.pi / (2*n))
        return f

def get_padding(height, width, n):
    return (n - width % n) % n, (n - height % n) % n

def pad_right_and_bottom(image, right, bottom):
    h, w, c = image.shape
    padded = np.zeros((h + bottom, w + right, c), dtype=image.dtype)
    padded[:h, :w] = image
    return padded
"""


def own_work(seed, functions=10):
    rng = random.Random(seed)

    def term():
        name, other = rng.choices("abcd", k=2)
        call = rng.choice(["sum", "abs", "cos", "clip", "round"])
        return rng.choice([name, f"{name}[{other}]", f"np.{call}({name})", str(rng.randrange(9))])

    def statement():
        first, second = rng.choices("+-*/%", k=2)
        return f"    {rng.choice('abcd')} = {term()} {first} {term()} {second} {term()}\n"

    bodies = ("".join(statement() for _ in range(6)) for _ in range(functions))
    return "import numpy as np\n" + "".join(
        f"def f{i}(a, b, c, d):\n{body}    return a\n" for i, body in enumerate(bodies)
    )


def class_of(size, **shared):
    texts = {f"{name}.py": text for name, text in shared.items()}
    return {f"s{i:03}": as_files({"jpeg/jpeg.py": own_work(i), **texts}) for i in range(size)}


def flagged(sources, earlier=None, tracks=CORE):
    return {(pair.first, pair.second) for pair in find_pairs(sources, earlier or {}, tracks) if pair.flagged}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_disguise_does_not_hide_a_copy(disguise):
    copy = DISGUISES[disguise](REFERENCE, random.Random(1))
    assert copy != REFERENCE
    (pair,) = find_pairs({**class_of(1), "a": as_files(REFERENCE), "b": as_files(copy)}, {}, CORE)
    assert (pair.first, pair.second, pair.flagged) == ("a", "b", True)
    assert pair.share == 1 or disguise in ("padded", "everything")


def test_other_spellings_give_the_same_runs():
    one = "import numpy as np\ndef f(a):\n    x = np.cos(2 * a) + np.pi\n"
    one += "    if x:\n        return x[1] - 'EOB' * a\n"
    other = (
        "from math import cos as c, pi\r\nclass A:\r\n\tdef g(self, b: int) -> int:\r\n"
        '\t\ty: float = (c(2.0 * \\\r\n b,)) + pi; print(y)\r\n\t\tif (y): return y[0x1] - "EOB" * b'
    )
    first, second, changed = (
        Reading(as_files({"main.py": text})).runs.hashes.tolist()
        for text in (one, other, one.replace("* a\n", "* x\n"))
    )
    assert first == second != changed


@pytest.mark.parametrize(
    "error", ['def g():\n    """open\n', "def g(:\n", "x = 'open\n", "x = [1,\n", "\0\udcff\n"]
)
def test_code_after_an_error_still_counts(error):
    damaged = {name: (error + text).encode(errors="surrogateescape") for name, text in REFERENCE.items()}
    assert flagged({"a": as_files(REFERENCE), "b": damaged}) == {("a", "b")}


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.lists(st.sampled_from([*"():\n\t\\'\"#.=@;1aé²\r", "def ", "class ", "import ", "as ", '"""', "if "]))
)
def test_any_text_can_be_compared(pieces):
    files = as_files({"main.py": own_work(0) + "".join(pieces) * 3})
    assert flagged({"a": files, "b": files}) == {("a", "b")}


@pytest.mark.parametrize(
    ("size", "ring"), [(3, 2), (3, 3), (5, 4), (6, 5), (12, 5), (60, 5), (600, 5), (60, 12)]
)
def test_a_ring_is_found_and_nobody_else(size, ring):
    sources = class_of(size, lecture=own_work("lecture", 4))
    members = sorted(sources)[:ring]
    sources.update(dict.fromkeys(members, sources[members[0]]))
    found = flagged(sources)
    assert {key for pair in found for key in pair} == set(members)
    assert ring > 6 or found == set(combinations(members, 2))


@pytest.mark.parametrize("size", [3, 4, 8, 40])
def test_what_the_class_shares_is_no_evidence(size):
    assert find_pairs(class_of(size, skeleton=own_work("the course's", 16)), {}, CORE) == []


def test_much_of_the_class_need_not_be_all_of_it():
    sources = {**class_of(30), **class_of(12, lecture=own_work("lecture", 30))}
    assert flagged(sources) == set()


@pytest.mark.parametrize("others", [0, 1, 30])
def test_textbook_solutions_are_not_accused(others):
    textbook = as_files({"jpeg/dct.py": TEXTBOOK})
    assert flagged({**class_of(others), "a": textbook, "b": textbook}) == set()


@pytest.mark.parametrize("track", ["core", "huffman", "baseline", "filtering"])
def test_what_a_handout_gives_is_no_evidence(track):
    files = as_files(student_files(CodeSettings(tracks=(track,))))
    assert find_pairs({"a": files, "b": files}, {}, (track,)) == []


def test_given_code_script_blocks_and_gaps_are_no_evidence():
    work = own_work(0)
    script = 'if __name__ == "__main__":\n' + "".join(f"    {line}\n" for line in work.splitlines())
    gaps = work.replace("return a", "return ???")
    files = as_files({"jpeg/support/x.py": work, "notes.txt": work, "main.py": script, "jpeg/dct.py": gaps})
    assert find_pairs({"a": files, "b": files}, {}, CORE) == []


def test_added_code_does_not_dilute_a_copy():
    sources = class_of(3)
    sources["s001"] = {**sources["s000"], "extra.py": own_work("extra", 40).encode()}
    assert flagged(sources) == {("s000", "s001")}


def test_earlier_years_are_compared_with_this_one_only():
    sources, old = class_of(3), as_files({"main.py": own_work("old")})
    (pair,) = find_pairs(sources, {"s000": sources["s002"], "x": old, "y": old}, CORE)
    assert (pair.first, pair.second, pair.second_is_earlier, pair.flagged) == ("s002", "s000", True, True)


def test_evidence_shows_each_side_s_own_lines():
    texts = {"a": own_work(0), "b": DISGUISES["everything"]({"x": own_work(0)}, random.Random(1))["x"]}
    (pair,) = find_pairs({key: {f"{key}.py": text.encode()} for key, text in texts.items()}, {}, CORE)
    assert len(pair.passages) == 8
    for passage in pair.passages:
        for key, excerpt in (("a", passage.first), ("b", passage.second)):
            assert excerpt.file == f"{key}.py"
            assert all(texts[key].split("\n")[line.number - 1] == line.text for line in excerpt.lines)
            assert sum(line.shared for line in excerpt.lines) >= 5
        assert not any(line.shared for line in passage.second.lines if "print" in line.text)


def test_the_list_is_ranked_and_bounded_yet_names_every_copier():
    originals = list(class_of(20).values())
    sources = {f"s{i:03}": originals[i % 20] for i in range(200)}
    pairs = find_pairs(sources, {}, CORE)
    assert len(pairs) <= FULLY_LISTED + len(sources) + UNFLAGGED_LISTED
    assert {key for pair in pairs if pair.flagged for key in (pair.first, pair.second)} == set(sources)
    assert [pair.share for pair in pairs] == sorted((pair.share for pair in pairs), reverse=True)


def test_a_submission_is_read_again_only_for_evidence():
    reads = Counter()

    class Lazy(dict):
        def __getitem__(self, key):
            reads[key] += 1
            return super().__getitem__(key)

    sources = Lazy(class_of(100))
    sources["s001"] = sources.get("s000")
    assert flagged(sources) == {("s000", "s001")}
    assert {key for key in sources if reads[key] != 1} <= {"s000", "s001"}


def test_a_generated_class_of_real_solutions():
    generated = generated_class(60, seed=0)
    copiers = {key for pair, kind in generated.planted.items() if kind != PARTIAL for key in pair}
    found = flagged(generated.sources)
    assert found <= set(generated.planted)
    # Two disguised copies in a ring may resemble their original more than each other.
    assert copiers <= {key for pair in found for key in pair}


def test_the_bodies_of_that_class_are_right():
    with CodeGrader(CodeSettings()) as grader:
        for number in range(max(map(len, bodies().values()))):
            choices = {stub: number % len(options) for stub, options in bodies().items()}
            assert grader.grade(as_files(written(choices))).score == 100


def test_empty_submissions_and_classes():
    assert find_pairs({}, {}, CORE) == []
    assert find_pairs({"a": {}, "b": {"main.py": b""}, "c": {}}, {}, CORE) == []


def test_hashes_do_not_depend_on_python_s_salt():
    files = {"main.py": own_work(0).encode()}
    program = (
        f"from grader.marking.copying.evidence import Reading; print(Reading({files}).runs.hashes.tolist())"
    )
    salted = {**os.environ, "PYTHONHASHSEED": "12345"}
    printed = subprocess.run(
        [sys.executable, "-c", program], env=salted, capture_output=True, text=True
    ).stdout
    assert printed.strip() == str(Reading(files).runs.hashes.tolist())


def test_a_copy_of_half_the_functions_is_flagged_in_a_class_of_independent_styles():
    styles = [dict(bodies_in(path)) for path in sorted(STYLES.glob("*.txt"))]
    styles[0] |= {stub: body for stub, body in styles[4].items() if stub.startswith(("zigzag", "residual"))}
    sources = {f"s{n:02}": as_files(filled_skeleton(style)) for n, style in enumerate(styles)}
    found = [
        (pair.first, pair.second, pair.partial) for pair in find_pairs(sources, {}, CORE) if pair.flagged
    ]
    assert found == [("s00", "s04", True)]


def test_what_only_two_have_is_shown_as_a_clue():
    comment = "# walk back until the lenght is right again\n"
    texts = {key: f"length = 1\n{comment * (key in 'ab')}" for key in "abcde"}
    oddities = [oddities_in({"main.py": text}) for text in texts.values()]
    clues = [("comment", comment[2:-1]), ("word", "lenght")]
    assert shared_oddities(oddities, ()) == {(0, 1): clues}
