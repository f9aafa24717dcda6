"""A few intervals that last so long that most of the time axis would hold nothing else."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base import preview
from ...graph.grids import Axis
from ...graph.spans import Spans
from ..infer.events import Events
from ..options import Reading

_FEWEST_ORDINARY = 5


class LongIntervals(NamedTuple):
    """A few events that last far beyond all the others."""

    description: str
    period: tuple[Any, Any]
    """The stretch that the others fill; None where the long ones do not reach past it."""
    stretch: float
    """How many times as long the time axis is for them."""

    @property
    def argument(self) -> str:
        spelled = (repr(str(t)) if isinstance(t, pd.Timestamp) else str(t) for t in self.period)
        return f"period=({', '.join(spelled)})"


def find_long_intervals(events: Events) -> LongIntervals | None:
    times, ends = events.data["time"], events.data.get("end")
    if ends is None or times.dtype.kind not in "iufM" or len(times) < _FEWEST_ORDINARY:
        return None
    axis = Axis.of(times)
    spans = Spans.of(times, ends, None, axis)
    starts, stops = spans.starts, spans.starts if spans.stops is None else spans.stops
    lengths, total = stops - starts, float(stops.max()) - float(starts.min())
    is_long = lengths > total / 4
    if not 0 < is_long.sum() <= max(1, len(times) // 20):
        return None
    low, high = starts[~is_long].min(), stops[~is_long].max()
    if (
        not 0 < 2 * (float(high) - float(low)) < total
        or (starts[is_long] > high).any()
        or (stops[is_long] < low).any()
    ):
        return None
    if axis.unit is None:
        first, last = math.floor(low), math.floor(high) + 1
    else:
        second = axis.span(pd.Timedelta(seconds=1))
        first, last = axis.times(np.array([low // second, high // second + 1]) * second)
    row = int(lengths.argmax())
    pair = " and ".join(
        preview([events.nodes[nodes[row]]]) for nodes in (events.sources, events.targets)
    )
    more = f" and {int(is_long.sum()) - 1:,} more" if is_long.sum() > 1 else ""
    return LongIntervals(
        f"the long interval between {pair} ({times.iloc[row]} to {ends.iloc[row]}){more}",
        (first if starts.min() < low else None, last if stops.max() > high else None),
        total / (float(high) - float(low)),
    )


def warn_of_long_intervals(found: LongIntervals, times: pd.Index, reading: Reading) -> None:
    first, last = found.period
    before = 0 if first is None else max(int((times <= first).sum()) - 1, 0)
    outside = before + (0 if last is None else int((times >= last).sum()))
    if outside > len(times) / 2:
        reading.warn(
            f"{outside:,} of the {len(times):,} snapshots hold nothing but {found.description}; "
            f"{found.argument} leaves them out"
        )
