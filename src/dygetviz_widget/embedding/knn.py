"""`dv.knn_graph`."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_choice, check_count, counted
from ..graph import DynamicGraph, Snapshot
from ..kernels import Executor, Metric, map_snapshots, nearest
from .embeddings import Embeddings


def knn_graph(
    embeddings: Embeddings,
    k: int = 20,
    *,
    metric: Metric = "cosine",
    executor: Executor | None = None,
    progress: bool = True,
) -> DynamicGraph:
    """Link each node to its nearest neighbours in each snapshot, to embed vectors afresh.

    The graph is directed, from a node to its neighbours, and every link has weight 1. Its events
    also give each neighbour's `rank`, from 1, and its `similarity` or `distance`.

    Parameters
    ----------
    embeddings
        From `dv.embed`, or from `dv.Embeddings.from_array` for vectors such as words'.
    k
        Neighbours for each node, among those present. Ties go to the earlier node.
    metric
        "cosine" or "euclidean".
    executor
        A `concurrent.futures` executor or a dask Client, to search the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DynamicGraph
        With the nodes, snapshots and attributes of the embeddings.

    Examples
    --------
    >>> dv.knn_graph(dv.embed(dv.datasets.load("demo")), k=5).events.head()
    """
    if not isinstance(embeddings, Embeddings):
        raise InputError(
            f"knn_graph takes Embeddings, not {type(embeddings).__name__}. "
            "Wrap an array in dv.Embeddings.from_array."
        )
    k = check_count("k", k)
    check_choice("metric", metric, ["cosine", "euclidean"])
    snapshots = embeddings._snapshots()
    if all(len(snapshot.members) < 2 for snapshot in snapshots):
        raise InputError("No snapshot has two nodes present, so no node has a neighbour.")
    tasks = ((snapshot, k, metric) for snapshot in snapshots)
    parts = list(
        map_snapshots(
            _links,
            tasks,
            total=len(snapshots),
            label="Linking",
            executor=executor,
            progress=progress,
        )
    )
    sources, targets, ranks, scores = (np.concatenate(part) for part in zip(*parts, strict=True))
    positions = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part[0]) for part in parts])
    closeness = {"similarity": scores} if metric == "cosine" else {"distance": -scores}
    # A cosine can be negative, which no model could use as the strength of a link.
    events = {"time": embeddings.times.take(positions), "weight": 1.0, "rank": ranks, **closeness}
    notes = [f"each node links to its {counted(k, 'nearest neighbour')} by {metric}"]
    if short := sum(0 < len(snapshot.members) <= k for snapshot in snapshots):
        notes.append(f"fewer in {counted(short, 'snapshot')} with too few nodes")
    origin = embeddings.graph
    return DynamicGraph(
        nodes=embeddings.nodes,
        times=embeddings.times,
        node_data=embeddings.node_data,
        node_history=None if origin is None else origin.node_history,
        directed=True,
        parameters={"k": k, "metric": metric},
        _notes=("; ".join(notes),),
        _time_ends=None if origin is None else origin._time_ends,
        _sources=sources,
        _targets=targets,
        _event_data=pd.DataFrame(events),
        _first=positions,
        _last=positions,
    )


def _links(snapshot: Snapshot, k: int, metric: Metric) -> tuple[NDArray[Any], ...]:
    """Sources, targets, ranks and scores."""
    members, vectors = snapshot
    indices, scores = nearest(vectors, vectors, k, exclude=np.arange(len(members)), metric=metric)
    rows, places = found = np.nonzero(indices >= 0)
    return members[rows], members[indices[found]], places.astype(np.int32) + 1, scores[found]
