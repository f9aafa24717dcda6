"""The events as the tests count them: each once, and none that outweighs all the rest."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...graph import DynamicGraph

# Up to so many weights are outliers if they are so many times as large as every other.
_MOST_OUTLIERS, _GAP = 5, 100


def as_tested(graph: DynamicGraph) -> tuple[DynamicGraph, list[str]]:
    """The graph to test, and a warning for each way in which the user's data had to be changed."""
    tested, warnings = _capped(graph)
    if (increments := _increments(_once(tested))) is None:
        return _once(tested), warnings
    return increments, [
        *warnings,
        "Each snapshot contains the one before, so only what is new in it is tested. If the rows "
        "are running totals, that is what happened in the snapshot; if they are lasting ties, it "
        "is the ties that were made.",
    ]


def without_overlap(graph: DynamicGraph) -> DynamicGraph:
    """The graph with each event in only one snapshot, or it would be evidence many times."""
    return _increments(_once(graph)) or _once(graph)


def _once(graph: DynamicGraph) -> DynamicGraph:
    """Undo the overlap that `dv.read` was asked for."""
    if graph.parameters.get("cumulative"):
        inside = graph._first <= graph._last
        return replace(graph, _last=np.where(inside, graph._first, graph._last))
    if graph.parameters.get("window") is not None and "end" not in graph._event_data:
        inside = graph._first <= graph._last
        return replace(graph, _first=np.where(inside, graph._last, graph._first))
    return graph


def _increments(graph: DynamicGraph) -> DynamicGraph | None:
    """What each snapshot adds, if every pair keeps or raises its weight and most snapshots add."""
    if len(graph.times) < 3 or (np.diff(graph._event_counts) < 0).any():
        return None
    pairs, totals, parts = np.empty(0, np.int64), np.empty(0), []
    for time in range(len(graph.times)):
        sources, targets, weights = graph._summed(time)
        now, added = sources * len(graph.nodes) + targets, weights.copy()
        if not np.isin(pairs, now, assume_unique=True).all():
            return None
        added[now.searchsorted(pairs)] -= totals
        if (added < 0).any():
            return None
        pairs, totals, new = now, weights, added > 0
        parts.append((sources[new], targets[new], np.full(new.sum(), time), added[new]))
    if np.mean([len(part[0]) > 0 for part in parts[1:]]) <= 0.5:
        return None
    sources, targets, times, weights = map(np.concatenate, zip(*parts, strict=True))
    return replace(
        graph,
        _sources=sources.astype(np.int32),
        _targets=targets.astype(np.int32),
        _first=times.astype(np.int32),
        _last=times.astype(np.int32),
        _event_data=pd.DataFrame({"time": graph.times.take(times), "weight": weights}),
    )


def _capped(graph: DynamicGraph) -> tuple[DynamicGraph, list[str]]:
    sizes = np.abs(graph._weights) * (graph._sources != graph._targets)
    if np.count_nonzero(sizes) < 10 * _MOST_OUTLIERS or sizes.max() <= _GAP * sizes.mean() / 10:
        return graph, []
    top = np.sort(np.partition(sizes, -_MOST_OUTLIERS - 1)[-_MOST_OUTLIERS - 1 :])
    if not (gaps := top[1:] / _GAP > top[:-1]).any():
        return graph, []
    ceiling, warnings = top[gaps.argmax()], []
    for row in np.flatnonzero(sizes > ceiling):
        source, target = graph.nodes.take([graph._sources[row], graph._targets[row]])
        warnings.append(
            f"Row {row} of graph.events ({source} and {target}, at "
            f"{graph._event_data['time'].iloc[row]}) has the weight {graph._weights[row]:g}, over "
            f"{_GAP} times that of the other rows. The tests count it as {ceiling:g}, the largest "
            "of those. If it is a mistake, mend or remove the row."
        )
    weights = graph._weights.clip(-ceiling, ceiling)
    return replace(graph, _event_data=graph._event_data.assign(weight=weights)), warnings
