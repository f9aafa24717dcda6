"""Target distances: the shortest-path lengths between connected nodes, sampled over time."""

from typing import NamedTuple

import numpy as np

from .lines import Floats, Ints, Ties, merged

# The number of pivots that paths are searched from, in each component at each instant. Smaller
# components are searched exactly.
_PIVOTS = 8
_FEWEST_INSTANTS, _MOST_INSTANTS = 48, 10_000
_BASE_TERMS, _TERMS_PER_TIE = 300_000, 10
# Terms of one pair are pooled within each of this many parts of the span.
_POOLS = 64


class StressTerms(NamedTuple):
    """The stress of a layout is the sum of `weights * (distance - hops)²`."""

    sources: Ints
    targets: Ints
    times: Floats
    hops: Floats
    weights: Floats

    def pooled(self, keys: Ints) -> "StressTerms":
        """One term for each pair and key. The stress changes only by a constant."""
        pairs = self.sources * (self.targets.max() + 1) + self.targets
        _, first, pool = np.unique(pairs * (keys.max() + 1) + keys, True, True)
        weights = np.bincount(pool, self.weights).astype(np.float64)
        times, hops = (np.bincount(pool, self.weights * v) / weights for v in self[2:4])
        return StressTerms(self.sources[first], self.targets[first], times, hops, weights)


def timed_terms(ties: Ties, rng: np.random.Generator) -> StressTerms:
    """An unbiased estimate of the mean stress over all the time in which there is an edge."""
    _, starts, ends = merged(np.zeros_like(ties.sources), ties.starts, ties.ends)
    passed = np.r_[0, np.cumsum(ends - starts)]
    at_once = (ties.ends - ties.starts).sum() / passed[-1]
    budget = _BASE_TERMS + _TERMS_PER_TIE * len(ties.starts)
    count = int(np.clip(budget / (at_once * _PIVOTS), _FEWEST_INSTANTS, _MOST_INSTANTS))
    # One random instant in each equal share of that time.
    drawn = (np.arange(count) + rng.uniform(0.01, 0.99, count)) / count * passed[-1]
    run = np.searchsorted(passed, drawn) - 1
    instants = starts[run] + drawn - passed[run]
    when, rows = ties.at(instants)
    # The graphs of all instants, side by side, are searched as one.
    stride = int(ties.targets.max()) + 1
    ends_of = np.stack([ties.sources[rows], ties.targets[rows]]) + when * stride
    vertices, local = np.unique(ends_of, return_inverse=True)
    a, b, hops, weights = _connected_pairs(local.reshape(2, -1), len(vertices), _PIVOTS, rng)
    times = instants[vertices[a] // stride]
    terms = StressTerms(vertices[a] % stride, vertices[b] % stride, times, hops, weights / count)
    return terms.pooled((times / ends[-1] * _POOLS).astype(np.int64))


def averaged_terms(ties: Ties, count: int, pivots: int, rng: np.random.Generator) -> StressTerms:
    """The stress terms of the union graph, which has every edge of every time."""
    edges = np.stack(np.divmod(np.unique(ties.sources * count + ties.targets), count))
    a, b, hops, weights = _connected_pairs(edges, count, pivots, rng)
    terms = StressTerms(a, b, np.zeros(len(a)), hops, weights)
    return terms.pooled(np.zeros_like(a))


def _connected_pairs(
    edges: Ints, count: int, pivots: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats, Floats]:
    """Every edge, and the distant pairs of some random pivots, weighted to represent all."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, dijkstra

    ones = np.ones(edges.shape[1])
    matrix = csr_array((ones, edges.astype(np.int32)), shape=(count, count))
    matrix = matrix + matrix.T
    component = connected_components(matrix, directed=False)[1]
    sizes = np.bincount(component)
    shuffled, firsts = np.lexsort((rng.random(count), component)), np.cumsum(sizes) - sizes
    # Each pair can be found from both of its ends.
    stands_for = sizes / np.minimum(sizes, pivots) / 2
    parts = [(edges[0], edges[1], ones, ones)]
    for turn in range(min(pivots, sizes.max())):
        pivot = shuffled[firsts + np.minimum(turn, sizes - 1)]
        hops = dijkstra(matrix, unweighted=True, indices=pivot[sizes > turn], min_only=True)
        far = np.flatnonzero(np.isfinite(hops) & (hops > 1))
        own = component[far]
        low, high = np.minimum(pivot[own], far), np.maximum(pivot[own], far)
        parts.append((low, high, hops[far], stands_for[own] / hops[far] ** 2))
    a, b, hops, weights = (np.concatenate(column) for column in zip(*parts, strict=True))
    return a, b, hops, weights
