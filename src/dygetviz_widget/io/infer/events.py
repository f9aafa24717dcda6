"""From a table of edges to events: every value interpreted, and every bad row reported."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, counted
from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values import names
from ..values.numbers import is_blank, to_attribute, to_numbers
from ..values.times import as_names
from .columns import Roles, find_roles
from .intervals import read_ends, read_times
from .nodes import identify_nodes

_RESERVED = ("source", "target", "time", "weight", "end")


@dataclass
class Events:
    """A graph before it is cut into snapshots. The fields are those of `DynamicGraph`."""

    nodes: pd.Index
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    data: pd.DataFrame
    """Without `time` if the edges have none."""
    node_data: pd.DataFrame
    records: list[pd.DataFrame] = field(default_factory=list)
    marks: pd.Series | None = None
    sides: pd.Categorical | None = None
    prefixes: tuple[str, ...] = ()
    """For two sides whose ids overlap, the prefixes that tell them apart."""
    columns: dict[str, str] = field(default_factory=dict)
    by_position: bool = False
    """Whether the nodes have no ids of their own, and are numbered in order."""
    node_tables: list[NodeTable] = field(default_factory=list)
    """Those whose attributes have yet to be added."""
    directed: bool = False
    name: str = "the graph"
    is_graph: bool = True


def to_events(network: Network, reading: Reading) -> Events:
    table, labels = network.edges, network.labels
    if table.frame.empty:
        raise InputError(f"There are no edges: {table.name} is empty.")
    roles = find_roles(network, reading)
    # Each of several graphs is a snapshot, whatever times its edges carry.
    by_item = labels is not None and len(labels) > 1 and network.is_graph
    has_own_times = (
        network.open_starts or network.roles.get("time") or "source" in network.made_from
    )
    if by_item and reading.time is None and not has_own_times:
        roles.time = roles.end = None

    for role in ("source", "target"):
        values = table.frame[getattr(roles, role)]
        missing = values.isna()
        if not table.is_text and values.dtype.kind == "O":
            missing |= values.isin([""])
        table.reject(missing, values, f"the {role} is empty", reading)
    data = _times(table, roles, network.open_starts, reading)
    data["weight"] = _weights(table, roles.weight, reading)
    if table.frame.empty:
        raise InputError(f"There are no edges: every row of {table.name} is bad.")
    frame, marks = table.frame, network.marks if roles.time == network.roles.get("time") else None
    if "time" not in data and labels is not None and network.snapshot is not None:
        marks = label_times(labels)
        data["time"] = marks.take(network.snapshot[frame.index]).set_axis(frame.index)
    data = {name: data[name] for name in _RESERVED if name in data}
    others = roles.unused(table)
    for name, label in zip(others, names.distinct_names(others, _RESERVED), strict=True):
        data[label] = to_attribute(frame[name], table, reading)
    columns = {name: _rows_of(column, frame) for name, column in data.items()}

    nodes = identify_nodes(network, roles, reading)
    node_data = pd.DataFrame(index=nodes.ids)
    if nodes.sides is not None:
        node_data["side"] = np.asarray(nodes.sides, dtype=str)
    return Events(
        nodes.ids,
        nodes.sources,
        nodes.targets,
        pd.DataFrame(columns, copy=False),
        node_data,
        marks=marks,
        sides=nodes.sides,
        prefixes=tuple(nodes.sides.categories)
        if nodes.sides is not None and nodes.are_prefixed
        else (),
        columns=_origins(network, roles),
        by_position=network.by_position,
        node_tables=network.node_tables,
        directed=bool(network.directed),
        name=table.name,
        is_graph=network.is_graph,
    )


def _origins(network: Network, roles: Roles) -> dict[str, str]:
    """For each role, the user's name for the column that it was read from."""
    origins = {
        role: " + ".join(n) if isinstance(n, list) else n for role, n in roles.named().items()
    }
    origins |= {role: origin for role, origin in network.made_from.items() if role in origins}
    if not roles.time and "snapshot" in network.made_from:
        origins["time"] = network.made_from["snapshot"]
    return {role: origins[role] for role in _RESERVED if role in origins}


def label_times(labels: pd.Index) -> pd.Series:
    """The labels of snapshots as a column of times."""
    if labels.dtype.kind in "iufM" or isinstance(labels.dtype, pd.CategoricalDtype):
        return pd.Series(labels.array)
    return as_names(labels.array, labels)


def _rows_of(column: pd.Series, frame: pd.DataFrame) -> pd.Series:
    return (column if len(column) == len(frame) else column.loc[frame.index]).reset_index(drop=True)


def _times(table: Table, roles: Roles, open_starts: bool, reading: Reading) -> dict[str, pd.Series]:
    if not roles.time:
        if roles.end:
            raise InputError("end= needs the column in which intervals start, as time=.")
        return {}
    times = read_times(table, roles.time, "time", reading, optional=open_starts)
    if not roles.end:
        return {"time": times}
    return {"time": times, "end": read_ends(table, roles.end, times, reading)}


def _weights(table: Table, name: Any, reading: Reading) -> pd.Series:
    if not name:
        return pd.Series(1.0, index=table.frame.index)
    written = table.frame[name]
    if written.dtype.kind == "m":
        return written.dt.total_seconds().fillna(1.0)
    weights = to_numbers(written, table, reading).astype(np.float64)
    unusable = ~np.isfinite(weights)
    if unusable.any():
        blank = is_blank(written)
        problem = "the weight {} is not a finite number|Mend it, give weight=False"
        table.reject(unusable & ~blank, written, problem, reading)
        if blank.any():
            reading.warn(
                f"the weight is missing (NaN) in {counted(int(blank.sum()), 'row')}, starting at "
                f"{table.place(blank.idxmax())}, and counts as 1 there"
            )
    return weights.fillna(1.0) if weights.hasnans else weights
