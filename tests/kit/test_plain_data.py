import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from grader.kit.running.plain import Opaque, pack, unpack

seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
scalars = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text() | st.binary()
values = st.recursive(
    scalars, lambda v: st.lists(v) | st.tuples(v, v) | st.dictionaries(scalars, v), max_leaves=10
)


@seeded
@given(values)
def test_values_cross_unchanged(value):
    assert unpack(pack(value)) == value


@seeded
@given(arrays(st.sampled_from(["u1", ">i2", "f4", "f8", "c16", "?"]), array_shapes(min_side=0)))
def test_arrays_cross_with_their_type(array):
    np.testing.assert_array_equal(unpack(pack(array.T)), array.T, strict=True)


def test_other_objects_cross_as_their_name_alone():
    assert unpack(pack([print, np.int8(3), np.float32(0.5)])) == [
        Opaque("builtin_function_or_method"),
        3,
        0.5,
    ]


@pytest.mark.parametrize(
    "data",
    [
        b'{"array":["O",[1],"AAAAAAAAAAA="]}',
        b'{"array":["f8",[100000,100000,0],""]}',
        b'{"pickle":"x"}',
        b'{"dict":[[[]],[1]]}',
        b"[" * 100_000,
        b"[" * 50 + b"]" * 50,
        b"\xff",
    ],
    ids=lambda data: repr(data[:24]),
)
def test_forged_data_is_refused(data):
    with pytest.raises(ValueError):
        unpack(data)


@seeded
@given(st.data())
def test_damaged_data_raises_nothing_but_value_error(data):
    packed = bytearray(pack([np.eye(2), {1: (2j, b"x")}]))
    packed[data.draw(st.integers(0, len(packed) - 1))] = data.draw(st.sampled_from(b'0-[]{}",:ae'))
    with contextlib.suppress(ValueError):
        assert isinstance(unpack(bytes(packed)), list)


def test_large_values_cross_beside_the_json():
    rng = np.random.default_rng(0)
    value = [rng.random((300, 300)).T, *rng.integers(0, 9, (900, 8, 8)), rng.bytes(60_000)]
    packed = pack(value)
    assert packed.isascii() and len(packed.partition(b"\n")[0]) < 50_000
    np.testing.assert_equal(unpack(packed), value)


def test_a_line_of_content_cannot_be_used_twice():
    with pytest.raises(ValueError):
        unpack(b'[{"bytes":1},{"bytes":1}]\nAAAA')
