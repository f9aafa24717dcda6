"""What `model="auto"` means: a node's vector changes only where the evidence says that it did.

The vector is the mean signature of the node's partners. It is taken over the whole period, split
at the node's own moves, and shifted where its whole group keeps other company.
"""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import warn
from ..changes.dating import progress as share_done
from ..changes.fit import COMPANY, GROUPS, Model, fit, settings
from ..changes.model.blocks import Blocks, appearances
from ..changes.model.events import as_tested
from ..changes.model.groups import nearest_centre
from ..changes.model.signatures import DIM, Signatures
from ..changes.model.ties import Floats, Ints, Ties
from ..changes.search import DOUBTFUL, Cut
from ..changes.selection import LEVEL
from ..changes.telling.moves import NOTABLE_ROLE
from ..graph import DynamicGraph
from ..graph.spans import ranges
from ..kernels import Workers, sparse_product, unit_rows

NAME = "steady"
NOTE = (
    'model="auto" chose "steady": a node moves only when it, or its group, changes company '
    'by more than chance; model="spectral" shows each snapshot alone'
)
# When a group changes, each member's own change is shrunk towards the group's. This is the weight
# of that prior, in units of tie strength.
_OWN_SAY = 60
# The largest share of a doubtful move that is drawn. It is under a half, so that such a move cannot
# carry a node from one group into another.
_LEAN = 0.4
# Less still is drawn of a move under this size.
_SLIGHT = 0.35
# Two groups that come within this share of their former distance are drawn as merged. Old ties
# outlive a merger, so the distance never reaches zero.
_MERGED = 0.4
# With this many partners, the directions and signs of a node's ties are largely chance, and get
# half the weight.
_FEW_PARTNERS = 3


class _Model(NamedTuple):
    """What every block of nodes needs to know of the whole graph."""

    signatures: Signatures
    steady: Floats
    """Each node's mean company."""
    groups: Ints
    states: Ints
    shifts: Floats
    """By group and snapshot, how its members' company differs from their usual one."""
    centres: Floats
    pulls: Floats
    """By group and snapshot, the further shift that completes a merger."""
    axes: Floats


class _Vectors(NamedTuple):
    """A block's appearances in order of time. Most repeat a vector, which is sent only once."""

    counts: Ints
    """By snapshot."""
    nodes: Ints
    support: NDArray[np.uint8]
    choices: Ints
    distinct: Floats


def auto(
    graph: DynamicGraph, dim: int | None, plain: bool, seed: int, workers: Workers, progress: bool
) -> dict[str, Any]:
    """The storage fields of the embeddings, with the number of ties that each row rests on."""
    tested, warnings = as_tested(graph)
    for warning in warnings:
        warn(warning)
    blocks = Blocks(graph, workers, progress, plain)
    once = blocks if tested is graph else Blocks(tested, workers, plain=plain)
    fitted = fit(once, graph.times, settings(seed, plain))
    model = workers.share(_model(blocks, fitted, dim or DIM))
    courses: list[dict[int, list[Cut]]] = [{} for _ in blocks.runs]
    firsts = [run[0] for run in blocks.runs]
    for node, course in _courses(fitted).items():
        courses[bisect_right(firsts, node) - 1][node] = course

    counts = np.bincount(blocks.ties.appearance_times, minlength=len(graph.times))
    offsets = np.r_[0, counts.cumsum()]
    members, support = np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.uint8)
    values, filled = np.empty((offsets[-1], dim or DIM), np.float32), offsets[:-1].copy()
    tasks = ((handle, model, own) for handle, own in zip(blocks.handles, courses, strict=True))
    for part in workers.map(_block_vectors, tasks):
        rows = ranges(filled, filled + part.counts)
        members[rows], support[rows] = part.nodes, part.support
        values[rows] = part.distinct.take(part.choices, axis=0)
        filled += part.counts
    stored = {"_offsets": offsets, "_members": members, "_values": values, "_support": support}
    return stored | {"_model": fitted}


def _courses(fitted: Model) -> dict[int, list[Cut]]:
    """Each node's moves, and its changes of role, which are drawn in full and replace a move."""
    turns = (cut for role in fitted.roles for cut in fitted.cuts(role))
    clear = [cut._replace(size=1) for cut in turns if cut.q <= LEVEL and cut.size >= NOTABLE_ROLE]
    courses: dict[int, dict[int, Cut]] = {}
    for cut in [*fitted.cuts(COMPANY), *clear]:
        if _belief(cut):
            courses.setdefault(cut.subject, {})[cut.time] = cut
    return {node: sorted(course.values()) for node, course in courses.items()}


def _model(blocks: Blocks, fitted: Model, dim: int) -> _Model:
    signatures, groups, states = fitted.signatures, fitted.expectation.groups, fitted.states
    steady = np.vstack([*blocks.map(_steady, signatures)]).astype(np.float32)
    shifts = np.zeros((*states.shape, steady.shape[1]), np.float32)
    if states.any():
        sums = np.sum([*blocks.map(_state_sums, signatures, steady, groups, states)], axis=0)
        means = (sums[:, :-1] / (sums[:, -1:] + 1e-30)).reshape(shifts.shape)
        shifts[:] = np.take_along_axis(means, states[..., None], 1)
        shifts[~states.any(axis=1)] = 0
    centres = _means(groups, steady, np.ones(len(groups), np.float32), len(states))
    turns = (c for c in fitted.cuts(GROUPS) if c.q <= LEVEL and c.is_notable)
    turning = np.unique(np.array([cut.subject for cut in turns], np.intp))
    pulls = _drawn_together(centres[:, None] + shifts, turning)
    axes = _axes(steady, dim)
    return _Model(signatures, steady, groups, states, shifts, centres, pulls, axes)


class _Appearances:
    """A row for each node of a block in each snapshot that it is active in, by node and time."""

    def __init__(self, block: Ties, signatures: Signatures) -> None:
        from scipy.sparse import csr_array

        self._block, self._signatures, self.times = block, signatures, block.appearance_times
        self.rows = np.arange(len(block.own)).repeat(np.diff(block.appearance_starts))
        self.nodes = block.own[self.rows]
        slots = appearances(block.rows, block.times, len(block.own), block.snapshots)[1]
        cells = slots.astype(np.int32), block.partners
        self._table = csr_array((block.company, cells), (len(self.times), block.count))
        self.masses, self.counts = self._table.sum(axis=1), np.diff(self._table.indptr)
        trust = (block.degrees / (block.degrees + _FEW_PARTNERS)).astype(np.float32)[block.rows]
        self._traits = {
            name: csr_array((trust * block.company * block.channel(name), cells), self._table.shape)
            for name in signatures.traits
        }

    def of(self, node: int) -> slice:
        row = node - self._block.own[0]
        return slice(*self._block.appearance_starts[row : row + 2])

    def company(self, rows: slice | Ints = slice(None)) -> Floats:
        """The mean signature of each row's partners, followed by features for direction and sign.

        Those are the mean positions of the partners in the pattern of direction or of sign, with
        each position multiplied by the direction or the sign of the tie.
        """
        parts = [sparse_product(self._table[rows], self._signatures.own)]
        for name, places in self._signatures.traits.items():
            parts.append(sparse_product(self._traits[name][rows], places))
        return np.hstack(parts) / self.masses[rows, None]


def _steady(block: Ties, signatures: Signatures) -> Floats:
    seen = _Appearances(block, signatures)
    return _means(seen.rows, seen.company(), seen.masses, len(block.own))


def _state_sums(
    block: Ties, signatures: Signatures, steady: Floats, groups: Ints, states: Ints
) -> Floats:
    """By group and state, the summed departures from the usual company, and then their weight."""
    seen = _Appearances(block, signatures)
    labels = groups[seen.nodes] * states.shape[1] + states[groups[seen.nodes], seen.times]
    means = _means(labels, seen.company() - steady[seen.nodes], seen.masses, states.size)
    weights = np.bincount(labels, seen.masses, states.size)[:, None]
    return np.column_stack([means * weights, weights])


def _block_vectors(block: Ties, model: _Model, courses: dict[int, list[Cut]]) -> _Vectors:
    seen, turned = _Appearances(block, model.signatures), model.states.any()
    groups, steady = model.groups[seen.nodes], model.steady[block.own]
    if turned:
        steady -= _means(seen.rows, model.shifts[groups, seen.times], seen.masses, len(steady))
    vectors, support = steady[seen.rows], np.diff(block.starts)[seen.rows]
    now = groups.copy()
    moving = np.flatnonzero(np.isin(seen.nodes, list(courses)))
    companies = seen.company(moving) - model.shifts[groups[moving], seen.times[moving]]
    for node, course in courses.items():
        own = seen.of(node)
        company = companies[slice(*moving.searchsorted([own.start, own.stop]))]
        vectors[own], support[own] = _along(
            course, seen.times[own], company, seen.masses[own], seen.counts[own]
        )
        now[own] = nearest_centre(vectors[own], model.centres)
    if turned:
        vectors += model.shifts[now, seen.times]
        # Each member may deviate from its group's change, as far as its own ties support that.
        rows = np.flatnonzero((model.states.max(axis=1) > 0)[now] & (now == groups))
        cells = seen.rows[rows] * block.snapshots + model.states[now[rows], seen.times[rows]]
        cells = np.unique(cells, return_inverse=True)[1]
        misses = seen.company(rows) - vectors[rows]
        vectors[rows] += _means(cells, misses, seen.masses[rows], len(rows), _OWN_SAY)[cells]
        vectors += model.pulls[now, seen.times]

    is_new = np.ones(len(vectors), bool)
    is_new[1:] = (vectors[1:] != vectors[:-1]).any(axis=1)
    order = np.argsort(seen.times, kind="stable")
    return _Vectors(
        np.bincount(seen.times, minlength=block.snapshots),
        seen.nodes[order],
        support[order].clip(max=255).astype(np.uint8),
        (is_new.cumsum(dtype=np.int32) - 1)[order],
        unit_rows(vectors[is_new].astype(np.float64) @ model.axes).astype(np.float32),
    )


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
    course: list[Cut], times: Ints, company: Floats, masses: Floats, counts: Ints
) -> tuple[Floats, Ints]:
    """A mover's vectors, by least squares. A move counts for less the more doubtful it is."""
    progress = np.column_stack([share_done(times, move.time, move.width) for move in course])
    progress -= masses @ progress / masses.sum()
    roots, mean = np.sqrt(masses)[:, None], masses @ company / masses.sum()
    shifts = np.linalg.lstsq(progress * roots, (company - mean) * roots)[0]
    belief = np.array([_belief(move) for move in course])
    states = np.searchsorted([move.time for move in course], times, "right")
    return mean + (progress * belief) @ shifts, np.bincount(states, counts).astype(np.intp)[states]


def _belief(move: Cut) -> float:
    """The share of a move that is drawn: all of a reported one, and a little of a doubtful one."""
    if move.q <= LEVEL and move.is_notable:
        return 1
    return _LEAN * max(1 - move.q / DOUBTFUL, 0) * min(move.size / _SLIGHT, 1)


def _axes(vectors: Floats, dim: int) -> Floats:
    """The matrix that maps vectors to `dim` dimensions: their principal axes, padded with zeros."""
    axes = np.linalg.eigh((vectors.T @ vectors).astype(np.float64))[1][:, ::-1]
    return np.pad(axes, [(0, 0), (0, max(dim - len(axes), 0))])[:, :dim]
