"""Features and targets, from a name, an array or a table to plain numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, check_choice, locate, preview, warn
from ...graph import DynamicGraph

_MOST_CLASSES = 1000


class Variable(NamedTuple):
    """Standardised numbers or class codes, NaN where missing."""

    name: str
    values: NDArray[np.float32]
    """For nodes, (snapshots or 1, nodes, columns). For events, (events, 1)."""
    classes: int
    """How many classes the codes stand for; 0 for numbers."""

    def at(self, position: int, members: NDArray[np.integer]) -> NDArray[np.float32]:
        return self.values[position if len(self.values) > 1 else 0, members]


def node_attributes(graph: DynamicGraph) -> list[str]:
    return [*graph._changing, *graph.node_data.columns]


def event_column(graph: DynamicGraph, argument: str, name: str, others: Sequence[str] = ()) -> str:
    """The column of events that `name` means. `others` are further choices to list in an error."""
    columns = {column: column for column in graph._event_data if column not in ("time", "end")}
    # The weight also answers to the name that it had in the user's file.
    columns.setdefault(graph._columns.get("weight", "weight"), "weight")
    check_choice(argument, name, [*others, *columns])
    return columns[name]


def encode(name: str, raw: Any, task: str | None = None) -> Variable:
    """`raw` has its columns on the last axis. Text, booleans and categories are classes."""
    shape = np.shape(raw)
    flat = pd.Series(np.asarray(raw).ravel()).infer_objects()
    if not flat.notna().any():
        raise InputError(f"{name} has no values: every one is missing.")
    kind = pd.api.types.infer_dtype(flat, skipna=True)
    numeric = kind in ("integer", "floating", "mixed-integer-float", "decimal")
    if task == "regression" and not (numeric or kind == "boolean"):
        raise InputError(f"{name} holds {preview(flat.dropna(), 3)}; regression needs numbers.")
    if task == "classification" or not (numeric or task):
        codes, classes = pd.factorize(flat)
        if len(classes) > _MOST_CLASSES:
            raise InputError(
                f"{name} has {len(classes):,} distinct values, too many to treat as classes. "
                f"Turn it into numbers, or into at most {_MOST_CLASSES:,} groups."
            )
        values = np.where(codes < 0, np.nan, codes).astype(np.float32)
        return Variable(name, values.reshape(shape), len(classes))
    numbers = flat.to_numpy(np.float64, na_value=np.nan).reshape(-1, shape[-1])
    if np.isinf(numbers).any():
        raise InputError(
            f"{name} has infinite values. Make them NaN to mask them; "
            "for the logarithm of amounts that can be 0, use np.log1p."
        )
    known = np.maximum((~np.isnan(numbers)).sum(axis=0), 1)
    numbers = numbers - np.nansum(numbers, axis=0) / known
    spread = np.sqrt(np.nansum(numbers**2, axis=0) / known)
    numbers /= np.where(spread > 0, spread, 1)
    return Variable(name, numbers.astype(np.float32).reshape(shape), 0)


def node_variables(
    graph: DynamicGraph, argument: str, given: Any, task: str | None = None
) -> list[Variable]:
    """The variables in an attribute's name, a Series, a dict, a DataFrame or an array."""
    if isinstance(given, str):
        check_choice(argument, given, node_attributes(graph))
        if given not in graph._changing:
            return _from_table(graph, argument, graph.node_data[[given]], task)
        assert graph.node_history is not None
        task = task or implied_task(graph.node_history[given])
        return [encode(repr(given), graph.attribute(given).to_numpy().T[..., None], task)]
    if isinstance(given, Mapping):
        given = pd.Series(given)
    if isinstance(given, pd.Series):
        given = given.to_frame(argument if given.name is None else given.name)
    if isinstance(given, pd.DataFrame):
        return _from_table(graph, argument, given, task)
    return [encode(argument, _from_array(graph, argument, given), task)]


def implied_task(column: Any) -> str | None:
    """Categories are classes even when they are numbers."""
    categorical = isinstance(getattr(column, "dtype", None), pd.CategoricalDtype)
    return "classification" if categorical else None


def as_array(argument: str, given: Any) -> NDArray[Any]:
    if hasattr(given, "detach"):
        given = given.detach().cpu()
    if hasattr(given, "toarray"):
        given = given.toarray()
    if isinstance(given, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(given), None, given.data)  # type: ignore[call-overload]
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{argument} must be a regular array: {error}") from error
    # Among text, numpy would turn NaN into the word "nan".
    return np.asarray(given, dtype=object) if array.dtype.kind == "U" else array


def _from_array(graph: DynamicGraph, argument: str, given: Any) -> NDArray[Any]:
    array = as_array(argument, given)
    times, nodes = len(graph.times), len(graph.nodes)
    if array.shape == (nodes,):
        return array[None, :, None]
    if array.shape == (times, nodes):
        if times == nodes and argument == "features":
            raise InputError(
                "With as many snapshots as nodes, a square array of features is ambiguous. Pass "
                "array[:, :, None] for (snapshots, nodes), or array[None] for (nodes, columns)."
            )
        return array[..., None]
    if array.ndim == 2 and len(array) == nodes and array.size:
        return array[None]
    if array.ndim == 3 and array.shape[:2] in ((times, nodes), (1, nodes)) and array.size:
        return array
    raise InputError(
        f"{argument} has shape {array.shape}. With {nodes} nodes and {times} snapshots it must be "
        "(nodes,), (nodes, columns), (snapshots, nodes) or (snapshots, nodes, columns), in the "
        "order of graph.nodes and graph.times; or a name, or a table labelled by node."
    )


def _from_table(
    graph: DynamicGraph, argument: str, table: pd.DataFrame, task: str | None
) -> list[Variable]:
    if "node" in table.index.names and "time" in table.index.names:
        table = table.reset_index()
    if "node" in table.columns and "time" in table.columns:
        return _from_long_table(graph, argument, table, task)
    if "node" in table.columns:
        table = table.set_index("node")
    if not (table.index.is_unique and table.columns.is_unique):
        raise InputError(f"{argument} repeats a row or column label; make them unique.")
    if _changes(graph, table.columns, table.index):
        table = _by_node(graph, argument, table).reindex(columns=graph.times)
    elif _changes(graph, table.index, table.columns):
        table = _by_node(graph, argument, table.T).reindex(columns=graph.times)
    else:
        return [
            encode(repr(name), column.to_numpy()[None, :, None], task or implied_task(column))
            for name, column in _by_node(graph, argument, table).items()
        ]
    return [encode(argument, table.to_numpy().T[..., None], task)]


def _changes(graph: DynamicGraph, times: pd.Index, nodes: pd.Index) -> bool:
    """Whether these two axes of a table are snapshots and nodes."""
    known = graph.times.get_indexer(times) >= 0
    # Default labels 0, 1, 2 match snapshots 0, 1, 2 by chance, so they must match exactly.
    if isinstance(times, pd.RangeIndex) and times.name != "time":
        matches = len(times) == len(graph.times) and known.all()
    else:
        matches = len(times) > 0 and known.all()
    return bool(matches and nodes.isin(graph.nodes).any())


def _by_node(graph: DynamicGraph, argument: str, table: pd.DataFrame) -> pd.DataFrame:
    known = table.index.isin(graph.nodes)
    if not known.any():
        raise InputError(
            f"The rows of {argument} are labelled {preview(table.index, 3)}, but the nodes are "
            f"{preview(graph.nodes, 3)}. Label the rows by node; to give a column a snapshot, "
            f"label the columns like graph.times: {preview(graph.times, 2)}."
        )
    if not known.all():
        warn(f"{argument} names nodes that the graph lacks: {preview(table.index[~known])}.")
    return table.reindex(graph.nodes)


def _from_long_table(
    graph: DynamicGraph, argument: str, table: pd.DataFrame, task: str | None
) -> list[Variable]:
    if table.duplicated(["node", "time"]).any():
        raise InputError(f"{argument} has several rows for one node and time; keep one of each.")
    cells = (
        locate(graph.times, table["time"], argument, "snapshot"),
        locate(graph.nodes, table["node"], argument),
    )
    variables = []
    for name, column in table.drop(columns=["node", "time"]).items():
        listed = encode(repr(name), column.to_numpy()[:, None], task or implied_task(column))
        values = np.full((len(graph.times), len(graph.nodes), 1), np.nan, np.float32)
        values[cells] = listed.values
        variables.append(listed._replace(values=values))
    return variables
