"""FGSD (Verma and Zhang 2017): a histogram of the harmonic distances within a graph."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base import InputError
from ...graph.supergraphs import SimpleGraph

_LONGEST = 20
# Small components are inverted together, as a call costs more than its arithmetic.
_TOGETHER = 128
# A matrix of 1.2 GB, and a few minutes of one core.
_MOST_NODES = 12_000
_MOST_STEPS = 6e12
_BLOCK_CELLS = 1 << 18


def survey(graphs: Iterable[SimpleGraph], force: bool) -> float:
    """The smallest distance that can occur in any of these graphs.

    Graphs that are too large are refused.
    """
    degree, steps = 1, 0.0
    for graph in graphs:
        if not len(graph.members):
            continue
        degree = max(degree, np.bincount(np.r_[graph.sources, graph.targets]).max())
        if len(graph.members) > _TOGETHER and not force:
            sizes = np.bincount(_components(graph))
            steps += (sizes.astype(np.float64) ** 3).sum()
            if sizes.max() > _MOST_NODES or steps > _MOST_STEPS:
                raise InputError(
                    "FGSD inverts a dense matrix for each connected part of each union of "
                    f"snapshots. With parts of {sizes.max():,} nodes or more, that takes at least "
                    f"{8e-9 * float(sizes.max()) ** 2:.2g} GB and several minutes. "
                    'Use method="graph2vec", or force=True to start anyway.'
                )
    return 2 / (degree + 1)


def histogram(graph: SimpleGraph, shortest: float, dim: int) -> NDArray[np.float64]:
    """Connected pairs by distance, in bins of equal ratio from `shortest` to 20.

    The last bin takes all longer distances too. A graph with no edge has a 1 in the first alone.
    """
    counts = np.zeros(dim)
    if not len(graph.members):
        counts[0] = 1
        return counts
    per_log = (dim - 1) / np.log(_LONGEST / shortest)
    for parts, sources, targets in _batches(graph):
        inverse = _inverse(parts, sources, targets)
        own, step = inverse.diagonal(), max(1, _BLOCK_CELLS // len(parts))
        for start in range(0, len(parts), step):
            rows, stop = slice(start, start + step), min(start + step, len(parts))
            distances = own[rows, None] + own[:stop] - 2 * inverse[rows, :stop]
            pairs = np.tri(stop - start, stop, start - 1, dtype=bool)
            pairs &= parts[rows, None] == parts[:stop]
            # The nudge keeps rounding from splitting a distance that lies on a boundary.
            bins = np.log(distances[pairs] / shortest) * per_log + 1 + 1e-6
            counts += np.bincount(bins.clip(1, dim - 1).astype(np.intp), minlength=dim)
    return counts


def _components(graph: SimpleGraph) -> NDArray[np.int64]:
    from ...kernels.adjacency import components

    return components(len(graph.members), graph.sources, graph.targets)


def _batches(graph: SimpleGraph) -> Iterator[tuple[NDArray[Any], ...]]:
    """Whole components at a time: the component of each node, and the edges among those nodes."""
    parts = _components(graph)
    if len(parts) <= _TOGETHER:
        yield parts, graph.sources, graph.targets
        return
    order = np.argsort(parts, kind="stable")
    places = np.argsort(order)
    edges = np.argsort(parts[graph.sources], kind="stable")
    sources, targets = places[graph.sources[edges]], places[graph.targets[edges]]
    stops = np.cumsum([np.bincount(parts), np.bincount(parts[graph.sources])], axis=1)
    node = edge = 0
    for last_node, last_edge in stops.T:
        if last_node - node >= _TOGETHER or last_node == len(parts):
            within = slice(edge, last_edge)
            yield parts[order[node:last_node]], sources[within] - node, targets[within] - node
            node, edge = last_node, last_edge


def _inverse(parts: NDArray[Any], sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
    """The lower triangle of a matrix that gives the same distances as the pseudoinverse."""
    from scipy.linalg.lapack import dpotrf, dpotri

    laplacian = np.diag(np.bincount(np.r_[sources, targets]).astype(np.float64))
    laplacian[sources, targets] = laplacian[targets, sources] = -1
    # Grounding one node of each component makes the Laplacian invertible.
    grounded = np.unique(parts, return_index=True)[1]
    laplacian[grounded, grounded] += 1
    factor, _ = dpotrf(laplacian.T, overwrite_a=True)
    return dpotri(factor, overwrite_c=True)[0].T
