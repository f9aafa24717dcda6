"""A quick, rough ranking of all nodes as movers, so that only the promising ones are tested."""

import numpy as np

from ..kernels import sparse_product
from .blocks import appearances
from .company import TEMPER
from .evidence import stretches
from .ties import Floats, Ints, Ties

_COLUMNS = 24
_ENTRIES = 1 << 18


def screen(block: Ties, signatures: Floats) -> Floats:
    """For each node, the largest contrast in its company between periods, relative to its noise."""
    width = min(block.snapshots, _COLUMNS)
    if width < 2:
        return np.zeros(len(block.own))
    return np.concatenate([_scores(block.part(r), signatures, width) for r in block.runs(_ENTRIES)])


def _scores(ties: Ties, signatures: Floats, width: int) -> Floats:
    from scipy.sparse import csr_array

    starts, stops = stretches(width)
    columns = np.arange(width)
    inside = ((starts[:, None] <= columns) & (columns < stops[:, None])).astype(np.float32)
    # The squared sum over a stretch is the sum of the pairwise products of its columns.
    squares = (inside[:, :, None] * inside[:, None]).reshape(len(inside), -1)
    firsts = ties.pair_starts
    totals = np.add.reduceat(ties.company, firsts)
    says = ties.company / (totals**TEMPER).repeat(np.diff(firsts, append=len(ties.times)))

    shape = len(ties.own), width
    cells = ties.rows * width + _columns(ties, width)
    table = csr_array((says, (cells, ties.partners)), (shape[0] * width, ties.count))
    sums = sparse_product(table, signatures).reshape(*shape, -1)
    mass = table.sum(axis=1).reshape(shape)
    share = mass / mass.sum(axis=1, keepdims=True).clip(min=1e-30)
    sums -= share[..., None] * sums.sum(axis=1, keepdims=True)
    products = sums @ sums.transpose(0, 2, 1)
    noise = products.trace(axis1=1, axis2=2) / (1 - np.square(share).sum(axis=1)).clip(min=1e-3)
    part = share @ inside.T
    gains = products.reshape(shape[0], -1) @ squares.T / (part * (1 - part)).clip(min=0.01)
    # A few columns estimate the noise poorly, so take the geometric mean with the noise that the
    # node's ties predict.
    noise = np.sqrt(noise.clip(min=0) * np.bincount(ties.rows, says**2, shape[0]))
    return gains.max(axis=1) / (noise + 1e-9)


def _columns(ties: Ties, width: int) -> Ints:
    """Each entry's column, when its node's appearances are spread over at most `width`."""
    rows = ties.rows
    slots = appearances(rows, ties.times, len(ties.own), ties.snapshots)[1]
    ranks, counts = slots - ties.appearance_starts[rows], np.diff(ties.appearance_starts)
    return ranks if counts.max() <= width else ranks * width // counts.clip(min=width)[rows]
