"""The tables of a graph whose nodes and edges carry dictionaries of attributes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..tables import Network, NodeTable, Parts, Table
from ..values.names import distinct_names


def attribute_table(
    keys: Mapping[str, Any],
    attributes: Sequence[Mapping[Any, Any]] | Mapping[str, Any],
    name: str,
    kind: str,
    is_text: bool = False,
) -> Table:
    """The key columns, then the attributes: a mapping for each row, or of whole columns."""
    frame = pd.DataFrame({key: _column(values) for key, values in keys.items()})
    if not isinstance(attributes, Mapping):
        labels = dict.fromkeys(label for row in attributes for label in row)
        attributes = {label: [row.get(label) for row in attributes] for label in labels}
    columns = zip(distinct_names(attributes, keys), attributes.values(), strict=True)
    extra = pd.DataFrame({label: _column(values) for label, values in columns}, index=frame.index)
    return Table(
        pd.concat([frame, extra], axis=1),
        name,
        is_text=is_text,
        decimal="." if is_text else None,
        locate=lambda row: f"{kind} {row + 1} of {name}",
    )


def graph_network(
    nodes: Iterable[tuple[Any, Mapping[Any, Any]]],
    edges: Iterable[tuple[Any, Any, Mapping[Any, Any]]],
    directed: bool | None,
    name: str,
    is_text: bool = False,
) -> Network:
    nodes, edges = list(nodes), list(edges)
    ids = {"node": [node[0] for node in nodes]}
    ends = {"source": [edge[0] for edge in edges], "target": [edge[1] for edge in edges]}
    node_table = attribute_table(ids, [node[1] for node in nodes], name, "node", is_text)
    return Network(
        attribute_table(ends, [edge[2] for edge in edges], name, "edge", is_text),
        [NodeTable(node_table, declares=True)],
        directed,
        is_graph=True,
    )


def labels_as_ids(labels: Mapping[Any, Any]) -> dict[Any, Any] | None:
    """For formats that number their nodes afresh in each file: the labels, if they can be ids."""
    known = {
        label
        for label in labels.values()
        if pd.api.types.is_scalar(label) and label not in (None, "")
    }
    return dict(labels) if labels and len(known) == len(labels) else None


def with_default_weight(edges: Sequence[dict[Any, Any]], weighted: bool = False) -> None:
    """For formats in which an edge with no weight has the weight 1."""
    if weighted or any("weight" in edge for edge in edges):
        for edge in edges:
            edge.setdefault("weight", "1")


def _column(values: Any) -> pd.Series:
    if not isinstance(values, list):
        return pd.Series(values)
    column = pd.Series(values, dtype=object)
    # Integers with gaps stay objects, since floats would round long ids and times.
    has_gaps = column.hasnans and pd.api.types.infer_dtype(column) == "integer"
    return column if has_gaps else column.infer_objects()


def as_snapshots(networks: Sequence[Network], titles: Sequence[str]) -> Network | Parts:
    """The graphs of one file. Several are a snapshot each, named by their titles."""
    if len(networks) == 1:
        return networks[0]
    if len(set(titles) - {""}) < len(titles):
        return Parts(list(networks), range(len(networks)))
    return Parts(list(networks), titles, are_files=True)
