"""What to say when a graph cannot show change, or can for few of its nodes."""

import numpy as np
import pandas as pd

from ..base import counted
from ..graph import DynamicGraph
from ..graph.grids import Axis
from ..graph.spans import Spans
from ..graph.widths import round_width
from .company import FEWEST_PARTNERS
from .ties import Ties

_FEW_SNAPSHOTS = 4
_GOOD_SNAPSHOTS = 30


def limits_of(graph: DynamicGraph, ties: Ties, testable: int) -> list[str]:
    linked = int(np.count_nonzero(ties.totals))
    if not linked:
        return ["The graph has no ties, only self-loops or weights of 0, so it cannot show change."]
    if ties.snapshots < _FEW_SNAPSHOTS:
        width = _width(graph, _GOOD_SNAPSHOTS) if _has_finer_times(graph) else None
        advice = (
            f"Read the data with every={width!r} for more."
            if width
            else "The data has no finer times, so no width (every=) gives more."
        )
        return [
            f"With {counted(ties.snapshots, 'snapshot')}, the data can show little or no change. "
            + advice
        ]
    if (ties.pair_lengths == ties.snapshots).all() and not np.ptp(
        ties.weights.reshape(-1, ties.snapshots), axis=1
    ).any():
        return ["Every snapshot has the same ties, so no width (every=) can show a change."]
    notes = []
    if graph.parameters.get("cumulative"):
        notes.append(
            "Cumulative snapshots repeat old ties, which hides change. "
            "Read the data with cumulative=False."
        )
    if testable < linked / 2:
        note = (
            f"{testable:,} of {counted(linked, 'node')} have the {FEWEST_PARTNERS} partners and 2 "
            "snapshots that the test for moves needs; for the rest the data is too sparse."
        )
        brief = np.count_nonzero(np.diff(ties.pairs.indptr) >= FEWEST_PARTNERS) > 2 * testable
        if brief and _has_finer_times(graph) and (width := _width(graph, 4 * ties.snapshots)):
            note += (
                f" Many live within one snapshot, so try a narrower width, such as every={width!r}."
            )
        elif ties.snapshots > _GOOD_SNAPSHOTS / 2 and (
            width := _width(graph, _GOOD_SNAPSHOTS // 3)
        ):
            note += (
                f" A width such as every={width!r} gives fuller snapshots, but no more evidence."
            )
        else:
            note += " No other width (every=) would help; only more events would."
        notes.append(note)
    return notes


def _has_finer_times(graph: DynamicGraph) -> bool:
    return graph._event_data["time"][graph._first <= graph._last].nunique() > len(graph.times)


def _width(graph: DynamicGraph, most: int) -> object:
    """A round width that cuts the events into at most so many snapshots, if times have widths."""
    times: pd.Series = graph._event_data["time"][graph._first <= graph._last]
    if times.dtype.kind not in "iufM" or times.nunique() < 2:
        return None
    axis = Axis.of(times)
    return round_width(Spans.of(times, None, None, axis), axis, False, most)
