"""Groups through time: the chronophotograph and the alluvial chart."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...figures.channels import Channel
from ...figures.palette import CATEGORICAL, MISSING, PLAIN
from ...graph import DynamicGraph, time_labels
from ...structure.blocks import Chronoblox, chronoblox
from ...structure.blocks.links import lineage_events
from ..scene import Scene
from ..view import Look, Recipe, View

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

    def payload(self, scene: Scene) -> dict[str, Any]:
        """`Data` in `js/src/views/chronoblox/groups.ts`."""
        result, snapshots = self.result, np.arange(len(self.result.times) + 1)
        low, high = result._positions.min(axis=0), result._positions.max(axis=0)
        groups = np.arange(len(result._snapshots)).repeat(result._sizes)
        members = scene.positions(self.result.nodes)[result._members.indices]
        edges, totals = self._drawn_edges()
        events = lineage_events(result._snapshots, result._links, result._sets)
        return {
            "starts": np.searchsorted(result._snapshots, snapshots),
            "positions": (result._positions - (low + high) / 2).astype(np.float32),
            "reach": ((high - low) / 2).tolist(),
            "memberStarts": result._members.indptr,
            "members": _narrow(members[np.lexsort((members, groups))]),
            "lineages": _narrow(result._lineages),
            "order": _narrow(result._order),
            "labels": self._labels(scene, members),
            "links": _narrow(result._links[["source", "target"]].to_numpy()),
            "edges": {
                "starts": np.searchsorted(edges["snapshot"], snapshots),
                "ends": _narrow(edges[["source", "target"]].to_numpy()),
                "strengths": edges["strength"].to_numpy(np.float32),
                "totals": totals,
            },
            "events": {
                "snapshots": _narrow(events["snapshot"].to_numpy()),
                "kinds": _narrow(pd.Index(_EVENTS).get_indexer(events["event"])),
                "groups": _narrow(events["group"].to_numpy()),
            },
            "palette": CATEGORICAL,
        }

    def still(self, scene: Scene, axes: Any, look: Look) -> None:
        from matplotlib.collections import LineCollection

        result = self.result
        points, now = result._positions, result._snapshots == look.snapshot
        areas = result._sizes / result._sizes.max()
        areas = 3 + areas * min(300, 4000 / np.bincount(result._snapshots, areas).max())
        colors = self._colors(scene, look.color)
        edges = self._drawn_edges()[0].query(f"snapshot == {look.snapshot}")
        ties = points[edges[["source", "target"]].to_numpy()]
        axes.add_collection(
            LineCollection(ties, linewidths=2 * edges["strength"], colors="#636b77")
        )
        axes.scatter(*points[~now].T, areas[~now], colors[~now], alpha=0.18, linewidths=0)
        axes.scatter(*points[now].T, areas[now], colors[now], edgecolors="#1d222a", zorder=3)
        axes.set(xticks=[], yticks=[], title=scene.shown_times.labels[look.snapshot])
        axes.set_aspect("equal", adjustable="datalim")

    def _drawn_edges(self) -> tuple[pd.DataFrame, NDArray[np.intp]]:
        """Each snapshot's heaviest ties, with strengths up to 1, and how many it has in all."""
        edges = self.result._edges.query("source != target and weight != 0")
        ends = np.sort(edges[["source", "target"]].to_numpy(), axis=1)
        edges = edges.assign(source=ends[:, 0], target=ends[:, 1], weight=edges["weight"].abs())
        edges = edges.groupby(["source", "target"], as_index=False).sum()
        edges["snapshot"] = self.result._snapshots[edges["source"]]
        edges["strength"] = np.sqrt(edges["weight"] / edges["weight"].max())
        ranked = edges.sort_values(["snapshot", "weight"], ascending=[True, False])
        totals = np.bincount(edges["snapshot"], minlength=len(self.result.times))
        return ranked.groupby("snapshot").head(_MOST_EDGES), totals

    def _labels(self, scene: Scene, members: NDArray[np.intp]) -> list[str] | None:
        if self.result._metadata is not None:
            return [scene.names[node] for node in members]
        return None if self.result._labels is None else time_labels(self.result._labels)

    def _colors(self, scene: Scene, color: Channel | None) -> NDArray[np.str_]:
        """The colour of each group's commonest category."""
        result = self.result
        groups = np.arange(len(result._snapshots)).repeat(result._sizes)
        if color is None or color.categories is None:
            return np.full(len(result._snapshots), PLAIN)
        nodes = scene.positions(self.result.nodes)[result._members.indices]
        codes = color.values[(result._snapshots[groups], nodes) if color.changing else nodes]
        tally = pd.DataFrame({"group": groups, "code": codes}).value_counts().reset_index()
        commonest = tally.drop_duplicates("group").sort_values("group")["code"].to_numpy()
        return np.array([*color.colors, MISSING])[commonest.clip(max=len(color.colors))]


def _narrow(values: NDArray[np.integer]) -> NDArray[np.integer]:
    return values.astype(np.min_scalar_type(values.max(initial=0)))


VIEW = ChronobloxView
