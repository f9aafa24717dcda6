"""The labels of times on screen and in sentences, and finding a snapshot by such a label."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, counted, preview
from .labels import in_zone, time_labels

_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_UNITS = {"year": 365.25 * _DAY, "month": 30.44 * _DAY, "day": _DAY, "hour": _HOUR, "minute": 60}
# From 1980 to 2100. Smaller numbers are as likely to be anything else.
_UNIX_SECONDS = 315_532_800, 4_102_444_800
_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_SHORTEST_NIGHT = 6 * _HOUR
_EPOCH = pd.Timestamp(0)


class ShownTimes(NamedTuple):
    labels: list[str]
    preposition: str
    """The word before a label in a sentence: in 2004, on day 2, at 2004-05-01 09:00."""
    prefix: str = ""
    """What a bare number needs before it, so that nobody takes it for an amount."""
    note: str = ""
    """What the numbers were taken for, if that was a guess."""
    seconds: NDArray[np.float64] | None = None
    """Each time in seconds, where the unit is known."""

    @property
    def from_zero(self) -> bool:
        """Whether the labels count days, and name no date."""
        return self.seconds is not None and self.labels[0].startswith("day")


def shown_times(times: pd.Index) -> ShownTimes:
    """Unix times read as dates, and seconds from zero as days and hours."""
    if isinstance(times, pd.DatetimeIndex):
        seconds = (times.tz_localize(None) - _EPOCH).total_seconds().to_numpy()
        monthly = len(times) > 1 and (times.day == 1).all() and not (seconds % _DAY).any()
        # Dates that start with 1970 were made from a count that starts at zero.
        counts = 0 <= seconds.min() < 31 * _DAY and seconds.max() < 730 * _DAY and not monthly
        labels = _day_labels(seconds) if counts else time_labels(times)
        return _of_clock(labels, seconds) or _of_clock(time_labels(times), seconds) or _plain(times)
    if times.dtype.kind not in "iuf":
        return _plain(times)
    values = times.to_numpy(np.float64)
    if 1000 <= values.min() <= values.max() <= 2200:
        return _plain(times)
    return (
        _of_unix_times(values)
        or _of_seconds_from_zero(values)
        or ShownTimes(time_labels(times), "at", "time ")
    )


def skipped_stretches(times: pd.Index) -> list[tuple[int, str]]:
    """Each snapshot that follows a longer step than usual, and how much time was passed over."""
    seconds = shown_times(times).seconds
    if len(times) < 3 or (seconds is None and times.dtype.kind not in "iuf"):
        return []
    steps = np.diff(times.to_numpy(np.float64) if seconds is None else seconds)
    usual = np.quantile(steps, 0.25, method="lower")
    if usual <= 0:
        return []
    return [
        (i + 1, _duration(gap) if seconds is not None else counted(round(gap / usual), "step"))
        for i, gap in enumerate((steps - usual).tolist())
        if gap > 0.75 * usual
    ]


def snapshot_at(times: pd.Index, time: Any, name: str, ends: pd.Index | None = None) -> int:
    """The position of a time or of its label; given `ends`, also of a moment within a window."""
    if pd.api.types.is_list_like(time) and not (isinstance(time, tuple) and time in times):
        if len(time) != 1:
            raise InputError(f"{name} must be one snapshot, not {len(time)}.")
        (time,) = time
    shown = shown_times(times)
    if isinstance(time, str):
        for labels in (shown.labels, time_labels(times)):
            if (text := time.removeprefix(shown.prefix)) in labels:
                return labels.index(text)
    moment = _comparable(times, time, name)
    position = int(times.get_indexer(pd.Index([moment], tupleize_cols=False))[0])
    if position < 0 and ends is not None and moment is not None:
        position = int(np.flatnonzero((times <= moment) & (moment < ends)).max(initial=-1))
    if position < 0:
        raise InputError(
            f"{name} names an unknown snapshot: {time!r}. They look like "
            f"{preview(shown.labels, 3)}, and the last is {shown.labels[-1]!r}."
        )
    return position


def _comparable(times: pd.Index, time: Any, name: str) -> Any:
    """`time` as a value of the same kind as `times`, or None."""
    is_number = isinstance(time, int | float | np.number) and not isinstance(time, bool)
    if not isinstance(times, pd.DatetimeIndex):
        return time if is_number or times.dtype.kind not in "iuf" else None
    try:
        dates = pd.DatetimeIndex([None if is_number else time])
    except (ValueError, TypeError):
        return None
    return None if dates.hasnans else in_zone(dates, times.tz, name)[0]


def _plain(times: pd.Index) -> ShownTimes:
    return ShownTimes(time_labels(times), "in")


def _of_clock(labels: list[str], seconds: NDArray[np.float64], note: str = "") -> ShownTimes | None:
    """None if the labels do not tell the snapshots apart."""
    if len(set(labels)) < len(labels):
        return None
    first = labels[len(labels) // 2]
    is_day = first.count("-") == 2 or first.startswith("day")
    return ShownTimes(labels, "at" if ":" in first else "on" if is_day else "in", "", note, seconds)


def _of_unix_times(values: NDArray[np.float64]) -> ShownTimes | None:
    # 2024030114 is more likely an hour of 1 March 2024 than a second in 2034.
    if 19e8 < values.min() <= values.max() < 21e8:
        digits = [f"{value:.0f}" for value in values]
        if pd.to_datetime(digits, format="%Y%m%d%H", errors="coerce").notna().all():
            return None
    for unit, scale in _PER_SECOND.items():
        seconds = values / scale
        plausible = (_UNIX_SECONDS[0] <= seconds) & (seconds <= _UNIX_SECONDS[1])
        if plausible.mean() >= 0.9:
            dates = pd.to_datetime(_rounded(seconds[plausible]), unit="s").round("us")
            labels = np.array(time_labels(pd.Index(values)), dtype=object)
            labels[plausible] = time_labels(dates)
            note = f"The times look like Unix {unit}, so they are shown as dates in UTC."
            return _of_clock(labels.tolist(), seconds, note)
    return None


def _of_seconds_from_zero(values: NDArray[np.float64]) -> ShownTimes | None:
    """Labels for numbers that count seconds from zero.

    Numbers are taken for seconds if their steps are round clock intervals, or if they have a gap
    every night.
    """
    if len(values) < 2 or not 0 <= values.min() < 31 * _DAY:
        return None
    steps = np.diff(values)
    step = 0 if (values % 1).any() else np.gcd.reduce(steps.astype(np.int64))
    # Steps such as 600 or 1,200 are round numbers in any unit.
    on_the_clock = step > 0 and step % 900 == 0 and (_DAY % step == 0 or step % _DAY == 0)
    hours = np.sort(values % _DAY)
    night = np.diff(hours, append=hours[0] + _DAY).max()
    regular = len(values) >= 12 and np.isclose(steps, steps.min()).mean() >= 0.5
    rests = np.ptp(values) > _DAY and night >= max(_SHORTEST_NIGHT, steps.min() + _HOUR)
    if not on_the_clock and not (regular and rests):
        return None
    note = "The times look like seconds from zero, so they are shown as days and hours."
    return _of_clock(_day_labels(values), values, note)


def _rounded(seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Without the detail that steps of this length make needless."""
    step = np.diff(seconds).min(initial=np.inf)
    unit = _DAY if 3 * _DAY <= step < np.inf else _MINUTE if step >= 3 * _MINUTE else None
    return seconds if unit is None else seconds // unit * unit


def _day_labels(seconds: NDArray[np.float64]) -> list[str]:
    days, rest = np.divmod(_rounded(seconds), _DAY)
    if not rest.any():
        return [f"day {day + 1:.0f}" for day in days]
    clocks = pd.to_datetime(rest, unit="s").strftime("%H:%M:%S" if (rest % 60).any() else "%H:%M")
    return [f"day {day + 1:.0f}, {clock}" for day, clock in zip(days, clocks, strict=True)]


def _duration(seconds: float) -> str:
    for unit, length in _UNITS.items():
        count = seconds / length
        if count >= 1.75 or abs(count - 1) < 0.1:
            return counted(round(count), unit)
    return f"{seconds:.3g} seconds"
