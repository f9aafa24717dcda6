"""A vector for each node in each snapshot that it is present in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..archive import Result
from ..base import counted


class Snapshot(NamedTuple):
    members: NDArray[np.int32]
    """Positions in `nodes` of the nodes present, ascending."""
    values: NDArray[Any]
    """A row for each member."""

    def rows_of(self, nodes: NDArray[np.integer]) -> NDArray[np.intp]:
        """The row of each node position, or -1 where the node is absent."""
        if not len(self.members):
            return np.full(len(nodes), -1, dtype=np.intp)
        rows = np.searchsorted(self.members, nodes).clip(max=len(self.members) - 1)
        return np.where(self.members[rows] == nodes, rows, -1)

    def take(self, rows: NDArray[np.integer]) -> "Snapshot":
        """The part in these rows, which are ascending."""
        if len(rows) == len(self.members):
            return self
        return Snapshot(self.members[rows], self.values.take(rows, axis=0))

    def shared_rows(self, other: "Snapshot") -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows here, and the matching rows in `other`, of the nodes present in both."""
        if np.array_equal(self.members, other.members):
            return np.arange(len(self.members)), np.arange(len(self.members))
        theirs = other.rows_of(self.members)
        ours = np.flatnonzero(theirs >= 0)
        return ours, theirs[ours]


def pack(snapshots: Sequence[Snapshot]) -> dict[str, Any]:
    """The storage fields of a `NodeVectors` that holds these snapshots."""
    return {
        "_offsets": np.cumsum([0, *(len(s.members) for s in snapshots)], dtype=np.int64),
        "_members": np.concatenate([s.members for s in snapshots]).astype(np.int32, copy=False),
        "_values": np.concatenate([s.values for s in snapshots]),
    }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NodeVectors(Result):
    """What `Embeddings` and `Trajectories` share. Only the rows that exist are stored."""

    nodes: pd.Index
    times: pd.Index
    parameters: dict[str, Any] = field(default_factory=dict)
    _notes: tuple[str, ...] = ()
    # Snapshot i owns rows _offsets[i] to _offsets[i + 1] of _members and _values.
    _offsets: NDArray[np.int64]
    _members: NDArray[np.int32]
    _values: NDArray[Any]

    @property
    def dim(self) -> int:
        """The length of each vector."""
        return int(self._values.shape[1])

    def to_array(self) -> NDArray[Any]:
        """A new (snapshots, nodes, dim) array, NaN where a node is absent.

        Returns
        -------
        numpy.ndarray
            The vectors, in the order of `times` and of `nodes`.

        Examples
        --------
        >>> import dygetviz_widget as dv
        >>> dv.read_embeddings({2020: {"ann": [1, 2]}, 2021: {"bo": [3, 4]}}).to_array()[0]
        array([[ 1.,  2.],
               [nan, nan]])
        """
        dense = np.full((len(self.times), len(self.nodes), self.dim), np.nan, self._values.dtype)
        dense[self._row_times(), self._members] = self._values
        return dense

    def to_frame(self) -> pd.DataFrame:
        """A long table: node, time and a column a dimension, for the rows that exist.

        Returns
        -------
        pandas.DataFrame
            A row for each node in each snapshot that it is present in.

        Examples
        --------
        >>> import dygetviz_widget as dv
        >>> dv.read_embeddings({2020: {"ann": [1, 2]}, 2021: {"bo": [3, 4]}}).to_frame()
          node  time   d0   d1
        0  ann  2020  1.0  2.0
        1   bo  2021  3.0  4.0
        """
        frame = pd.DataFrame(self._values, columns=self._column_names(), copy=True)
        frame.insert(0, "time", self.times.take(self._row_times()))
        frame.insert(0, "node", self.nodes.take(self._members))
        return frame

    def _column_names(self) -> list[str]:
        return [f"d{i}" for i in range(self.dim)]

    def _row_times(self) -> NDArray[np.intp]:
        """The snapshot position of every stored row."""
        return np.repeat(np.arange(len(self.times)), np.diff(self._offsets))

    def _snapshot(self, i: int) -> Snapshot:
        rows = slice(self._offsets[i], self._offsets[i + 1])
        return Snapshot(self._members[rows], self._values[rows])

    def _snapshots(self) -> list[Snapshot]:
        """Views of every snapshot; nothing is copied."""
        return [self._snapshot(i) for i in range(len(self.times))]

    def _size_facts(self) -> list[str]:
        return [
            counted(len(self.nodes), "node"),
            counted(len(self.times), "snapshot"),
            counted(self.dim, "dimension"),
        ]
