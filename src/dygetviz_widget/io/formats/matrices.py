"""Adjacency matrices as edges, whichever format or object they come in."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base import InputError
from ..options import Reading
from ..tables import Network, NodeTable, Table
from .graphs import attribute_table


def from_matrix(
    matrix: Any, name: str, reading: Reading, labels: pd.Index | None = None
) -> Network:
    """A square matrix; with `bipartite`, rows and columns are the two sides."""
    edges = _entries(matrix, name)
    if reading.bipartite:
        network = Network(edges, is_graph=True)
    elif matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"{name} is {matrix.shape[0]} by {matrix.shape[1]}, not square. "
            "If rows and columns are different kinds of node, give bipartite=True."
        )
    else:
        network = numbered_graph(edges, {}, matrix.shape[0], name)
    if labels is not None:
        for table in (network.edges, *(nodes.table for nodes in network.node_tables)):
            table.is_text = True
            for column in {"source", "target", "node"}.intersection(table.frame.columns):
                table.frame[column] = labels.take(table.frame[column]).array
    return replace(network, is_matrix=True, by_position=labels is None)


def from_two_mode_matrix(matrix: Any, name: str, rows: pd.Index, columns: pd.Index) -> Network:
    edges = _entries(matrix, name)
    edges.is_text = True
    for end, labels in (("source", rows), ("target", columns)):
        edges.frame[end] = labels.take(edges.frame[end]).array
    return Network(edges, is_graph=True, sides=("row", "column"))


def numbered_graph(edges: Table, attributes: dict[str, Any], count: int, name: str) -> Network:
    """A graph on the nodes 0 to count - 1, which is undirected if each edge has its mirror."""
    nodes = attribute_table({"node": np.arange(count)}, attributes, name, "node")
    mirrored = is_mirrored(edges.frame)
    tables = [NodeTable(nodes, declares=True)]
    return Network(edges, tables, not mirrored, is_graph=True, mirrored=mirrored)


def is_mirrored(edges: pd.DataFrame) -> bool:
    """Whether every edge is listed in the other direction too, with the same values."""
    mirror = edges.rename(columns={"source": "target", "target": "source"})[edges.columns]
    ours, theirs = (np.sort(pd.util.hash_pandas_object(f, index=False)) for f in (edges, mirror))
    return bool((ours == theirs).all())


def _entries(matrix: Any, name: str) -> Table:
    from scipy.sparse import coo_array

    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a matrix of numbers; its shape is {matrix.shape}.")
    entries = coo_array(matrix, dtype=np.float64, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    ends = {"source": entries.row, "target": entries.col}
    return attribute_table(ends, {"weight": entries.data}, name, "entry")
