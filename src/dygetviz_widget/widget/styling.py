"""What the nodes can be coloured and sized by, and the defaults."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base import check_choice
from ..embedding import Embeddings
from ..figures.activity import Events
from ..figures.channels import (
    ACTIVITY,
    COMMUNITY,
    WEIGHTED_DEGREE,
    Channel,
    attribute_channels,
    by_node,
    channel,
    community_channel,
    default_color,
    metric_channel,
    metric_names,
)
from ..figures.communities import lasting_communities
from ..metrics import agreement
from .scene import Scene

SCORES = "jaccard", "rbo"
AGREEMENT = "agreement"
# Sizes look alike if the standard deviation of the amounts is under this share of their mean.
_ALIKE = 0.25


class Styling:
    """Attributes are sent with the scene. Metrics are worked out when they are chosen."""

    def __init__(self, scene: Scene, embedding_count: int, seed: int) -> None:
        self._scene, self._seed = scene, seed
        owner = next((origin for origin in scene.origins if origin.graph), scene.origins[0])
        self.attributes = attribute_channels(owner.node_data, scene.graph, scene.nodes)
        offered = metric_names(scene.graph, None)
        offered += SCORES * (embedding_count > 0 and len(scene.times) > 1)
        offered += [AGREEMENT] * (embedding_count > 1)
        self.metrics = [name for name in offered if name not in self.attributes]
        self.notes: list[str] = []
        self._measured: dict[str, tuple[float | None, Channel]] = {}

    def choose(self, color: Any, size: Any) -> tuple[str | None, str | None]:
        """The names of what `dv.explore` was given, or else of the defaults."""
        names = self._take(color, "color"), self._take(size, "size")
        return (
            self._default_color() if color is None else names[0],
            self._default_size() if size is None else names[1],
        )

    def check(self, argument: str, name: Any) -> None:
        """Refuse a name that `argument`, which is "color" or "size", cannot take."""
        usable = [
            key
            for key, found in self.attributes.items()
            if argument == "color" or found.categories is None or found.levels is not None
        ]
        check_choice(argument, name, usable + self.metrics)

    def channel(self, name: str, embeddings: Sequence[Embeddings], n: int, p: float) -> Channel:
        if name in self.attributes:
            return self.attributes[name]
        setting = {"jaccard": n, AGREEMENT: n, "rbo": p}.get(name)
        if name not in self._measured or self._measured[name][0] != setting:
            self._measured[name] = setting, self._measure(name, embeddings, n, p)
        return self._measured[name][1]

    def _measure(self, name: str, embeddings: Sequence[Embeddings], n: int, p: float) -> Channel:
        scene, first = self._scene, next(iter(embeddings), None)
        if name != AGREEMENT:
            return metric_channel(name, scene.graph, first, scene.nodes, n, p, scene.own_side)
        table = agreement(embeddings[0], embeddings[1], n, own_side=scene.own_side, progress=False)
        return channel(name, table.reindex(scene.nodes), amounts=True)._replace(domain=(0.0, 1.0))

    def _take(self, value: Any, argument: str) -> str | None:
        if value is None or value is False:
            return None
        scene = self._scene
        if not isinstance(value, str):
            name = self._free(str(getattr(value, "name", None) or argument))
            table = by_node(value, scene.nodes, scene.times, argument)
            self.attributes[name] = channel(name, table, amounts=argument == "size")
            return name
        if (argument, value) == ("color", COMMUNITY) and value not in self.attributes:
            self._add_communities(even_if_faint=True)
        self.check(argument, value)
        return value

    def _free(self, name: str) -> str:
        while name in self.attributes or name in self.metrics:
            name += "*"
        return name

    def _default_color(self) -> str | None:
        named_by = self._scene.named_by if isinstance(self._scene.named_by, str) else None
        groups = {name: found for name, found in self.attributes.items() if name != named_by}
        return default_color(groups) or self._add_communities(even_if_faint=False)

    def _add_communities(self, *, even_if_faint: bool) -> str | None:
        scene, graph = self._scene, self._scene.graph
        if graph is None or scene.prominent is None:
            return None
        found = lasting_communities(graph, self._seed)
        if not found.stand_out:
            self.notes.append("The ties form no communities that are clearer than by chance.")
            if not even_if_faint:
                return None
        name, rows = self._free(COMMUNITY), graph.nodes.get_indexer(scene.nodes)
        made = community_channel(np.append(found.codes, -1)[rows], scene.names, scene.prominent)
        self.attributes[name] = made._replace(name=name)
        return name

    def _default_size(self) -> str | None:
        """Activity, unless that would make all nodes or all snapshots look alike."""
        graph = self._scene.graph
        if graph is None:
            return None
        events = Events.of(graph)
        if (events.lengths == len(graph.times)).all():
            # On fixed ties, what changes is a value on the nodes, such as the cases of a disease.
            for name, found in self.attributes.items():
                if found.changing and found.categories is None:
                    return name
        # Where every pair has an event, as in trade, only the weights differ.
        counts, sums = (events.by_node(len(graph.nodes), weighted=w) for w in (False, True))
        by_weight = _spread(counts) < min(_ALIKE, _spread(sums) / 3)
        wanted = (WEIGHTED_DEGREE, ACTIVITY) if by_weight else (ACTIVITY, WEIGHTED_DEGREE)
        return next((name for name in wanted if name in self.metrics), None)


def _spread(amounts: np.ndarray) -> float:
    return float(amounts.std() / (amounts.mean() or 1))
