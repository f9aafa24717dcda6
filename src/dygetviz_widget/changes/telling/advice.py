"""Advice for a graph that is too short or too sparse to show change in most of its nodes."""

import numpy as np
import pandas as pd

from ...base import counted
from ...graph import DynamicGraph
from ...graph.grids import Axis
from ...graph.spans import Spans
from ...graph.widths import round_width
from ..model.ties import Ties
from ..scan import FEWEST_SNAPSHOTS
from ..series.company import FEWEST_PARTNERS
from ..series.panel import SNAPSHOTS

_GOOD_SNAPSHOTS = 30


def nulls_in_words(nulls: tuple[str, ...]) -> str:
    activity = "Surges and fades were tested against noise about a constant rate."
    if not nulls:
        return (
            "No null fits, so changes of company were not tested: partners are not independent, "
            f"and snapshots are too few to be the evidence. {activity}"
        )
    both = "both exchangeable partners and exchangeable snapshots"
    used = both if SNAPSHOTS in nulls else "exchangeable partners"
    return f"Changes of company were tested against {used}. {activity}"


def limits_of(graph: DynamicGraph, ties: Ties, testable: int) -> list[str]:
    linked = int(np.count_nonzero(ties.totals))
    if not linked:
        return ["The graph has no ties, only self-loops or weights of 0, so it cannot show change."]
    if ties.snapshots < FEWEST_SNAPSHOTS:
        limit = (
            f"With {counted(ties.snapshots, 'snapshot')}, the data can show little or no change."
        )
        if width := _narrower(graph, _GOOD_SNAPSHOTS):
            return [f"{limit} Read it with every={width!r} for more."]
        return [f"{limit} It has no finer times, so no width (every=) gives more."]
    if _never_changes(ties):
        return ["Every snapshot has the same ties, so no width (every=) can show a change."]
    if testable >= linked / 2:
        return []
    limit = (
        f"The test for moves needs {FEWEST_PARTNERS} lasting partners and {FEWEST_SNAPSHOTS} "
        f"snapshots, so the data is too sparse for {linked - testable:,} of "
        f"{counted(linked, 'node')}."
    )
    brief = np.count_nonzero(ties.degrees >= FEWEST_PARTNERS) > 2 * testable
    if brief and (width := _narrower(graph, 4 * ties.snapshots)):
        return [f"{limit} Many live within one snapshot, so try every={width!r}."]
    if ties.snapshots > _GOOD_SNAPSHOTS and (width := _width(graph, _GOOD_SNAPSHOTS // 2)):
        return [
            f"{limit} With every={width!r} the snapshots are fuller, but hold no more evidence."
        ]
    return [f"{limit} No other width (every=) would help; only more events would."]


def _never_changes(ties: Ties) -> bool:
    if ties.degrees.sum() * ties.snapshots > len(ties.times):
        return False
    return not np.ptp(ties.weights.reshape(-1, ties.snapshots), axis=1).any()


def _event_times(graph: DynamicGraph) -> pd.Series:
    return graph._event_data["time"][graph._first <= graph._last]


def _narrower(graph: DynamicGraph, most: int) -> object:
    """A width that gives more snapshots, if the events' times are finer than the snapshots."""
    distinct = _event_times(graph).nunique()
    return _width(graph, min(most, distinct)) if distinct > len(graph.times) else None


def _width(graph: DynamicGraph, most: int) -> object:
    """A round width that cuts the events into at most so many snapshots, if times have widths."""
    times = _event_times(graph)
    if times.dtype.kind not in "iufM" or times.nunique() < 2:
        return None
    axis = Axis.of(times)
    # If every width fits, as when times are few and far between, count the empty snapshots too.
    return round_width(Spans.of(times, None, None, axis), axis, times.nunique() <= most, most)
