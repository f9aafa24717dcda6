"""Gradient descent on the positions of all snapshots, under smooth forces.

Nothing is sampled and the step size stays within the stable range, so a rounding error in the input
stays about as small in the output.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import track
from .repulsion import ExactRepulsion, MeshRepulsion, Positions

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Lengths are in widths of the t-SNE kernel.
_ELBOW_ROOM = 0.3
_MOMENTUM = 0.85
_STEP_STIFFNESS = 0.25
_STEP_SLACK = 0.33
_STEP_ROUNDING = 0.3
_EXACT_NODES = 1200
_BATCH_PAIRS = 1 << 17
# Single precision is faster, but its rounding moves points by up to a thousandth of the picture.
_DOUBLE_ROWS = 20_000


class Steps(NamedTuple):
    """Pairs of states that are one node at consecutive times, and how far apart they should be."""

    before: NDArray[np.intp]
    after: NDArray[np.intp]
    lengths: NDArray[np.float32]


class _Batch(NamedTuple):
    """Snapshots that are computed together."""

    rows: slice
    pairs: csr_array
    repulsion: Callable[[Positions], Positions]


def settle(
    start: NDArray[np.floating],
    pairs: Sequence[csr_array],
    iterations: int,
    *,
    spring: float = 0,
    repulsion: float = 1,
    steps: Steps | None = None,
    states: NDArray[np.intp] | None = None,
    frozen: int = 0,
    progress: bool = False,
) -> Positions:
    """t-SNE within each snapshot, with a spring to `start` and a wanted length for each step.

    The first `frozen` rows stay where they are. The rest are the snapshots in order, and `pairs`
    has their affinities. With `states`, a row is at `start[states[row]]`, and rows that share a
    state move as one, by the mean of their forces.
    """
    from scipy.sparse import csr_array

    states = np.arange(len(start)) if states is None else states
    home: Positions = start.astype(np.float64 if len(states) <= _DOUBLE_ROWS else np.float32)
    positions, velocity = home.copy(), np.zeros_like(home)
    batches = list(_batches(pairs, frozen, home))
    counts = np.bincount(states).astype(home.dtype)
    averaging = csr_array((1 / counts[states], (states, np.arange(len(states)))))

    pulls = np.zeros((len(states), 1), home.dtype)
    for batch in batches:
        pulls[batch.rows, 0] = batch.pairs.sum(axis=0) + batch.pairs.sum(axis=1)
    stiffness = averaging @ pulls + 0.2 + spring
    if steps is not None:
        # A state usually has two steps, one into it and one out. A state that recurs in a rhythm
        # has more.
        ends = np.bincount(np.r_[steps.before, steps.after], minlength=len(home))
        stiffness += _STEP_STIFFNESS * ends.clip(min=2)[:, None]
    rates = 1 / stiffness
    rates[:frozen] = 0
    felt = np.zeros((len(states), home.shape[1]), home.dtype)
    for _ in track(range(iterations), "Refining", iterations, progress):
        # Nesterov's look-ahead damps the stiff directions, in which plain momentum would oscillate.
        velocity *= _MOMENTUM
        ahead = positions + velocity
        for rows, weights, repel in batches:
            points = ahead.take(states[rows], axis=0)
            felt[rows] = _attraction(points, weights) + repulsion * repel(points)
        forces = spring * (home - ahead) + averaging @ felt
        if steps is not None:
            _add_step_forces(forces, ahead, steps)
        velocity += 0.7 * rates * forces
        positions += velocity
    return positions


def _batches(pairs: Sequence[csr_array], first: int, start: Positions) -> Iterator[_Batch]:
    """Small snapshots go together, so that hundreds of them do not cost hundreds of calls."""
    from scipy.sparse import block_diag

    groups: list[list[csr_array]] = []
    widest = 0
    for matrix in filter(lambda matrix: matrix.shape[0], pairs):
        widest = max(widest, matrix.shape[0])
        if not groups or (len(groups[-1]) + 1) * widest**2 > _BATCH_PAIRS:
            groups.append([])
            widest = matrix.shape[0]
        groups[-1].append(matrix)
    mesh = None
    for group in groups:
        sizes = [matrix.shape[0] for matrix in group]
        rows = slice(first, first + sum(sizes))
        first = rows.stop
        if sizes[0] > _EXACT_NODES:
            mesh = mesh or MeshRepulsion(
                1.3 * float(np.abs(start).max()) + 8, sizes[0], start.shape[1]
            )
            yield _Batch(rows, group[0], mesh)
        else:
            yield _Batch(rows, block_diag(group, format="csr"), ExactRepulsion(sizes))


def _attraction(positions: Positions, pairs: csr_array) -> Positions:
    """The pull of t-SNE, which turns into a push at close range so that no two points coincide."""
    counts = np.diff(pairs.indptr)
    squares = np.zeros(len(pairs.data), dtype=positions.dtype)
    for axis in np.ascontiguousarray(positions.T):
        squares += np.square(np.repeat(axis, counts) - axis.take(pairs.indices))
    room = _ELBOW_ROOM**2
    strengths = pairs.data * (squares - room) / ((squares + room) * (squares + 1))
    pulls = type(pairs)((strengths, pairs.indices, pairs.indptr), pairs.shape)
    extended = np.column_stack([positions, np.ones_like(positions[:, 0])])
    sums = pulls @ extended + pulls.T @ extended
    return sums[:, :-1] - sums[:, -1:] * positions


def _add_step_forces(forces: Positions, positions: Positions, steps: Steps) -> None:
    moves = positions.take(steps.after, axis=0) - positions.take(steps.before, axis=0)
    lengths = np.sqrt(np.einsum("ij,ij->i", moves, moves) + _STEP_ROUNDING**2)
    excess = lengths - np.sqrt(steps.lengths**2 + _STEP_ROUNDING**2)
    # The force levels off, so that it cannot hold a node back from the group that it has joined.
    tension = _STEP_STIFFNESS * excess / np.sqrt(1 + (excess / _STEP_SLACK) ** 2) / lengths
    for force, move in zip(forces.T, moves.T, strict=True):
        pull = tension * move
        force += np.bincount(steps.before, pull, len(force))
        force -= np.bincount(steps.after, pull, len(force))


def natural_radius(count: float, dims: int) -> float:
    """About the RMS radius at which `count` points come to rest, up to what a mesh can cover."""
    if dims == 3:
        return min(1.6 * count ** (1 / 3), 12)
    # From 100,000 points on, the picture grows again so that it gets no denser.
    return min(0.8 * count**0.5, float(np.clip(0.114 * count**0.5, 36, 110)))


def scatter(count: int, dims: int, seed: int) -> NDArray[np.float64]:
    """A small random offset for each node, as no force separates points that coincide."""
    return np.random.default_rng(seed).normal(0, _ELBOW_ROOM / 2, (count, dims))
