"""How far each node moves among the others, whatever the snapshots' coordinate systems."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import check_choice, locate
from ..graph import NodeVectors, Snapshot
from ..kernels import Executor, Metric, map_snapshots, unit_rows
from .change import embeddings_of

# The rotation is fitted on at most this many nodes.
FITTED_NODES = 5000
# Directions weaker than this share of the strongest are not boosted further: they are noise.
_FLOOR = 0.02


def movers(
    e: NodeVectors,
    nodes: Any = None,
    *,
    metric: Metric = "cosine",
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Who changed most, and when: a row for each node and transition, largest change first.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    nodes
        The nodes to report on; all by default. Their values do not depend on this choice.
    metric
        "cosine" compares directions alone, "euclidean" positions.
    executor
        Runs the transitions in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        `node`, `time` (the later snapshot) and `change`: the distance between the node's two
        vectors once the snapshots are rotated to agree. 0 is no change; by cosine, 1.41 is a
        move to an unrelated place. `.drop_duplicates("node")` keeps each node's largest.
        There are top movers even when nothing happened; `dv.changes` tells change from chance.

    Examples
    --------
    >>> dv.metrics.movers(dv.embed(dv.datasets.load("demo"))).head()
    """
    e = embeddings_of(e)
    check_choice("metric", metric, ["cosine", "euclidean"])
    chosen = None if nodes is None else np.unique(locate(e.nodes, nodes, "nodes"))
    count = len(e.times) - 1
    tasks = ((e._snapshot(i), e._snapshot(i + 1), metric, chosen) for i in range(count))
    found = [Snapshot(np.empty(0, np.int32), np.empty(0))]
    found += map_snapshots(
        shifts, tasks, total=count, label="Finding movers", executor=executor, progress=progress
    )
    members, changes = (np.concatenate(column) for column in zip(*found, strict=True))
    times = np.repeat(np.arange(len(found)), [len(part.members) for part in found])
    changes[changes < 1e-9] = 0
    order = np.argsort(-changes.round(9), kind="stable")
    return pd.DataFrame(
        {
            "node": e.nodes.take(members[order]),
            "time": e.times.take(times[order]),
            "change": changes[order],
        }
    )


def shifts(
    before: Snapshot, after: Snapshot, metric: Metric, nodes: NDArray[np.integer] | None = None
) -> Snapshot:
    """The Procrustes residual of each node present in both snapshots, or of those in `nodes`."""
    old, new = before.shared_rows(after)
    sample = slice(None, None, len(old) // FITTED_NODES + 1)
    wanted = slice(None) if nodes is None else np.isin(before.members[old], nodes)
    members = before.members[old[wanted]]
    if not len(members):
        return Snapshot(members, np.empty(0))
    old_fit, start = _balanced(before.values[old[sample]], before.values[old[wanted]], metric)
    new_fit, end = _balanced(after.values[new[sample]], after.values[new[wanted]], metric)
    left, agreement, right = np.linalg.svd(old_fit.T @ new_fit)
    start, end = start @ left, end @ right.T
    # Along an axis on which the snapshots are uncorrelated, every rotation fits equally well. The
    # squared distance is then averaged over all of them.
    sizes = np.linalg.norm(old_fit @ left, axis=0) * np.linalg.norm(new_fit @ right.T, axis=0)
    paired = agreement > 1e-5 * sizes
    squares = np.where(paired, (end - start) ** 2, start**2 + end**2)
    return Snapshot(members, np.sqrt(squares.sum(axis=1)))


def _balanced(
    sample: NDArray[Any], vectors: NDArray[Any], metric: Metric
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Both sets of rows, after a transformation that is fitted on the sample."""
    if metric == "euclidean":
        center = sample.mean(axis=0, dtype=np.float64)
        return sample - center, vectors - center
    # In a dense graph all vectors share a few strong directions, which would hide the change in the
    # rest. Each axis is divided by the square root of its singular value, which is half of a full
    # whitening.
    sample = unit_rows(sample)
    energies, axes = np.linalg.eigh(sample.T @ sample)
    strengths = np.sqrt(energies.clip(min=0))
    stretch = axes / np.sqrt(strengths + (_FLOOR * strengths[-1] or 1))
    return unit_rows(sample @ stretch), unit_rows(vectors @ stretch)
