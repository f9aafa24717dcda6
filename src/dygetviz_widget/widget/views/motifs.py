"""A column of pixels for each snapshot's motif profile."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...graph import DynamicGraph
from ...graph.supergraphs import simple_snapshot
from ...structure.motifs import Motifs, motifs
from ...structure.motifs.shapes import TRIADS, edges_of
from ..pixel_payload import asked_clustering, draw_pixels, graph_measures, stored_clusterings
from ..scene import Scene
from ..view import Recipe, StillState, View

_CLEARLY_TINTED = 0.4


class MotifView(View[Motifs]):
    name = "motifs"
    result_type = Motifs
    companions = ("network",)

    def __init__(self, result: Motifs) -> None:
        super().__init__(result)
        self._directed = result.counts.columns[0] in TRIADS
        self.title = "Triad profiles" if self._directed else "Undirected motif profiles"

    @classmethod
    def compute(cls, source: DynamicGraph, recipe: Recipe) -> Motifs:
        return motifs(source, seed=recipe.seed, progress=recipe.progress)

    def payload(self, scene: Scene) -> dict[str, Any]:
        census = self.result
        z, count = census.z, len(census.times)
        snapshots = ((i, simple_snapshot(census.graph, i)) for i in range(count))
        return {
            "rows": list(z.columns),
            "values": _drawn_profile(census),
            "metrics": graph_measures(snapshots, count),
            "clusterings": stored_clusterings([z.to_numpy()], (10, 30, 0)),
            "shapes": [edges_of(name) for name in z.columns],
            "directed": self._directed,
            "counts": census.counts.to_numpy(np.float64),
            "expected": census.expected.to_numpy(np.float32),
            "z": z.to_numpy(np.float32),
        }

    def answer(self, question: dict[str, Any], scene: Scene) -> dict[str, Any]:
        return asked_clustering(self.result.z.to_numpy(), question)

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        names = scene.shown_times.labels, list(self.result.counts.columns)
        draw_pixels(axes, _drawn_profile(self.result), *names, cmap="RdBu", vmin=-1, vmax=1)


def _drawn_profile(census: Motifs) -> NDArray[np.float32]:
    """The profile as it is drawn, with a correction for nulls that do not vary.

    If all nulls have the same count, z is 0 even when the real count differs. Such a motif is drawn
    as if one of the nulls had differed by one.
    """
    z, nulls = census.z.to_numpy(), census.parameters["nulls"]
    excess = (census.counts - census.expected).to_numpy()
    beyond = (z == 0) & (np.abs(excess) > 1e-9) & (nulls > 1)
    least = np.where(beyond, excess * np.sqrt(nulls), 1)
    share = np.abs(least) / np.hypot(least, np.linalg.norm(z, axis=1, keepdims=True))
    drawn = np.sign(least) * np.maximum(share, _CLEARLY_TINTED)
    return np.where(beyond, drawn, census.profile.to_numpy()).astype(np.float32)


VIEW = MotifView
