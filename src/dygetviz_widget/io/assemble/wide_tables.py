"""Wide node tables: a column for each node, or a column for each time."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import preview
from ..infer.events import Events
from ..infer.intervals import read_times
from ..infer.time_columns import time_column
from ..options import Reading
from ..tables import NodeTable, Table
from ..values import names
from ..values.numbers import TEXT, to_attribute
from ..values.times import is_value, kind_of
from .attributes import add_records
from .matching import match_nodes, row_numbers

_TIME_AND_STEM = re.compile(r"X?(\d(?:[\d./-]*\d)?)[_ .:-]*([^\W\d_]\D*)")
_STEM_AND_TIME = re.compile(r"(\D*?)[_ .:(-]*(\d[\d./-]*)\)?")


def attach_columns_of_nodes(
    events: Events, source: NodeTable, reading: Reading
) -> pd.Series | None:
    """The times of a table with a row for each time; None if this is another kind of table."""
    table = source.table
    columns = table.frame.columns
    found = match_nodes(events, columns) if table.has_header else np.full(len(columns), -1)
    if (found >= 0).sum() < max(2, min(len(columns) - 2, len(events.nodes)) / 2):
        return None
    others = list(columns[found < 0])
    time = time_column(table, others) or next(iter(others), None)
    if time is None or any(names.plain(name) in names.NODE for name in others):
        return None
    used = time if isinstance(time, list) else [time]
    if strangers := [n for n in others if n not in used and n not in row_numbers(table, used[0])]:
        reading.note(f"columns of {table.name} that are not nodes: {preview(strangers, 3)}")
    times = read_times(table, time, "time", reading, optional=False)
    table.reject(times.duplicated(), times.astype(TEXT), "the time {} is listed again", reading)
    times = times[table.frame.index].reset_index(drop=True)
    grid = table.frame[columns[found >= 0]].T
    _add_grid(events, table, source.label, grid, found[found >= 0], times, reading)
    return times


def columns_of_times(events: Events, table: Table) -> dict[str, dict[str, str]]:
    """For each attribute with a column for each time, its columns and their times.

    The attribute is "" for columns such as 2001, and "gdp" for gdp_2001 and 2001_gdp.
    """
    groups: dict[str, dict[str, str]] = {}
    for name in table.frame.columns if table.has_header else []:
        if is_value(name):
            groups.setdefault("", {})[name] = name
        elif found := _STEM_AND_TIME.fullmatch(name):
            groups.setdefault(found[1], {})[name] = found[2]
        elif found := _TIME_AND_STEM.fullmatch(name):
            groups.setdefault(found[2], {})[name] = found[1]
    return {
        stem: columns
        for stem, columns in groups.items()
        if len(columns) > 1 and (not stem or _are_times_of(events, list(columns.values())))
    }


def _are_times_of(events: Events, suffixes: list[str]) -> bool:
    """Whether the endings of names are this graph's times, and not just a numbering."""
    written = pd.Series(suffixes, dtype=TEXT)
    times = events.data.get("time")
    if written.str.match(r"(1[5-9]|2[01])\d\d($|\D)").all():
        if times is None or kind_of(written) == "date":
            return True
        years = times.dt.year if times.dtype.kind == "M" else times
        numbers = written.str[:4].astype(int)
        return years.dtype.kind in "if" and numbers.between(years.min(), years.max()).sum() > 1
    numbered = times is not None and times.dtype.kind == "i" and written.str.isdigit().all()
    return numbered and set(written.astype(int)) == set(times.unique())


def attach_columns_of_times(
    events: Events,
    source: NodeTable,
    nodes: pd.Series,
    groups: dict[str, dict[str, str]],
    reading: Reading,
) -> pd.Series:
    table, found = source.table, []
    for stem, columns in groups.items():
        header = Table(pd.DataFrame({"time": list(columns.values())}, dtype=TEXT), table.name)
        header.locate = lambda row: f"the header of {table.name}"
        times = read_times(header, "time", "time", reading, optional=False).reset_index(drop=True)
        grid = table.frame[list(columns)].iloc[:, header.frame.index]
        # R puts an X before a name that is a number.
        name = source.label if len(groups) == 1 and source.label else stem if stem != "X" else ""
        _add_grid(events, table, name, grid, nodes.to_numpy(), times, reading)
        found.append(times)
    return pd.concat(found)


def _add_grid(
    events: Events,
    table: Table,
    name: str | None,
    grid: pd.DataFrame,
    nodes: NDArray[np.intp],
    times: pd.Series,
    reading: Reading,
) -> None:
    """One attribute, with a row for each node and a column for each time."""
    if not name:
        reading.note(
            f"the changing values of {table.name} are called 'value'; "
            "nodes={'name': table} names them"
        )
    cells = pd.Series(grid.to_numpy().ravel(), name=name or "value").infer_objects()
    values = to_attribute(cells, replace(table, locate=lambda row: table.name), reading).to_frame()
    which = np.tile(np.arange(len(times)), len(nodes))
    starts, ends = (
        column.take(which).reset_index(drop=True)
        for column in (times, times.sort_values().shift(-1).sort_index())
    )
    add_records(events, values, pd.Series(np.repeat(nodes, len(times))), starts, ends, reading)
