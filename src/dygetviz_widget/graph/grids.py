"""Ways to divide a time axis into numbered windows."""

import re
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from numbers import Real
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.tseries import offsets
from pandas.tseries.frequencies import to_offset

from ..base import InputError, check_number

Ticks = NDArray[Any]
"""Times as plain numbers; dates as whole steps of their unit since 1970 in UTC."""

_SPELLINGS = {
    "s": "S sec second",
    "min": "T minute",
    "h": "H hr hour hourly",
    "D": "d day daily",
    "W": "w wk week weekly",
    "MS": "M mo month monthly",
    "QS": "Q q quarter quarterly",
    "YS": "Y y A AS yr year yearly annual",
}
_ALIASES = {word: alias for alias, words in _SPELLINGS.items() for word in words.split()}
_NAMED_BY_LAST_DAY = (
    offsets.Week,
    offsets.MonthEnd,
    offsets.QuarterEnd,
    offsets.YearEnd,
    offsets.BusinessMonthEnd,
    offsets.BQuarterEnd,
    offsets.BYearEnd,
)
_NAMED_BY_FIRST_DAY = (offsets.MonthBegin, offsets.QuarterBegin, offsets.YearBegin)
_OTHER_CALENDARS = (
    offsets.SemiMonthBegin,
    offsets.BusinessDay,
    offsets.BusinessMonthBegin,
    offsets.BQuarterBegin,
    offsets.BYearBegin,
)
# Adding nanoseconds would switch a date to nanosecond resolution, which reaches back only to 1677.
_HOUR, _DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1).as_unit("s")


@dataclass(frozen=True)
class Axis:
    """Converts between the user's times and ticks. `unit` is None for numbers."""

    unit: str | None = None
    zone: Any = None

    @classmethod
    def of(cls, times: Any) -> "Axis":
        if times.dtype.kind != "M":
            return cls()
        dates = times.array
        return cls("ns" if dates.unit == "ns" else "us", dates.tz)

    def ticks(self, times: Any) -> Ticks:
        if self.unit is None:
            return np.asarray(times)
        dates = pd.DatetimeIndex(times, copy=False)
        return (dates if dates.unit == self.unit else dates.as_unit(self.unit)).asi8

    def times(self, ticks: Ticks) -> pd.Index:
        if self.unit is None:
            return pd.Index(ticks)
        dates = pd.DatetimeIndex(np.asarray(ticks, dtype=np.int64).view(f"M8[{self.unit}]"))
        return dates if self.zone is None else dates.tz_localize("UTC").tz_convert(self.zone)

    def to_wall(self, ticks: Ticks) -> Ticks:
        """What the local clock shows."""
        return ticks if self.zone is None else self.times(ticks).tz_localize(None).asi8

    def from_wall(self, ticks: Ticks) -> Ticks:
        """The first moment at which the local clock has reached each reading."""
        if self.zone is None:
            return ticks
        wall, summer = Axis(self.unit).times(ticks), np.ones(len(ticks), dtype=bool)
        return wall.tz_localize(self.zone, ambiguous=summer, nonexistent="shift_forward").asi8

    def span(self, length: pd.Timedelta) -> int:
        return int(length // pd.Timedelta(1, self.unit))


class Grid(Protocol):
    def index(self, ticks: Ticks) -> NDArray[np.int64]:
        """The number of the window that holds each time."""

    def edge(self, numbers: NDArray[np.int64]) -> Ticks:
        """Where each window starts."""


@dataclass(frozen=True)
class IntegerGrid:
    width: int
    origin: int = 0

    def index(self, ticks: Ticks) -> NDArray[np.int64]:
        if ticks.dtype.kind == "f":
            ticks = np.floor(ticks).astype(np.int64)
        numbers = np.subtract(ticks, self.origin, dtype=np.int64)
        numbers //= self.width
        return numbers

    def edge(self, numbers: NDArray[np.int64]) -> Ticks:
        return numbers * self.width + self.origin


@dataclass(frozen=True)
class DecimalGrid:
    """Edges are the decimals as written, so that 0.3 starts a window of width 0.1."""

    width: Fraction

    def index(self, ticks: Ticks) -> NDArray[np.int64]:
        near = np.rint(ticks / float(self.width)).astype(np.int64)
        return near - (self.edge(near) > ticks)

    def edge(self, numbers: NDArray[np.int64]) -> Ticks:
        return numbers * float(self.width.numerator) / float(self.width.denominator)


@dataclass(frozen=True)
class ListedGrid:
    edges: Ticks

    def index(self, ticks: Ticks) -> NDArray[np.int64]:
        return np.searchsorted(self.edges, ticks, side="right") - 1

    def edge(self, numbers: NDArray[np.int64]) -> Ticks:
        return self.edges[numbers]


@dataclass(frozen=True)
class LocalTimeGrid:
    """A grid on the local clock, whose days have 23 or 25 hours when the clocks change."""

    grid: Grid
    axis: Axis

    def index(self, ticks: Ticks) -> NDArray[np.int64]:
        return self.grid.index(self.axis.to_wall(ticks))

    def edge(self, numbers: NDArray[np.int64]) -> Ticks:
        return self.axis.from_wall(self.grid.edge(numbers))


def is_frequency(value: object) -> bool:
    return isinstance(value, (str, timedelta, np.timedelta64, offsets.BaseOffset))


def frequency(name: str, value: Any) -> Any:
    """A Timedelta, or a calendar offset. Takes old and plain spellings too: "1M", "2 weeks"."""
    spelled = value
    if isinstance(value, str) and (match := re.fullmatch(r"\s*([\d.]*)\s*([A-Za-z]+)\s*", value)):
        count, word = match.groups()
        if word == "m":
            raise InputError(f"{name}={value!r} is ambiguous: write '{count}min' or '{count}MS'.")
        plain = word.lower().removesuffix("s") if len(word) > 2 else word
        spelled = count + _ALIASES.get(plain, "min" if plain == "min" else word)
    try:
        offset = to_offset(pd.Timedelta(value) if isinstance(value, np.timedelta64) else spelled)
    except (ValueError, TypeError, OverflowError):
        offset = None
    if type(offset) is pd.DateOffset and len(offset.kwds) == 1:
        ((word, count),) = offset.kwds.items()
        return frequency(name, f"{count * offset.n} {word}")
    if offset is not None and offset.n > 0:
        if isinstance(offset, (offsets.Tick, offsets.Day)):
            return pd.Timedelta(offset.nanos)
        if isinstance(offset, _NAMED_BY_LAST_DAY + _NAMED_BY_FIRST_DAY + _OTHER_CALENDARS):
            return offset
    raise InputError(
        f"{name}={value!r} is not a length of time. "
        "Use a number, or a frequency such as '15min', '1h', '1D', '1W', '1MS' or '1YS'."
    )


def regular_grid(every: Any, axis: Axis, low: Any, high: Any) -> Grid:
    """Windows of length `every` that cover the ticks from `low` to `high`."""
    if axis.unit is None:
        width = exact("every", every)
        if max(abs(float(low)), abs(float(high))) / width > 2**62 and width != 1:
            raise InputError(f"every={every!r} is far too small for times as large as {high}.")
        return IntegerGrid(int(width)) if width.denominator == 1 else DecimalGrid(width)
    step, plain = _date_step("every", every), Axis(axis.unit)
    first, last = plain.times(axis.to_wall(np.array([low, high]))).as_unit("us")
    midnight = first.normalize()
    if isinstance(step, pd.Timedelta):
        ticks, origin = axis.span(step), plain.ticks([midnight])
        if ticks < 1:
            raise InputError(f"every={every!r} is finer than the times are. Use a longer one.")
        if _follows_clock(step):
            return LocalTimeGrid(IntegerGrid(ticks, int(origin[0])), axis)
        return IntegerGrid(ticks, int(axis.from_wall(origin)[0]))
    if isinstance(step, offsets.Week) and step.weekday is not None:
        # pandas names a week by its last day.
        start = midnight - _DAY * ((midnight.weekday() - step.weekday - 1) % 7)
        return LocalTimeGrid(
            IntegerGrid(axis.span(_DAY * 7 * step.n), int(plain.ticks([start])[0])), axis
        )
    shift = _DAY if isinstance(step, _NAMED_BY_LAST_DAY) else _DAY * 0
    try:
        if (last + step).year > 9999:
            raise OverflowError
        start = step.base.rollback(midnight - shift)
        edges = plain.ticks(pd.date_range(start, last.normalize() + step, freq=step) + shift)
    except (ValueError, OverflowError) as error:
        raise InputError(f"every={every!r} runs past the end of the calendar.") from error
    return ListedGrid(axis.from_wall(edges))


def window_ends(starts: Ticks, window: Any, every: Any, axis: Axis) -> Ticks:
    """Where windows of this length end, which start `every` so often."""
    if axis.unit is None:
        length = exact("window", window)
        if length.denominator == 1 and starts.dtype.kind == "i":
            return starts + int(length)
        return np.array([float(Fraction(str(start)) + length) for start in starts])
    step = _date_step("window", window)
    stride = _date_step("every", every)
    # If window starts ignore daylight saving time, their ends have to ignore it too.
    is_steady = isinstance(stride, pd.Timedelta) and not _follows_clock(stride)
    if isinstance(step, pd.Timedelta) and (not _follows_clock(step) or (is_steady and step < _DAY)):
        return starts + axis.span(step)
    if isinstance(step, offsets.Week):
        step = _DAY * 7 * step.n
    elif isinstance(step, _NAMED_BY_LAST_DAY + _NAMED_BY_FIRST_DAY):
        step = pd.DateOffset(
            months=step.n * {"M": 1, "Q": 3, "Y": 12}[step.rule_code.lstrip("B")[0]]
        )
    elif isinstance(step, pd.Timedelta):
        step = step.as_unit(axis.unit)
    plain = Axis(axis.unit)
    ends = axis.from_wall(plain.ticks(plain.times(axis.to_wall(starts)) + step))
    # A window that starts in the repeated hour must not end before the one ahead of it.
    return np.maximum.accumulate(ends)


def exact(name: str, value: Any) -> Fraction:
    """A length on a numeric axis, as the decimal that was written."""
    if is_frequency(value):
        raise InputError(
            f"{name}={value!r} needs dates, but the times are plain numbers. Give a number in "
            f"their own unit, such as {name}=86400, or say what they count, such as unit='s'."
        )
    check_number(name, value, 0, 2**62, strict=True)
    return Fraction(str(value))


def _date_step(name: str, value: Any) -> Any:
    if isinstance(value, Real) and not is_frequency(value):
        raise InputError(
            f"{name}={value!r} has no unit, and the times are dates. "
            f"Write, for example, {name}='{value}D' for days or {name}='{value}s' for seconds."
        )
    return frequency(name, value)


def _follows_clock(step: pd.Timedelta) -> bool:
    """Whole days, and the 2, 3, 4, 6, 8 and 12 hours that divide one."""
    return not step % _DAY or (step > _HOUR and not step % _HOUR and not _DAY % step)
