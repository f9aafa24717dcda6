"""What the pixel views share: `js/src/pixels/table.ts` is the other half."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph.supergraphs import SimpleGraph
from ..metrics.clusters import SEPARATION, cluster, keep_separate
from ..metrics.topology import GRAPH_METRICS, graph_metrics

_MIN_SIZE = 5
# Comparing all pairs of more columns than this is left until the user asks for it.
_MOST_COMPARED = 10_000
_MOST_TICKS = 16


def graph_measures(graphs: Iterable[tuple[int, SimpleGraph]], count: int) -> list[dict[str, Any]]:
    """`Table.metrics`, from each graph and the column that it belongs to."""
    values = np.zeros((len(GRAPH_METRICS), count), dtype=np.float32)
    for column, graph in graphs:
        values[:, column] = graph_metrics(graph)
    return [{"name": name, "values": row} for name, row in zip(GRAPH_METRICS, values, strict=True)]


def stored_clusterings(
    parts: Sequence[NDArray[Any]], eps_times: Iterable[int]
) -> list[dict[str, Any]]:
    """`Table.clusterings`, with each part of the columns clustered alone. 0 is no eps_time."""
    stored = []
    for eps_time in eps_times:
        if not eps_time and max(map(len, parts)) > _MOST_COMPARED:
            continue
        plain = [
            cluster(part, eps_time=eps_time or None, min_cluster_size=_MIN_SIZE) for part in parts
        ]
        apart = [keep_separate(*pair, SEPARATION) for pair in zip(parts, plain, strict=True)]
        for separate, found in ((False, plain), (True, apart)):
            settings = {"epsTime": eps_time, "minSize": _MIN_SIZE, "separate": separate}
            stored.append(settings | {"labels": _end_to_end(found)})
    return stored


def asked_clustering(vectors: NDArray[Any], question: dict[str, Any]) -> dict[str, Any]:
    """A label for each of the columns that are on show."""
    labels = cluster(
        vectors[question.get("columns") or slice(None)],
        eps_time=question["epsTime"] or None,
        min_cluster_size=question["minSize"],
        separation=SEPARATION if question["separate"] else 0,
    )
    return {"labels": labels}


def draw_pixels(
    axes: Any, values: NDArray[Any], columns: Sequence[str], rows: Sequence[str], **style: Any
) -> None:
    """The still picture of a matrix whose first axis is its columns."""
    if values.size:
        image = axes.imshow(values.T, aspect="auto", interpolation="nearest", **style)
        axes.figure.colorbar(image, ax=axes, aspect=30, pad=0.02).ax.tick_params(labelsize=8)
    for axis, names, most in ((axes.xaxis, columns, 5), (axes.yaxis, rows, _MOST_TICKS)):
        step = max(1, -(-len(names) // most))
        axis.set_ticks(range(0, len(names), step), names[::step], fontsize=8, parse_math=False)


def _end_to_end(parts: Sequence[NDArray[np.int64]]) -> NDArray[np.int32]:
    offsets = np.cumsum([0, *(part.max(initial=-1) + 1 for part in parts)])
    shifted = [np.where(part < 0, -1, part + at) for part, at in zip(parts, offsets, strict=False)]
    return np.concatenate(shifted).astype(np.int32)
