"""What the node and edge terms of the loss predict."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, check_choice, locate
from ...graph import DynamicGraph
from .values import (
    Variable,
    as_array,
    encode,
    event_column,
    implied_task,
    node_variables,
)

_TASKS = ("regression", "classification")


class EdgeTarget(NamedTuple):
    variable: Variable
    ends: NDArray[np.integer]
    """(2, entries): positions in `graph.nodes`."""
    rows: list[NDArray[np.intp]]
    """The entries that count in each snapshot."""


def read_node_target(graph: DynamicGraph, given: Any, task: str | None) -> Variable:
    if task is not None:
        check_choice("node_task", task, _TASKS)
    variables = node_variables(graph, "node_target", given, task)
    columns = sum(variable.values.shape[-1] for variable in variables)
    if columns != 1:
        raise InputError(
            f"node_target must be one value for each node, or for each node and snapshot; got "
            f"{columns} columns. An array over time has shape (snapshots, nodes)."
        )
    return _as_target(variables[0], task)


def read_edge_target(graph: DynamicGraph, given: Any, task: str | None) -> EdgeTarget:
    if task is not None:
        check_choice("edge_task", task, _TASKS)
    asked = given if isinstance(given, str) else None
    if isinstance(given, str):
        stored = event_column(graph, "edge_target", given)
        given = graph.edges() if stored == "weight" else graph._event_data[stored]
    if isinstance(given, pd.DataFrame):
        column, ends, rows = _from_table(graph, given)
    else:
        column = given if isinstance(given, pd.Series) else as_array("edge_target", given)
        if column.shape != graph._sources.shape:
            raise InputError(
                f"edge_target has shape {column.shape}, but graph.events has "
                f"{len(graph._sources):,} rows. Give a value for each, in that order; or a "
                "column's name; or a table with time, source, target and one column of values."
            )
        ends = np.stack([graph._sources, graph._targets])
        rows = [graph._rows(i) for i in range(len(graph.times))]
    label = asked or getattr(column, "name", None)
    name = "edge_target" if label is None else repr(label)
    variable = encode(name, np.asarray(column)[:, None], task or implied_task(column))
    return EdgeTarget(_as_target(variable, task), ends, rows)


def _from_table(
    graph: DynamicGraph, table: pd.DataFrame
) -> tuple[Any, NDArray[np.integer], list[NDArray[np.intp]]]:
    keys = ["time", "source", "target"]
    others = [name for name in table.columns if name not in keys]
    if len(others) > 1 and "weight" in others:
        others.remove("weight")
    if len(others) != 1 or not set(keys) <= set(table.columns):
        raise InputError(
            "As a table, edge_target has the columns time, source, target and one of values, "
            f"like graph.edges(); got {', '.join(map(str, table.columns))}."
        )
    ends = np.stack([_positions(graph.nodes, table[key], "node") for key in keys[1:]])
    positions = _positions(graph.times, table["time"], "snapshot")
    order = np.argsort(positions, kind="stable")
    starts = np.searchsorted(positions[order], np.arange(1, len(graph.times)))
    return table[others[0]], ends, np.split(order, starts)


def _positions(index: pd.Index, labels: pd.Series, kind: str) -> NDArray[np.int32]:
    codes, distinct = pd.factorize(labels, use_na_sentinel=False)
    return locate(index, distinct, "edge_target", kind).astype(np.int32)[codes]


def _as_target(variable: Variable, task: str | None) -> Variable:
    """Numbers that take only two values are two classes, unless the task says otherwise."""
    values = variable.values
    low, high = np.nanmin(values), np.nanmax(values)
    if low == high:
        raise InputError(f"{variable.name} is the same everywhere, so there is nothing to predict.")
    if task or variable.classes or ((values > low) & (values < high)).any():
        return variable
    codes = np.where(np.isnan(values), np.nan, values == high).astype(np.float32)
    return Variable(variable.name, codes, 2)
