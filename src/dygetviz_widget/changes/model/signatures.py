"""One fixed vector for each node, similar for nodes with similar partners over the whole period.

Signatures depend on who is tied to whom and never on when, so the tests of timing can treat them as
given.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...archive.record import Record
from ...kernels import Workers, sparse_product, unit_rows
from .blocks import Blocks
from .ties import FLOW, SIGN, Floats, Ties

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DIM = 32
_EXACT_NODES = 1000
_MOST_STEPS = 16
_TRAIT_DIM = 8
# The largest eigenvalue of a finite random matrix can exceed the edge of Wigner's semicircle by
# about this factor.
_EDGE = 1.15
# A negative tie reverses a relation, whereas a tie in the other direction is still a partnership.
# Direction therefore gets less weight than sign.
_TRAIT_WEIGHTS = {FLOW: 0.5, SIGN: 1}
# A small component can be orthogonal to all leading eigenvectors. Nodes whose vectors are this
# faint get a random projection of their neighbourhood instead.
_FAINT = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Signatures(Record, kind="signatures"):
    own: Floats
    """A unit vector for each node."""
    scale: float
    """The unit of a move's size: the RMS distance between the mean companies of two nodes."""
    traits: dict[str, Floats]
    """For direction and for sign, if they have a pattern: each node's place in that pattern."""


def find_signatures(blocks: Blocks) -> Signatures:
    ties, workers = blocks.ties, blocks.workers
    # Regularising the degrees keeps the eigenvectors from localising on a few rarely seen nodes.
    scales = ((ties.totals + (ties.totals.mean() / 2 or 1)) ** -0.5).astype(np.float32)
    # The trivial eigenvector, which reflects only degree.
    trivial = unit_rows((ties.totals * scales)[None])[0].astype(np.float32)
    common = workers.share(scales)

    def with_noise(channel: str | None) -> tuple[_Matrix, float]:
        """The normalised matrix, and the largest eigenvalue that random ties would give it.

        That noise level is the edge of Wigner's semicircle.
        """
        tasks = ((handle, common, channel) for handle in blocks.handles)
        matrix = _Matrix(workers, workers.keep(_normalized, tasks))
        return matrix, 2 * float(np.sqrt(trivial**2 @ matrix.stacked(_summed_squares)))

    sketch = np.random.default_rng(0).standard_normal((ties.count, DIM), dtype=np.float32)
    patterns = {c: _pattern(*with_noise(c), sketch) for c in (FLOW, SIGN) if c in ties.channels}
    matrix, noise = with_noise(None)
    # The outer product of this with itself is what the nodes' strengths predict, summed over the
    # snapshots. Without it, nodes would be alike for having lived at the same time.
    presence = ties.activity * scales[:, None] / np.sqrt(ties.volume).clip(min=1e-20)
    presence = presence.astype(np.float32).tocsr()
    if ties.count**2 <= max(_EXACT_NODES**2, min(4 * len(ties.times), 16 * _EXACT_NODES**2)):
        vectors, clarity = _components(matrix.stacked(_dense), presence.toarray(), noise)
    else:
        vectors, largest = _diffused(matrix, presence, noise, sketch)
        clarity = 1 - (noise / max(largest, 1e-9)) ** 2
    squares = np.einsum("ij,ij->i", vectors, vectors)
    lost = np.flatnonzero(squares <= _FAINT**2 * squares.mean() / DIM)
    strays = ties.part(lost)
    vectors[lost] = sketch[lost] + strays.by_pair(strays.weights).sign() @ sketch
    own = (vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]).astype(np.float32)

    steady, totals = map(np.concatenate, zip(*blocks.map(_mean_company, own), strict=True))
    shares = (totals / (totals.sum() or 1)).astype(np.float32)
    offsets = steady - shares @ steady
    spread = shares @ np.einsum("ij,ij->i", offsets, offsets)
    # If the ties themselves show little structure, direction and sign are boosted, so that the
    # noise in the signatures does not hide them.
    boost = 1 / max(clarity, 0.25)
    traits = {
        name: boost * _TRAIT_WEIGHTS[name] * places
        for name, places in patterns.items()
        if places.any()
    }
    return Signatures(own, max(float(np.sqrt(2 * spread)), 1e-3), traits)


class _Matrix(NamedTuple):
    """A matrix of nodes by nodes, as a handle on each block of rows."""

    workers: Workers
    handles: list[Any]

    def stacked(self, function: Callable[..., Floats], *common: Any) -> Floats:
        common = tuple(map(self.workers.share, common))
        return np.concatenate([*self.workers.map(function, ((h, *common) for h in self.handles))])


def _normalized(block: Ties, scales: Floats, channel: str | None) -> csr_array:
    """Summed strengths over the square root of both degrees, times a trait if one is named."""
    matrix = block.by_pair(block.strengths() * (block.channel(channel) if channel else 1))
    matrix.data *= scales[block.own].repeat(block.degrees) * scales[matrix.indices]
    return matrix


def _summed_squares(rows: csr_array) -> Floats:
    return rows.power(2).sum(axis=1)


def _dense(rows: csr_array) -> Floats:
    return rows.toarray().astype(np.float64)


def _mean_company(block: Ties, own: Floats) -> tuple[Floats, Floats]:
    company = block.by_pair(block.company)
    totals = company.sum(axis=1)
    return sparse_product(company, own) / totals.clip(min=1e-30)[:, None], totals


def _components(matrix: Floats, presence: Floats, noise: float) -> tuple[Floats, float]:
    """The leading patterns in the ties, each weighted by how far it exceeds the noise level.

    They are eigenvectors if everybody is always present. Otherwise each is fitted only to the pairs
    that could have met, so that it is the same pattern in every generation. Also returns the first
    one's margin over the noise, from 0 to 1.
    """
    from scipy.sparse.linalg import eigsh

    chances = (presence @ presence.T).astype(np.float64)
    matrix -= chances
    for table in (matrix, chances):
        np.fill_diagonal(table, 0)
    sizes = np.sort(np.abs(np.linalg.eigvalsh(matrix)))[::-1].clip(min=1e-9)
    # In a dense graph the formula overstates the noise level. The first eigenvalue that is left out
    # is then a better estimate.
    kept = min(DIM, len(sizes) // 3)
    noise, overall = min(noise, sizes[kept]), np.sqrt(chances.sum(axis=1))
    vectors = np.zeros((len(matrix), DIM))
    start = np.random.default_rng(0).standard_normal(len(matrix))
    for column in range(kept if sizes[0] > _FAINT else 0):
        (value,), leading = eigsh(matrix, 1, v0=start, tol=1e-6)
        if abs(value) <= noise:
            break
        places = leading[:, 0] / overall.clip(min=1e-9)
        for _ in range(_MOST_STEPS):
            places /= np.linalg.norm(places)
            refitted = np.sign(value) * (matrix @ places) / (chances @ places**2).clip(min=1e-12)
            places += refitted / np.linalg.norm(refitted)
        fitted = places @ matrix @ places / (places**2 @ chances @ places**2)
        matrix -= fitted * places[:, None] * chances * places
        weight = np.sqrt(abs(value)) * (1 - (noise / value) ** 2) ** 2
        vectors[:, column] = weight * unit_rows((places * overall)[None])[0]
    return vectors, float(1 - (noise / sizes[0]) ** 2)


def _diffused(
    matrix: _Matrix, presence: csr_array | None, noise: float, vectors: Floats
) -> tuple[Floats, float]:
    """Random columns, averaged over neighbours until structure outweighs noise.

    Unlike a few eigenvectors, these can tell thousands of small groups apart. The factor by
    which the last step lengthened them is given too.
    """
    clear, length = 0, np.linalg.norm(vectors)
    for _ in range(_MOST_STEPS):
        vectors = vectors / (length or 1)
        predicted = 0 if presence is None else presence @ (presence.T @ vectors)
        vectors = matrix.stacked(sparse_product, vectors) - predicted
        length = np.linalg.norm(vectors)
        clear += bool(length > noise)
        if clear == 3:
            break
    return vectors, float(length)


def _pattern(matrix: _Matrix, noise: float, sketch: Floats) -> Floats:
    """Each node's row of the leading singular vectors, scaled to 0 if those are only noise."""
    noise *= _EDGE
    if len(sketch) > _EXACT_NODES:
        vectors, largest = _diffused(matrix, None, noise, sketch[:, :_TRAIT_DIM])
    else:
        dense = matrix.stacked(_dense)
        squares, vectors = np.linalg.eigh(dense @ dense.T)
        sizes = np.sqrt(squares[::-1][:_TRAIT_DIM].clip(min=1e-18))
        vectors = vectors[:, ::-1][:, :_TRAIT_DIM] * (1 - (noise / sizes) ** 2).clip(min=0)
        largest = sizes[0]
    clarity = np.sqrt(max(1 - (noise / largest) ** 2, 0)) if largest > 1e-6 else 0
    return (clarity * unit_rows(vectors)).astype(np.float32)
