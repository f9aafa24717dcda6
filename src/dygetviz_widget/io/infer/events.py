"""From a table of edges to events: every value interpreted, and every bad row reported."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, counted, preview
from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values import ids, names
from ..values.numbers import TEXT, is_blank, to_attribute, to_numbers
from ..values.times import NO_END, as_names, to_times
from .columns import Roles, find_roles, rename_columns

_RESERVED = ("source", "target", "time", "weight", "end")

_ACTORS = ("user", "customer", "author", "person")
_THINGS = ("item", "movie", "product", "page", "book", "paper", "artist", "event")
_MOST_COMPARED = 200_000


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
    sides: tuple[str, str] | None = None
    """For bipartite data whose ids overlap, the two prefixes that tell them apart."""
    node_tables: list[NodeTable] = field(default_factory=list)
    """Those whose attributes have yet to be added."""
    directed: bool = False
    name: str = "the graph"
    is_graph: bool = True


def to_events(network: Network, reading: Reading) -> Events:
    table, labels = network.edges, network.labels
    if table.frame.empty:
        raise InputError(f"There are no edges: {table.name} is empty.")
    if reading.columns is not None:
        if network.is_graph:
            raise InputError(f"columns= names a table's columns, but {table.name} is a graph.")
        rename_columns(table, reading.columns, "columns")
    roles = find_roles(table, reading, network.is_graph, labels is not None)
    # Each of several graphs is a snapshot, whatever times its edges carry.
    by_item = labels is not None and len(labels) > 1 and network.is_graph
    if by_item and reading.time is None and not network.open_starts:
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
    frame, marks = table.frame, None
    if "time" not in data and labels is not None and network.snapshot is not None:
        marks = label_times(labels)
        data["time"] = marks.take(network.snapshot[frame.index]).set_axis(frame.index)
    data = {name: data[name] for name in _RESERVED if name in data}
    others = roles.unused(table)
    for name, label in zip(others, names.distinct_names(others, _RESERVED), strict=True):
        data[label] = to_attribute(frame[name], table, reading)
    columns = {name: _rows_of(column, frame) for name, column in data.items()}

    events = _identify(network, roles, reading)
    events.data, events.marks = pd.DataFrame(columns, copy=False), marks
    events.node_tables, events.directed = network.node_tables, bool(network.directed)
    events.name, events.is_graph = table.name, network.is_graph
    return events


def label_times(labels: pd.Index) -> pd.Series:
    """The labels of snapshots as a column of times."""
    if labels.dtype.kind in "iufM" or isinstance(labels.dtype, pd.CategoricalDtype):
        return pd.Series(labels.array)
    return as_names(labels.array, labels)


def read_times(table: Table, name: Any, what: str, reading: Reading, optional: bool) -> pd.Series:
    """One column of times, or a list of the parts of one. Bad rows leave the table."""
    written = _joined(table, name, reading) if isinstance(name, list) else table.frame[name]
    times = to_times(written, table, reading)
    if times.hasnans:
        blank = is_blank(written)
        if optional:
            blank |= written.astype(TEXT).str.lower().isin(NO_END)
        else:
            table.reject(blank, written, f"the {what} is empty", reading)
        kind = "number" if times.dtype.kind == "f" else "date"
        fix = "Mend it" if kind == "number" else "Mend it, give time_format= or dayfirst="
        problem = f"the {what} {{}} is not a {kind} like the others|{fix}"
        table.reject(times.isna() & ~blank, written, problem, reading)
        times = times.loc[table.frame.index]
        if times.dtype.kind == "f" and not times.hasnans:
            return to_times(written.loc[table.frame.index], table, reading)
    return times


def read_ends(table: Table, name: str, times: pd.Series, reading: Reading) -> pd.Series:
    """The ends of intervals that start at `times`; missing where they are open."""
    written = table.frame[name]
    if isinstance(times.dtype, pd.CategoricalDtype):
        ends = as_names(written, times.cat.categories)
        problem = "the end {} is not among the times"
        table.reject(ends.isna() & ~is_blank(written), written, problem, reading)
    else:
        ends = read_times(table, name, "end", reading, optional=True)
    times = times.reindex(ends.index)
    if ends.isna().all():
        return times.where(ends.notna())
    if times.isna().all():
        return ends
    if (ends.dtype.kind == "M") != (times.dtype.kind == "M"):
        raise InputError(
            f"The ends in column {name!r} ({preview(written.dropna(), 2)}) are not times like the "
            "starts. Name another column with end=, or give end=False."
        )
    if ends.dtype.kind == "M":
        if (ends.dt.tz is None) != (times.dt.tz is None):
            raise InputError(f"Of the starts and the ends ({name!r}), only one has a time zone.")
        # Databases write an open end as the last day that there is.
        ends = ends.mask(ends.dt.year >= 9999)
        ends = ends if times.dt.tz is None else ends.dt.tz_convert(times.dt.tz)
    problem = "the interval ends ({}) before it starts"
    table.reject(
        ends < times,
        written if written.dtype.kind != "M" else written.astype(TEXT),
        problem,
        reading,
    )
    return ends


def _rows_of(column: pd.Series, frame: pd.DataFrame) -> pd.Series:
    return (column if len(column) == len(frame) else column.loc[frame.index]).reset_index(drop=True)


def _joined(table: Table, parts: list[str], reading: Reading) -> pd.Series:
    """A date and a time of day, or a year, a month and perhaps a day, as one text."""
    columns = [pd.Series(ids.keys(table.frame[part]), index=table.frame.index) for part in parts]
    if len(columns) == 2 and columns[1].str.contains(":").any():
        joined = columns[0].str.removesuffix(" 00:00:00") + " " + columns[1]
    else:
        joined = columns[0].str.cat(columns[1:], sep="-")
    return joined.rename(" ".join(parts))


def _times(table: Table, roles: Roles, open_starts: bool, reading: Reading) -> dict[str, pd.Series]:
    if not roles.time:
        if roles.end:
            raise InputError("end= needs the column in which intervals start, as time=.")
        return {}
    times = read_times(table, roles.time, "time", reading, optional=open_starts)
    if reading.unit is None and times.dtype.kind in "if" and 3e4 < times.min() <= times.max() < 6e4:
        tell = reading.warn if "date" in names.words(roles.time) else reading.note
        tell("if the times are a spreadsheet's day numbers, unit='excel' shows them as dates")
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


def _identify(network: Network, roles: Roles, reading: Reading) -> Events:
    """The nodes, and each edge's ends among them."""
    table = network.edges
    ends = [table.frame[roles.source], table.frame[roles.target]]
    declared = [t.table.frame["node"].dropna() for t in network.node_tables if t.declares]
    if reading.bipartite and not declared:
        return _identify_sides(ends, (roles.source, roles.target), table, reading)
    (sources, targets, *_), nodes = ids.encode(ends + declared, table.is_text)
    if table.is_text and nodes.dtype.kind == "O" and (broken := nodes.str.contains("\n")).any():
        row = table.frame.index[(broken[sources] | broken[targets]).argmax()]
        raise InputError(
            f"At {table.place(row)}, an id runs over several lines. Look for a stray quote."
        )
    if len(nodes) < _MOST_COMPARED and len(alike := ids.lookalikes(nodes)):
        reading.note(f"some ids are nearly the same, and are kept apart: {preview(alike, 4)}")
    if len(blank := ids.placeholders(nodes)):
        reading.warn(
            f"ids that look like missing values are read as nodes: {preview(blank, 4)}. Remove "
            "their rows if they are not nodes"
        )
    kinds = ["".join(names.gist(name)) for name in (roles.source, roles.target)]
    if kinds[0] in _ACTORS and kinds[1] in _THINGS and np.isin(sources[:10_000], targets).any():
        reading.warn(
            f"{roles.source!r} and {roles.target!r} share ids, which are read as the same nodes; "
            "bipartite=True keeps them apart"
        )
    events = Events(nodes, sources, targets, pd.DataFrame(), pd.DataFrame(index=nodes))
    if reading.bipartite:
        reading.note("bipartite=True changes nothing, as the graph has one id for each node")
    return events


def _identify_sides(
    ends: list[pd.Series], columns: tuple[str, str], table: Table, reading: Reading
) -> Events:
    sides = ("source", "target")
    if table.has_header:
        short = ["_".join(names.gist(name)) or name for name in columns]
        sides = (short[0], short[1]) if short[0] != short[1] else columns
    (sources, targets), nodes = ids.encode(ends, table.is_text)
    is_source, is_target = (np.bincount(e, minlength=len(nodes)) > 0 for e in (sources, targets))
    if not (is_source & is_target).any():
        side = pd.DataFrame({"side": np.where(is_source, *sides)}, index=nodes)
        return Events(nodes, sources, targets, pd.DataFrame(), side)
    own = ids.keys(nodes)
    both = (f"{sides[0]}:" + own[is_source]).append(f"{sides[1]}:" + own[is_target]).rename("node")
    counts = [int(is_source.sum()), int(is_target.sum())]
    sources = (np.cumsum(is_source) - 1).astype(np.int32)[sources]
    targets = (np.cumsum(is_target) - 1 + counts[0]).astype(np.int32)[targets]
    reading.note(f"the two sides share ids, so nodes are named like {both[0]!r} and {both[-1]!r}")
    side = pd.DataFrame({"side": np.repeat(sides, counts)}, index=both)
    return Events(both, sources, targets, pd.DataFrame(), side, sides=sides)
