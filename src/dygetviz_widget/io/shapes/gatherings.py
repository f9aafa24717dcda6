"""Who was at which gathering: a table of ones and zeros, either way round, or a row a presence."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, preview
from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values.columns import find_column
from ..values.times import glance, kind_of
from .groups import Memberships, tie_members
from .incidence import (
    FEWEST_COLUMNS,
    ORIENTATIONS,
    are_counts,
    are_marks,
    find_orientation,
    headings_as_dates,
    is_incidence,
    is_time_column,
    take_numbers_as_header,
    to_presence,
)


def from_gatherings(network: Network, reading: Reading) -> Network | None:
    table, shape = network.edges, reading.shape
    if shape not in (None, *ORIENTATIONS) or (
        shape is None and (reading.source is not None or reading.target is not None)
    ):
        return None
    if reading.source is not None and reading.target is not None:
        return _from_presences(network, reading)
    if shape is None and table.frame.shape[1] < FEWEST_COLUMNS:
        return None
    if not table.has_header:
        take_numbers_as_header(table)
    frame = table.frame
    times = [name for name in frame.columns if is_time_column(name, reading)]
    marks = [
        name for name, values in glance(frame).items() if name not in times and are_marks(values)
    ]
    if shape is None:
        others = [name for name in frame.columns if name not in {*marks, *times}]
        if not is_incidence(table, marks, others):
            return None
        shape = find_orientation(table, marks, others, times, reading)
    else:
        # Counts are presences too, once the user has said what the table is.
        counts = [
            n
            for n, values in glance(frame).items()
            if n not in times and are_counts(n, values, frame)
        ]
        marks = [name for name in frame.columns if name in {*marks, *counts}]
        if len(marks) < 2:
            raise InputError(
                f"shape={shape!r} needs columns of ones and zeros, and {table.name} has "
                f"{preview(frame.columns, 8)}. For a row a presence, name the individual's column "
                "with source= and the gathering's with target=."
            )
    present = np.column_stack([to_presence(table, name) for name in marks])
    # A table with no header numbers its columns as a matrix does.
    heads = pd.Series(marks if table.has_header else range(len(marks)))
    table.frame = rest = frame.drop(columns=marks)
    keys = [name for name in rest.columns if name not in times and kind_of(rest[name]) != "date"]
    label = next((name for name in keys if rest[name].is_unique and not rest[name].hasnans), None)
    if shape == "individuals":
        return _from_columns(network, present, heads, label, reading)
    rows, columns = np.nonzero(present)
    found = Memberships(
        rows, heads.take(columns), ("individual", "gathering"), "the columns' names"
    )
    if not table.has_header:
        rest.columns = [
            "time" if kind_of(rest[n]) == "date" and i == 0 else n for i, n in enumerate(rest)
        ]
    return tie_members(network, found, None if label is None else rest[label], reading)


def _from_columns(
    network: Network,
    present: NDArray[np.bool_],
    heads: pd.Series,
    label: str | None,
    reading: Reading,
) -> Network:
    """Each column is a gathering, and the columns that are left describe the individuals."""
    table = network.edges
    rest = table.frame
    if label is None and len(rest.columns) and kind_of(first := rest.iloc[:, 0]) == "text":
        raise InputError(
            f"Each row of {table.name} should be one individual, but "
            f"{preview(first[first.duplicated() | first.isna()], 3)} is empty or listed again. "
            "Mend it."
        )
    members = pd.Series(range(len(rest))) if label is None else rest[label]
    tables = list(network.node_tables)
    if label is not None and rest.shape[1] > 1:
        tables.append(NodeTable(replace(table, frame=rest.rename(columns={label: "node"}))))
    columns = {"gathering": heads}
    if (times := headings_as_dates(heads)) is not None:
        columns = {"time": times}
    gatherings = Table(
        pd.DataFrame(columns),
        table.name,
        is_text=True,
        locate=lambda row: f"column {heads[row]!r} of {table.name}",
    )
    groups, rows = np.nonzero(present.T)
    found = Memberships(
        groups, members.take(rows), ("individual", "gathering"), label or "the rows"
    )
    return tie_members(Network(gatherings, tables), found, heads, reading)


def _from_presences(network: Network, reading: Reading) -> Network:
    """A row for each individual at each gathering."""
    table = network.edges
    member, group = (
        find_column(table, role, getattr(reading, role)) for role in ("source", "target")
    )
    for name in (member, group):
        table.reject(table.frame[name].isna(), table.frame[name], f"{name!r} is empty", reading)
    frame = table.frame
    # Gatherings are often numbered afresh each day.
    keys = [
        group,
        *(n for n in frame.columns if n not in (member, group) and is_time_column(n, reading)),
    ]
    frame = frame[~frame.duplicated([member, *keys])]
    codes = frame.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    order = np.argsort(codes, kind="stable")
    table.frame = frame.loc[~frame.duplicated(keys), keys]
    found = Memberships(
        codes[order], frame[member].take(order), ("individual", "gathering"), member
    )
    return tie_members(network, found, table.frame[group], reading)
