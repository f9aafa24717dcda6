"""A column of pixels for each interval's graph vector, at a scale that the user can change."""

from typing import Any

import numpy as np

from ...graph import DynamicGraph
from ...graph.supergraphs import supergraphs
from ...structure.pixels import Dg2pix, dg2pix
from ...structure.pixels.multiscale import METHODS
from ..pixel_payload import asked_clustering, draw_pixels, graph_measures, stored_clusterings
from ..scene import Scene
from ..view import Recipe, StillState, View

_FULL_SCALE = 32767


class Dg2pixView(View[Dg2pix]):
    name = "dg2pix"
    result_type = Dg2pix
    companions = ("network",)

    def __init__(self, result: Dg2pix) -> None:
        super().__init__(result)
        self._parts = [result.vectors(level) for level in result.levels.index]
        self._vectors = np.concatenate(self._parts, dtype=np.float32)
        self.title = f"dg2pix ({METHODS[result.parameters['method']]})"

    @classmethod
    def compute(cls, source: DynamicGraph, recipe: Recipe) -> Dg2pix:
        return dg2pix(source, seed=recipe.seed, progress=recipe.progress)

    def payload(self, scene: Scene) -> dict[str, Any]:
        result = self.result
        vectors, parts = self._vectors, [part.to_numpy() for part in self._parts]
        levels = [result.times.get_indexer(part.index) for part in self._parts]
        return {
            "rows": [str(row) for row in range(vectors.shape[1])],
            "values": np.rint(vectors * _FULL_SCALE).astype(np.int16),
            "unit": 1 / _FULL_SCALE,
            "learned": result.parameters["method"] != "fgsd",
            "metrics": graph_measures(supergraphs(result.graph, levels), len(vectors)),
            "clusterings": stored_clusterings(parts, (0, 10)),
            "levels": [
                {"name": name, "starts": starts}
                for name, starts in zip(result.levels["name"], levels, strict=True)
            ],
        }

    def answer(self, question: dict[str, Any], scene: Scene) -> dict[str, Any]:
        return asked_clustering(self._vectors, question)

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        vectors = self.result.vectors().to_numpy()
        differences = vectors - vectors.mean(axis=0)
        limit = np.quantile(np.abs(differences), 0.99) or 1
        style = {"cmap": "RdBu", "vmin": -limit, "vmax": limit}
        draw_pixels(axes, differences, scene.shown_times.labels, [], **style)


VIEW = Dg2pixView
