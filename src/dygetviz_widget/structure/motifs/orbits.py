"""`dv.graphlets`: how often each node takes each place in the subgraphs of up to five nodes."""

from contextlib import suppress
from math import comb
from numbers import Integral, Number
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, check_choice, counted, preview
from ...graph import DynamicGraph, check_graph, in_zone, time_labels
from ...graph.supergraphs import SimpleGraph, simple_snapshot

ORBITS = {4: 15, 5: 73}
# For each size: the orbit of a star's centre, and then the other orbits that are adjacent to all
# other nodes of their graphlet.
_CENTRES = {4: (7, 11, 13, 14), 5: (23, 33, 42, 44, 55, 58, 61, 67, 69, 71, 72)}
# About a minute, at a tenth of a microsecond a step.
_MOST_STEPS = 5e8


class Origin(str):
    """A snapshot's label that knows its graph, for `DataFrame.attrs`.

    pandas deep-copies attrs in every operation and writes them to Parquet as JSON, so this shares
    itself when copied and is plain text when stored.
    """

    graph: DynamicGraph
    snapshot: int

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def graphlets(
    graph: DynamicGraph, time: Any, *, size: int = 5, force: bool = False
) -> pd.DataFrame:
    """The graphlet degree vector of each node that has an edge in one snapshot.

    Direction, weights and self-loops are ignored. Needs the `graphlets` extra, which installs the
    GPL-licensed orbit-count package.

    Parameters
    ----------
    graph
        The network.
    time
        One of `graph.times`. A date may be text, and may lie anywhere in a snapshot's window.
        Where the times are not numbers, a whole number is a snapshot's position.
    size
        The most nodes in a graphlet: 5 gives 73 orbits, and 4 the first 15, far sooner.
    force
        Start even if the count is expected to take many minutes.

    Returns
    -------
    DataFrame
        A row for each node and a column for each orbit, numbered as by Pržulj (2007); orbit 0 is
        the degree. `dv.explore` shows it, also after you pick rows or columns.

    Examples
    --------
    >>> orbits = dv.graphlets(dv.datasets.load("demo"), "2024-04", size=4)
    >>> orbits.nlargest(5, 3)  # Orbit 3 counts the triangles that a node is in.
    """
    check_graph(graph, "dv.graphlets")
    check_choice("size", size, list(ORBITS))
    return snapshot_graphlets(graph, _snapshot_at(graph, time), size, force=force)


def snapshot_graphlets(
    graph: DynamicGraph, snapshot: int, size: int, *, force: bool = False
) -> pd.DataFrame:
    simple = simple_snapshot(graph, snapshot)
    origin = Origin(time_labels(graph.times)[snapshot])
    origin.graph, origin.snapshot = graph, snapshot
    if reason := _obstacle(simple, size, force):
        ways = "size=4 for the first 15 orbits, or " if size == 5 else ""
        raise InputError(
            f"Snapshot {origin} ({counted(len(simple.members), 'node')}, "
            f"{counted(len(simple.sources), 'edge')}) {reason}. Use {ways}shorter snapshots."
        )
    table = pd.DataFrame(
        _count(simple, size),
        index=graph.nodes.take(simple.members),
        columns=pd.RangeIndex(ORBITS[size], name="orbit"),
    )
    table.attrs["snapshot"] = origin
    return table


def _snapshot_at(graph: DynamicGraph, time: Any) -> int:
    times, ends = graph.times, graph._time_ends
    numeric = pd.api.types.is_numeric_dtype(times)
    whole = isinstance(time, Integral) and not isinstance(time, bool)
    dates = None
    with suppress(KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        if isinstance(times, pd.DatetimeIndex) and not isinstance(time, Number):
            dates = pd.DatetimeIndex([pd.Timestamp(time)])
        elif isinstance(at := times.get_loc(time), Integral):
            return int(at)
    if dates is not None:
        moment = in_zone(dates, times.tz, "time")[0]
        inside = times == moment if ends is None else (times <= moment) & (moment < ends)
        if inside.any():
            return int(np.flatnonzero(inside)[-1])
    if whole and not numeric and -len(times) <= time < len(times):
        return int(time) % len(times)
    raise InputError(
        f"time={time!r} is not a snapshot of this graph. Give one of graph.times: "
        f"{preview(times if numeric else time_labels(times), 3)}."
    )


def _obstacle(simple: SimpleGraph, size: int, force: bool) -> str | None:
    """Why the count should not start, judged from the degrees."""
    count = len(simple.members)
    ends = np.r_[simple.sources, simple.targets]
    degrees = np.bincount(ends, minlength=count).astype(np.float64)

    def around(values: NDArray[np.float64]) -> NDArray[Any]:
        return np.bincount(ends, values[np.roll(ends, len(simple.sources))], count)

    # An orbit's count is bounded by the number of trees of that size that are rooted at the node.
    two_steps = around(degrees - 1)
    forks = around(degrees**2 / 2 + two_steps)
    paths = degrees[simple.sources] @ degrees[simple.targets]
    if size == 4:
        bounds = [forks, degrees * two_steps]
        steps = (degrees**2).sum() / 10 + paths / 200
    else:
        bounds = [
            around(degrees**3 / 6 + degrees * two_steps + forks),
            two_steps**2 / 2 + degrees * forks,
            degrees**2 / 2 * two_steps,
        ]
        steps = (degrees**3).sum() / 20 + paths
    if count and min(np.max(bounds), comb(count - 1, size - 1)) >= 2**32:
        return "is so dense that its counts could overflow the 32 bits that orbit-count returns"
    if steps > _MOST_STEPS and not force:
        minutes = counted(round(steps / _MOST_STEPS), "minute")
        return f"is so dense that counting would take about {minutes}; force=True starts anyway"
    return None


def _count(simple: SimpleGraph, size: int) -> NDArray[np.int64]:
    import networkx as nx

    try:
        from orbit_count import node_orbit_counts
    except ImportError:
        raise ImportError(
            "Graphlets need the orbit-count package, which is under the GPL: "
            'pip install "dygetviz-widget[graphlets]"'
        ) from None
    if not len(simple.members):
        return np.empty((0, ORBITS[size]), dtype=np.int64)
    network = nx.empty_graph(len(simple.members))
    network.add_edges_from(zip(simple.sources.tolist(), simple.targets.tolist(), strict=True))
    # orbit-count overflows at 32 bits, which the count for a star's centre does from 569 neighbours
    # on. That count is therefore derived: every choice of a node's neighbours forms a star, unless
    # it forms one of the other graphlets in which the node is adjacent to all.
    counts = node_orbit_counts(network, size).astype(np.int64) % 2**32
    star, *others = _CENTRES[size]
    choices = np.array([comb(degree, size - 1) for degree in counts[:, 0].tolist()])
    counts[:, star] = choices - counts[:, others].sum(axis=1)
    return counts
