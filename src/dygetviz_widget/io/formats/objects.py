"""Graphs of other libraries, which are recognised without importing any of them."""

from typing import Any

import numpy as np

from ...base import InputError
from ..options import Reading
from ..tables import Network
from ..values import names
from .graphs import attribute_table, graph_network
from .matrices import numbered_graph

_MOST_FEATURES = 64
_OF_EDGES = names.WEIGHT | names.TIME


def comes_from(value: Any, library: str) -> bool:
    """Whether the value's class, or one that it extends, is of this package."""
    return any(f"{kind.__module__}.".startswith(f"{library}.") for kind in type(value).__mro__)


def from_tensor(tensor: Any) -> Any:
    """A torch tensor as a NumPy array; a sparse matrix stays sparse."""
    tensor = tensor.detach().cpu()
    if _is_sparse(tensor) and tensor.dim() == 2 and not tensor.dense_dim():
        from scipy.sparse import coo_array

        entries = tensor.to_sparse_coo().coalesce()
        values = entries.values().double().numpy()
        return coo_array((values, tuple(entries.indices().numpy())), shape=tuple(tensor.shape))
    tensor = tensor.to_dense()
    # NumPy has no bfloat16, and SciPy no half precision.
    is_narrow = tensor.is_floating_point() and tensor.element_size() < 4
    return (tensor.float() if is_narrow else tensor).numpy()


def _is_sparse(tensor: Any) -> bool:
    return "sparse" in str(tensor.layout)


def from_networkx(graph: Any, name: str) -> Network:
    return graph_network(graph.nodes(data=True), graph.edges(data=True), graph.is_directed(), name)


def from_igraph(graph: Any, name: str) -> Network:
    key = next((key for key in ("name", "_nx_name") if key in graph.vs.attributes()), None)
    ids = graph.vs[key] if key else list(range(graph.vcount()))
    nodes = ({k: v for k, v in node.attributes().items() if k != key} for node in graph.vs)
    edges = ((ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es)
    return graph_network(zip(ids, nodes, strict=True), edges, graph.is_directed(), name)


def from_pyg(data: Any, name: str, reading: Reading) -> Network:
    """A PyTorch Geometric `TemporalData` or `Data`."""
    tensors = {
        key: from_tensor(value)
        for key, value in data.to_dict().items()
        if hasattr(value, "detach") and value.dim() and not _is_sparse(value)
    }
    if {"src", "dst", "t"} <= tensors.keys():
        tensors.pop("edge_index", None)
        ends = {
            "source": tensors.pop("src"),
            "target": tensors.pop("dst"),
            "time": tensors.pop("t"),
        }
        columns = feature_columns(tensors, len(ends["time"]), reading)
        return Network(attribute_table(ends, columns, name, "event"), is_graph=True)
    if "edge_index" not in tensors:
        raise InputError(
            f"{name} has no edge_index, nor src, dst and t. "
            "Convert a HeteroData with to_homogeneous() first."
        )
    sources, targets = tensors.pop("edge_index")
    count = int(data.num_nodes)
    of_edges = {key: value for key, value in tensors.items() if data.is_edge_attr(key)}
    if len(sources) == count:
        # PyG tells the attributes of edges from those of nodes by their length.
        of_edges |= {key: value for key, value in tensors.items() if names.plain(key) in _OF_EDGES}
    of_nodes = {key: value for key, value in tensors.items() if key not in of_edges}
    columns = feature_columns(of_edges, len(sources), reading)
    if "edge_weight" not in columns and "edge_attr" in columns and reading.weight is None:
        reading.note("edge_attr has one value for each edge, which is taken as its weight")
        columns["weight"] = columns.pop("edge_attr")
    edges = attribute_table({"source": sources, "target": targets}, columns, name, "edge")
    return numbered_graph(edges, feature_columns(of_nodes, count, reading), count, name)


def feature_columns(tensors: dict[str, Any], count: int, reading: Reading) -> dict[str, Any]:
    columns = {}
    for key, values in tensors.items():
        width = int(np.prod(values.shape[1:]))
        if len(values) != count or width > _MOST_FEATURES:
            reading.note(f"left out {key!r}, which is not a few values for each node or edge")
            continue
        for i, column in enumerate(values.reshape(count, width).T):
            columns[key if width == 1 else f"{key}_{i}"] = column
    return columns
