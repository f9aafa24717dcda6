"""Puts all the times of a graph on one axis: numbers, dates in one zone, or names."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...base import InputError, preview
from ...graph.grids import is_frequency
from ...graph.slicing import Slicing
from ..options import UNITS, Reading
from ..values import names
from ..values.dates import localize
from ..values.times import as_names, sample, unix_unit
from .events import Events

_EXCEL_DAYS_BEFORE_1970 = 25_569


def align_times(events: Events, how: Slicing, reading: Reading) -> None:
    """Convert numbers to dates where that is asked for, and make the other tables follow suit."""
    main = events.data["time"]
    if main.isna().all():
        main = events.data["end"] if events.marks is None else events.marks
    others = [records["time"].dropna() for records in events.records]
    to_dates = None
    if main.dtype.kind in "iuf":
        dated = any(times.dtype.kind == "M" for times in others)
        to_dates = _number_converter(main, events.columns.get("time", ""), how, dated, reading)
    elif reading.unit is not None:
        raise InputError(
            f"unit= is for times that are numbers, not {preview(main.astype(str), 1)}."
        )
    is_dates = to_dates is not None or main.dtype.kind == "M"
    zone = reading.timezone or (main.dt.tz if main.dtype.kind == "M" else None)

    def convert(times: pd.Series) -> pd.Series:
        if isinstance(main.dtype, pd.CategoricalDtype):
            named = as_names(times, main.cat.categories)
            if named.isna().all() and times.notna().any():
                raise _mismatch(main, times)
            return named
        if times.isna().all():
            kind = "M8[us]" if is_dates else np.float64
            times = pd.Series(np.nan, index=times.index).astype(kind)
        if is_dates and times.dtype.kind in "iuf":
            times = (to_dates or _other_converter(main, times, reading))(times)
        if times.dtype.kind not in ("M" if is_dates else "iuf"):
            raise _mismatch(main, times)
        if not is_dates or (times.dt.tz is None and zone is None):
            return times
        if times.dt.tz is not None:
            return times.dt.tz_convert(zone)
        return localize(times, zone, reading)

    for frame in (events.data, *events.records):
        for name in {"time", "end"}.intersection(frame.columns):
            frame[name] = convert(frame[name])
    events.marks = None if events.marks is None else convert(events.marks)
    _start_at_beginning(events)


def _number_converter(
    main: pd.Series, name: str, how: Slicing, dated: bool, reading: Reading
) -> Callable[[pd.Series], pd.Series] | None:
    given = [how.every, how.window, *(how.period if isinstance(how.period, (tuple, list)) else ())]
    wants_dates = dated or reading.timezone is not None or any(map(is_frequency, given))
    if reading.unit is None and _is_yyyymmdd(main) and (wants_dates or how.every is None):
        reading.note(f"times such as {main.dropna().iloc[0]:.0f} are read as year, month and day")
        return lambda times: _from_digits(times, "%Y%m%d")
    if reading.unit is None and _are_day_numbers(main):
        is_date = bool({"date", "datum", "fecha", "datetime"}.intersection(names.words(name)))
        if is_date and wants_dates:
            reading.note(f"the numbers in {name!r} are read as a spreadsheet's days")
            reading.unit = "excel"
        else:
            tell = reading.warn if is_date else reading.note
            tell("if the times are a spreadsheet's day numbers, unit='excel' shows them as dates")
    if reading.unit == "excel":
        reading.unit = "D"
        return lambda times: _from_unix(times - _EXCEL_DAYS_BEFORE_1970, "D", None).dt.round("s")
    unit = reading.unit or unix_unit(main)
    if unit is not None and (reading.unit or wants_dates):
        reading.unit = unit
        zone = reading.timezone or "UTC"
        reading.note(f"times are read as {UNITS[unit]} since 1970 (Unix time), shown in {zone}")
        return lambda times: _from_unix(times, unit, reading.timezone)
    if unit is not None:
        reading.note(f"times look like Unix {UNITS[unit]}; unit={unit!r} shows them as dates")
    elif reading.timezone is not None:
        raise InputError("timezone= needs dates, but the times are numbers. Give their unit= too.")
    elif wants_dates and _is_years(main):
        return lambda times: _from_digits(times, "%Y")
    return None


def _other_converter(
    main: pd.Series, times: pd.Series, reading: Reading
) -> Callable[[pd.Series], pd.Series]:
    """For a node table with numbers beside edges with dates."""
    if _is_years(times) or _is_yyyymmdd(times):
        return lambda values: _from_digits(values, "%Y" if _is_years(times) else "%Y%m%d")
    if unit := unix_unit(times):
        return lambda values: _from_unix(values, unit, "UTC")
    raise _mismatch(main, times)


def _mismatch(main: pd.Series, times: pd.Series) -> InputError:
    ours, theirs = (preview(values.dropna().astype(str), 2) for values in (main, times))
    return InputError(
        f"The node table's times ({theirs}) are not like the edges' ({ours}). Write both the same "
        "way, or give unit= if the numbers are Unix times."
    )


def _are_day_numbers(times: pd.Series) -> bool:
    """From 1954 to 2064, as a spreadsheet counts."""
    return all(2e4 < some.min() <= some.max() < 6e4 for some in (times.head(100), times))


def _is_years(times: pd.Series) -> bool:
    known = times.dropna()
    return bool(known.between(1000, 2200).all() and not (known % 1).any())


def _is_yyyymmdd(times: pd.Series) -> bool:
    some = sample(times).dropna()
    if some.empty or not some.between(19000101, 21001231).all() or (some % 1).any():
        return False
    return not _from_digits(times.dropna().drop_duplicates(), "%Y%m%d").hasnans


def _from_digits(times: pd.Series, pattern: str) -> pd.Series:
    codes, distinct = pd.factorize(times)
    dates = pd.to_datetime(distinct.astype(np.int64).astype(str), format=pattern, errors="coerce")
    return pd.Series(dates.array.take(codes, allow_fill=True), index=times.index)


def _from_unix(times: pd.Series, unit: str, zone: Any) -> pd.Series:
    finest = "ns" if unit == "ns" else "us"
    scale = pd.Timedelta(1, unit) // pd.Timedelta(1, finest)
    largest = max(abs(float(times.min())), abs(float(times.max())))
    if largest * scale > (9e18 if unit == "ns" else 2.5e17):
        raise InputError(
            f"With unit={unit!r}, the time {largest:.0f} is past the year 9999. Try a finer unit."
        )
    ticks = times.to_numpy() * scale
    if ticks.dtype.kind == "f":
        missing = np.isnan(ticks)
        ticks = np.rint(np.where(missing, 0, ticks)).astype(np.int64)
        ticks[missing] = pd.NaT.value
    dates = pd.Series(ticks.view(f"M8[{finest}]"), index=times.index, copy=False)
    return dates if zone is None else dates.dt.tz_localize("UTC").dt.tz_convert(zone)


def _start_at_beginning(events: Events) -> None:
    """What has no start has been there since the first time that anything names."""
    frames = [events.data, *events.records]
    if not any(frame["time"].hasnans for frame in frames):
        return
    columns = [frame[name] for frame in frames for name in ("time", "end") if name in frame]
    columns += [] if events.marks is None else [events.marks]
    first = min(column.min() for column in columns if column.notna().any())
    for frame in frames:
        if isinstance(frame["time"].dtype, pd.CategoricalDtype):
            first = frame["time"].cat.categories[0]
        times = frame["time"].fillna(first)
        frame["time"] = (
            times.astype(np.int64)
            if isinstance(first, np.integer) and not (times % 1).any()
            else times
        )
