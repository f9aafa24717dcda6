"""Node attributes, fixed or changing, from tables long or wide."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, preview
from ...graph.names import naming_attribute
from ..infer.events import Events
from ..infer.intervals import read_ends, read_times
from ..infer.time_columns import end_column, time_column
from ..options import Reading
from ..tables import NodeTable, Table
from ..values import ids, names
from ..values.columns import rename_columns
from .attributes import add_fixed, add_records, typed
from .headerless import attach_in_order, invented_names
from .matching import (
    find_ids,
    find_positions,
    first_row_is_header,
    report_strangers,
    row_numbers,
    without_prefix,
)
from .wide_tables import attach_columns_of_nodes, attach_columns_of_times, columns_of_times


def attach(events: Events, source: NodeTable, reading: Reading) -> pd.Series | None:
    """Add a table's attributes to `events`. Returns its times, if its attributes change."""
    table = source.table
    if table.frame.empty:
        if not source.declares:
            reading.warn(f"{table.name} is empty, so it gives no node attributes")
        return None
    key: str | None
    if source.declares or source.is_timed:
        key, positions = "node", ids.match(events.nodes, table.frame["node"])
    else:
        if reading.node_columns is not None:
            rename_columns(table, reading.node_columns, "node_columns")
        if (times := attach_columns_of_nodes(events, source, reading)) is not None:
            return times
        if (rows := _find_rows(events, source, reading)) is None:
            return None
        key, positions = rows
    if key is None and not table.has_header and attach_in_order(events, source, reading):
        return None
    whole = table.frame.drop(columns=[*filter(None, [key]), *row_numbers(table, key or "")])
    table.frame = whole[positions >= 0]
    if not table.has_header and first_row_is_header(whole, positions):
        table.frame.columns = names.distinct_names(whole.iloc[0])
    elif not table.has_header:
        table.frame.columns = invented_names(table, is_one_thing=source.is_stray and key is None)
    if source.label and table.frame.shape[1] == 1:
        table.frame.columns = [source.label]
    nodes = pd.Series(positions, index=whole.index)[positions >= 0]

    if source.is_timed:
        records = typed(table, ["time", "end"], reading)
        add_records(events, records, nodes, table.frame["time"], table.frame["end"], reading)
        return pd.concat([table.frame["time"], table.frame["end"]]).dropna()
    if source.snapshot is not None:
        _attach_by_snapshot(events, table, nodes, source.snapshot[nodes.index], reading)
        return None
    periods = columns_of_times(events, table) if nodes.is_unique and not source.declares else {}
    if periods:
        used = [column for columns in periods.values() for column in columns]
        add_fixed(events, typed(table, used, reading), nodes, reading)
        return attach_columns_of_times(events, source, nodes, periods, reading)
    if not nodes.is_unique and (time := _time_of_rows(events, table)):
        return _attach_long(events, table, nodes, time, reading)
    values = typed(table, [], reading)
    clash = nodes.duplicated() & ~values.assign(**{"\0": nodes}).duplicated()
    problem = "the node {} is listed again with other values|Mend it, "
    problem += "call its column of times 'time' (node_columns= renames)"
    table.reject(clash, pd.Series(events.nodes.take(nodes), index=nodes.index), problem, reading)
    add_fixed(events, values, nodes, reading)
    return None


def _find_rows(
    events: Events, source: NodeTable, reading: Reading
) -> tuple[str | None, NDArray[np.intp]] | None:
    """The column of ids, if there is one, and the node that each row is about."""
    table = source.table
    if (numbered := find_positions(events, table, reading)) is not None:
        return numbered
    without_prefix(events, table, reading)
    try:
        key, positions = find_ids(events, table)
    except InputError:
        if not source.is_stray:
            raise
        reading.warn(f"passed over {table.name}, which is no snapshot and has no id of a node")
        return None
    report_strangers(events, table, key, positions, reading)
    return key, positions


def _time_of_rows(events: Events, table: Table) -> Any:
    """The column that is called as the edges' time is, or else one with a usual name."""
    alike = [
        n for n in table.frame.columns if n.casefold() == events.columns.get("time", "").casefold()
    ]
    return alike[0] if alike else time_column(table, list(table.frame.columns), True)


def _attach_by_snapshot(
    events: Events, table: Table, nodes: pd.Series, snapshot: NDArray[np.intp], reading: Reading
) -> None:
    """Attributes that each snapshot states afresh: those that never differ are fixed."""
    values = typed(table, [], reading)
    varies = values.groupby(nodes).nunique().max() > 1
    changing = list(values.columns[varies.to_numpy(dtype=bool)])
    # A name that is spelled anew in a later snapshot is still what the node is called.
    naming = naming_attribute(values.groupby(nodes).first())
    if naming in changing and names.plain(naming) != "title":
        reading.note(f"{naming!r} differs between snapshots; each node has its first")
        changing.remove(naming)
    if events.marks is None:
        if changing:
            reading.note(f"{preview(changing)} differ between files; each node has its first")
        changing = []
    add_fixed(events, values.drop(columns=changing), nodes, reading)
    if events.marks is not None:
        times = events.marks.take(snapshot).set_axis(nodes.index)
        add_records(events, values[changing], nodes, times, None, reading)


def _attach_long(
    events: Events, table: Table, nodes: pd.Series, time: str | list[str], reading: Reading
) -> pd.Series:
    used = time if isinstance(time, list) else [time]
    end = end_column(table, [name for name in table.frame.columns if name not in used])
    times = read_times(table, time, "time", reading, optional=False)
    ends = read_ends(table, end, times, reading) if end else None
    values = typed(table, [*used, end] if end else used, reading)
    nodes, times = nodes[values.index], times[values.index]
    keyed = pd.DataFrame({"node": nodes, "time": times})
    clash = keyed.duplicated() & ~pd.concat([keyed, values], axis=1).duplicated()
    if clash.any():
        reading.warn(
            f"a node has two rows for one time, first at {table.place(clash.idxmax())}; "
            "the later one counts"
        )
    if ends is None:
        reading.note(f"each row of {table.name} holds until that node's next")
        ends = times.sort_values(kind="stable").groupby(nodes).shift(-1)
    add_records(events, values, nodes, times, ends, reading)
    return times
