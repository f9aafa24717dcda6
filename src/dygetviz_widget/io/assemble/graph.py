"""From events to a `DynamicGraph`."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import InputError, counted, preview
from ...graph import DynamicGraph
from ...graph.grids import is_frequency
from ...graph.history import slice_records
from ...graph.slicing import Slices, Slicing, slice_times
from ..infer.clock import align_times, warn_of_strays
from ..infer.events import Events
from ..options import Reading
from ..sources.limits import check_limit
from ..tables import NodeTable
from ..values.times import kind_of
from .node_tables import attach


def build_graph(events: Events, how: Slicing, reading: Reading) -> DynamicGraph:
    found = _attach_all(events, reading)
    if "time" not in events.data:
        _time_from_nodes(events, found, reading)
    elif all(events.data[name].isna().all() for name in ("time", "end") if name in events.data):
        raise InputError(f"Every time in {events.name} is empty.")
    _warn_of_weights(events.data["weight"].to_numpy(), reading)
    if others := [name for name in events.data if name not in ("time", "weight", "end")]:
        reading.note(f"other edge columns, kept in .events: {preview(others, 6)}")
    # The file and its cells can take more memory than all that is still to come.
    pa.default_memory_pool().release_unused()
    return _slice(events, how, reading)


def rebuild_graph(
    graph: DynamicGraph, tables: list[NodeTable], how: Slicing, reading: Reading
) -> DynamicGraph:
    """The same events, cut again or with more attributes."""
    records = [frame.copy(deep=False) for frame in graph._node_records]
    if graph.node_history is not None and not records:
        positions = graph.nodes.get_indexer(graph.node_history["node"])
        records = [graph.node_history.assign(node=positions)]
    marks = None if graph._marks is None else pd.Series(graph._marks.array)
    data, node_data = graph._event_data.copy(deep=False), graph.node_data.copy()
    events = Events(graph.nodes, graph._sources, graph._targets, data, node_data, records, marks)
    events.node_tables = tables
    events.directed = graph.directed if reading.directed is None else bool(reading.directed)
    _attach_all(events, reading)
    if how == Slicing() and reading.unit is None and reading.timezone is None:
        align_times(events, Slicing(every=1), replace(reading, notes=[]))
        slices = Slices(graph.times, graph._time_ends, graph._first, graph._last, graph._notes)
        return _assemble(events, slices, graph.parameters, reading)
    if how.every is None and how.snapshots is None:
        before = graph.parameters
        how = replace(how, every=before.get("every"), snapshots=before.get("snapshots"))
    if data["time"].dtype.kind == "M":
        how = _in_unit(how, graph.parameters.get("unit"))
    sliced = _slice(events, how, reading)
    if "unit" in graph.parameters:
        sliced.parameters["unit"] = reading.unit or graph.parameters["unit"]
    return sliced


def _attach_all(events: Events, reading: Reading) -> list[pd.Series]:
    """Adds the attributes of every node table, and returns the times of those that change."""
    tables, events.node_tables = events.node_tables, []
    # node_columns= is for the tables given as nodes=, if there are any.
    own = replace(reading, node_columns=None) if any(t.is_given for t in tables) else reading
    found = [attach(events, table, reading if table.is_given else own) for table in tables]
    return [times for times in found if times is not None and len(times)]


def _time_from_nodes(events: Events, found: list[pd.Series], reading: Reading) -> None:
    """Edges with no time hold in each snapshot of the node table, or make the only one."""
    data = events.data
    if found:
        events.marks = pd.concat(found).drop_duplicates().sort_values().reset_index(drop=True)
        never = events.marks.reindex([-1]).iloc[np.zeros(len(data), dtype=int)].array
        data.insert(0, "time", events.marks.iloc[np.zeros(len(data), dtype=int)].array)
        data.insert(2, "end", never)
        reading.note("the edges have no times, so they hold in every snapshot of the node table")
        return
    if reading.time is not False:
        others = [name for name in data.columns if name != "weight"]
        likely = [name for name in others if kind_of(data[name]) in ("number", "date", "clock")]
        if not events.is_graph and others:
            raise InputError(
                f"No column of {events.name} is known to be the time. Name it, such as "
                f"time={(likely or others)[0]!r}, or give time=False for a single snapshot."
            )
        hint = f"; time={likely[0]!r} would use that attribute" if likely else ""
        reading.warn(f"the edges have no times, so there is one snapshot{hint}")
    data.insert(0, "time", 0)


def _warn_of_weights(weights: Any, reading: Reading) -> None:
    if negative := int((weights < 0).sum()):
        reading.warn(
            f"the weight is negative in {counted(negative, 'event')}: .events, .edges() and "
            ".adjacency() keep the sign, and embeddings and layouts use the magnitude"
        )
    if zero := int((weights == 0).sum()):
        reading.warn(
            f"the weight is zero in {counted(zero, 'event')}: these stay in .events and .edges(), "
            "and are no tie in embeddings and layouts"
        )


def _in_unit(how: Slicing, unit: str | None) -> Slicing:
    """Lengths given as numbers count the unit that the times had before they became dates."""
    lengths = {name: getattr(how, name) for name in ("every", "window")}
    return replace(
        how,
        **{
            name: pd.Timedelta(length, unit)
            for name, length in lengths.items()
            if unit
            and pd.api.types.is_number(length)
            and not is_frequency(length)
            and 0 < length < np.inf
        },
    )


def _slice(events: Events, how: Slicing, reading: Reading) -> DynamicGraph:
    def check_size(count: int) -> None:
        cause = "That" if how.every is None else f"every={how.every!r}"
        what = f"{cause} would make {count:,} snapshots"
        check_limit("snapshots", count, what, "Use a longer every= or fewer snapshots=")

    align_times(events, how, reading)
    times, ends = events.data["time"], events.data.get("end")
    if how.period is None and events.marks is None:
        warn_of_strays(times, reading)
    marks = None if events.marks is None else pd.Index(events.marks.array)
    in_unit = _in_unit(how, reading.unit) if times.dtype.kind == "M" else how
    slices = slice_times(times, ends, in_unit, marks, check_size)
    if how.period is None and (outside := int((slices.last < slices.first).sum())):
        reading.warn(f"no window holds {counted(outside, 'event')}, kept only in .events")
    parameters = {name: _plain(value) for name, value in asdict(how).items()}
    parameters |= {"unit": reading.unit, "timezone": _plain(reading.timezone)}
    return _assemble(events, slices, parameters, reading)


def _assemble(
    events: Events, slices: Slices, parameters: dict[str, Any], reading: Reading
) -> DynamicGraph:
    def check_size(count: int) -> None:
        what = f"The changing node attributes would take {count:,} rows"
        check_limit("history_rows", count, what, "Use a longer every=")

    history = slice_records(events.records, events.nodes, slices, check_size)
    if history is not None and history.empty:
        reading.warn("no time in the node table falls in a snapshot, so its attributes are empty")
    return DynamicGraph(
        nodes=events.nodes,
        times=slices.times,
        node_data=events.node_data,
        node_history=history,
        directed=events.directed,
        parameters=parameters | {"directed": events.directed},
        _notes=(*reading.notes, *slices.notes),
        _time_ends=slices.ends,
        _sources=events.sources,
        _targets=events.targets,
        _event_data=events.data,
        _first=slices.first,
        _last=slices.last,
        _node_records=tuple(events.records),
        _marks=None if events.marks is None else pd.Index(events.marks.array),
    )


def _plain(value: Any) -> Any:
    """An argument in a form that can be saved."""
    if isinstance(value, np.generic) and value.dtype.kind in "biuf":
        return value.item()
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    if pd.api.types.is_list_like(value):
        return [_plain(item) for item in value]
    if is_frequency(value):
        return getattr(value, "freqstr", None) or pd.Timedelta(value)
    return str(value)
