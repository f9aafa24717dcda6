"""Tables with a row for each node, or for each node and time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, check_choice, preview
from ..formats.vectors.raw import Period, RawVectors, as_numbers
from ..formats.vectors.recognise import NODE_NAMES, TIME_NAMES, named, numbered
from ..options import VectorReading
from ..sources.limits import check_limit
from ..tables import Table
from ..values.ids import encode
from ..values.numbers import is_blank, to_attribute, to_numbers
from ..values.times import kind_of, to_times

_ROW_NUMBERS = ("index", "Unnamed: 0", "column_1")


def to_periods(raw: RawVectors, reading: VectorReading) -> RawVectors:
    """The same vectors, with each table taken apart into ids and numbers."""
    if isinstance(raw.snapshots, Table):
        return _from_long(raw.snapshots, reading)
    if isinstance(raw.snapshots, list):
        raw.snapshots = [
            _period(item, reading) if isinstance(item, Table) else item for item in raw.snapshots
        ]
    return raw


def _from_long(table: Table, reading: VectorReading) -> RawVectors:
    time = _column(table, "time", reading.time, named(table.frame, TIME_NAMES), reading)
    node = _column(table, "node", reading.node, named(table.frame, NODE_NAMES), reading)
    if node == time:
        raise InputError(f"node and time are both the column {node!r}. Name two columns.")
    times = to_times(table.frame[time], table, reading)
    _refuse(times.isna(), table, time, "is not a time")
    codes, labels = pd.factorize(times, sort=True)
    check_limit("snapshots", len(labels), f"{table.name} has {len(labels):,} different times")
    ids, vectors, others = _ids_and_vectors(table, node, [time], reading)
    reading.note(f"times are in {time!r}")
    order = np.argsort(codes, kind="stable")
    periods: list[Period | Table] = [
        Period(f"{table.name} at time {label}", vectors[rows], ids[rows])
        for label, rows in zip(labels, np.split(order, np.bincount(codes).cumsum()), strict=False)
    ]
    if isinstance(labels, pd.CategoricalIndex):
        labels = labels.astype(labels.categories.dtype)
    found = RawVectors(periods, times=labels)
    for name in others:
        by_node = to_attribute(table.frame[name], table, reading).groupby(
            ids.to_numpy(), sort=False
        )
        if by_node.nunique().max() > 1:
            reading.note(f"left out {name!r}, which is neither a dimension nor fixed for each node")
        else:
            found.attributes.append(by_node.first())
    return found


def _period(table: Table, reading: VectorReading) -> Period:
    if reading.time is not None:
        raise InputError("time= is for one long table; here each table is a snapshot.")
    # With no name to go by, the ids are in the index or else in the first column.
    unnamed = ["index"] if "index" in table.frame else list(table.frame.columns[:1])
    if not table.is_text and unnamed and table.frame[unnamed[0]].dtype.kind == "f":
        unnamed = []
    node = _column(table, "node", reading.node, named(table.frame, NODE_NAMES) or unnamed, reading)
    ids, vectors, others = _ids_and_vectors(table, node, named(table.frame, TIME_NAMES), reading)
    if others:
        reading.note(f"left out the columns {preview(others)}")
    # Text again, so that the ids of all files become numbers together or not at all.
    return Period(table.name, vectors, ids.astype(str) if table.is_text else ids, table.is_text)


def _column(table: Table, role: str, given: Any, likely: list[str], reading: VectorReading) -> str:
    reading.saw_table = True
    if table.frame.empty:
        raise InputError(f"{table.name} has no rows.")
    if given is not None:
        return _name(table, role, given)
    if len(likely) != 1:
        lone = " For a single snapshot, pass the table in a list." if role == "time" else ""
        raise InputError(
            f"Say which column of {table.name} holds the {role}, such as "
            f"{role}={(likely or table.frame.columns)[0]!r}. "
            f"It has {preview(table.frame.columns, 8)}.{lone}"
        )
    return likely[0]


def _name(table: Table, role: str, given: Any) -> str:
    """A column that the user gave by name or by position."""
    columns = table.frame.columns
    if isinstance(given, int) and str(given) not in columns and 0 <= given < len(columns):
        return str(columns[given])
    check_choice(role, str(given), list(columns))
    return str(given)


def _ids_and_vectors(
    table: Table, node: str, taken: list[str], reading: VectorReading
) -> tuple[pd.Index, NDArray[Any], list[str]]:
    """Each row's id and vector, and the columns that are left over."""
    frame = table.frame
    _refuse(frame[node].isna(), table, node, "is not a node id")
    (codes,), distinct = encode([frame[node]], table.is_text)
    free = [name for name in frame if name not in (node, *taken)]
    if reading.dimensions is None:
        free = [name for name in free if name not in _ROW_NUMBERS or not table.has_header]
        dimensions = _dimensions(table, free)
    else:
        given = list(reading.dimensions) if pd.api.types.is_list_like(reading.dimensions) else []
        dimensions = [_name(table, "dimensions", name) for name in given or [reading.dimensions]]
    span = repr(dimensions[0]) + f" to {dimensions[-1]!r}" * (len(dimensions) > 1)
    reading.note(f"nodes are in {node!r}, and vectors in {span}")
    vectors = np.column_stack([_numbers(table, name, reading) for name in dimensions])
    return distinct[codes], vectors, [name for name in free if name not in dimensions]


def _dimensions(table: Table, free: list[str]) -> list[str]:
    """A column of lists, or else a numbered run such as d0, d1, ..., or else all numbers."""
    lists = [name for name in free if _holds_lists(table.frame[name])]
    if len(lists) > 1:
        raise InputError(f"Say which column holds the vectors, such as dimensions={lists[:1]}.")
    dimensions = lists or numbered(free)
    dimensions = dimensions or [name for name in free if kind_of(table.frame[name]) == "number"]
    if not dimensions:
        raise InputError(f"{table.name} has no columns of numbers. Name them in dimensions=.")
    return dimensions


def _holds_lists(values: pd.Series) -> bool:
    first: Any = next(iter(values.dropna()), None)
    return first.startswith("[") if isinstance(first, str) else np.ndim(first) == 1


def _numbers(table: Table, name: str, reading: VectorReading) -> NDArray[Any]:
    values = table.frame[name]
    if isinstance(values.dtype, np.dtype) and values.dtype.kind == "f":
        return as_numbers(values, name)
    if _holds_lists(values):
        _refuse(values.isna(), table, name, "is not a vector")
        # A list that was written to a CSV file is "[1, 2]", and an array "[1 2]".
        cells = [
            c.strip("[] ").replace(",", " ").split() if isinstance(c, str) else c for c in values
        ]
        _refuse(
            pd.Series([len(c) != len(cells[0]) for c in cells], values.index),
            table,
            name,
            "differs in length from the first vector",
        )
        try:
            array = np.array([np.asarray(cell) for cell in cells])
            return as_numbers(array.astype(np.float64) if array.dtype.kind == "U" else array, name)
        except ValueError as error:
            raise InputError(
                f"Column {name!r} of {table.name} is not all numbers: {error}"
            ) from None
    numbers = to_numbers(values, table, reading)
    _refuse(numbers.isna() & ~is_blank(values), table, name, "is not a number")
    return numbers.to_numpy(np.float64, na_value=np.nan)


def _refuse(bad: pd.Series, table: Table, column: str, problem: str) -> None:
    if bad.any():
        row = bad.idxmax()
        value = preview([table.frame[column][row]])[:60]
        raise InputError(f"At {table.place(row)}, {value} in {column!r} {problem}. Mend it.")
