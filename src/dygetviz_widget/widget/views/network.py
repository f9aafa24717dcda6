"""The chosen snapshots, drawn on one fixed layout of the union graph."""

from typing import Any

import numpy as np

from ...figures.palette import CATEGORICAL, MISSING
from ...graph import DynamicGraph
from ...structure.network import UnionLayout, union_layout
from ..paths import Bounds
from ..scene import Scene
from ..view import Recipe, StillState, View

# Edges summed over snapshots. Past this, the pairs that are lightest overall are left out.
_MOST_EDGES = 2_000_000
_MOST_STILL_EDGES = 5000


class NetworkView(View[UnionLayout]):
    name = "network"
    result_type = UnionLayout
    title = "Network"

    @classmethod
    def compute(cls, source: DynamicGraph, recipe: Recipe) -> UnionLayout:
        return union_layout(source, recipe.seed, recipe.progress)

    def payload(self, scene: Scene) -> dict[str, Any]:
        layout = self.result
        uses = np.bincount(np.concatenate(layout.snapshots), minlength=len(layout.pairs))
        kept = np.searchsorted(uses.cumsum(), _MOST_EDGES, side="right")
        snapshots = [rows[rows < kept] for rows in layout.snapshots]
        bounds = Bounds.around(layout.positions)
        return {
            "reach": bounds.reach,
            "nodes": scene.positions(layout.graph.nodes),
            "positions": bounds.normalize(layout.positions).astype(np.float32),
            "communities": layout.communities.astype(np.int32),
            "pairs": layout.pairs[:kept],
            "edges": np.concatenate(snapshots),
            "offsets": np.cumsum([0, *map(len, snapshots)]),
            "omitted": len(layout.pairs) - kept,
            "colors": {"shared": CATEGORICAL[0], "differing": CATEGORICAL[1]},
        }

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        from matplotlib.collections import LineCollection

        from ...figures.keys import colors_of

        layout = self.result
        pairs = layout.pairs[layout.snapshots[look.snapshot]]
        lines = layout.positions[pairs[:_MOST_STILL_EDGES]]
        axes.add_collection(LineCollection(list(lines), colors=MISSING, linewidths=0.4, alpha=0.5))
        present = np.unique(pairs)
        colors = colors_of(look.color, scene.positions(layout.graph.nodes)[present], look.snapshot)
        axes.scatter(*layout.positions[present].T, s=12, color=colors, zorder=2)
        axes.set_aspect("equal")
        axes.set_axis_off()


VIEW = NetworkView
