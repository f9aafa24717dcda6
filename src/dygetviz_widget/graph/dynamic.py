"""Timestamped edges, and their view as a sequence of snapshots."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..archive import Result
from ..base import InputError, check_choice, counted, describe
from .display import as_html
from .labels import time_labels
from .overview import overview

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Links(NamedTuple):
    """One snapshot as an undirected graph on the nodes that have a link in it."""

    members: NDArray[np.int32]
    """Their positions in `graph.nodes`, ascending."""
    matrix: csr_array
    """Symmetric, members by members: summed magnitudes of the weights, without self-loops."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DynamicGraph(Result, kind="graph"):
    """A network that changes over time. Made by `dv.read`.

    In a notebook it shows how it was read: the role of each column, the first events, the busiest
    nodes and the events in each snapshot.

    Attributes
    ----------
    nodes, times
        Your own node ids, and a label for each snapshot (the start of its window).
    node_data
        Fixed attributes, a row for each node.
    node_history
        Attributes that change, as a long table with `node` and `time` columns, or None.
    """

    nodes: pd.Index
    times: pd.Index
    node_data: pd.DataFrame
    node_history: pd.DataFrame | None = None
    directed: bool = False
    parameters: dict[str, Any] = field(default_factory=dict)
    # What was inferred or specially treated; the repr shows these.
    _notes: tuple[str, ...] = ()
    # Where each snapshot's window ends; None when snapshots are distinct times, not windows.
    _time_ends: pd.Index | None = None
    # An entry for each event: its ends as positions in `nodes`, its other columns, and the
    # first and last snapshot that it counts in (none, if the last is before the first).
    _sources: NDArray[np.int32]
    _targets: NDArray[np.int32]
    _event_data: pd.DataFrame
    _first: NDArray[np.int32]
    _last: NDArray[np.int32]
    # What slicing again needs besides the events: changing attributes at their own times (see
    # `slice_records`), and the times at which the data has a snapshot even without events.
    _node_records: tuple[pd.DataFrame, ...] = ()
    _marks: pd.Index | None = None
    # For each of source, target, time, end and weight, the user's name for where it came from.
    _columns: dict[str, str] = field(default_factory=dict)
    # In a two-mode graph, each node's side. Unlike an attribute, no node table can replace it.
    _sides: pd.Categorical | None = None

    @property
    def events(self) -> pd.DataFrame:
        """Every input row: source, target, time, weight, end if any, then any other columns."""
        ends = {"source": self.nodes.take(self._sources), "target": self.nodes.take(self._targets)}
        return pd.concat([pd.DataFrame(ends), self._event_data], axis=1)

    def edges(self) -> pd.DataFrame:
        """A row for each linked pair in each snapshot: time, source, target, summed weight.

        An undirected pair appears once, with the earlier of `nodes` as its source.

        Returns
        -------
        pandas.DataFrame
            The pairs, snapshot after snapshot.

        Examples
        --------
        >>> import dygetviz_widget as dv
        >>> dv.read([("ann", "bo", 1), ("bo", "ann", 1), ("bo", "cy", 2)]).edges()
           time source target  weight
        0     1    ann     bo     2.0
        1     2     bo     cy     1.0
        """
        parts = [self._summed(i) for i in range(len(self.times))]
        sources, targets, weights = (np.concatenate(column) for column in zip(*parts, strict=True))
        return pd.DataFrame(
            {
                "time": self.times.repeat([len(part[0]) for part in parts]),
                "source": self.nodes.take(sources),
                "target": self.nodes.take(targets),
                "weight": weights,
            }
        )

    def adjacency(self, i: int) -> csr_array:
        """The summed weights of the i-th snapshot, N by N; symmetric unless `directed`.

        Parameters
        ----------
        i
            The snapshot's position in `times`. Negative positions count from the end.

        Returns
        -------
        scipy.sparse.csr_array
            A row for each source and a column for each target, in the order of `nodes`.

        Examples
        --------
        >>> import dygetviz_widget as dv
        >>> dv.read([("ann", "bo", 1), ("bo", "cy", 2)]).adjacency(0).toarray()
        array([[0., 1., 0.],
               [1., 0., 0.],
               [0., 0., 0.]])
        """
        from scipy.sparse import csr_array

        rows, columns, weights = self._summed(i)
        if not self.directed:
            mirror = rows != columns
            rows, columns = np.r_[rows, columns[mirror]], np.r_[columns, rows[mirror]]
            weights = np.r_[weights, weights[mirror]]
        return csr_array((weights, (rows, columns)), shape=(len(self.nodes),) * 2)

    def attribute(self, name: str) -> pd.DataFrame:
        """A node attribute, fixed or changing, as a table of nodes by snapshots.

        Parameters
        ----------
        name
            A column of `node_data` or of `node_history`.

        Returns
        -------
        pandas.DataFrame
            The values, missing where a node has none.

        Examples
        --------
        >>> import dygetviz_widget as dv
        >>> roles = {"node": ["ann", "ann"], "time": [1, 2], "role": ["clerk", "chief"]}
        >>> graph = dv.read([("ann", "bo", 1), ("ann", "cy", 2)], nodes=roles)
        >>> list(graph.attribute("role").loc["ann"])
        ['clerk', 'chief']
        """
        check_choice("attribute", name, [*self._changing, *self.node_data.columns])
        if self.node_history is not None and name in self._changing:
            wide = self.node_history.pivot(index="node", columns="time", values=name)
            return wide.reindex(index=self.nodes, columns=self.times)
        wide = pd.concat([self.node_data[name]] * len(self.times), axis=1)
        return wide.set_axis(self.times, axis=1)

    @property
    def _changing(self) -> list[str]:
        """The names of the attributes that change over time."""
        if self.node_history is None:
            return []
        return [name for name in self.node_history.columns if name not in ("node", "time")]

    @cached_property
    def _weights(self) -> NDArray[np.float64]:
        return self._event_data["weight"].to_numpy(dtype=np.float64)

    @cached_property
    def _event_counts(self) -> NDArray[np.int64]:
        """How many events count in each snapshot."""
        inside, size = self._first <= self._last, len(self.times) + 1
        starts = np.bincount(self._first[inside], minlength=size)
        return np.cumsum(starts - np.bincount(self._last[inside] + 1, minlength=size))[:-1]

    @cached_property
    def _by_snapshot(self) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """Events of a single snapshot in snapshot order, where each begins, and longer events."""
        single = np.flatnonzero(self._first == self._last)
        single = single[np.argsort(self._first[single], kind="stable")]
        starts = np.searchsorted(self._first[single], np.arange(len(self.times) + 1))
        return single, starts, np.flatnonzero(self._first < self._last)

    def _rows(self, i: int) -> NDArray[np.intp]:
        """Positions in `events` of those that count in the i-th snapshot."""
        count = len(self.times)
        if not isinstance(i, (int, np.integer)) or not -count <= i < count:
            raise InputError(f"Give a snapshot's position, from 0 to {count - 1}; got {i!r}.")
        i %= count
        single, starts, lasting = self._by_snapshot
        lasting = lasting[(self._first[lasting] <= i) & (i <= self._last[lasting])]
        return np.concatenate([single[starts[i] : starts[i + 1]], lasting])

    def _summed(self, i: int) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[Any]]:
        """Source positions, target positions and summed weights of the i-th snapshot's pairs."""
        rows = self._rows(i)
        sources, targets = self._sources[rows].astype(np.int64), self._targets[rows]
        if not self.directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        pairs, pair_of = np.unique(sources * len(self.nodes) + targets, return_inverse=True)
        weights = np.bincount(pair_of, self._weights[rows], len(pairs)).astype(np.float64)
        return pairs // len(self.nodes), pairs % len(self.nodes), weights

    def _links(self, i: int) -> Links:
        """The i-th snapshot as embeddings and layouts see it: who is tied, and how strongly."""
        from scipy.sparse import csr_array

        rows = self._rows(i)
        rows = rows[(self._sources[rows] != self._targets[rows]) & (self._weights[rows] != 0)]
        ends = np.concatenate([self._sources[rows], self._targets[rows]])
        local, members = pd.factorize(ends, sort=True)
        local = local.astype(np.int32)
        strengths = np.tile(np.abs(self._weights[rows]), 2)
        matrix = csr_array(
            (strengths, (local, np.roll(local, len(rows)))), shape=(len(members),) * 2
        )
        return Links(members.astype(np.int32), matrix)

    def _facts(self) -> tuple[list[str], list[str]]:
        """The graph's size and kind, and the notes on how it was read."""
        labels = time_labels(self.times)
        span = f"from {labels[0]} to {labels[-1]}" if len(labels) > 1 else f"at {labels[0]}"
        facts = [
            counted(len(self.nodes), "node"),
            counted(len(self._sources), "event"),
            f"{counted(len(labels), 'snapshot')} {span}",
            "directed" if self.directed else "undirected",
        ]
        names = [*self.node_data.columns, *self._changing]
        attributes = [f"node attributes: {', '.join(map(str, names))}"] if names else []
        return facts, [*attributes, *self._notes]

    def __repr__(self) -> str:
        return describe(self, *self._facts())

    def _repr_html_(self) -> str:
        return as_html(overview(self))


def check_graph(graph: object, caller: str) -> None:
    if not isinstance(graph, DynamicGraph):
        raise InputError(
            f"{caller} needs a DynamicGraph, not {type(graph).__name__}. Make one with dv.read."
        )
