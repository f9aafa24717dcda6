"""What the archive's tests share: a value of every type, and a strict comparison."""

import datetime as dt
from dataclasses import dataclass, fields
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from dygetviz_widget.archive import Result
from dygetviz_widget.base import text_dtype

PARIS = ZoneInfo("Europe/Paris")


@dataclass(frozen=True, eq=False, repr=False)
class Box(Result, kind="test-box"):
    value: Any = None


def objects(*cells):
    return np.fromiter(cells, object, len(cells))


def scalars():
    return {
        "plain": [None, True, 0, -1, 1.0, -0.0, 0.1, "", "007", "NA", "é😀\0", "\udc80"],
        "big": [2**53 + 1, 2**64, -(10**30), 1234567890123456789],
        "not finite": [float("nan"), float("inf"), -float("inf"), pd.NA, pd.NaT],
        "numpy": [np.float32(0.1), np.float64(2), np.uint64(2**64 - 1), np.True_, np.str_("")],
        "numpy times": [np.datetime64("2020-01", "M"), np.timedelta64(3, "h")],
        "collections": [(), (1, ("a", [2])), {1, 2}, frozenset({("a", 1)}), range(1, 9, 2)],
        "dict": {"type": "array", 1: 2, (1, "a"): {None: []}},
        "other": [b"\0\xff", 1 + 2j, Decimal("1.10"), Fraction(1, 3), UUID(int=7), Path("a/b")],
        "timestamps": [
            pd.Timestamp("2020-01-01 00:00:00.000000001"),
            pd.Timestamp(np.datetime64("1200-01-01", "s")),
            pd.Timestamp("2021-10-31 01:30", tz="UTC").as_unit("us").tz_convert(PARIS),
            pd.Timestamp("2020-01-01 00:00+05:30").as_unit("us"),
        ],
        "pandas": [pd.Timedelta(5, "ns"), pd.Period("2020Q2"), pd.Interval(0, 1.5, "left")],
        "offsets": [pd.offsets.Week(2, weekday=0), pd.DateOffset(months=2)],
        "datetime": [
            dt.date(2020, 2, 29),
            dt.time(1, 2, 3, 4),
            dt.timedelta(-1, 2, 3),
            dt.datetime(2021, 10, 31, 2, 30, tzinfo=PARIS, fold=1),
        ],
    }


def columns():
    """Three cells of each dtype."""
    hours = pd.date_range("2021-10-31", periods=3, freq="h", tz="UTC", unit="s")
    return {
        "int8": np.array([1, -2, 3], np.int8),
        "uint64": np.array([0, 2**63, 2**64 - 1], np.uint64),
        "float32": np.array([0.1, np.nan, np.inf], np.float32),
        "bool": np.array([True, False, True]),
        "times": np.array(["2020-01-01", "NaT", "1200-01-01"], "datetime64[s]"),
        "lengths": np.array([1, "NaT", 3], "timedelta64[ms]"),
        "zoned": hours.tz_convert(PARIS).array,
        "utc": hours.array,
        "periods": pd.PeriodIndex(["2020-01", None, "1999-12"], freq="M").array,
        "weeks": pd.period_range("2020-01-01", periods=3, freq="2W-MON").array,
        "intervals": pd.arrays.IntervalArray.from_tuples([(0, 1), None, (1, 5)], closed="left"),
        "windows": pd.arrays.IntervalArray.from_arrays(
            hours, hours + pd.Timedelta("1h").as_unit("us")
        ),
        "categories": pd.Categorical(["b", None, "a"], ["z", "b", "a"], ordered=True),
        "bins": pd.cut([1, 5, 9], [0, 4, 10]),
        "Int64": pd.array([2**62 + 1, None, 0], "Int64"),
        "Float32": pd.array([0.5, None, 0], "Float32"),
        "boolean": pd.array([True, None, False], "boolean"),
        "str": pd.Series(["007", None, ""], dtype=text_dtype()).values,
        "string": pd.array(["é😀", None, "NA"], "string[python]"),
        "arrow": pd.array([[1], None, []], pd.ArrowDtype(pa.list_(pa.int64()))),
        "sparse": pd.arrays.SparseArray([0, 0, 2], fill_value=0),
        "text objects": objects("a\0", "", "\udc80é"),
        "text with gaps": objects("a", None, float("nan")),
        "int objects": objects(1, -(2**63), 2**63 - 1),
        "big ints": objects(1, 2**63, 10**30),
        "mixed ids": objects(1, "1", ("a", 1)),
        "tuples": objects(("user", 0), ("item", 0), ("item", 1)),
        "lists": objects(["a", "b"], [], ["c"]),
        "sets": objects({1, 2}, set(), {3}),
        "frozensets": objects(frozenset({("a", 1)}), frozenset(), frozenset({2})),
        "arrays": objects(np.arange(2), np.arange(2), np.arange(2)),
        "id arrays": objects(objects("a", 1), objects(), objects(("b", 2))),
        "uneven arrays": objects(np.arange(2), np.ones((1, 2)), pd.Index(["a"])),
        "timestamp objects": objects(*hours),
    }


def tables():
    frame = pd.DataFrame({name: pd.Series(v, dtype=v.dtype) for name, v in columns().items()})
    frame.attrs = {"unit": "day"}
    pairs = pd.MultiIndex.from_tuples([("a", 1), ("a", None), ("b", 2)], names=["node", None])
    matrix = sparse.csr_array(np.array([[0, 1.5, 0], [2, 0, 0]], np.float32))
    return {
        "frame": frame.set_axis(pairs),
        "numbers": pd.DataFrame(np.eye(3), index=[5, 5, 1], columns=pairs),
        "repeated columns": pd.DataFrame([[1, "a"]], columns=["x", "x"]),
        "no columns": pd.DataFrame(index=pd.Index(["a", "b"], name="node")),
        "series": pd.Series([1.0, 2], index=pd.RangeIndex(10, 0, -5, name="t"), name=("a", 1)),
        "months": pd.date_range(
            "2020-01-01", periods=3, freq="MS", tz=PARIS, name="time", unit="us"
        ),
        "steps": pd.timedelta_range("1h", periods=2, freq="30min", unit="us"),
        "arrays": [
            np.array(1.5),
            np.empty((0, 3), np.float16),
            np.asfortranarray(np.arange(6).reshape(2, 3)),
            np.arange(10, dtype=">i4")[::-3],
            np.array(["a", "bc"]),
            objects("a", 1, None, ()).reshape(2, 2),
        ],
        "sparse": [
            matrix,
            matrix.tocsc(),
            matrix.tocoo(),
            matrix.tolil(),
            sparse.csr_matrix(matrix),
        ],
    }


def assert_same(loaded, original):
    """Equal in value and in type, all the way down."""
    assert type(loaded) is type(original)
    if isinstance(original, Result):
        for field in fields(original):
            assert_same(getattr(loaded, field.name), getattr(original, field.name))
    elif isinstance(original, pd.DataFrame):
        assert_same(loaded.columns, original.columns)
        assert_same(loaded.index, original.index)
        assert_same(loaded.attrs, original.attrs)
        for i in range(original.shape[1]):
            _assert_same_cells(loaded.iloc[:, i], original.iloc[:, i])
    elif isinstance(original, pd.Series):
        assert_same([loaded.index, loaded.name], [original.index, original.name])
        _assert_same_cells(loaded, original)
    elif isinstance(original, pd.Index):
        assert_same(list(loaded.names), list(original.names))
        assert getattr(loaded, "freq", None) == getattr(original, "freq", None)
        _assert_same_cells(loaded, original)
    elif isinstance(original, np.ndarray):
        assert loaded.shape == original.shape
        _assert_same_cells(loaded.ravel(), original.ravel())
    elif sparse.issparse(original):
        assert_same(loaded.toarray(), original.toarray())
    elif isinstance(original, dict):
        assert_same(list(loaded.items()), list(original.items()))
    elif isinstance(original, (list, tuple)):
        for pair in zip(loaded, original, strict=True):
            assert_same(*pair)
    elif isinstance(original, (set, frozenset)):
        assert_same(sorted(loaded, key=repr), sorted(original, key=repr))
    else:
        assert repr(loaded) == repr(original)
        assert getattr(loaded, "unit", None) == getattr(original, "unit", None)


def _assert_same_cells(loaded, original):
    assert loaded.dtype == original.dtype
    if isinstance(original.dtype, np.dtype) and original.dtype.kind != "O":
        np.testing.assert_array_equal(loaded, original, strict=True)
    else:
        assert_same(list(loaded), list(original))
