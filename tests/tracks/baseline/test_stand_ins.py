"""Small arguments that ask for a large result are refused before a solution runs in the grader."""

import numpy as np
import pytest

from grader.examine.stand_ins import answer_as_stand_in

ROW_AND_COLUMN = [np.zeros((1, 50), int), np.zeros((50, 1), int)]
LONG_CODES = ({0: "0" * 17}, {0: "0"})


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("decode_runs", ([(0, 10**6)],)),
        ("decode_ac", ([(10**6, 1, "1")],)),
        ("encode_dc", (ROW_AND_COLUMN, [0, 0])),
        ("decode_dc", (ROW_AND_COLUMN, [0, 0])),
        ("encode_block", ([0] * 64, *LONG_CODES)),
        ("encode_scan", ([[0] * 64], [0], [LONG_CODES])),
        ("decode_scan", (bytes(1000), [0] * 4000, [({0: "0"}, {0: "0"})])),
    ],
)
def test_it_is_refused(name, arguments):
    with pytest.raises(ValueError, match="no JPEG file has such values"):
        answer_as_stand_in(f"baseline.{name}", arguments)
