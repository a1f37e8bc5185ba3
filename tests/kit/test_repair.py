"""A typo anywhere in one function leaves every other function as it was."""

import ast
import random

import pytest

from grader.demo.loops import LOOPS
from grader.kit.running.repair import BROKEN, repair

TYPOS = ("(", ")", "[", '"', '"""', "???", " = = ", ":", "\t", "\\", "if ", "한 글")


def functions(source):
    found = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    return {node.name: node for node in found}


@pytest.mark.filterwarnings("ignore:.*invalid escape")
@pytest.mark.parametrize("file", ["jpeg/dct.py", "jpeg/scanning.py", "jpeg/jpeg.py", "main.py"])
def test_a_typo_stays_in_its_function(file):
    source, rng = LOOPS.sources()[file], random.Random(0)
    before = functions(source)
    for _ in range(60):
        victim, lines = rng.choice(list(before.values())), source.split("\n")
        index = rng.randrange(victim.body[0].lineno - 1, victim.end_lineno)
        column = rng.randint(min(victim.body[0].col_offset, len(lines[index])), len(lines[index]))
        lines[index] = lines[index][:column] + rng.choice(TYPOS) + lines[index][column:]
        after = functions(repair("\n".join(lines)))
        for name in before.keys() - {victim.name}:
            assert ast.dump(after[name], include_attributes=True) == ast.dump(
                before[name], include_attributes=True
            ), lines[index]


DAMAGE = [
    "\u00a0",
    "\u3000\u200b",
    "```",
    "=======",
    "여기부터 두 번째 함수",
    "...)",
    "???",
    "1. next part",
    "x = 1",
    "'",
]


@pytest.mark.parametrize("margin", ["", "  ", "    ", "        ", "            "])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_between_functions_costs_none_of_them(damage, margin):
    def method(name):
        return f"    @classmethod\n    def {name}(cls, x):\n        y = x + 1\n        return (\n            y\n        )\n\n"

    between = f"{margin}{damage}\n\n"
    plain = "def {}(x):\n    return x + 1\n\n".format
    source = between.join([plain("f"), plain("g"), "class C:\n" + method("a"), method("b"), plain("h"), ""])
    names = {BROKEN: lambda *_: None}
    exec(repair(source), names)
    functions = [names["f"], names["g"], names["C"].a, names["C"].b, names["h"]]
    assert [function(1) for function in functions] == [2] * 5


@pytest.mark.parametrize("unseen", "\ufeff\u200b")
def test_an_unseen_character_before_a_definition_costs_nothing(unseen):
    source = "def one():\n    return 1\n\n{}def two():\n    return 2".format
    assert repair(source(unseen)) == source("")
