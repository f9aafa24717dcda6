"""The default snapshots, for when neither `every` nor `snapshots` is given."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .grids import Axis, Ticks, regular_grid
from .spans import Spans, covered_runs

_FEW_TIMES = 64
# More distinct times than that are still snapshots, such as years, if each is well filled.
_FEW_FULL_TIMES, _FULL = 200, 20
# Dates a week or more apart have been put into bins already.
_FEW_BINNED_DATES = 1000
_MOST_WINDOWS = 50
_SAMPLE = 50_000
_DAY = 86_400
# Round lengths of time with their seconds, longest first.
_ROUND_DATES = {
    **{f"{years}YS": years * 365 * _DAY for years in (100, 50, 25, 10, 5, 2, 1)},
    "1QS": 90 * _DAY,
    "1MS": 30 * _DAY,
    "2W": 14 * _DAY,
    "1W": 7 * _DAY,
    "1D": _DAY,
    **{f"{hours}h": hours * 3600 for hours in (12, 6, 3, 2, 1)},
    **{f"{minutes}min": minutes * 60 for minutes in (30, 15, 10, 5, 2, 1)},
    **{f"{seconds}s": seconds for seconds in (30, 15, 10, 5, 2, 1)},
    **{f"{count}ms": count / 1e3 for count in (500, 200, 100, 50, 20, 10, 5, 2, 1)},
    **{f"{count}us": count / 1e6 for count in (500, 200, 100, 50, 20, 10, 5, 2, 1)},
}


def distinct_if_few(spans: Spans, axis: Axis) -> Ticks | None:
    """The distinct times, if they are few enough to be a snapshot each."""
    moments = spans.moments
    if len(pd.unique(moments[:: len(moments) // _SAMPLE + 1])) > _FEW_BINNED_DATES:
        return None
    distinct = np.sort(pd.unique(moments))
    if len(distinct) <= _FEW_TIMES:
        return distinct
    is_binned = axis.unit and np.diff(distinct).min() > axis.span(pd.Timedelta(days=6))
    most = _FEW_BINNED_DATES if is_binned else _FEW_FULL_TIMES
    return distinct if len(distinct) <= min(most, len(spans.starts) // _FULL) else None


def round_width(spans: Spans, axis: Axis, keep_empty: bool, most: int = _MOST_WINDOWS) -> Any:
    """The finest round width that makes no more than `most` snapshots."""
    low, high = spans.extent
    if len(spans.starts) > _SAMPLE:
        some = spans.take(slice(None, None, len(spans.starts) // _SAMPLE + 1))
        # If most rows share a few times, a sample says nothing of the rest.
        if len(pd.unique(some.starts)) > most:
            spans = some
    widths = _round_widths(float(high) - float(low), axis, spans.starts.dtype.kind == "i")
    chosen = widths[0]
    for width in widths[1:]:
        grid = regular_grid(width, axis, low, high)
        first, last = spans.on(grid)
        starts, stops = covered_runs(first, last)
        span = np.ptp(grid.index(np.array([low, high]))) + 1
        if (span if keep_empty else (stops - starts).sum()) > most:
            break
        chosen = width
    return chosen


def _round_widths(span: float, axis: Axis, whole: bool) -> list[Any]:
    if axis.unit is not None:
        seconds = span / axis.span(pd.Timedelta(seconds=1))
        return [name for name, length in _ROUND_DATES.items() if length <= seconds] or ["1us"]
    top = math.floor(math.log10(span)) - 1
    powers = range(top, -1 if whole and top >= 0 else top - 9, -1)
    return [
        digit * 10**power if power >= 0 else float(f"{digit}e{power}")
        for power in powers
        for digit in (5, 2, 1)
    ]
