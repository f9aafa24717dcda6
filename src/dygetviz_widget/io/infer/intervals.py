"""Columns of times and of ends, with every bad row reported."""

from typing import Any

import pandas as pd

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from ..values import ids
from ..values.numbers import TEXT, is_blank
from ..values.times import NO_END, as_names, to_times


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


def _joined(table: Table, parts: list[str], reading: Reading) -> pd.Series:
    """A date and a time of day, or a year, a month and perhaps a day, as one text."""
    columns = [pd.Series(ids.keys(table.frame[part]), index=table.frame.index) for part in parts]
    if len(columns) == 2 and columns[1].str.contains(":").any():
        joined = columns[0].str.removesuffix(" 00:00:00") + " " + columns[1]
    else:
        joined = columns[0].str.cat(columns[1:], sep="-")
    return joined.rename(" ".join(parts))
