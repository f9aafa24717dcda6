"""The tables of a graph whose nodes and edges carry dictionaries of attributes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..tables import Network, NodeTable, Table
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


def _column(values: Any) -> pd.Series:
    if not isinstance(values, list):
        return pd.Series(values)
    column = pd.Series(values, dtype=object)
    # Integers with gaps stay objects, since floats would round long ids and times.
    has_gaps = column.hasnans and pd.api.types.infer_dtype(column) == "integer"
    return column if has_gaps else column.infer_objects()
