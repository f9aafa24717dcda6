"""Tables that are adjacency matrices, and not lists of edges."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError
from ..formats.matrices import from_matrix
from ..options import MATRIX_SHAPES, Reading
from ..tables import Network, Table
from ..values import ids
from ..values.names import count_known
from ..values.numbers import is_blank, to_numbers
from ..values.times import kind_of

# A smaller square of bare numbers is as likely a few rows of an edge list, unless it has no loops.
_SMALLEST_UNLABELLED = 7
# What R calls the columns of a matrix that has no labels.
_INVENTED = r"[VX]\d+"


def as_matrix(table: Table, reading: Reading) -> Network | None:
    """The table's edges, if it is a square of numbers whose rows and columns are the same nodes."""
    is_asked = reading.shape in MATRIX_SHAPES
    is_told = any(
        o is not None for o in (reading.columns, reading.source, reading.target, reading.shape)
    )
    rows, width = table.frame.shape
    if (not is_asked and (is_told or rows < 3)) or width - rows not in (0, 1):
        return None
    if (parts := _split(table, is_asked)) is None:
        return None
    labels, cells, is_sure = parts
    values = pd.Series(cells.to_numpy().ravel())
    numbers = to_numbers(values, replace(table, locate=lambda row: table.name), reading)
    if (numbers.isna() & ~is_blank(values)).any():
        return None
    matrix = numbers.fillna(0).to_numpy().reshape(cells.shape)
    if not (is_sure or is_asked or _is_small_network(matrix)):
        return None
    reading.note("read as an adjacency matrix, in which zero or nothing is no edge")
    network = from_matrix(matrix, table.name, reading, labels)
    for part in (network.edges, *(nodes.table for nodes in network.node_tables)):
        part.is_text = table.is_text
    return network


def _is_small_network(matrix: NDArray[Any]) -> bool:
    """Whether a small square is a network: its diagonal is zero, and it has other zeros too.

    Edge lists of three rows are common, so a 3 by 3 square needs more evidence.
    """
    if len(matrix) > 3 and np.isin(matrix, [0, 1, 9, 10, 11]).all() and (matrix == 0).mean() > 0.3:
        return True
    is_sparse = (matrix == 0).sum() > len(matrix) or np.array_equal(matrix, matrix.T)
    return not matrix.diagonal().any() and is_sparse and (len(matrix) > 3 or matrix.max() == 1)


def _split(table: Table, is_asked: bool) -> tuple[pd.Index | None, pd.DataFrame, bool] | None:
    """The nodes if they have labels, the square of cells, and whether the layout alone is proof."""
    frame = table.frame
    if frame.shape[1] > len(frame):
        # A file has the labels first; a DataFrame's index has become its last column.
        for name in frame.columns[[0, -1]]:
            cells = frame.drop(columns=name)
            ours, theirs = ids.keys(frame[name]), ids.keys(cells.columns)
            if _are_same_labels(ours, theirs):
                return pd.Index(frame[name]), cells, True
            if ours.is_unique and set(ours) == set(theirs):
                return pd.Index(frame[name]), cells.iloc[:, theirs.get_indexer(ours)], True
        first, cells = frame.iloc[:, 0], frame.iloc[:, 1:]
        _check_labels_differ(ids.keys(first), ids.keys(cells.columns), table)
        is_invented = not table.has_header or cells.columns.str.fullmatch(_INVENTED).all()
        if (is_asked or is_invented) and first.is_unique and not first.hasnans:
            is_named = kind_of(first) == "text" or table.has_header
            return (pd.Index(first), cells, False) if is_asked or is_named else None
        return None
    has_corner = not table.has_header and pd.isna(frame.iloc[0, 0])
    if has_corner and ids.keys(frame.iloc[1:, 0]).equals(ids.keys(frame.iloc[0, 1:])):
        labels = pd.Index(frame.iloc[1:, 0])
        if labels.is_unique and not labels.hasnans:
            return labels, frame.iloc[1:, 1:], True
    if has_corner and frame.iloc[0, 1:].is_unique:
        _check_labels_differ(ids.keys(frame.iloc[1:, 0]), ids.keys(frame.iloc[0, 1:]), table)
        return None
    if not table.has_header:
        return None, frame, len(frame) >= _SMALLEST_UNLABELLED
    if frame.columns.str.fullmatch(_INVENTED).all():
        return None, frame, False
    return None if count_known(frame.columns) and not is_asked else (frame.columns, frame, False)


def _check_labels_differ(rows: pd.Index, columns: pd.Index, table: Table) -> None:
    """A square whose rows and columns are mostly the same nodes is a matrix with a slip in it."""
    differ = np.flatnonzero(rows.fillna("") != columns.fillna(""))
    if 0 < len(differ) < len(rows) / 2:
        raise InputError(
            f"{table.name} looks like an adjacency matrix, but the row {rows[differ[0]]!r} stands "
            f"where the column {columns[differ[0]]!r} does. Give both the same labels."
        )


def _are_same_labels(rows: pd.Index, columns: pd.Index) -> bool:
    """R puts an X before a column's name that is a number, and a point for each space in it."""
    if rows.equals(columns):
        return True
    ours, theirs = (labels.str.replace(r"\W", ".", regex=True) for labels in (rows, columns))
    return ours.equals(theirs.str.replace(r"^X(\d)", r"\1", regex=True))
