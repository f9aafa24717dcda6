"""What `model="auto"` means: a node's vector changes only where the evidence says that it did.

The vector is the mean signature of the node's partners. It is taken over the whole period, split
at the node's own moves, and shifted where its whole group keeps other company.
"""

import numpy as np
from numpy.typing import NDArray

from ..changes.course import Move
from ..changes.evidence import LEVEL
from ..changes.groups import nearest_centre
from ..changes.history import History, history_of
from ..changes.moves import DOUBTFUL, NOTABLE
from ..changes.signatures import DIM
from ..changes.ties import Floats, Ints, Ties, without_overlap
from ..graph import DynamicGraph, Snapshot
from ..kernels import sparse_product, unit_rows

NAME = "steady"
NOTE = (
    'model="auto" chose "steady": a node moves only when it, or its group, changes company '
    'by more than chance; model="spectral" shows each snapshot alone'
)
# When a group changes, a member follows it until its own ties there are this strong.
_OWN_SAY = 60
# Under a half, so that a doubtful move does not carry a node from one group into another.
_LEAN = 0.4
# Old friendships outlive a merger, so groups that close to this share of their distance are one.
_MERGED = 0.4


def auto(
    graph: DynamicGraph, dim: int | None, seed: int, progress: bool
) -> tuple[list[Snapshot], NDArray[np.uint8]]:
    """The snapshots' vectors, and for each of their rows the number of ties that it rests on."""
    ties, tested = Ties.of(graph), without_overlap(graph)
    history = history_of(graph, ties if tested is graph else Ties.of(tested), seed, progress)
    rows = _Rows(ties, history)
    vectors, support = rows.steady()
    for node, course in history.moves.courses.items():
        own = rows.of(node)
        vectors[own], support[own] = _along(
            course, rows.times[own], rows.company(own), rows.masses[own], rows.counts[own]
        )
    rows.add_shared(vectors)

    order = np.argsort(rows.times, kind="stable")
    parts = np.split(order, np.searchsorted(rows.times[order], np.arange(1, ties.snapshots)))
    axes = _axes(history.signatures.steady, dim or DIM)
    snapshots = [
        Snapshot(
            rows.nodes[part], unit_rows(vectors[part].astype(np.float64) @ axes).astype(np.float32)
        )
        for part in parts
    ]
    return snapshots, support[order].clip(max=255).astype(np.uint8)


class _Rows:
    """A row for each node in each snapshot that it is active in, by node and then by time."""

    def __init__(self, ties: Ties, history: History) -> None:
        from scipy.sparse import csr_array

        self._history, self._starts = history, ties.activity.indptr
        self.times = ties.activity.indices
        self.nodes = np.arange(ties.count, dtype=np.int32).repeat(np.diff(self._starts))
        cells = ties.tie_rows, ties.partners
        self._table = csr_array((ties.company, cells), (len(self.times), ties.count))
        self.masses, self.counts = self._table.sum(axis=1), np.diff(self._table.indptr)
        self._groups = history.shared.groups[self.nodes]
        self._shifts = self._shared_shifts()

    def of(self, node: int) -> slice:
        return slice(self._starts[node], self._starts[node + 1])

    def company(self, rows: slice) -> Floats:
        """The mean signature of each row's partners, without what its group shares."""
        means = self._table[rows] @ self._history.signatures.own / self.masses[rows, None]
        return means - self._shifts[self._groups[rows], self.times[rows]]

    def steady(self) -> tuple[Floats, Ints]:
        """For each row, its node's company and number of ties over the whole period."""
        steady = self._history.signatures.steady
        if self._history.shared.states.any():
            shifts = self._shifts[self._groups, self.times]
            steady = steady - _means(self.nodes, shifts, self.masses, len(steady))
        return steady[self.nodes].astype(np.float32), np.bincount(self.nodes, self.counts).astype(
            np.intp
        )[self.nodes]

    def add_shared(self, vectors: Floats) -> None:
        """Add the shift of the group that each row is in, and the node's own way of sharing it."""
        signatures, _, (groups, states, turns, _), moves = self._history
        if not states.any():
            return
        centres = _means(groups, signatures.steady, np.ones(len(groups)), len(states))
        now = self._groups.copy()
        for node in moves.courses:
            now[self.of(node)] = nearest_centre(vectors[self.of(node)], centres)
        vectors += self._shifts[now, self.times]

        rows = np.flatnonzero((states.max(axis=1) > 0)[now] & (now == self._groups))
        cells = (
            self.nodes[rows].astype(np.int64) * states.shape[1]
            + states[now[rows], self.times[rows]]
        )
        cells = np.unique(cells, return_inverse=True)[1]
        misses = (
            sparse_product(self._table[rows], signatures.own) / self.masses[rows, None]
            - vectors[rows]
        )
        vectors[rows] += _means(cells, misses, self.masses[rows], len(rows), _OWN_SAY)[cells]
        turning = np.unique(np.array([turn.group for turn in turns], np.intp))
        vectors += _drawn_together(centres[:, None] + self._shifts, turning)[now, self.times]

    def _shared_shifts(self) -> Floats:
        """By group and snapshot, how its members' company differs from their usual one."""
        signatures, states = self._history.signatures, self._history.shared.states
        shifts = np.zeros((*states.shape, DIM), np.float32)
        for group in np.flatnonzero(states.any(axis=1)):
            rows, own = np.flatnonzero(self._groups == group), states[group]
            means = sparse_product(self._table[rows], signatures.own) / self.masses[rows, None]
            means -= signatures.steady[self.nodes[rows]]
            shifts[group] = _means(own[self.times[rows]], means, self.masses[rows], len(own))[own]
        return shifts


def _drawn_together(centres: Floats, turning: Ints) -> Floats:
    """By group and snapshot, the further shift that completes a merger with another group."""
    shifts = np.zeros_like(centres)
    for group in turning:
        offsets = centres - centres[group]
        gaps = np.linalg.norm(offsets, axis=2)
        closed = 1 - gaps / gaps.max(axis=1, keepdims=True).clip(min=1e-9)
        pulls = np.minimum(closed / (1 - _MERGED), 1) ** 2
        shifts[group] = np.einsum("gt,gtd->td", pulls / pulls.sum(axis=0), offsets)
    return shifts


def _means(
    labels: Ints, values: Floats, weights: Floats, count: int, prior: float = 1e-30
) -> Floats:
    """Weighted means by label, drawn toward zero as if by one more row of weight `prior`."""
    from scipy.sparse import csr_array

    table = csr_array((weights, (labels, np.arange(len(labels)))), (count, len(labels)))
    return (table @ values) / (table.sum(axis=1) + prior)[:, None]


def _along(
    course: list[Move], times: Ints, company: Floats, masses: Floats, counts: Ints
) -> tuple[Floats, Ints]:
    """A mover's vectors, by least squares. A move counts for less the more doubtful it is."""
    progress = np.column_stack([move.progress(times) for move in course])
    progress -= masses @ progress / masses.sum()
    roots, mean = np.sqrt(masses)[:, None], masses @ company / masses.sum()
    shifts = np.linalg.lstsq(progress * roots, (company - mean) * roots)[0]
    belief = np.array([_belief(move) for move in course])
    states = np.searchsorted([move.time for move in course], times, "right")
    return mean + (progress * belief) @ shifts, np.bincount(states, counts).astype(np.intp)[states]


def _belief(move: Move) -> float:
    """How much of a move is drawn: all of a finding, and a slight lean for what falls short."""
    if move.q <= LEVEL and move.size >= NOTABLE:
        return 1
    return _LEAN * max(1 - move.q / DOUBTFUL, 0) * min(move.size / NOTABLE, 1)


def _axes(vectors: Floats, dim: int) -> Floats:
    """What to multiply by for vectors of length `dim`: the leading directions, then zeros."""
    axes = np.linalg.eigh((vectors.T @ vectors).astype(np.float64))[1][:, ::-1]
    return np.pad(axes, [(0, 0), (0, max(dim - DIM, 0))])[:, :dim]
