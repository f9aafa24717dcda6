"""Cutting continuous time into snapshots.

Windows and intervals include their start and not their end. An interval of no length is an instant.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_count, counted
from .grids import Axis, Grid, ListedGrid, Ticks, regular_grid, window_ends
from .spans import Spans, blocks, covered, moments
from .widths import distinct_if_few, round_width


@dataclass(frozen=True)
class Slicing:
    """How to cut; `dv.read` describes each field."""

    every: Any = None
    snapshots: Any = None
    window: Any = None
    cumulative: bool = False
    keep_empty: bool = False
    period: Any = None

    def __post_init__(self) -> None:
        if self.every is not None and self.snapshots is not None:
            raise InputError("Give every= (a width) or snapshots= (a count), not both.")
        if self.window is not None and self.cumulative:
            raise InputError("Give window= (sliding) or cumulative=True (growing), not both.")
        if self.window is not None and self.every is None:
            raise InputError("window= is a sliding window's length. Give its step too, as every=.")


class Slices(NamedTuple):
    times: pd.Index
    ends: pd.Index | None
    first: NDArray[np.int32]
    last: NDArray[np.int32]
    notes: tuple[str, ...] = ()


def slice_times(
    times: pd.Series,
    ends: pd.Series | None,
    how: Slicing,
    marks: pd.Index | None = None,
    check_size: Callable[[int], None] = lambda count: None,
) -> Slices:
    """The snapshots of events at `times`, which last until `ends` (for ever, where it is missing).

    `marks` are times at which the data has a snapshot of its own, with or without events.
    `check_size` sees the number of snapshots before they are made, and may refuse it.
    """
    if isinstance(times.dtype, pd.CategoricalDtype):
        return _slice_labels(times, ends, how, check_size)
    axis = Axis.of(times)
    spans = Spans.of(times, ends, marks, axis)
    spans, inside = spans.within(*_period(how, axis))
    if not len(spans.starts):
        raise InputError(
            f"No event lies in the period asked for: times run from {times.min()} to {times.max()}."
        )

    grid, is_windows, notes = _choose_grid(spans, how, axis, marks is not None, check_size)
    first, last = spans.on(grid)
    if how.window is not None:
        numbers = _all_numbers(first, last, check_size)
        starts = grid.edge(numbers)
        first, last = spans.overlapping(starts, window_ends(starts, how.window, how.every, axis))
        first, last = first + numbers[0], last + numbers[0]
    if how.keep_empty and pd.api.types.is_list_like(how.snapshots):
        kept = np.arange(len(how.snapshots))
    elif how.keep_empty:
        kept = numbers if how.window is not None else _all_numbers(first, last, check_size)
    else:
        kept = covered(first, last, check_size)
    if not len(kept):
        raise InputError(f"No event falls in any window. Make window={how.window!r} longer.")

    first, last = _renumber(kept, first, last)
    if how.cumulative:
        last = np.full_like(first, len(kept) - 1)
    if inside is not None:
        first, last = _scatter(first, inside, 0), _scatter(last, inside, -1)
    starts, stops = grid.edge(kept), None
    if how.window is not None:
        stops = window_ends(starts, how.window, how.every, axis)
    elif is_windows:
        stops = grid.edge(kept + 1)
    first, last = first[: len(times)], last[: len(times)]
    return Slices(
        axis.times(starts).rename("time"),
        None if stops is None else axis.times(stops),
        first,
        last,
        (*notes, *_describe(how, ends, int((last < first).sum()))),
    )


def _period(how: Slicing, axis: Axis) -> tuple[Any, Any]:
    """The ticks outside which events are in no snapshot; None is no bound."""
    period = (None, None) if how.period is None else how.period
    if not isinstance(period, (tuple, list)) or len(period) != 2:
        raise InputError(f"period must be (start, stop), either of them None; got {period!r}.")
    low, high = (None if time is None else moments("period", [time], axis)[0] for time in period)
    if pd.api.types.is_list_like(how.snapshots):
        first = moments("snapshots", how.snapshots, axis)[0]
        low = first if low is None else max(low, first)
    return low, high


def _choose_grid(
    spans: Spans, how: Slicing, axis: Axis, marked: bool, check_size: Callable[[int], None]
) -> tuple[Grid, bool, list[str]]:
    """The grid, whether its cells are windows and not instants, and what to say of it."""
    low, high = spans.extent
    if how.every is not None:
        return regular_grid(how.every, axis, low, high), True, []
    if pd.api.types.is_list_like(how.snapshots):
        starts = moments("snapshots", how.snapshots, axis)
        check_size(len(starts))
        return ListedGrid(np.r_[starts, _just_after(max(high, starts[-1]))]), True, []
    if how.snapshots is not None:
        count = check_count("snapshots", how.snapshots)
        check_size(count)
        return ListedGrid(_equal_edges(low, high, count, axis)), True, []
    distinct = np.unique(spans.moments) if marked else distinct_if_few(spans, axis)
    if distinct is not None:
        return ListedGrid(distinct), False, []
    every = round_width(spans, axis, how.keep_empty)
    note = f"cut with every={every!r}, a round width; give every= or snapshots= for another"
    return regular_grid(every, axis, low, high), True, [note]


def _equal_edges(low: Any, high: Any, count: int, axis: Axis) -> Ticks:
    if axis.unit is None and max(abs(low), abs(high)) < 2**53:
        edges = np.linspace(low, high, count + 1)
        return np.r_[edges[:-1], _just_after(edges[-1])]
    low, high = int(low), int(high)
    # Whole seconds make labels that can be read, and move the edges of long windows by little.
    second = axis.span(pd.Timedelta(seconds=1)) if axis.unit else 1
    step = second if high - low > 600 * second * count else 1
    starts = [(low + (high - low) * i // count) // step * step for i in range(count)]
    return np.array([*starts, high + 1])


def _just_after(tick: Any) -> Any:
    return np.nextafter(tick, np.inf) if isinstance(tick, float) else tick + 1


def _all_numbers(first: Ticks, last: Ticks, check_size: Callable[[int], None]) -> Ticks:
    check_size(int(last.max()) - int(first.min()) + 1)
    return np.arange(first.min(), last.max() + 1)


def _renumber(kept: Ticks, first: Ticks, last: Ticks) -> tuple[Ticks, Ticks]:
    """From numbers on the grid to positions among the windows that are kept."""
    if first is last and kept[-1] - kept[0] < max(len(first), 2**16):
        positions = np.zeros(kept[-1] - kept[0] + 1, dtype=np.int32)
        positions[kept - kept[0]] = np.arange(len(kept))
        same = np.empty(len(first), dtype=np.int32)
        for block in blocks(len(first)):
            same[block] = positions[first[block] - kept[0]]
        return same, same
    return (
        np.searchsorted(kept, first).astype(np.int32),
        (np.searchsorted(kept, last, side="right") - 1).astype(np.int32),
    )


def _scatter(values: Ticks, inside: NDArray[np.bool_], fill: int) -> Ticks:
    spread = np.full(len(inside), fill, dtype=np.int32)
    spread[inside] = values
    return spread


def _slice_labels(
    times: pd.Series, ends: pd.Series | None, how: Slicing, check_size: Callable[[int], None]
) -> Slices:
    """Named times, such as "spring", are a snapshot each, in the order of their categories."""
    labels = pd.Index(times.cat.categories, name="time")
    if any(option is not None for option in (how.every, how.snapshots, how.period)):
        raise InputError(
            f"The times are names, such as {labels[0]!r}, so each is one snapshot. Leave out "
            "every=, snapshots= and period=, or give time_format= if they are dates."
        )
    check_size(len(labels))
    first = times.cat.codes.to_numpy(dtype=np.int32)
    last = first
    if ends is not None:
        stops = ends.cat.codes.to_numpy(dtype=np.int32)
        last = np.where(stops < 0, len(labels) - 1, np.maximum(first, stops - 1))
    if how.cumulative:
        last = np.full_like(first, len(labels) - 1)
    return Slices(labels, None, first, last, tuple(_describe(how, ends, 0)))


def _describe(how: Slicing, ends: pd.Series | None, outside: int) -> list[str]:
    has_ends = ends is not None and ends.notna().any()
    notes = {
        f"sliding windows of {how.window}, each labelled by its start": how.window is not None,
        "cumulative: each snapshot also holds every earlier event": how.cumulative,
        "an event counts in each snapshot from its time up to, not including, its end": has_ends,
        f"in .events but in no snapshot: {counted(outside, 'event')}": outside,
    }
    return [note for note, applies in notes.items() if applies]
