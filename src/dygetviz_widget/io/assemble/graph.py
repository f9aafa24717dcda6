"""From events to a `DynamicGraph`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import InputError, preview
from ...graph import DynamicGraph
from ...graph.slicing import Slices, Slicing
from ..infer.clock import align_times
from ..infer.events import Events
from ..infer.time_columns import likely_times
from ..options import Reading
from ..tables import NodeTable
from .attributes import declared_sides
from .doubts import warn_of_identical_snapshots, warn_of_weights
from .node_tables import attach
from .snapshots import cut, in_date_unit, with_slices


def build_graph(events: Events, how: Slicing, reading: Reading) -> DynamicGraph:
    found = _attach_all(events, reading)
    if "time" not in events.data:
        _time_from_nodes(events, found, reading)
    elif all(events.data[name].isna().all() for name in ("time", "end") if name in events.data):
        raise InputError(f"Every time in {events.name} is empty.")
    warn_of_weights(events.data["weight"].to_numpy(), reading)
    if others := [name for name in events.data if name not in ("time", "weight", "end")]:
        reading.note(f"other edge columns, kept in .events: {preview(others, 6)}")
    # The file and its cells can take more memory than all that is still to come.
    pa.default_memory_pool().release_unused()
    events.sides = declared_sides(events, reading) if events.sides is None else events.sides
    graph = cut(events, how, reading)
    told = len(reading.notes)
    warn_of_identical_snapshots(graph, reading)
    return replace(graph, _notes=(*graph._notes, *reading.notes[told:]))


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
    events.node_tables, events.sides, events.columns = tables, graph._sides, graph._columns
    events.directed = graph.directed if reading.directed is None else bool(reading.directed)
    _attach_all(events, reading)
    if how == Slicing() and reading.unit is None and reading.timezone is None:
        align_times(events, Slicing(every=1), replace(reading, notes=[]))
        slices = Slices(graph.times, graph._time_ends, graph._first, graph._last, graph._notes)
        return with_slices(events, slices, graph.parameters, reading)
    if how.every is None and how.snapshots is None:
        before = graph.parameters
        how = replace(how, every=before.get("every"), snapshots=before.get("snapshots"))
    if data["time"].dtype.kind == "M":
        how = in_date_unit(how, graph.parameters.get("unit"))
    sliced = cut(events, how, reading)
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
        likely = likely_times(data[others])
        if not events.is_graph and others:
            example = (
                f", such as time={likely[0]!r}"
                if likely
                else f" with time= if it is among {preview(others)}"
            )
            raise InputError(
                f"No column of {events.name} is known to be the time. Name it{example}, "
                "or give time=False for a single snapshot."
            )
        hint = f"; time={likely[0]!r} would use that attribute" if likely else ""
        reading.warn(f"the edges have no times, so there is one snapshot{hint}")
    data.insert(0, "time", 0)
