"""Which columns hold the time and the end, by their names and what they hold."""

from itertools import permutations
from typing import Any

import pandas as pd

from ...base import InputError
from ..tables import Table
from ..values import ids, names
from ..values.end_names import are_start_and_end, names_a_measure
from ..values.times import glance, kind_of, sample, unix_unit
from .evidence import is_flag, is_measure


def time_column(table: Table, columns: list[str], has_end: bool = False) -> Any:
    """The column of times by its name; a list if it is in parts, such as a date and an hour."""
    frame = table.frame
    plain = {names.plain(name): name for name in reversed(columns)}
    columns = [name for name in columns if not _is_bound(table, name, names.END)]
    starts = [name for name in columns if _is_bound(table, name, names.START)]
    exact = [name for name in columns if names.plain(name) in names.TIME]
    partly = [
        n for n in columns if names.TIME_WORDS.intersection(names.words(n)) and n not in exact
    ]
    periods = [name for name in partly if "".join(names.gist(name)) in names.PERIOD]
    dated = [name for name in partly if holds_moments(frame[name]) and name not in periods]
    counted_times = [
        n for n in partly if "".join(names.gist(n)) in names.TIME and kind_of(frame[n]) == "number"
    ]
    # A date written in digits, such as tourney_date, is a better time than the name of a round.
    if all(kind_of(frame[name]) == "text" for name in periods):
        dated = dated or [n for n in partly if _holds_digit_dates(frame[n])]
    tiers = [starts if has_end else [], exact, starts, dated, periods, counted_times]
    found = next(filter(None, tiers), [])
    if found and not has_end and all(_is_constant(frame[name]) for name in found):
        # The date of a session, say, beside the step within it.
        varying = ([name for name in tier if not _is_constant(frame[name])] for tier in tiers)
        is_in_parts = {"year", "month"} <= plain.keys() and found == periods
        found = found if is_in_parts else next(filter(None, varying), found)
    clocks = [name for name in exact + partly if kind_of(frame[name]) == "clock"]
    dates = [name for name in exact + partly if holds_dates(frame[name])]
    if len(clocks) == len(dates) == 1:
        return [dates[0], clocks[0]]
    if found == periods and {"year", "month"} <= plain.keys():
        parts = [plain[part] for part in ("year", "month", "day") if part in plain]
        if all(kind_of(frame[part]) == "number" for part in parts):
            return parts
    return only_time(found, table)


def departure_column(table: Table, columns: list[str]) -> str | None:
    """The first of a trip's two times, such as pickup_time beside dropoff_time."""
    dates = [name for name in columns[:100] if holds_dates(table.frame[name])]
    pairs = [pair for pair in permutations(dates, 2) if are_start_and_end(*pair)]
    return pairs[0][0] if len(pairs) == 1 else None


def likely_times(frame: pd.DataFrame) -> list[str]:
    """The columns with no telling name that could be the time, the likeliest first."""
    table, found = Table(frame), {}
    for name, values in frame.items():
        kind = kind_of(values)
        if name in ("index", "Unnamed: 0", "column_1") and kind == "number":
            continue
        if kind in ("date", "clock") or holds_moments(values):
            found[name] = 0
        elif names.TIME_WORDS.intersection(names.words(name)) or name in ("gathering", "relation"):
            found[name] = 1
        elif kind == "number" and not is_flag(values) and "id" not in names.words(name):
            is_sorted = values.is_monotonic_increasing
            if not names_a_measure(name) and (is_sorted or not is_measure(table, name)):
                found[name] = 2 if is_sorted else 3
    return sorted(found, key=found.__getitem__)


def _holds_digit_dates(values: pd.Series) -> bool:
    return (
        bool(ids.keys(glance(values).dropna()).str.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d").all())
        and values.notna().any()
    )


def _is_constant(values: pd.Series) -> bool:
    return glance(values).nunique() == 1 and values.nunique() == 1


def only_time(found: list[str], table: Table) -> str | None:
    if not all(_equivalent(table, found[0], other) for other in found[1:]):
        options = " or ".join(f"time={name!r}" for name in found)
        raise InputError(f"More than one column of {table.name} could be the time. Give {options}.")
    return max(found, key=lambda name: holds_dates(table.frame[name]), default=None)


def _is_bound(table: Table, name: str, bounds: frozenset[str]) -> bool:
    """Whether the column is a start or an end in time: "end", "valid_to", but not "end_station"."""
    rest = [word for word in names.words(name) if word not in names.TIME_WORDS]
    joined = names.plain(name).removesuffix("time").removesuffix("date")
    named = joined in bounds or (len(rest) == 1 and rest[0].removesuffix("ed") in bounds)
    if not named or kind_of(table.frame[name]) == "text":
        return False
    # "first" and "to" are also the names of flags.
    is_vague = names.plain(name) in ("from", "to", "first", "last")
    return not (is_vague and kind_of(table.frame[name]) == "number" and is_flag(table.frame[name]))


def end_column(table: Table, columns: list[str]) -> str | None:
    return next((name for name in columns if _is_bound(table, name, names.END)), None)


def holds_dates(values: pd.Series) -> bool:
    return kind_of(values) == "date"


def holds_moments(values: pd.Series) -> bool:
    """Whether the values are dates or Unix times."""
    if kind_of(values) == "number":
        return unix_unit(pd.to_numeric(glance(values), errors="coerce")) is not None
    return holds_dates(values)


def _equivalent(table: Table, first: str, second: str) -> bool:
    """Whether two columns are the same thing under different names, such as ids and names."""
    both = sample(table.frame[[first, second]], 100_000).astype(str).drop_duplicates()
    return bool(both[first].is_unique and both[second].is_unique)
