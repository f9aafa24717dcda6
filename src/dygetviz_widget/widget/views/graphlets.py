"""A column of pixels for each node's graphlet degree vector in one snapshot."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import InputError
from ...graph import DynamicGraph
from ...graph.supergraphs import simple_snapshot
from ...metrics.topology import node_metrics
from ...structure.motifs.orbits import ORBITS, snapshot_graphlets
from ...structure.motifs.orbits import Origin as TableOrigin
from ..pixel_payload import asked_clustering, draw_pixels, stored_clusterings
from ..scene import Origin, Scene
from ..view import Recipe, StillState, View


class GraphletView(View[pd.DataFrame]):
    name = "graphlets"
    title = "Graphlets"
    companions = ("network",)

    def __init__(self, result: pd.DataFrame) -> None:
        origin = result.attrs.get("snapshot")
        if not isinstance(origin, TableOrigin):
            raise InputError(
                "This graphlet table has lost its graph, as it does when it is stored or joined "
                "with another. Pass dv.explore each table that dv.graphlets returns."
            )
        members = simple_snapshot(origin.graph, origin.snapshot).members
        known = result.index.isin(origin.graph.nodes.take(members)).all()
        known &= len(result.columns) and result.columns.isin(range(ORBITS[5])).all()
        if not known or not all(map(pd.api.types.is_numeric_dtype, result.dtypes)):
            raise InputError(
                "A graphlet table needs the snapshot's nodes as rows and orbits as columns. "
                "Pass dv.explore what dv.graphlets returns, or some of its rows and columns."
            )
        if not (result.to_numpy(np.float64) >= 0).all():
            raise InputError(
                "A graphlet table must hold counts; this has negative or missing ones."
            )
        super().__init__(result.copy())
        self._graph, self._snapshot = origin.graph, origin.snapshot
        self._latest = self.result

    @classmethod
    def shows(cls, thing: object) -> bool:
        return isinstance(thing, pd.DataFrame) and "orbit" in (thing.columns.name, thing.index.name)

    @classmethod
    def compute(cls, source: DynamicGraph, recipe: Recipe) -> pd.DataFrame:
        table = snapshot_graphlets(source, Origin.of(source).first_well_filled(), 5)
        table.attrs["follows"] = True
        return table

    @property
    def origin(self) -> Origin:
        return Origin.of(self._graph)

    @property
    def opening(self) -> int:
        return self._snapshot

    def payload(self, scene: Scene) -> dict[str, Any]:
        follows = bool(self.result.attrs.get("follows"))
        return self._describe(self._snapshot, scene) | {"follows": follows}

    def answer(self, question: dict[str, Any], scene: Scene) -> dict[str, Any]:
        if "minSize" in question:
            return asked_clustering(self._table(question["snapshot"]).to_numpy(), question)
        return self._describe(question["snapshot"], scene)

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        table = self.result.sort_values(self.result.columns[0])
        names = [scene.names[node] for node in scene.positions(table.index)]
        draw_pixels(
            axes, np.log1p(table.to_numpy(float)), names, list(map(str, table)), cmap="Greys"
        )

    def _table(self, snapshot: int) -> pd.DataFrame:
        if snapshot == self._snapshot:
            return self.result
        if snapshot != self._latest.attrs["snapshot"].snapshot:
            size = 4 if self.result.columns.max() < ORBITS[4] else 5
            self._latest = snapshot_graphlets(self._graph, snapshot, size)[self.result.columns]
        return self._latest

    def _describe(self, snapshot: int, scene: Scene) -> dict[str, Any]:
        table, simple = self._table(snapshot), simple_snapshot(self._graph, snapshot)
        rows = self._graph.nodes.take(simple.members).get_indexer(table.index)
        return {
            "snapshot": snapshot,
            "nodes": scene.positions(table.index),
            "rows": list(map(str, table.columns)),
            "values": table.to_numpy(np.float64),
            "metrics": [
                {"name": name, "values": values[rows].astype(np.float32)}
                for name, values in node_metrics(simple).items()
            ],
            "clusterings": stored_clusterings([table.to_numpy(np.float64)], [0]),
        }


VIEW = GraphletView
