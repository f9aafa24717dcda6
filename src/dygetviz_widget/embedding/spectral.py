"""Unfolded spectral embedding: one SVD of the normalised snapshots set side by side."""

import numpy as np
from numpy.typing import NDArray

from ..base import track
from ..graph import DynamicGraph, Snapshot
from ..graph.dynamic import Links
from ..kernels import add_product, sparse_product, unit_rows

_EXACT_NODES = 1000
_ITERATIONS = 10
_OVERSAMPLING = 12
_ROWS = 4096
# The first discarded eigenvalue estimates the noise level. This share of it is subtracted from the
# eigenvalues that are kept.
_SHRINKAGE = 0.8
# Above 0, strong directions get more weight, which makes groups tighter. At 1, weak directions
# almost vanish.
_POWER = 0.7
_FAINT = 1e-5


def spectral(
    graph: DynamicGraph, dim: int, seed: int, progress: bool = False
) -> tuple[list[Snapshot], NDArray[np.uint8]]:
    """Unit vectors in one coordinate system, and the number of ties that each rests on.

    Nodes with like neighbours point the same way.
    """
    rng = np.random.default_rng(seed)
    blocks = [_normalized(graph._links(i)) for i in range(len(graph.times))]
    basis = _weighted_basis(blocks, len(graph.nodes), dim, rng, progress)
    sketch = rng.standard_normal(basis.shape, dtype=np.float32)
    snapshots = []
    for members, matrix in blocks:
        # In double precision, so that nodes with the same neighbours round to the same vector.
        vectors = sparse_product(matrix, basis[members].astype(np.float64))
        # A small component can lie outside the leading directions altogether. A random sketch of
        # the node and its neighbours then sets the direction, as rounding noise would otherwise.
        degrees = matrix.sum(axis=1)
        lost = np.flatnonzero(
            np.linalg.norm(vectors, axis=1) < _FAINT * degrees / len(basis) ** 0.5
        )
        vectors[lost] = matrix[lost] @ sketch[members] + degrees[lost, None] * sketch[members[lost]]
        snapshots.append(Snapshot(members, unit_rows(vectors).astype(np.float32)))
    ties = np.concatenate([np.diff(matrix.indptr) for _, matrix in blocks])
    return snapshots, ties.clip(max=255).astype(np.uint8)


def _normalized(links: Links) -> Links:
    """Log weights, divided by the square root of both degrees.

    The mean degree is added to each degree, so that rarely seen nodes do not dominate.
    """
    matrix = links.matrix.log1p()
    degrees = matrix.sum(axis=1)
    scale = (degrees + degrees.sum() / max(len(degrees), 1)) ** -0.5
    matrix.data *= np.repeat(scale, np.diff(matrix.indptr)) * scale[matrix.indices]
    return Links(links.members, matrix.astype(np.float32))


def _weighted_basis(
    blocks: list[Links], count: int, dim: int, rng: np.random.Generator, progress: bool
) -> NDArray[np.float32]:
    """The leading singular vectors, each scaled by how far its singular value exceeds the noise."""
    width = dim + _OVERSAMPLING
    if count <= max(_EXACT_NODES, 2 * width):
        gram = np.zeros((count, count))
        for members, matrix in blocks:
            gram[np.ix_(members, members)] += matrix @ matrix.toarray()
        values, vectors = np.linalg.eigh(gram)
    else:
        # A fixed number of subspace iterations keeps the cost linear, whatever the spectrum.
        image = rng.standard_normal((count, width), dtype=np.float32)
        span = np.empty_like(image)
        for _ in track(range(_ITERATIONS), "Embedding", _ITERATIONS, progress):
            np.matmul(image, _orthonormalizer(image), out=span)
            image.fill(0)
            for members, matrix in blocks:
                add_product(image, members, matrix, sparse_product(matrix, span.take(members, 0)))
        values, turn = np.linalg.eigh(span.T @ image)
        vectors = span @ turn
    values, vectors = values[::-1].clip(min=0), vectors[:, ::-1][:, :dim]
    noise = values[dim] if len(values) > dim else 0
    lengths = np.sqrt(values[:dim] - _SHRINKAGE * noise)
    basis = np.zeros((count, dim), dtype=np.float32)
    basis[:, : len(lengths)] = vectors * (lengths / (lengths[0] or 1)) ** _POWER
    return basis


def _orthonormalizer(columns: NDArray[np.float32]) -> NDArray[np.float32]:
    """The matrix that turns the columns into an orthonormal basis of their span.

    A QR decomposition of millions of rows would be slow.
    """
    blocks = (columns[i : i + _ROWS].astype(np.float64) for i in range(0, len(columns), _ROWS))
    squares, turn = np.linalg.eigh(sum(block.T @ block for block in blocks))
    # A direction that is only rounding error becomes a zero column.
    real = squares > 1e-10 * squares[-1]
    return (turn * real / np.sqrt(np.where(real, squares, 1))).astype(np.float32)
