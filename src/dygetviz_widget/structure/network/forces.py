"""A force-directed layout with the forces of ForceAtlas2 (Jacomy and others, 2014).

Edges pull like springs, and nodes push each other by the product of their masses over distance.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...base import track
from ...kernels.mesh import Mesh

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Points = NDArray[np.complex128]

_STEPS = 250
_EXACT_UP_TO = 500
_KNOTS = 192
# The pull to the centre, as a share of a node's mass; it keeps loose components in the picture.
_GRAVITY = 0.5


def force_layout(matrix: csr_array, seed: int, progress: bool = False) -> NDArray[np.float64]:
    """Positions, N by 2, for a symmetric matrix of positive weights."""
    count = matrix.shape[0]
    springs = matrix / (matrix.data.mean() if matrix.nnz else 1)
    strengths = springs.sum(axis=1)
    # Mass grows more slowly than degree, so that hubs do not push their neighbours to the rim.
    masses = np.sqrt((strengths + 1) * (strengths.mean() + 1))
    push = exact_push if count <= _EXACT_UP_TO else mesh_push
    points = np.random.default_rng(seed).normal(size=(count, 2)) @ np.array([1, 1j])
    velocity = np.zeros_like(points)
    for step in track(range(_STEPS), "Laying out the network", _STEPS, progress):
        pulled = (springs @ points.view(np.float64).reshape(-1, 2)).view(np.complex128).ravel()
        force = pulled - strengths * points
        force += masses * (push(points, masses / masses.sum()) - _GRAVITY * points)
        move = 0.7 * velocity + 0.5 * force / (strengths + masses)
        limit = 0.3 * points.std() * (1 - step / _STEPS) ** 2
        velocity = move * np.minimum(1, limit / np.maximum(np.abs(move), 1e-12))
        points = points + velocity
    return np.column_stack([points.real, points.imag])


def exact_push(points: Points, masses: NDArray[np.float64]) -> Points:
    offsets = points[:, None] - points
    return (offsets / (offsets.real**2 + offsets.imag**2 + 1e-9)) @ masses


def mesh_push(points: Points, masses: NDArray[np.float64]) -> Points:
    """`exact_push` as a convolution on a grid, in time linear in the number of points."""
    planar = np.array([points.real, points.imag])
    cell = np.ptp(planar, axis=1).max() / (_KNOTS - 2) or 1.0
    x, y = _mesh().sums((planar - planar.min(axis=1, keepdims=True)) / cell, masses)
    return (x + 1j * y).astype(np.complex128) / cell


@cache
def _mesh() -> Mesh:
    return Mesh(_KNOTS, 2, lambda offsets: [*offsets / np.maximum((offsets**2).sum(axis=0), 1)])
