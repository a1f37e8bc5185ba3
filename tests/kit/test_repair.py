"""A typo anywhere in one function leaves every other function as it was."""

import ast
import random

import pytest

from grader.demo.loops import LOOPS
from grader.kit.running.repair import repair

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
