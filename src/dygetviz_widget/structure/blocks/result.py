"""What `dv.chronoblox` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...archive import Result
from ...base import counted, describe
from ...graph import DynamicGraph
from .links import lineage_events
from .sets import jaccard

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Chronoblox(Result, kind="chronoblox"):
    """The groups of every snapshot, placed in one plane. Made by `dv.chronoblox`.

    A group belongs to one snapshot. Its number is its row in `groups`, and the other tables
    name it by that number.
    """

    graph: DynamicGraph
    parameters: dict[str, Any]
    _notes: tuple[str, ...] = ()
    # A row for each group, in order of time.
    _snapshots: NDArray[np.int32]
    _members: csr_array
    _positions: NDArray[np.float64]
    _lineages: NDArray[np.int32]
    _labels: pd.Index | None
    # What groups are compared by, if that is not their members.
    _metadata: csr_array | None
    _links: pd.DataFrame
    # With a row from each group to itself, for the weight inside it.
    _edges: pd.DataFrame

    @property
    def nodes(self) -> pd.Index:
        return self.graph.nodes

    @property
    def times(self) -> pd.Index:
        return self.graph.times

    @property
    def groups(self) -> pd.DataFrame:
        """A row for each group: time, members (node ids), size, x, y, lineage, order, inside.

        `order` is its place in its column of the alluvial chart, and `inside` the weight of the
        edges among its members. Groups that you named also have a `label`.
        """
        ids, starts = self.nodes.take(self._members.indices).tolist(), self._members.indptr
        loops = self._edges[self._edges["source"] == self._edges["target"]]
        table = pd.DataFrame(
            {
                "time": self.times.take(self._snapshots),
                "members": [ids[starts[i] : starts[i + 1]] for i in range(len(starts) - 1)],
                "size": self._sizes,
                "x": self._positions[:, 0],
                "y": self._positions[:, 1],
                "lineage": self._lineages.astype(np.int64),
                "order": self._order,
                "inside": np.bincount(loops["source"], loops["weight"], len(starts) - 1) * 1.0,
            }
        )
        if self._labels is not None:
            table["label"] = self._labels
        return table.rename_axis("group")

    @property
    def links(self) -> pd.DataFrame:
        """The links that make the lineages: source, target (a snapshot later), shared, similarity.

        `similarity` is Jaccard's index, and `overlap` the same among nodes of both snapshots.
        """
        return self._links.copy()

    @property
    def edges(self) -> pd.DataFrame:
        """The summed weight between two groups of a snapshot: time, source, target, weight."""
        edges = self._edges[self._edges["source"] != self._edges["target"]].reset_index(drop=True)
        edges.insert(0, "time", self.times.take(self._snapshots[edges["source"]]))
        return edges

    @property
    def events(self) -> pd.DataFrame:
        """Births, deaths, splits and merges: time, event, group, size, lineage, others.

        `time` is the snapshot in which the change is first seen. `others` lists the groups that
        `group` split into, or merged from.
        """
        events = lineage_events(self._snapshots, self._links, self._sets)
        events.insert(0, "time", self.times.take(events.pop("snapshot").to_numpy()))
        events.insert(3, "size", self._sizes[events["group"]])
        events.insert(4, "lineage", self._lineages[events["group"]].astype(np.int64))
        return events

    def to_frame(self) -> pd.DataFrame:
        """The members of all groups, as a long table.

        Returns
        -------
        DataFrame
            A row for each node in each group, with the columns `time`, `node`, `group` (a row
            number of `groups`) and `lineage`.

        Examples
        --------
        >>> graph = dv.read([("ann", "bo", 1), ("cy", "di", 1), ("ann", "cy", 2), ("bo", "di", 2)])
        >>> list(dv.chronoblox(graph).to_frame().columns)
        ['time', 'node', 'group', 'lineage']
        """
        groups = np.arange(len(self._snapshots)).repeat(self._sizes)
        return pd.DataFrame(
            {
                "time": self.times.take(self._snapshots[groups]),
                "node": self.nodes.take(self._members.indices),
                "group": groups,
                "lineage": self._lineages[groups].astype(np.int64),
            }
        )

    def similarity(self) -> csr_array:
        """The Jaccard index of the members of every pair of groups, across all snapshots.

        Returns
        -------
        scipy.sparse.csr_array
            A square matrix with a row and a column for each row of `groups`. An entry is 1 for
            groups with the same members, and 0 for groups with none in common.

        Examples
        --------
        >>> graph = dv.read([("ann", "bo", 1), ("cy", "di", 1), ("ann", "cy", 2), ("bo", "di", 2)])
        >>> dv.chronoblox(graph).similarity().shape
        (4, 4)
        """
        return jaccard(self._sets)

    @property
    def _sets(self) -> csr_array:
        return self._members if self._metadata is None else self._metadata

    @property
    def _sizes(self) -> NDArray[np.int64]:
        return np.diff(self._members.indptr).astype(np.int64)

    @property
    def _order(self) -> NDArray[np.int64]:
        """By x, the first principal component of the positions, within each snapshot."""
        ranks = np.argsort(np.lexsort((self._positions[:, 0], self._snapshots)))
        return ranks - np.searchsorted(self._snapshots, self._snapshots)

    def __repr__(self) -> str:
        facts = [
            f"{counted(len(self._snapshots), 'group')} in {counted(len(self.times), 'snapshot')}",
            counted(int(self._lineages.max()) + 1, "lineage"),
            f"groups={self.parameters['groups']!r}",
        ]
        return describe(self, facts, self._notes)
