"""Tables that are adjacency matrices, and not lists of edges."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..formats.objects import from_matrix
from ..options import Reading
from ..tables import Network, Table
from ..values.ids import keys
from ..values.numbers import is_blank, to_numbers

# A smaller square of bare numbers is as likely a few rows of an edge list.
_SMALLEST_UNLABELLED = 7


def table_network(table: Table, reading: Reading) -> Network:
    """The table as edges; or as a matrix, if its rows and columns have the same labels."""
    rows, width = table.frame.shape
    told = any(option is not None for option in (reading.columns, reading.source, reading.target))
    parts = None if told or rows < 3 or width - rows not in (0, 1) else _split(table)
    if parts is None:
        return Network(table)
    labels, cells = parts
    values = pd.Series(cells.to_numpy().ravel())
    numbers = to_numbers(values, replace(table, locate=lambda row: table.name), reading)
    if (numbers.isna() & ~is_blank(values)).any():
        return Network(table)
    reading.note("read as an adjacency matrix, in which zero or nothing is no edge")
    matrix = numbers.fillna(0).to_numpy().reshape(cells.shape)
    network = from_matrix(matrix, table.name, reading)
    for part in (network.edges, *(nodes.table for nodes in network.node_tables)):
        part.is_text = table.is_text
        for name in {"source", "target", "node"}.intersection(part.frame.columns):
            part.frame[name] = labels.take(part.frame[name]).array
    return network


def _split(table: Table) -> tuple[pd.Index, pd.DataFrame] | None:
    """The nodes and the square of cells."""
    frame = table.frame
    if frame.shape[1] > len(frame):
        # A file has the labels first; a DataFrame's index has become its last column.
        for name in frame.columns[[0, -1]]:
            cells = frame.drop(columns=name)
            if keys(frame[name]).equals(keys(cells.columns)):
                return pd.Index(frame[name]), cells
        return None
    has_corner = not table.has_header and pd.isna(frame.iloc[0, 0])
    if has_corner and keys(frame.iloc[1:, 0]).equals(keys(frame.iloc[0, 1:])):
        labels = pd.Index(frame.iloc[1:, 0])
        if labels.is_unique and not labels.hasnans:
            return labels, frame.iloc[1:, 1:]
    if table.has_header or len(frame) < _SMALLEST_UNLABELLED:
        return None
    numbers = pd.Index(np.arange(len(frame)))
    return (keys(numbers) if table.is_text else numbers), frame
