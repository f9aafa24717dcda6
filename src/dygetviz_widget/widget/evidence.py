"""The ties behind a finding: a short table of weights before and after."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..changes.model.events import without_overlap
from ..changes.telling.findings import Finding
from ..graph import DynamicGraph
from ..graph.spans import ranges

_HEAVIEST = 5
# A turning point's table is computed from at most this many of its members, so that its cost is
# bounded.
_MOST_MEMBERS = 300

_Ints = NDArray[np.integer]


class _Pairs(NamedTuple):
    sources: _Ints
    targets: _Ints
    weights: NDArray[np.float64]
    """A row each for before and after."""


class Evidence:
    """`positions` and `names` give the place in the scene (or -1) and the name of each node."""

    def __init__(self, graph: DynamicGraph, positions: _Ints, names: Sequence[str]) -> None:
        from scipy.sparse import csr_array

        self._positions, self._names, self._directed = positions, names, graph.directed
        graph = without_overlap(graph)
        self._ends, self._weights = (graph._sources, graph._targets), graph._weights
        self._first, self._last = graph._first, graph._last
        rows = np.flatnonzero((self._ends[0] != self._ends[1]) & (self._first <= self._last))
        cells = np.concatenate([ends[rows] for ends in self._ends]), np.r_[rows, rows]
        shape = len(graph.nodes), len(self._weights)
        self._events = csr_array((np.ones(2 * len(rows), bool), cells), shape)

    def named(self, node: int) -> tuple[int, str]:
        return int(self._positions[node]), self._names[node]

    def of_node(self, finding: Finding) -> dict[str, Any]:
        """A node's heaviest partners, and those that the sentence names.

        In a hand-over, the weights after the change are the successor's.
        """
        owners = finding.node, finding.node if finding.other < 0 else finding.other
        keys, amounts = [], []
        for side, owner in enumerate(owners):
            sources, targets, weights = self._pairs(np.array([owner]), finding)
            incoming = (targets == owner) & self._directed
            kept = (weights[side] != 0) | (finding.other < 0)
            keys.append((2 * (sources + targets - owner) + incoming)[kept])
            amounts.append(weights[side, kept])
        both = np.union1d(*keys)
        weights = np.zeros((2, len(both)))
        for row, own, amount in zip(weights, keys, amounts, strict=True):
            row[np.searchsorted(both, own)] = amount
        partners, incoming = np.divmod(both, 2)
        shown = np.isin(partners, [word for word in finding.words if not isinstance(word, str)])
        for sizes in np.abs(weights):
            shown[_largest(sizes)] = True
        rows, others = _table(weights, shown)
        ways = np.where(self._directed, np.where(incoming, "from", "to"), "")
        listed = [(*self.named(partners[i]), *_rounded(weights[:, i]), ways[i]) for i in rows]
        return {"partners": listed, "others": others}

    def of_crowd(self, finding: Finding) -> dict[str, Any]:
        """The pairs whose share of the members' weight fell most, and those whose share rose."""
        members = np.array(finding.members, np.intp)
        busiest = np.argsort(-np.diff(self._events.indptr)[members], kind="stable")
        sources, targets, weights = self._pairs(members[busiest[:_MOST_MEMBERS]], finding)
        old, new = _shares(weights)
        shown = np.zeros(len(sources), bool)
        shown[_largest(old - new)] = shown[_largest(new - old)] = True
        rows, others = _table(weights, shown)
        joint = " → " if self._directed else " & "
        names = {i: self._names[sources[i]] + joint + self._names[targets[i]] for i in rows}
        return {
            "partners": [(-1, names[i], *_rounded(weights[:, i]), "") for i in rows],
            "others": others,
            "counted": min(len(members), _MOST_MEMBERS),
        }

    def _pairs(self, nodes: _Ints, finding: Finding) -> _Pairs:
        """The pairs that include one of `nodes`.

        An event counts once in each period that it overlaps.
        """
        starts, count = self._events.indptr, len(self._names)
        rows = np.unique(self._events.indices[ranges(starts[nodes], starts[nodes + 1])])
        rows = rows[(self._last[rows] >= finding.start) & (self._first[rows] < finding.stop)]
        ends = np.array([side[rows] for side in self._ends], np.int64)
        sources, targets = ends if self._directed else np.sort(ends, axis=0)
        keys, key_of = np.unique(sources * count + targets, return_inverse=True)
        sides = self._first[rows] < finding.time, self._last[rows] >= finding.time
        weights = [np.bincount(key_of, self._weights[rows] * side, len(keys)) for side in sides]
        return _Pairs(keys // count, keys % count, np.array(weights, np.float64))


def _largest(values: NDArray[np.float64]) -> _Ints:
    top = np.argsort(-values, kind="stable")[:_HEAVIEST]
    return top[values[top] > 0]


def _shares(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    sizes = np.abs(weights)
    return sizes / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300)


def _table(weights: NDArray[np.float64], shown: NDArray[np.bool_]) -> tuple[_Ints, tuple[Any, ...]]:
    """The order of the rows that are shown; and the number and summed weights of the others."""
    shown = shown | (np.count_nonzero(~shown) == 1)
    old, new = _shares(weights)
    # Those of the earlier period come first, and within a period the heaviest.
    order = np.lexsort([-np.maximum(old, new), new > old])
    rest = _rounded(weights[:, ~shown].sum(axis=1))
    return order[shown[order]], (np.count_nonzero(~shown), *rest)


def _rounded(weights: NDArray[np.floating]) -> list[float]:
    """Weights without their floating-point noise, whose digits would double the payload."""
    return [float(f"{weight:.12g}") for weight in weights]
