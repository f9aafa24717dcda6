"""One fixed vector for each node, alike for nodes that keep like company over the whole period.

Signatures depend on who is tied to whom and never on when, so tests of timing can rely on them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..kernels import sparse_product, unit_rows
from .ties import Floats, Ties

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DIM = 32
_EXACT_NODES = 1000
_MOST_STEPS = 16
# A small component can lie outside every leading direction. A trace of noise then places it.
_FAINT = 1e-4


class Signatures(NamedTuple):
    own: Floats
    """A unit vector for each node."""
    steady: Floats
    """The mean signature of each node's partners."""
    scale: float
    """The RMS distance between the steady vectors of two nodes: the unit of a move's size."""


def signatures(ties: Ties, seed: int) -> Signatures:
    matrix, trivial = _normalized(ties.pairs)
    # The largest eigenvalue that ties placed at random would give (Wigner's semicircle).
    noise = 2 * float(np.sqrt(trivial**2 @ (matrix * matrix).sum(axis=1)))
    sketch = np.random.default_rng(seed).standard_normal((ties.count, DIM), dtype=np.float32)
    if ties.count <= _EXACT_NODES:
        vectors = _eigenvectors(matrix.toarray().astype(np.float64), trivial, noise)
    else:
        vectors = _diffused(matrix, trivial, noise, sketch)
    lost = np.flatnonzero(np.linalg.norm(vectors, axis=1) <= _FAINT * vectors.std())
    vectors[lost] = sketch[lost] + matrix[lost].sign() @ sketch
    own = unit_rows(vectors).astype(np.float32)

    company = ties.by_node(ties.partners, ties.company, ties.count)
    totals = company.sum(axis=1)
    steady = sparse_product(company, own) / totals.clip(min=1e-30)[:, None]
    shares = totals / (totals.sum() or 1)
    spread = shares @ np.square(steady - shares @ steady).sum(axis=1)
    return Signatures(own, steady, max(float(np.sqrt(2 * spread)), 1e-3))


def _normalized(pairs: csr_array) -> tuple[csr_array, Floats]:
    """Strengths over the root of both degrees, and the direction that only reflects degree."""
    degrees = pairs.sum(axis=1)
    # Adding to each degree keeps a few rare nodes from claiming a direction of their own.
    scale = (degrees + (degrees.mean() / 2 or 1)) ** -0.5
    matrix = pairs.copy()
    matrix.data *= scale.repeat(np.diff(matrix.indptr)) * scale[matrix.indices]
    return matrix, unit_rows((degrees * scale)[None])[0].astype(np.float32)


def _eigenvectors(matrix: Floats, trivial: Floats, noise: float) -> Floats:
    """The leading eigenvectors, weighted by how clearly each stands above noise."""
    trivial = unit_rows(trivial[None])[0]
    matrix -= np.outer(matrix @ trivial, trivial)
    matrix -= np.outer(trivial, trivial @ matrix)
    values, vectors = np.linalg.eigh(matrix)
    order = np.argsort(-np.abs(values).round(9), kind="stable")
    sizes = np.abs(values[order]).clip(min=1e-9)
    # In a dense graph the formula overstates noise, and the first value left out is nearer.
    kept = min(DIM, len(sizes) // 3)
    noise = min(noise, sizes[kept])
    weights = np.sqrt(sizes[:kept]) * (1 - (noise / sizes[:kept]) ** 2) ** 2
    return np.pad(vectors[:, order[:kept]] * weights * (weights > 1e-9), [(0, 0), (0, DIM - kept)])


def _diffused(matrix: csr_array, trivial: Floats, noise: float, vectors: Floats) -> Floats:
    """Random columns, averaged over neighbours until structure outweighs noise.

    Unlike a few eigenvectors, these can tell thousands of small groups apart.
    """
    clear = 0
    for _ in range(_MOST_STEPS):
        vectors = vectors / (np.linalg.norm(vectors) or 1)
        vectors = sparse_product(matrix, vectors)
        vectors -= np.outer(trivial, trivial @ vectors)
        clear += bool(np.linalg.norm(vectors) > noise)
        if clear == 3:
            break
    return vectors
