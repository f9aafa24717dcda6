"""A degree-corrected stochastic block model, fitted by minimum description length.

The model is the microcanonical one of Peixoto (2017), and the search is agglomerative, after
Peixoto (2014). Import this module late: it loads numba.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import gammaln

from ...kernels.communities import louvain
from .sbm_moves import Counts, merge, sweep

# The edge counts between blocks are a dense table, and evaluating all merges is cubic in the number
# of blocks.
MOST_BLOCKS = 1000
# Dirichlet concentrations for how evenly a block's nodes share its edges. 1 is the usual flat prior
# on degrees.
_EVENNESS = 2.0 ** np.arange(-2, 7)
_BIN_STARTS = np.unique(np.rint(1.25 ** np.arange(100)))
_SHRINK = 0.75
_WARM_SWEEPS = 4
_COLD_SWEEPS = 10
_SPLIT_ROUNDS = 4


class _Fit(NamedTuple):
    length: float
    labels: Counts


def block_model(matrix: csr_array, seed: int) -> NDArray[np.intp]:
    """A block for each row of a symmetric matrix with no diagonal and no empty row.

    Only who is linked counts, not the weights.
    """
    count = matrix.shape[0]
    if not count:
        return np.empty(0, np.intp)
    model = Model(matrix, np.random.default_rng(seed))
    # A block model without nesting cannot resolve many more blocks than the square root of the
    # number of edges.
    most = min(count, MOST_BLOCKS, math.isqrt(matrix.nnz) + 1)
    # Three starting partitions: a random one, communities, and nodes that share neighbours. The
    # description length chooses among the fits.
    starts = [model.rng.permutation(count), *(louvain(model.walks(n), seed) for n in (1, 2))]
    fits = [model.descend(start % most, True) for start in starts]
    corrected = model.polish(min(fits, key=_length), True)
    # Degree correction explains away a core that differs from its periphery by degree alone. Such a
    # core is kept if the model without correction has a shorter description.
    plain = model.polish(model.descend(corrected.labels, False), False)
    return pd.factorize(min(corrected, plain, key=_length).labels)[0]


def _length(fit: _Fit) -> float:
    return fit.length


class Model:
    def __init__(self, matrix: csr_array, rng: np.random.Generator) -> None:
        self.starts, self.others = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        self.degrees = np.diff(self.starts)
        self.log_factorial = gammaln(np.arange(matrix.nnz + matrix.shape[0] + 1) + 1.0)
        self.rng = rng

    def walks(self, steps: int) -> csr_array:
        """The graph that joins the ends of random walks, one begun along each edge each way."""
        count = len(self.degrees)
        firsts, lasts = np.arange(count).repeat(self.degrees), self.others
        for _ in range(steps - 1):
            lasts = self.others[self.starts[lasts] + self.rng.integers(self.degrees[lasts])]
        walked = csr_array(((firsts != lasts) * 1.0, (firsts, lasts)), (count, count))
        return walked + walked.T

    def between(self, labels: Counts) -> Counts:
        count = labels.max() + 1
        pairs = labels.repeat(self.degrees) * count + labels[self.others]
        return np.bincount(pairs, minlength=count**2).reshape(count, count)

    def length(self, labels: Counts, corrected: bool) -> float:
        """The description length in nats of the blocks, edge counts, degrees and graph."""
        table, between, sizes = self.log_factorial, self.between(labels), np.bincount(labels)
        nodes, edges, blocks = len(labels), len(self.others) // 2, len(sizes)
        ends, inside = between.sum(axis=1), between.diagonal() // 2
        partition = table[nodes] - table[sizes].sum() + math.log(nodes)
        partition += _log_choose(nodes - 1, blocks - 1)
        counts = _log_choose(blocks * (blocks + 1) // 2 + edges - 1, edges)
        wiring = -table[np.triu(between, 1)].sum() - (table[inside] + inside * math.log(2)).sum()
        if not corrected:
            return float(partition + counts + wiring + ends @ np.log(sizes))
        wiring += table[ends].sum() - table[self.degrees].sum()
        degrees = min(self._smooth_degrees(sizes, ends), self._binned_degrees(labels, sizes))
        return float(partition + counts + wiring + degrees)

    def _smooth_degrees(self, sizes: Counts, ends: Counts) -> float:
        """The nats that describe each block's degrees, by the best Dirichlet-multinomial prior."""
        even, tally = _EVENNESS[:, None], np.bincount(self.degrees)
        by_block = gammaln(ends + even * sizes) - gammaln(even * sizes) - self.log_factorial[ends]
        seen = np.flatnonzero(tally)
        by_degree = gammaln(seen + even) - gammaln(even) - self.log_factorial[seen]
        return float((by_block.sum(axis=1) - by_degree @ tally[seen]).min())

    def _binned_degrees(self, labels: Counts, sizes: Counts) -> float:
        """The nats that describe degrees of any distribution, such as a heavy tail.

        Each degree is coded as a bin, and then as a position within that bin.
        """
        bins = np.searchsorted(_BIN_STARTS, self.degrees, side="right") - 1
        choices = np.ptp(bins) + 1
        tally = np.bincount(labels * len(_BIN_STARTS) + bins)
        by_block = gammaln(sizes + choices / 2) - gammaln(choices / 2)
        by_bin = gammaln(tally + 0.5) - gammaln(0.5)
        return float(by_block.sum() - by_bin.sum() + np.log(np.diff(_BIN_STARTS))[bins].sum())

    def descend(self, labels: Counts, corrected: bool) -> _Fit:
        """The best fit found while moving nodes and merging blocks in turn, down to one block."""
        best = _Fit(math.inf, labels)
        while True:
            labels = self._settled(labels, corrected)
            fit = _Fit(self.length(labels, corrected), labels)
            best = min(best, fit, key=_length)
            if not labels.max():
                return self._pruned(best, corrected)
            labels = self._merged(labels, math.ceil(labels.max() * _SHRINK), corrected)

    def polish(self, fit: _Fit, corrected: bool) -> _Fit:
        """Split every block in two and merge again, for as long as that improves the fit.

        This undoes early mistakes.
        """
        for _ in range(_SPLIT_ROUNDS):
            halves = 2 * fit.labels + self.rng.integers(2, size=len(fit.labels))
            halves = self._settled(halves % MOST_BLOCKS, corrected, 3 * _WARM_SWEEPS)
            length = self.length(halves, corrected)
            found = self._pruned(_Fit(length, halves), corrected)
            if found.length > fit.length - 1:
                return min(fit, found, key=_length)
            fit = found
        return fit

    def _pruned(self, fit: _Fit, corrected: bool) -> _Fit:
        """Merge in ever smaller steps, for as long as that shortens the description."""
        step = fit.labels.max() // 4 + 1
        while step and fit.labels.max():
            labels = self._merged(fit.labels, max(fit.labels.max() + 1 - step, 1), corrected)
            labels = self._settled(labels, corrected, 0)
            length = self.length(labels, corrected)
            if length < fit.length:
                fit = _Fit(length, labels)
            else:
                step //= 2
        return fit

    def _merged(self, labels: Counts, wanted: int, corrected: bool) -> Counts:
        between, sizes = self.between(labels), np.bincount(labels)
        return merge(between, sizes, wanted, corrected, self.log_factorial)[labels]

    def _settled(self, labels: Counts, corrected: bool, warm: int = _WARM_SWEEPS) -> Counts:
        """A copy, numbered without gaps, after moving nodes until few moves would improve it."""
        labels = pd.factorize(labels)[0].astype(np.int64)
        between = self.between(labels)
        for heat in [1.0] * warm + [0.0] * _COLD_SWEEPS if len(between) > 1 else []:
            seed = int(self.rng.integers(1 << 31))
            change = sweep(
                self.starts, self.others, labels, between, corrected, heat, self.log_factorial, seed
            )
            if not heat and change > -1e-3 * len(labels):
                break
        return labels


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
