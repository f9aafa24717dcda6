"""Objects that are tables: data frames, Arrow tables, arrays, rows, and dicts of columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import InputError
from ..tables import Table
from ..values.names import distinct_names
from .graphs import attribute_table
from .nodelink import is_node_link
from .objects import comes_from

_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}


def from_frame(frame: pd.DataFrame, name: str = "the table") -> Table:
    """A DataFrame, with an index of times or names as further columns."""
    index = frame.index
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    is_count = index.dtype.kind in "iu" and not (has_header and index.equals(frame.columns))
    names = ["_".join(map(str, n)) if isinstance(n, tuple) else n for n in frame.columns]
    frame = frame.set_axis(distinct_names(names if has_header else [""] * len(names)), axis=1)
    frame = frame.reset_index(drop=True)
    for level, label in enumerate(index.names):
        values = index.get_level_values(level)
        if label is not None or not is_count:
            label = label or ("time" if values.dtype.kind == "M" else "index")
            if str(label) not in frame:
                frame[str(label)] = values
    blank = frame.isna().all(axis=1) if frame.shape[1] and frame.iloc[:, 0].hasnans else None
    frame = frame if blank is None else frame[~blank]
    return Table(frame, name, has_header, locate=lambda row: f"row {index[row]} of {name}")


def from_arrow(table: Any, name: str = "the table") -> Table:
    """Anything that Arrow takes as a table. Integers with gaps stay exact."""
    table = pa.table(table)
    plain = [field.with_type(_plain_type(field.type)) for field in table.schema]
    table = table.cast(pa.schema(plain, table.schema.metadata))
    gaps = any(column.null_count and column.type in _NULLABLE for column in table.columns)
    frame = table.to_pandas(date_as_object=False, types_mapper=_NULLABLE.get if gaps else None)
    return from_frame(frame, name)


def _plain_type(kind: Any) -> Any:
    if pa.types.is_dictionary(kind):
        return pa.dictionary(pa.int32(), _plain_type(kind.value_type), kind.ordered)
    return pa.large_string() if pa.types.is_string_view(kind) else kind


def as_table(data: Any, name: str) -> Table | None:
    """The data as a table, if it is one: a data frame, an array, rows, or a dict of columns."""
    if isinstance(data, pd.DataFrame):
        return from_frame(data, name)
    if comes_from(data, "polars"):
        return from_arrow(data.lazy().collect().to_arrow(), name)
    if hasattr(data, "__arrow_c_stream__") and not isinstance(data, pd.Series):
        return from_arrow(data, name)
    if isinstance(data, np.ndarray):
        is_table = data.ndim == 2 or bool(data.dtype.names)
        return from_frame(pd.DataFrame(data), name) if is_table else None
    if isinstance(data, Mapping) and all(map(is_flat, data.values())):
        if len({len(column) for column in data.values()}) > 1:
            raise InputError(f"The columns of {name} differ in length.")
        return from_frame(pd.DataFrame(dict(data)), name)
    if isinstance(data, (list, tuple)) and all(map(_is_flat_row, data[:100])):
        if not all(isinstance(row, (list, tuple, Mapping)) for row in data):
            raise InputError(f"Every row of {name} must be a tuple, a list or a dict.")
        if data and all(len(row) == 3 and isinstance(list(row)[2], Mapping) for row in data):
            ends = {"source": [row[0] for row in data], "target": [row[1] for row in data]}
            return attribute_table(ends, [row[2] for row in data], name, "edge")
        rows = pd.DataFrame(list(data), dtype=object)
        whole = [n for n in rows if pd.api.types.infer_dtype(rows[n]) == "integer"]
        gaps = [n for n in whole if rows[n].hasnans]
        return from_frame(rows.apply(lambda c: c if c.name in gaps else c.infer_objects()), name)
    return None


def is_flat(values: Any) -> bool:
    if not isinstance(values, (list, tuple, range, np.ndarray, pd.Series, pd.Index)):
        return False
    return getattr(values, "ndim", 1) == 1 and all(map(pd.api.types.is_scalar, values[:5]))


def _is_flat_row(row: Any) -> bool:
    if isinstance(row, Mapping):
        return not is_node_link(row) and any(map(pd.api.types.is_scalar, row.values()))
    return isinstance(row, (list, tuple)) and any(map(pd.api.types.is_scalar, row))
