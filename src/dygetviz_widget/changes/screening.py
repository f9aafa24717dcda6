"""A quick, rough ranking of all nodes as movers, so that only the promising ones are tested."""

import numpy as np

from ..kernels import sparse_product
from .company import TEMPER
from .evidence import stretches
from .signatures import Signatures
from .ties import Floats, Ties

_COLUMNS = 24
_ENTRIES = 1 << 18


def screen(ties: Ties, signatures: Signatures) -> Floats:
    """For each node, its strongest contrast in company over the mean of its single columns."""
    from scipy.sparse import csr_array

    own, scores = signatures.own, np.zeros(ties.count)
    width = min(ties.snapshots, _COLUMNS)
    if width < 2:
        return scores
    starts, stops = stretches(width)
    columns = np.arange(width)
    inside = ((starts[:, None] <= columns) & (columns < stops[:, None])).astype(np.float32)
    # A stretch's squared sum is a sum over the products of its columns.
    squares = (inside[:, :, None] * inside[:, None]).reshape(len(inside), -1)
    cuts = np.searchsorted(ties.starts, np.arange(_ENTRIES, ties.starts[-1], _ENTRIES))
    for nodes in filter(len, np.split(np.arange(ties.count), cuts)):
        entries, rows = ties.entries(nodes)
        partners, weights = ties.partners[entries], ties.company[entries]
        cells = rows * width + _columns(ties, nodes, width)[rows, ties.times[entries]]
        pairs = np.cumsum((np.diff(partners, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0))
        says = (weights / np.bincount(pairs, weights)[pairs] ** TEMPER).astype(np.float32)

        shape = len(nodes), width
        table = csr_array((says, (cells, partners)), (len(nodes) * width, ties.count))
        sums = sparse_product(table, own).reshape(*shape, -1)
        mass = table.sum(axis=1).reshape(shape)
        share = mass / mass.sum(axis=1, keepdims=True).clip(min=1e-30)
        sums -= share[..., None] * sums.sum(axis=1, keepdims=True)
        products = sums @ sums.transpose(0, 2, 1)
        noise = products.trace(axis1=1, axis2=2) / (1 - np.square(share).sum(axis=1)).clip(min=1e-3)
        part = share @ inside.T
        gains = products.reshape(len(nodes), -1) @ squares.T / (part * (1 - part)).clip(min=0.01)
        scores[nodes] = gains.max(axis=1) / (noise + 1e-9)
    return scores


def _columns(ties: Ties, nodes: np.ndarray, width: int) -> np.ndarray:
    """Nodes by snapshots: each node's active snapshots, spread over at most `width` columns."""
    ranks = (ties.activity[nodes].toarray() > 0).cumsum(axis=1)
    return (ranks - 1) * width // ranks[:, -1:].clip(min=width)
