"""Groups through time: the chronophotograph and the alluvial chart."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...figures.channels import Channel
from ...figures.palette import CATEGORICAL, MISSING, PLAIN
from ...graph import DynamicGraph
from ...structure.blocks import Chronoblox, chronoblox
from ...structure.blocks.drawing import Drawing, drawing_of
from ..scene import Scene
from ..view import Recipe, StillState, View

# In one snapshot; more would be a grey patch.
_MOST_EDGES = 2000
_EVENTS = ["birth", "death", "split", "merge"]


class ChronobloxView(View[Chronoblox]):
    name = "chronoblox"
    result_type = Chronoblox
    title = "Groups"

    @classmethod
    def compute(cls, source: DynamicGraph, recipe: Recipe) -> Chronoblox:
        return chronoblox(source, seed=recipe.seed, progress=recipe.progress)

    @cached_property
    def drawing(self) -> Drawing:
        return drawing_of(self.result)

    def payload(self, scene: Scene) -> dict[str, Any]:
        """`Data` in `js/src/views/chronoblox/groups.ts`."""
        drawing, snapshots = self.drawing, np.arange(len(self.result.times) + 1)
        low, high = drawing.positions.min(axis=0), drawing.positions.max(axis=0)
        members = scene.positions(self.result.nodes)[drawing.members]
        edges, events = self._drawn_edges(), drawing.events
        labels = [scene.names[node] for node in members] if drawing.are_nodes else drawing.labels
        return {
            "starts": np.searchsorted(drawing.snapshots, snapshots),
            "positions": (drawing.positions - (low + high) / 2).astype(np.float32),
            "reach": ((high - low) / 2).tolist(),
            "memberStarts": np.r_[0, drawing.sizes.cumsum()],
            "members": _narrow(members[np.lexsort((members, drawing.owners))]),
            "lineages": _narrow(drawing.lineages),
            "order": _narrow(drawing.order),
            "labels": labels,
            "links": _narrow(drawing.links),
            "edges": {
                "starts": np.searchsorted(edges["snapshot"], snapshots),
                "ends": _narrow(edges[["source", "target"]].to_numpy()),
                "strengths": edges["strength"].to_numpy(np.float32),
                "totals": np.bincount(drawing.edges["snapshot"], minlength=len(scene.times)),
            },
            "events": {
                "snapshots": _narrow(events["snapshot"].to_numpy()),
                "kinds": _narrow(pd.Index(_EVENTS).get_indexer(events["event"])),
                "groups": _narrow(events["group"].to_numpy()),
            },
            "palette": CATEGORICAL,
        }

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        from matplotlib.collections import LineCollection

        drawing = self.drawing
        points, now = drawing.positions, drawing.snapshots == look.snapshot
        areas = drawing.sizes / drawing.sizes.max()
        areas = 3 + areas * min(300, 4000 / np.bincount(drawing.snapshots, areas).max())
        colors = self._colors(scene, look.color)
        edges = self._drawn_edges().query(f"snapshot == {look.snapshot}")
        ties = points[edges[["source", "target"]].to_numpy()]
        axes.add_collection(
            LineCollection(ties, linewidths=2 * edges["strength"], colors="#636b77")
        )
        axes.scatter(*points[~now].T, areas[~now], colors[~now], alpha=0.18, linewidths=0)
        axes.scatter(*points[now].T, areas[now], colors[now], edgecolors="#1d222a", zorder=3)
        axes.set(xticks=[], yticks=[], title=scene.shown_times.labels[look.snapshot])
        axes.set_aspect("equal", adjustable="datalim")

    def _drawn_edges(self) -> pd.DataFrame:
        return self.drawing.edges.groupby("snapshot").head(_MOST_EDGES)

    def _colors(self, scene: Scene, color: Channel | None) -> NDArray[np.str_]:
        """The colour of each group's commonest category."""
        drawing = self.drawing
        if color is None or color.categories is None:
            return np.full(len(drawing.snapshots), PLAIN)
        nodes = scene.positions(self.result.nodes)[drawing.members]
        codes = color.values[
            (drawing.snapshots[drawing.owners], nodes) if color.changing else nodes
        ]
        tally = pd.DataFrame({"group": drawing.owners, "code": codes}).value_counts().reset_index()
        commonest = tally.drop_duplicates("group").sort_values("group")["code"].to_numpy()
        return np.array([*color.colors, MISSING])[commonest.clip(max=len(color.colors))]


def _narrow(values: NDArray[np.integer]) -> NDArray[np.integer]:
    return values.astype(np.min_scalar_type(values.max(initial=0)))


VIEW = ChronobloxView
