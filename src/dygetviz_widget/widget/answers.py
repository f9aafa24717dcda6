"""The data that Python sends the browser about some nodes: `Answer` in `js/src/answers.ts`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .scores import MeasuredNodes
from .stage import Stage
from .ties import ties_of

_FULL_SCORE = 65534


def answer(
    stage: Stage, measured: MeasuredNodes, most_ties: int, first: Any = ()
) -> dict[str, Any]:
    """`most_ties` and `first` are as for `ties_of`."""
    scene, graph = stage.scene, stage.scene.graph
    ties = ties_of(scene, graph, measured.nodes, most_ties, first) if graph and most_ties else None
    return {
        "nodes": measured.nodes,
        "n": measured.n,
        "p": measured.p,
        "jaccard": _stored(measured.jaccard),
        "rbo": _stored(measured.rbo),
        "ties": ties,
        **_neighbors(stage, measured.neighbors),
    }


def _stored(scores: NDArray[np.float64]) -> NDArray[np.uint16]:
    return np.nan_to_num(np.rint(scores * _FULL_SCORE), nan=_FULL_SCORE + 1).astype(np.uint16)


def _neighbors(stage: Stage, lists: NDArray[np.int32] | None) -> dict[str, Any]:
    """Neighbours as scene positions. Those that are not drawn follow the scene's own nodes."""
    if lists is None or stage.embeddings is None:
        return {"neighbors": None, "undrawn": []}
    scene = stage.scene
    found, where = np.unique(lists, return_inverse=True)
    ids = stage.embeddings.nodes.take(found.clip(min=0))
    positions = np.where(found < 0, -1, scene.positions(ids))
    undrawn = (positions < 0) & (found >= 0)
    positions[undrawn] = len(scene.nodes) + np.arange(undrawn.sum())
    return {"neighbors": positions[where], "undrawn": scene.names_of(ids[undrawn])}
