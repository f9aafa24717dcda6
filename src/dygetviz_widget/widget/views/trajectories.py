"""Nodes moving among fixed anchors."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...embedding import Embeddings, embed
from ...figures.palette import CATEGORICAL
from ...figures.picture import Picture
from ...figures.support import support_of
from ...figures.trajectories import annotation_places
from ...graph import DynamicGraph
from ...projection import Trajectories, project
from ...projection.matching import turned_to_match
from ..paths import Bounds, path_data, point_data
from ..scene import Scene
from ..view import Recipe, StillState, View

_FEW_SELECTED = 3
_MOST_STILL_PATHS = 32
_MOST_STILL_POINTS = 5000
_MOST_DRAWN, _SAMPLE = 200_000, 50_000
_SAMPLED = (
    "{:,} of {:,} nodes are drawn: a random sample, and all that have a finding. The grey is the "
    "density of the rest. Search finds any node, and shows one of the rest at its mean place."
)


class TrajectoryView(View[Trajectories]):
    name = "trajectories"
    result_type = Trajectories
    title = "Trajectories"
    takes_embeddings = True

    @classmethod
    def compute(cls, source: DynamicGraph | Embeddings, recipe: Recipe) -> Trajectories:
        seed, progress, model, method, executor = recipe
        options: dict[str, Any] = {"seed": seed, "executor": executor, "progress": progress}
        if isinstance(source, DynamicGraph):
            source = embed(source, "auto" if model is None else model, **options)
        return project(source, "auto" if method is None else method, **options)

    def matching(self, other: View[Any]) -> "TrajectoryView":
        if not isinstance(other, TrajectoryView):
            return self
        return TrajectoryView(turned_to_match(self.result, other.result))

    @property
    def settings(self) -> list[str]:
        made, placed = self.result.embeddings.parameters, self.result.parameters
        rest = [f"{name}={value}" for name, value in (*made.items(), *placed.items())]
        return [str(made.get("model") or "own vectors"), str(placed.get("method")), *rest]

    def payload(self, scene: Scene) -> dict[str, Any]:
        paths = self.result
        anchors = paths.anchors.to_numpy(dtype=float)
        bounds, positions = Bounds.around(paths._values, anchors), scene.positions(paths.nodes)
        drawn = self._sample(np.isin(positions, scene.featured))
        return {
            "paths": path_data(
                paths, positions, len(scene.nodes), bounds, support_of(paths), drawn
            ),
            "sampled": "" if drawn is None else _SAMPLED.format(drawn.sum(), len(drawn)),
            "anchors": point_data(anchors, bounds),
            "annotations": [
                {"text": text, "position": [*bounds.normalize(place), 0][:3]}
                for text, place in annotation_places(paths, scene.annotations).items()
            ],
            "palette": CATEGORICAL,
        }

    def _sample(self, featured: NDArray[np.bool_]) -> NDArray[np.bool_] | None:
        """Which nodes to draw, if a snapshot has too many for smooth playback."""
        fullest = np.diff(self.result._offsets).max()
        if fullest <= _MOST_DRAWN:
            return None
        return featured | (np.random.default_rng(0).random(len(featured)) < _SAMPLE / fullest)

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        from ...figures.drawing import draw

        paths = self.result
        traced = look.highlighted + look.selected * (len(look.selected) <= _FEW_SELECTED)
        # A picture cannot be played, so it traces the first moves unless the user chose nodes.
        chose = bool(look.selected or look.highlighted)
        traced = traced if chose else look.movers
        selected, traced_here = (
            paths.nodes.get_indexer(scene.nodes.take(nodes)) for nodes in (look.selected, traced)
        )
        picture = Picture(
            snapshot=look.snapshot,
            color=look.color,
            size=look.size,
            names=scene.names,
            rows=scene.positions(paths.nodes),
            highlighted=dict.fromkeys(traced_here[traced_here >= 0][:_MOST_STILL_PATHS].tolist()),
            annotations=annotation_places(paths, scene.annotations),
            selected=selected.tolist(),
            pales_others=chose,
            stamps=3,
            most_points=_MOST_STILL_POINTS,
        )
        draw(axes, paths, picture)


VIEW = TrajectoryView
