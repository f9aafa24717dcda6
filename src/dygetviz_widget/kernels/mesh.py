"""Sums of a kernel over all pairs of points, by FFT, at a cost linear in the number of points."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]


class Mesh:
    """Spreads the points over knots, convolves, and reads the result back at the points.

    The sums are continuous in the positions, which sampling or a tree would not give.
    """

    def __init__(
        self, knots: int, dims: int, kernels: Callable[[Floats], Sequence[Floats]]
    ) -> None:
        """`kernels` gets offsets in knots, an array for each axis, and gives its values there."""
        from scipy import fft

        ticks = np.fft.fftfreq(2 * knots, 1 / (2 * knots))
        offsets = np.array(np.meshgrid(*[ticks] * dims, indexing="ij"), dtype=np.float32)
        self.knots, self._spectra = knots, [fft.rfftn(field) for field in kernels(offsets)]

    def sums(self, places: Floats, masses: Floats | float = 1) -> list[Floats]:
        """For each kernel, its sum at each point. `places` are in knots, a row for each axis."""
        from scipy import fft

        dims = len(places)
        shape, padded = (self.knots,) * dims, (2 * self.knots,) * dims
        places = places.clip(0, self.knots - 1.001)
        lower = places.astype(np.intp, order="C")
        upper_share = (places - lower).astype(np.float32, order="C")
        shares = 1 - upper_share, upper_share
        first = np.ravel_multi_index(tuple(lower), shape)
        corners = [
            (
                first + np.ravel_multi_index(corner, shape),
                np.prod([shares[side][axis] for axis, side in enumerate(corner)], axis=0),
            )
            for corner in product((0, 1), repeat=dims)
        ]
        density = np.zeros(self.knots**dims, dtype=np.float32)
        for knots, share in corners:
            density += np.bincount(knots, share * masses, len(density))
        spectrum, inside = fft.rfftn(density.reshape(shape), padded), (slice(self.knots),) * dims
        fields = (fft.irfftn(spectrum * each, padded)[inside].ravel() for each in self._spectra)
        return [np.sum([f.take(knots) * share for knots, share in corners], axis=0) for f in fields]
