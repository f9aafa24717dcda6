"""What the views of one widget have in common: nodes, names and snapshots.

All of it is known before anything is computed, so that a mistyped option fails at once.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, locate, preview
from ..embedding import Embeddings
from ..figures.activity import Events
from ..figures.channels import node_names
from ..graph import DynamicGraph, time_labels
from ..graph.names import naming_attribute, with_latest
from ..graph.shown_times import shown_times, skipped_stretches, snapshot_at
from ..metrics.change import sides_of
from ..projection import Trajectories

# A well-filled snapshot has these shares of the nodes of the fullest and of the median one.
# A short series is best read from its start, so only the first applies to it.
_OF_FULLEST, _OF_USUAL, _SHORT_SERIES = 0.55, 0.9, 12


class Origin(NamedTuple):
    """The nodes and snapshots of a result, and the earlier results that it was made from."""

    nodes: pd.Index
    times: pd.Index
    graph: DynamicGraph | None
    embeddings: Embeddings | None

    @classmethod
    def of(cls, result: Any) -> "Origin":
        if isinstance(result, Trajectories):
            return cls(result.nodes, result.times, result.embeddings.graph, result.embeddings)
        if isinstance(result, Embeddings):
            return cls(result.nodes, result.times, result.graph, result)
        graph = result if isinstance(result, DynamicGraph) else result.graph
        return cls(getattr(result, "nodes", graph.nodes), graph.times, graph, None)

    @property
    def node_data(self) -> pd.DataFrame:
        owner = self.graph or self.embeddings
        return pd.DataFrame() if owner is None else owner.node_data

    def first_well_filled(self) -> int:
        """The snapshot to open on."""
        if self.graph is not None and self.embeddings is None:
            each = (Events.of(self.graph, snapshot) for snapshot in range(len(self.times)))
            counts = np.array([len(pd.unique(np.r_[e.sources, e.targets])) for e in each])
        else:
            assert self.embeddings is not None
            counts = np.diff(self.embeddings._offsets)
        usual = np.median(counts) if len(counts) > _SHORT_SERIES else 0
        return int(np.argmax(counts >= max(_OF_FULLEST * counts.max(), _OF_USUAL * usual)))


class Scene:
    def __init__(
        self,
        origins: Sequence[Origin],
        label: Any,
        annotations: Mapping[Any, Any] | None,
        own_side: bool = False,
    ) -> None:
        self.origins = origins
        self.times = _shared_times(origins)
        self.shown_times = shown_times(self.times)
        self.nodes: pd.Index = reduce(
            lambda known, more: known.append(more[~more.isin(known)]),
            (origin.nodes for origin in origins),
        )
        self.graph = next((origin.graph for origin in origins if origin.graph is not None), None)
        self._label, self._node_data = label, _all_node_data(origins)
        self.names = node_names(label, self._node_data, self.nodes)
        self.ids = [str(node) for node in self.nodes.tolist()]
        self.named_by = naming_attribute(self._node_data) if label is None else label
        self.annotations = self._checked(annotations)
        self.own_side = bool(own_side)
        sides_of(origins[0], self.own_side)
        self.featured: Sequence[int] = ()
        """The nodes that must be drawn even if the rest are sampled."""

    @cached_property
    def prominent(self) -> NDArray[np.integer] | None:
        """Every node, the busiest first, but those with a name before those with only an id."""
        if self.graph is None:
            return None
        totals = Events.of(self.graph).by_node(len(self.graph.nodes), weighted=True)
        own = np.append(totals, 0)[self.graph.nodes.get_indexer(self.nodes)]
        unnamed = np.array([name == id_ for name, id_ in zip(self.names, self.ids, strict=True)])
        # If ids are words, they are names too.
        unnamed &= self.nodes.dtype.kind in "iuf"
        return np.lexsort([-own, unnamed]).astype(np.min_scalar_type(len(own)))

    def names_of(self, nodes: pd.Index) -> list[str]:
        """Also of nodes that are not drawn, which sentences and lists mention."""
        positions, names = self.positions(nodes), self.names
        if (undrawn := positions < 0).any():
            # A list of names covers only the drawn nodes.
            label = self._label if isinstance(self._label, str | Mapping | pd.Series) else None
            # Among everyone, so that a namesake of a drawn node is told apart.
            everyone = self.nodes.append(nodes[undrawn])
            names = names + node_names(label, self._node_data, everyone)[len(names) :]
            positions[undrawn] = len(self.nodes) + np.arange(undrawn.sum())
        return [names[position] for position in positions.tolist()]

    def positions(self, nodes: pd.Index) -> NDArray[np.intp]:
        """Where each of `nodes` is in the scene, which is how the browser knows it; else -1."""
        return np.arange(len(nodes)) if nodes is self.nodes else self.nodes.get_indexer(nodes)

    def find_nodes(self, nodes: Any, argument: str) -> list[int]:
        """The positions of nodes that the user named, each once and in their order."""
        return pd.unique(locate(self.nodes, [] if nodes is None else nodes, argument)).tolist()

    def find_time(self, time: Any, argument: str) -> int:
        graph = self.graph
        has_windows = graph is not None and graph.times.equals(self.times)
        ends = graph._time_ends if graph and has_windows else None
        return snapshot_at(self.times, time, argument, ends)

    def payload(self) -> dict[str, Any]:
        """The part of `Scene` in `js/src/scene.ts` that is about nodes and time."""
        shown, own = self.shown_times, time_labels(self.times)
        return {
            "names": self.names,
            "ids": None if self.names == self.ids else self.ids,
            "prominent": self.prominent,
            "times": shown.labels,
            "ownTimes": None if own == shown.labels else own,
            "timeWords": {"preposition": shown.preposition, "prefix": shown.prefix},
            "skipped": skipped_stretches(self.times),
        }

    def _checked(self, annotations: Mapping[Any, Any] | None) -> Mapping[Any, Any]:
        if not isinstance(annotations, Mapping | None):
            raise InputError('annotations must be a dict, such as {"text": [some nodes]}.')
        for text, where in (annotations or {}).items():
            if not isinstance(where, tuple):
                self.find_nodes(where, f"annotations[{text!r}]")
        return annotations or {}


def _all_node_data(origins: Sequence[Origin]) -> pd.DataFrame:
    """For names, which a node may have from any one of the graphs."""
    owners = {origin.graph or origin.embeddings: origin for origin in origins}.values()
    tables = [with_latest(o.node_data, o.graph.node_history if o.graph else None) for o in owners]
    tables = [table for table in tables if len(table.columns)] or [pd.DataFrame()]
    return tables[0] if len(tables) == 1 else pd.concat(tables).groupby(level=0, sort=False).first()


def _shared_times(origins: Sequence[Origin]) -> pd.Index:
    first = origins[0].times
    for number, origin in enumerate(origins, 1):
        if not origin.times.equals(first):
            raise InputError(
                f"Linked views need the same snapshots, but view 1 has {_described(first)} and "
                f"view {number} has {_described(origin.times)}. Make both from one graph, or "
                "explore them separately."
            )
    return first


def _described(times: pd.Index) -> str:
    return f"{len(times)} ({preview(shown_times(times).labels, 2)})"
