"""One plane for the groups of all snapshots."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...kernels import unit_rows
from ...projection.geometry import principal_components, radius
from ...projection.projectors import PROJECTORS, run_projector
from .sets import copies, incidence

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Points = NDArray[np.float64]

# PaCMAP gives each point 10 near, 5 mid-near and 20 far partners, all different.
FEWEST_FOR_PACMAP = 36
# The projection is scaled to this RMS radius. For comparison, replacing all nodes gives a drift of
# about 1.
_RADIUS = 0.35
# Longer series are pooled into this many periods, because MDS takes quadratic time.
_MOST_PERIODS = 200


def lay_out(
    sets: csr_array, snapshots: NDArray[np.integer], drift: bool, seed: int, progress: bool
) -> tuple[Points, str]:
    """A position for each row of `sets`, the same for equal rows, and the projector's name."""
    from .node2vec import node2vec

    copy_of = copies(sets)
    distinct = np.unique(copy_of, return_index=True)[1]
    vectors = unit_rows(node2vec(sets[distinct], seed, progress))
    projector = "pacmap" if len(vectors) >= FEWEST_FOR_PACMAP else "mds"
    projector = projector if len(vectors) >= PROJECTORS[projector].fewest else "pca"
    # PaCMAP adds to its seed, in 32 bits.
    positions = run_projector(projector, vectors, 2, seed % (1 << 30))[0]
    positions = (positions * _RADIUS / radius(positions))[copy_of]
    if drift:
        positions += _turned(_drift(sets, snapshots, seed), positions)
    # So that x is the paper's alluvial coordinate, and the longer side lies along the screen.
    return principal_components(positions, 2, seed)[distinct][copy_of], projector


def _drift(sets: csr_array, snapshots: NDArray[np.integer], seed: int) -> Points:
    """An offset for each group that depends on when its members are present.

    The snapshots are placed by MDS of the Jaccard distances between their sets of nodes. Each node
    takes the mean position of the snapshots that it appears in, and each group takes the mean of
    its members. Only a change of members can therefore move a group.
    """
    from sklearn.manifold import smacof

    ranks = np.unique(snapshots, return_inverse=True)[1]
    count = min(ranks[-1] + 1, _MOST_PERIODS)
    periods = (ranks * count // (ranks[-1] + 1)).repeat(np.diff(sets.indptr))
    present = incidence(periods, sets.indices, (count, sets.shape[1]))
    shared = (present @ present.T).toarray()
    distances = 1 - shared / (shared.diagonal() + shared.diagonal()[:, None] - shared)
    if not distances.any():
        return np.zeros((len(snapshots), 2))
    start = principal_components(distances, 2, seed)
    places = smacof(distances, init=start, n_init=1, eps=1e-6, normalized_stress=False)[0]
    homes = present.T @ places / present.sum(axis=0).clip(min=1)[:, None]
    return sets @ homes / np.diff(sets.indptr)[:, None]


def _turned(drift: Points, positions: Points) -> Points:
    """Rotated to agree with the projection, so that the two add up and do not cancel."""
    drift = drift - drift.mean(axis=0)
    left, _, right = np.linalg.svd(drift.T @ (positions - positions.mean(axis=0)))
    return drift @ left @ right
