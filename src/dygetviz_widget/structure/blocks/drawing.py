"""A Chronoblox as the plain arrays that a picture of it needs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...graph import time_labels
from .links import lineage_events
from .result import Chronoblox


class Drawing(NamedTuple):
    """Arrays have an entry for each group, in order of time, unless they say otherwise."""

    snapshots: NDArray[np.integer]
    positions: NDArray[np.float64]
    lineages: NDArray[np.integer]
    order: NDArray[np.integer]
    sizes: NDArray[np.integer]
    members: NDArray[np.integer]
    """Positions in the graph's nodes, group after group."""
    labels: list[str] | None
    are_nodes: bool
    """Whether each group is a single node, which then names it."""
    links: NDArray[np.integer]
    """Pairs of groups."""
    edges: pd.DataFrame
    """Undirected, each snapshot's heaviest first: source, target, snapshot, strength up to 1."""
    events: pd.DataFrame

    @property
    def owners(self) -> NDArray[np.intp]:
        """The group of each of `members`."""
        return np.arange(len(self.sizes)).repeat(self.sizes)


def drawing_of(result: Chronoblox) -> Drawing:
    edges = result._edges.query("source != target and weight != 0")
    ends = np.sort(edges[["source", "target"]].to_numpy(), axis=1)
    edges = edges.assign(source=ends[:, 0], target=ends[:, 1], weight=edges["weight"].abs())
    edges = edges.groupby(["source", "target"], as_index=False).sum()
    edges["snapshot"] = result._snapshots[edges["source"]]
    edges["strength"] = np.sqrt(edges["weight"] / edges["weight"].max())
    are_nodes = result._metadata is not None
    return Drawing(
        snapshots=result._snapshots,
        positions=result._positions,
        lineages=result._lineages,
        order=result._order,
        sizes=result._sizes,
        members=result._members.indices,
        labels=None if are_nodes or result._labels is None else time_labels(result._labels),
        are_nodes=are_nodes,
        links=result._links[["source", "target"]].to_numpy(),
        edges=edges.sort_values(["snapshot", "weight"], ascending=[True, False]),
        events=lineage_events(result._snapshots, result._links, result._sets),
    )
