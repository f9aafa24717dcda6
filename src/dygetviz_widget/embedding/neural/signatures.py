"""A fixed vector for each node, from the visible links of all snapshots together.

A learned vector for each node would let a model recall who is who and ignore the snapshot at hand.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...kernels import add_product, sparse_product, unit_rows
from .frames import Frame
from .marks import MIRROR

_POWER_STEPS = 6
# Each mark may take this share of the columns.
_MARKED_SHARE = 1 / 4
_MARKED_STEPS = 16
# Noise itself varies, so a direction must be this many times as strong to count.
_MARGIN = 1.1
# A column that is the same for all nodes makes the summary hold the node's net flow or sign.
_CONSTANT = 0.3


class Signatures(NamedTuple):
    blocks: dict[str | None, NDArray[np.float32]]
    """The columns for each mark, and under None for the plain weights. Each has a row a node."""

    @property
    def width(self) -> int:
        return sum(block.shape[1] for block in self.blocks.values())

    def of(self, members: NDArray[np.int32]) -> NDArray[np.float32]:
        return np.hstack([block[members] for block in self.blocks.values()])

    def around(self, frame: Frame, role: int) -> NDArray[np.float32]:
        """Each member's sum over its links in that role of weight, mark and partner's signature."""
        parts = self.blocks.items()
        return np.hstack([frame.matrix(role, mark) @ block[frame.members] for mark, block in parts])


def signatures(frames: list[Frame], nodes: int, width: int, rng: np.random.Generator) -> Signatures:
    marks = frames[0].examples["link"].marks if width else {}
    most = int(_MARKED_SHARE * width)
    marked = {mark: _from_marks(frames, mark, nodes, most, rng) for mark in marks}
    left = width - sum(block.shape[1] for block in marked.values())
    return Signatures(dict([(None, _from_links(frames, nodes, left, rng)), *marked.items()]))


def _from_links(
    frames: list[Frame], nodes: int, width: int, rng: np.random.Generator
) -> NDArray[np.float32]:
    """From the leading eigenvectors of the links' weights."""
    if not width:
        return np.empty((nodes, 0), np.float32)
    matrices = [frame.matrix().tocsr() for frame in frames]
    degrees = np.zeros((nodes, 1), np.float32)
    for frame, matrix in zip(frames, matrices, strict=True):
        degrees[frame.members, 0] += matrix.sum(axis=1)
    # Adding the mean degree keeps the eigenvectors off small, loosely tied groups.
    scale = (degrees + degrees.mean()) ** -0.5
    noise = rng.standard_normal((nodes, width), dtype=np.float32)
    vectors = noise
    for _ in range(_POWER_STEPS):
        basis = scale * np.linalg.qr(vectors).Q
        vectors = np.zeros_like(basis)
        for frame, matrix in zip(frames, matrices, strict=True):
            add_product(vectors, frame.members, matrix, basis[frame.members])
        vectors *= scale
    shares = degrees / degrees.sum()
    vectors /= np.maximum(degrees * scale, 1e-12)
    vectors = np.pad(
        vectors - (shares * vectors).sum(axis=0), [(0, 0), (0, width - vectors.shape[1])]
    )
    # A little noise tells apart the nodes that the eigenvectors do not reach.
    units = unit_rows(vectors + 0.05 * np.sqrt((shares * vectors**2).sum() / width) * noise)
    return (units - (shares * units).sum(axis=0)).astype(np.float32)


def _from_marks(
    frames: list[Frame], mark: str, nodes: int, most: int, rng: np.random.Generator
) -> NDArray[np.float32]:
    """A constant column, and the leading vectors of the flow or signed matrix that exceed noise."""
    links = [frame.visible() for frame in frames]
    ends = np.hstack([frame.members[part.ends] for frame, part in zip(frames, links, strict=True)])
    weights = np.concatenate([part.values for part in links])
    marks = np.concatenate([part.marks[mark] for part in links])
    if mark == "sign":
        # Where most links have one sign, the leading vectors would repeat those of the weights.
        marks -= np.average(marks, weights=weights)
    degrees = np.bincount(ends.ravel(), np.tile(weights, 2), nodes).astype(np.float32)
    scale = (degrees + degrees.mean()) ** -0.5
    entries = weights * marks * scale[ends].prod(axis=0)

    def leading(values: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        upper = sparse.csr_array((values, tuple(ends)), shape=(nodes, nodes))
        return _singular((upper + MIRROR[mark] * upper.T).tocsr(), most - 1, rng)

    vectors, strengths = leading(entries)
    noise = _MARGIN * leading(entries * rng.choice([-1, 1], len(entries)).astype(np.float32))[1][0]
    real = strengths > noise
    clarity = np.sqrt(1 - (noise / strengths[real]) ** 2)
    vectors = vectors[:, real] * clarity / np.maximum(degrees * scale, 1e-12)[:, None]
    squares = (vectors**2).sum(axis=1, keepdims=True)
    # Nearly unit rows, except that a node which takes no part in the pattern stays near zero.
    vectors /= np.sqrt(squares + 0.25 * np.average(squares[:, 0], weights=degrees))
    return np.hstack([np.full((nodes, 1), _CONSTANT), vectors], dtype=np.float32)


def _singular(
    matrix: sparse.csr_array, count: int, rng: np.random.Generator
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The leading singular vectors and values of a symmetric or antisymmetric matrix."""
    image = rng.standard_normal((matrix.shape[0], count), dtype=np.float32)
    for _ in range(_MARKED_STEPS):
        image = sparse_product(matrix, np.linalg.qr(image).Q)
    vectors, values, _ = np.linalg.svd(image, full_matrices=False)
    return vectors, values
