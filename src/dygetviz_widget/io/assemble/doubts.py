"""Warnings about a graph that was read without fault, and may still not be what was meant."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import counted
from ...graph import DynamicGraph
from ..infer.evidence import is_flag
from ..options import Reading
from ..values import names
from ..values.times import sample


def warn_of_weights(weights: Any, reading: Reading) -> None:
    if negative := int((weights < 0).sum()):
        reading.warn(
            f"the weight is negative in {counted(negative, 'event')}: findings and embeddings "
            'read that as distrust; plain_ties=True, "spectral" and other views use the magnitude'
        )
    if zero := int((weights == 0).sum()):
        reading.warn(
            f"the weight is zero in {counted(zero, 'event')}: these stay in .events and .edges(), "
            "and are no tie in embeddings and layouts"
        )


def warn_of_strays(times: pd.Series, reading: Reading) -> None:
    """Warn of a few outlying times, beyond a gap that is longer than the span of all the rest."""
    if times.dtype.kind not in "iufM" or len(times) < 10:
        return
    some = sample(times, 20_000).sort_values()
    low, high = some.iloc[len(some) // 10], some.iloc[-1 - len(some) // 10]
    if low == high or (low - times.min() <= high - low and times.max() - high <= high - low):
        return
    first, last = _reach(times[times < low], low, high), _reach(times[times > high], high, low)
    below, above = times[times < first], times[times > last]
    strays = [
        part
        for part, gap in ((below, first - below.max()), (above, above.min() - last))
        if len(part) and gap / (last - first) > 1
    ]
    if strays:
        count, example = sum(map(len, strays)), strays[0].iloc[0]
        start = _argument(first) if strays[0] is below else None
        stop = _argument(above.min()) if strays[-1] is above else None
        reading.warn(
            f"stray times in {counted(count, 'event')}: {example} is far from the rest, which run "
            f"from {first} to {last}. They are kept; period=({start}, {stop}) leaves them out of "
            "the snapshots"
        )


def _reach(outer: pd.Series, near: Any, far: Any) -> Any:
    """How far the times go on from `near` before a gap of more than twice the span so far."""
    steps = pd.concat([pd.Series([near], dtype=outer.dtype), outer.drop_duplicates()])
    steps = steps.sort_values(ascending=near > far).reset_index(drop=True)
    wide = (steps.diff().abs() / (steps.shift() - far).abs() > 2).to_numpy()
    return steps.iloc[wide.argmax() - 1 if wide.any() else -1]


def _argument(time: Any) -> str:
    return repr(str(time.date())) if isinstance(time, pd.Timestamp) else str(time)


def warn_of_identical_snapshots(graph: DynamicGraph, reading: Reading) -> None:
    """Warn if all snapshots are the same.

    Unless attributes change, such a graph has nothing to show.
    """
    count = len(graph.times)
    if count < 2 or graph.node_history is not None:
        return
    # If each event is in one snapshot, identical snapshots need a number of events that divides
    # evenly. This quick check spares most graphs the full comparison.
    events, are_single = len(graph._first), np.may_share_memory(graph._first, graph._last)
    if are_single and (events % count or np.count_nonzero(graph._first == 0) * count != events):
        return
    if np.ptp(graph._event_counts):
        return
    first = graph._summed(0)
    if len(first[0]) < 2 or not all(
        all(map(np.array_equal, first, graph._summed(i))) for i in range(1, count)
    ):
        return
    if (weight := _changing_column(graph)) is not None:
        advice = f"weight={weight!r} uses a column that changes"
    elif "end" in graph._event_data and (graph._first < graph._last).any():
        advice = "every edge lasts through all of them, and end=False counts each only at its start"
    else:
        advice = "if a column says how strong each edge is, name it with weight="
    reading.warn(f"all {count:,} snapshots have the same edges and weights; {advice}")


def _changing_column(graph: DynamicGraph) -> str | None:
    """The column of amounts that differs over time for the most pairs."""
    data = graph._event_data.drop(columns=["time", "weight", "end"], errors="ignore")
    pairs = graph._sources.astype(np.int64) * len(graph.nodes) + graph._targets
    shares = {}
    for name, values in data.items():
        if values.dtype.kind in "iuf" and "id" not in names.words(name):
            in_snapshot = values.groupby(graph._first).nunique().max()
            # A second column of times changes too, but has one value in each snapshot.
            if in_snapshot > 1:
                changes = (values.groupby(pairs).nunique() > 1).mean()
                shares[name] = (changes > 0, not is_flag(values), changes)
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best][0] else None
