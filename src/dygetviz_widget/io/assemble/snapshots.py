"""Cutting events into snapshots, which makes them a `DynamicGraph`."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ...base import counted
from ...graph import DynamicGraph
from ...graph.grids import Axis, is_frequency
from ...graph.history import slice_records
from ...graph.slicing import Slices, Slicing, slice_times
from ...graph.spans import Spans
from ...graph.widths import distinct_if_few
from ..infer.clock import align_times
from ..infer.events import Events
from ..options import Reading
from ..sources.limits import check_limit
from .doubts import warn_of_strays
from .long_intervals import LongIntervals, find_long_intervals, warn_of_long_intervals

_BLURRING_STRETCH = 5


def in_date_unit(how: Slicing, unit: str | None) -> Slicing:
    """Lengths given as numbers count the unit that the times had before they became dates."""
    lengths = {name: getattr(how, name) for name in ("every", "window")}
    return replace(
        how,
        **{
            name: pd.Timedelta(length, unit)
            for name, length in lengths.items()
            if unit
            and pd.api.types.is_number(length)
            and not is_frequency(length)
            and 0 < length < np.inf
        },
    )


def cut(events: Events, how: Slicing, reading: Reading) -> DynamicGraph:
    def check_size(count: int) -> None:
        cause = "That" if how.every is None else f"every={how.every!r}"
        what = f"{cause} would make {count:,} snapshots"
        advice = "Use a longer every= or fewer snapshots="
        if long is not None:
            advice = f"Give {long.argument}, as {long.description} reaches far past the rest"
        check_limit("snapshots", count, what, advice)

    align_times(events, how, reading)
    times, ends = events.data["time"], events.data.get("end")
    long = None
    if how.period is None and events.marks is None:
        warn_of_strays(times, reading)
        long = find_long_intervals(events)
    if long is not None and _would_blur(long, times, ends, how):
        how = replace(how, period=long.period)
        reading.warn(
            f"{long.description} reaches far past the other events, so the snapshots cover only "
            f"{long.argument}; period=(None, None) covers all"
        )
    marks = None if events.marks is None else pd.Index(events.marks.array)
    in_unit = in_date_unit(how, reading.unit) if times.dtype.kind == "M" else how
    slices = slice_times(times, ends, in_unit, marks, check_size)
    if long is not None and how.period is None:
        warn_of_long_intervals(long, slices.times, reading)
    if how.period is None and (outside := int((slices.last < slices.first).sum())):
        reading.warn(f"no window holds {counted(outside, 'event')}, kept only in .events")
    parameters = {name: _plain(value) for name, value in asdict(how).items()}
    parameters |= {"unit": reading.unit, "timezone": _plain(reading.timezone)}
    return with_slices(events, slices, parameters, reading)


def _would_blur(
    long: LongIntervals, times: pd.Series, ends: pd.Series | None, how: Slicing
) -> bool:
    """Whether a width chosen for the whole axis would put the other events in a few snapshots."""
    if how.every is not None or how.snapshots is not None or long.stretch < _BLURRING_STRETCH:
        return False
    axis = Axis.of(times)
    return distinct_if_few(Spans.of(times, ends, None, axis), axis) is None


def with_slices(
    events: Events, slices: Slices, parameters: dict[str, Any], reading: Reading
) -> DynamicGraph:
    def check_size(count: int) -> None:
        what = f"The changing node attributes would take {count:,} rows"
        check_limit("history_rows", count, what, "Use a longer every=")

    history = slice_records(events.records, events.nodes, slices, check_size)
    if history is not None and history.empty:
        reading.warn("no time in the node table falls in a snapshot, so its attributes are empty")
    return DynamicGraph(
        nodes=events.nodes,
        times=slices.times,
        node_data=events.node_data,
        node_history=history,
        directed=events.directed,
        parameters=parameters | {"directed": events.directed},
        _notes=(*reading.notes, *slices.notes),
        _columns=events.columns,
        _sides=events.sides,
        _time_ends=slices.ends,
        _sources=events.sources,
        _targets=events.targets,
        _event_data=events.data,
        _first=slices.first,
        _last=slices.last,
        _node_records=tuple(events.records),
        _marks=None if events.marks is None else pd.Index(events.marks.array),
    )


def _plain(value: Any) -> Any:
    """An argument in a form that can be saved."""
    if isinstance(value, np.generic) and value.dtype.kind in "biuf":
        return value.item()
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    if pd.api.types.is_list_like(value):
        return [_plain(item) for item in value]
    if is_frequency(value):
        return getattr(value, "freqstr", None) or pd.Timedelta(value)
    return str(value)
