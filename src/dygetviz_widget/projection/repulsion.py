"""The repulsion of t-SNE within each snapshot: exact for small ones, on a mesh for large ones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..kernels.mesh import Mesh

Positions = NDArray[np.floating]

# Added to each node's sum of kernels, so that a few scattered nodes do not push each other hard.
_SOFTENING = 0.05
_SPACING = 0.6
_MOST_KNOTS = {2: 768, 3: 36}


class ExactRepulsion:
    """All pairs within each of several snapshots, whose rows follow one another."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self._sizes = np.array(sizes, dtype=np.float32)[:, None, None]
        self._real = np.arange(max(sizes)) < np.array(sizes)[:, None]
        # Snapshots are padded to one size with points too far away to be felt.
        self._padding = np.where(self._real, 0, 1e9).astype(np.float32)[..., None]

    def __call__(self, positions: Positions) -> Positions:
        count, size = self._real.shape
        points = np.zeros((count, size, positions.shape[1]), dtype=positions.dtype)
        points[self._real] = positions
        squares = np.einsum("sij,sij->si", points, points)[..., None] + self._padding
        ones = np.ones_like(squares)
        right = np.concatenate([points, ones, squares], axis=2)
        kernel = np.concatenate([-2 * points, squares + 1, ones], axis=2) @ right.swapaxes(1, 2)
        kernel.reshape(count, -1)[:, :: size + 1] = np.inf
        np.reciprocal(kernel, out=kernel)
        totals = (kernel @ ones).sum(axis=1, keepdims=True)
        sums = np.square(kernel, out=kernel) @ right
        forces = sums[..., -2:-1] * points - sums[..., :-2]
        return (forces / (totals / self._sizes + _SOFTENING))[self._real]


class MeshRepulsion:
    """All pairs within one large snapshot, on a fixed mesh."""

    def __init__(self, reach: float, count: int, dims: int) -> None:
        from scipy import fft

        # Coarse steps, so that rounding in `reach` does not move the mesh.
        self._reach = 4 * float(np.ceil(reach / 4))
        knots = fft.next_fast_len(int(2 * self._reach / _SPACING), real=True)
        # The mesh is kept so small that its FFT costs no more than handling the points does.
        knots = min(
            knots, _MOST_KNOTS[dims], fft.next_fast_len(max(int(0.8 * count**0.5), 256), True)
        )
        self._spacing = 2 * self._reach / (knots - 1)
        self._mesh = Mesh(knots, dims, self._kernels)

    def _kernels(self, offsets: Positions) -> list[Positions]:
        offsets = offsets * self._spacing
        kernel = 1 / (1 + (offsets**2).sum(axis=0))
        return [kernel, *(kernel**2 * offsets)]

    def __call__(self, positions: Positions) -> Positions:
        potential, *forces = self._mesh.sums((positions.T + self._reach) / self._spacing)
        # The potential counts each point with itself, by up to 1.
        total = max(float(potential.mean(dtype=np.float64)) - 1, 1)
        return np.column_stack(forces) / np.float32(total + _SOFTENING)
