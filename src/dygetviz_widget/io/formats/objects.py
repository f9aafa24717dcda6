"""Graphs of other libraries, which are recognised without importing any of them."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import InputError
from ..options import Reading
from ..tables import Network, NodeTable
from .graphs import attribute_table, graph_network

_MOST_FEATURES = 64


def comes_from(value: Any, library: str) -> bool:
    """Whether the value's class, or one that it extends, is of this package."""
    return any(f"{kind.__module__}.".startswith(f"{library}.") for kind in type(value).__mro__)


def from_networkx(graph: Any, name: str) -> Network:
    return graph_network(graph.nodes(data=True), graph.edges(data=True), graph.is_directed(), name)


def from_igraph(graph: Any, name: str) -> Network:
    key = next((key for key in ("name", "_nx_name") if key in graph.vs.attributes()), None)
    ids = graph.vs[key] if key else list(range(graph.vcount()))
    nodes = ({k: v for k, v in node.attributes().items() if k != key} for node in graph.vs)
    edges = ((ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es)
    return graph_network(zip(ids, nodes, strict=True), edges, graph.is_directed(), name)


def from_matrix(matrix: Any, name: str, reading: Reading) -> Network:
    """An adjacency matrix; with `bipartite`, rows and columns are the two sides."""
    from scipy.sparse import coo_array

    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a matrix of numbers; its shape is {matrix.shape}.")
    if matrix.shape[0] != matrix.shape[1] and not reading.bipartite:
        raise InputError(
            f"{name} is {matrix.shape[0]} by {matrix.shape[1]}, not square. "
            "If rows and columns are different kinds of node, give bipartite=True."
        )
    entries = coo_array(matrix, dtype=np.float64, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    ends = {"source": entries.row, "target": entries.col}
    edges = attribute_table(ends, {"weight": entries.data}, name, "entry")
    if reading.bipartite:
        return Network(edges, is_graph=True)
    return _numbered(edges, {}, matrix.shape[0], name)


def from_pyg(data: Any, name: str, reading: Reading) -> Network:
    """A PyTorch Geometric `TemporalData` or `Data`."""
    tensors = {
        key: value.detach().cpu().numpy()
        for key, value in data.to_dict().items()
        if hasattr(value, "detach") and value.dim() and not value.is_sparse
    }
    if {"src", "dst", "t"} <= tensors.keys():
        tensors.pop("edge_index", None)
        ends = {
            "source": tensors.pop("src"),
            "target": tensors.pop("dst"),
            "time": tensors.pop("t"),
        }
        columns = _columns(tensors, len(ends["time"]), reading)
        return Network(attribute_table(ends, columns, name, "event"), is_graph=True)
    if "edge_index" not in tensors:
        raise InputError(
            f"{name} has no edge_index, nor src, dst and t. "
            "Convert a HeteroData with to_homogeneous() first."
        )
    sources, targets = tensors.pop("edge_index")
    count = int(data.num_nodes)
    of_edges = {key: value for key, value in tensors.items() if data.is_edge_attr(key)}
    if len(sources) == count and "time" in tensors:
        of_edges["time"] = tensors["time"]
    of_nodes = {key: value for key, value in tensors.items() if key not in of_edges}
    columns = _columns(of_edges, len(sources), reading)
    if "edge_weight" not in columns and "edge_attr" in columns and reading.weight is None:
        reading.note("edge_attr has one value for each edge, which is taken as its weight")
        columns["weight"] = columns.pop("edge_attr")
    edges = attribute_table({"source": sources, "target": targets}, columns, name, "edge")
    return _numbered(edges, _columns(of_nodes, count, reading), count, name)


def _columns(tensors: dict[str, Any], count: int, reading: Reading) -> dict[str, Any]:
    columns = {}
    for key, values in tensors.items():
        width = int(np.prod(values.shape[1:]))
        if len(values) != count or width > _MOST_FEATURES:
            reading.note(f"left out {key!r}, which is not a few values for each node or edge")
            continue
        for i, column in enumerate(values.reshape(count, width).T):
            columns[key if width == 1 else f"{key}_{i}"] = column
    return columns


def _numbered(edges: Any, attributes: dict[str, Any], count: int, name: str) -> Network:
    """A graph on the nodes 0 to count - 1, which is undirected if each edge has its mirror."""
    nodes = attribute_table({"node": np.arange(count)}, attributes, name, "node")
    frame = edges.frame
    mirror = frame.rename(columns={"source": "target", "target": "source"})[frame.columns]
    ours, theirs = (np.sort(pd.util.hash_pandas_object(f, index=False)) for f in (frame, mirror))
    mirrored = bool((ours == theirs).all())
    tables = [NodeTable(nodes, declares=True)]
    return Network(edges, tables, not mirrored, is_graph=True, mirrored=mirrored)
