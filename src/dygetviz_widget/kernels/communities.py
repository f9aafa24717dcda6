"""Louvain communities (Blondel et al. 2008). Import this module late: it loads numba."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .compiling import compiled

# A move must gain this share of the node's strength, so that rounding cannot keep nodes circling.
_LEAST_GAIN = 1e-10


def louvain(matrix: Any, seed: int) -> NDArray[np.intp]:
    """A community for each row of a sparse symmetric matrix of weights, none negative.

    Communities are numbered from 0 in order of their first row. Each is connected, and a row with
    no links is a community of its own.
    """
    matrix = csr_array(matrix, dtype=np.float64)
    if not matrix.count_nonzero():
        return np.arange(matrix.shape[0])
    matrix = matrix / matrix.max()
    matrix.eliminate_zeros()
    rng = np.random.default_rng(seed)
    levels = []
    while True:
        labels = _improved(matrix, np.arange(matrix.shape[0]), rng)
        if labels.max() + 1 == len(labels):
            break
        levels.append((matrix, labels))
        matrix = contracted(matrix, labels)
    # Multilevel refinement: on the way back to finer levels, parts that were merged too early may
    # still change community (Rotta and Noack).
    for matrix, merged in reversed(levels):
        labels = _improved(matrix, labels[merged], rng)
    return _connected(matrix, labels)


def contracted(matrix: csr_array, labels: NDArray[np.integer]) -> csr_array:
    """The summed weights between each pair of labels."""
    count = int(labels.max(initial=-1)) + 1
    shape = len(labels), count
    members = csr_array(
        (np.ones(len(labels), matrix.dtype), labels, np.arange(shape[0] + 1)), shape
    )
    return members.T.tocsr() @ (matrix @ members)


def _improved(
    matrix: csr_array, labels: NDArray[np.intp], rng: np.random.Generator
) -> NDArray[np.intp]:
    starts, others = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    _move(starts, others, matrix.data, matrix.sum(axis=1), labels, rng.permutation(len(labels)))
    return pd.factorize(labels)[0]


def _connected(matrix: csr_array, labels: NDArray[np.intp]) -> NDArray[np.intp]:
    """Split the communities that are no longer connected, which can only raise modularity."""
    from scipy.sparse.csgraph import connected_components

    inside = matrix.copy()
    inside.data[labels.repeat(np.diff(matrix.indptr)) != labels[matrix.indices]] = 0
    inside.eliminate_zeros()
    return pd.factorize(connected_components(inside, directed=False)[1])[0]


@compiled(nogil=True)
def _move(
    starts: NDArray[np.int64],
    others: NDArray[np.int32],
    weights: NDArray[np.float64],
    strengths: NDArray[np.float64],
    labels: NDArray[np.intp],
    queue: NDArray[np.int64],
) -> None:
    """Move nodes to their best community, revisiting only the neighbours of those that moved."""
    count, whole = len(labels), 0.0
    totals, ties = np.zeros(count), np.zeros(count)
    near, resting = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for node in range(count):
        totals[labels[node]] += strengths[node]
        whole += strengths[node]
    head, tail = 0, count
    while head < tail:
        node = queue[head % count]
        head += 1
        resting[node] = 1
        found = 0
        for at in range(starts[node], starts[node + 1]):
            if others[at] != node:
                label = labels[others[at]]
                if ties[label] == 0:
                    near[found] = label
                    found += 1
                ties[label] += weights[at]
        home = best = labels[node]
        totals[home] -= strengths[node]
        share = strengths[node] / whole
        most = ties[home] - share * totals[home] + _LEAST_GAIN * strengths[node]
        for i in range(found):
            gain = ties[near[i]] - share * totals[near[i]]
            if gain > most:
                best, most = near[i], gain
            ties[near[i]] = 0
        totals[best] += strengths[node]
        labels[node] = best
        if best != home:
            for at in range(starts[node], starts[node + 1]):
                if resting[others[at]] and labels[others[at]] != best:
                    resting[others[at]] = 0
                    queue[tail % count] = others[at]
                    tail += 1
