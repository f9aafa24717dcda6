"""Node attributes and metrics, made ready to colour and size by."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import metrics
from ..base import InputError, check_choice, locate
from ..graph import DynamicGraph, NodeVectors, time_labels
from ..graph.names import default_names, told_apart
from .activity import Events, activity
from .communities import group_name
from .palette import CATEGORICAL, SEQUENTIAL

ACTIVITY, WEIGHTED_DEGREE, COMMUNITY = "activity", "weighted degree", "community"
# More communities than this get a colour only as far as it takes to cover this share of the nodes.
_COLORED_COMMUNITIES, _COLORED_SHARE = 10, 0.95
# With more nodes times snapshots than this, activity is counted over all snapshots together.
_MOST_CELLS = 5_000_000


class Channel(NamedTuple):
    """The same fields as `Channel` in `js/src/channels.ts`."""

    name: str
    values: NDArray[Any]
    """By node or, if `changing`, by snapshot and node: positions in `categories` (-1 for none),
    or numbers (NaN for none)."""
    changing: bool
    categories: list[str] | None
    levels: list[float] | None
    """The number that each category stands for, if they are numbers."""
    colors: list[str]
    domain: tuple[float, float]
    usual: float | None = None
    """For an amount with a long tail: the value that gets the usual size."""
    note: str = ""
    """What the key says about it, if it was computed."""
    missing: str = "no value"

    @property
    def has_few_values(self) -> bool:
        """Whether it sorts nodes into groups that can each have a colour."""
        if self.categories is None:
            return False
        named_once = len(self.categories) == self.values.shape[-1] > 3
        return 2 <= len(self.categories) <= len(CATEGORICAL) and not named_once


def channel(name: str, values: pd.Series | pd.DataFrame, *, amounts: bool = False) -> Channel:
    """From a value for each node, or a table of nodes by snapshots.

    A few distinct whole numbers are read as groups, unless they are said to be `amounts`.
    """
    changing = isinstance(values, pd.DataFrame)
    flat = pd.Series(values.to_numpy().T.ravel()) if changing else values
    flat, shape = flat.infer_objects(), values.shape[::-1]
    numeric = pd.api.types.is_numeric_dtype(flat) and not pd.api.types.is_bool_dtype(flat)
    domain = (0.0, 0.0)
    if numeric:
        numbers = flat.to_numpy(dtype=np.float64, na_value=np.nan)
        known = numbers[np.isfinite(numbers)]
        domain = (float(known.min()), float(known.max())) if len(known) else domain
        if amounts or (known % 1).any() or len(pd.unique(known)) > len(CATEGORICAL):
            numbers = numbers.astype(np.float32 if changing else np.float64).reshape(shape)
            return Channel(name, numbers, changing, None, None, list(SEQUENTIAL), domain)
        flat = flat.where(np.isfinite(numbers))
    codes, labels = _categories(flat)
    levels = [float(label) for label in labels] if numeric else None
    colors = list(CATEGORICAL[: len(labels)])
    texts = time_labels(labels)
    return Channel(name, codes.reshape(shape), changing, texts, levels, colors, domain)


def _categories(values: pd.Series) -> tuple[NDArray[np.integer], pd.Index]:
    """Codes and labels: in sorted order, or commonest first when colours will run out."""
    try:
        codes, labels = pd.factorize(values, sort=True)
    except TypeError:
        codes, labels = pd.factorize(values.map(str, na_action="ignore"), sort=True)
    if len(labels) > len(CATEGORICAL):
        order = np.argsort(-np.bincount(codes[codes >= 0]), kind="stable")
        codes, labels = np.where(codes >= 0, np.argsort(order)[codes], -1), labels.take(order)
    return codes.astype(np.min_scalar_type(-len(labels) - 1)), labels


def by_node(
    values: Any, nodes: pd.Index, times: pd.Index, argument: str
) -> pd.Series | pd.DataFrame:
    """Values that the user passed, in the order of `nodes` (and of `times`, for a table)."""
    if isinstance(values, Mapping):
        values = pd.Series(list(values.values()), pd.Index(list(values), tupleize_cols=False))
    if not isinstance(values, (pd.Series, pd.DataFrame)):
        if not pd.api.types.is_list_like(values) or len(values) != len(nodes):
            raise InputError(
                f"{argument} must be an attribute's name, a Series or dict by node, a table of "
                f"nodes by snapshots, or a list with a value for each of the {len(nodes)} nodes."
            )
        return pd.Series(list(values), nodes)
    if not values.index.is_unique:
        raise InputError(f"{argument} has several values for one node; give each node one row.")
    if not values.index.isin(nodes).any():
        locate(nodes, values.index, argument)
    if isinstance(values, pd.Series):
        return values.reindex(nodes)
    locate(times, values.columns, argument, "snapshot")
    return values.reindex(index=nodes, columns=times)


def node_names(label: Any, node_data: pd.DataFrame, nodes: pd.Index) -> list[str]:
    """From an attribute's name, a value for each node, or None for the default.

    A node without a name goes by its id, and namesakes get theirs added.
    """
    if label is None:
        return default_names(node_data, nodes)
    if isinstance(label, str):
        fixed = node_data.rename(columns=str)
        check_choice("label", label, list(fixed.columns))
        label = fixed[label]
    if isinstance(label, pd.DataFrame):
        raise InputError("label must give each node one name, not a table.")
    names = by_node(label, nodes, pd.Index([]), "label")
    pairs = zip(nodes, names, names.isna(), strict=True)
    return told_apart([str(node if missing else name) for node, name, missing in pairs], nodes)


def attribute_channels(
    node_data: pd.DataFrame, graph: DynamicGraph | None, nodes: pd.Index
) -> dict[str, Channel]:
    """Every attribute by name: the fixed ones, then those that change in the graph."""
    tables = dict(node_data.items())
    if graph is not None:
        tables |= {name: graph.attribute(name) for name in graph._changing}
    return {str(name): channel(str(name), table.reindex(nodes)) for name, table in tables.items()}


def default_color(channels: Mapping[str, Channel]) -> str | None:
    """The first attribute with few distinct values."""
    return next((name for name, found in channels.items() if found.has_few_values), None)


def metric_names(graph: DynamicGraph | None, embeddings: NodeVectors | None) -> list[str]:
    changes = embeddings is not None and len(embeddings.times) > 1
    return [ACTIVITY, "degree", WEIGHTED_DEGREE] * (graph is not None) + [
        "jaccard",
        "rbo",
    ] * changes


def metric_channel(
    name: str,
    graph: DynamicGraph | None,
    embeddings: NodeVectors | None,
    nodes: pd.Index,
    n: int = 10,
    p: float = 0.9,
    own_side: bool = False,
) -> Channel:
    """One of `metric_names`, for each node in each snapshot."""
    if name in (ACTIVITY, WEIGHTED_DEGREE) and graph is not None:
        return _activity_channel(name, graph, nodes)
    if name == "degree" and graph is not None:
        return channel(name, _degrees(graph, nodes), amounts=True)
    assert embeddings is not None
    measured = nodes[nodes.isin(embeddings.nodes)]
    if name == "jaccard":
        table = metrics.jaccard(embeddings, n, measured, own_side=own_side, progress=False)
    else:
        table = metrics.rbo(embeddings, p=p, nodes=measured, own_side=own_side, progress=False)
    table = table.reindex(index=nodes, columns=embeddings.times)
    return channel(name, table, amounts=True)._replace(domain=(0.0, 1.0))


def community_channel(codes: NDArray[np.int16], names: list[str], order: NDArray[Any]) -> Channel:
    """Each community is named after those of its members that come first in `order`."""
    known, places = np.unique(np.append(codes, -1), return_inverse=True)
    codes = (places[:-1] - 1).astype(np.int16)
    ranked = codes[order]
    leaders = (order[ranked == code][:3].tolist() for code in range(len(known) - 1))
    categories = [group_name([names[node] for node in nodes]) for nodes in leaders]
    covered = np.bincount(codes[codes >= 0]).cumsum() / len(codes)
    colored = max(_COLORED_COMMUNITIES, int(np.searchsorted(covered, _COLORED_SHARE)) + 1)
    return Channel(
        COMMUNITY,
        codes,
        changing=False,
        categories=categories,
        levels=None,
        colors=list(CATEGORICAL[: min(len(categories), colored)]),
        domain=(0.0, 0.0),
        note="Computed communities",
        missing="in none",
    )


def _activity_channel(name: str, graph: DynamicGraph, nodes: pd.Index) -> Channel:
    weighted, changing = name == WEIGHTED_DEGREE, len(nodes) * len(graph.times) <= _MOST_CELLS
    if changing:
        table: NDArray[Any] = activity(graph, weighted=weighted)
    else:
        table = Events.of(graph).by_node(len(graph.nodes), weighted=weighted)
    if not nodes.equals(graph.nodes):
        rows = graph.nodes.get_indexer(nodes)
        table = np.where(rows >= 0, table[..., rows], 0)
    positive = table[table > 0].astype(np.float64)
    usual = float(np.exp(np.log(positive).mean())) if len(positive) else 1.0
    most = float(table.max(initial=0))
    values = table.astype(np.float32 if weighted else np.min_scalar_type(int(most)))
    what, when = "summed weight" if weighted else "events", "the" if changing else "all"
    note = f"{what} in {when} snapshot{'' if changing else 's'}"
    return Channel(name, values, changing, None, None, list(SEQUENTIAL), (0.0, most), usual, note)


def _degrees(graph: DynamicGraph, nodes: pd.Index) -> pd.DataFrame:
    rows = nodes.get_indexer(graph.nodes)
    degrees = np.zeros((len(nodes), len(graph.times)), dtype=np.float32)
    for i in range(len(graph.times)):
        members, matrix = graph._links(i)
        listed = rows[members] >= 0
        degrees[rows[members][listed], i] = np.diff(matrix.indptr)[listed]
    return pd.DataFrame(degrees, nodes, graph.times)
