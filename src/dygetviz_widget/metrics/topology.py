"""Plain measures of an undirected graph and of its nodes, by which pixel columns are sorted."""

import numpy as np
from numpy.typing import NDArray

from ..graph.supergraphs import SimpleGraph

# Beyond these many steps along edges, a measure is estimated from a sample of the nodes.
_CLUSTERING_STEPS = 2e6
_CENTRALITY_STEPS = 1e8
_SMALLEST_SAMPLE = 64
_DAMPING = 0.85

GRAPH_METRICS = ("nodes", "edges", "density", "clustering coefficient")


def graph_metrics(graph: SimpleGraph) -> tuple[float, ...]:
    """A value for each of `GRAPH_METRICS`; clustering is the mean over the nodes."""
    from ..kernels.adjacency import clustering, neighbor_lists

    count, edges = len(graph.members), len(graph.sources)
    if not count:
        return 0, 0, 0, 0
    starts, neighbors = neighbor_lists(count, graph.sources, graph.targets)
    degrees = starts[1:] - starts[:-1]
    shares = clustering(starts, neighbors, _sample(count, _CLUSTERING_STEPS / (degrees @ degrees)))
    return count, edges, 2 * edges / (count * (count - 1)), shares.sum() / len(shares)


def node_metrics(graph: SimpleGraph) -> dict[str, NDArray[np.float64]]:
    """By name, a value for each member. Closeness is harmonic, which suits separate components."""
    from ..kernels.adjacency import clustering, neighbor_lists, path_sums

    count = len(graph.members)
    starts, neighbors = neighbor_lists(count, graph.sources, graph.targets)
    degrees = np.diff(starts)
    roots = _sample(count, _CENTRALITY_STEPS / max(1, count * len(neighbors)))
    closeness, betweenness = path_sums(starts, neighbors, roots)
    scale = count / max(1, len(roots) * (count - 1))
    return {
        "degree": degrees.astype(np.float64),
        "clustering coefficient": clustering(starts, neighbors, np.arange(count)),
        "PageRank": _pagerank(degrees, neighbors),
        "closeness centrality": closeness * scale,
        "betweenness centrality": betweenness * scale / max(1, count - 2),
    }


def _sample(count: int, share: float) -> NDArray[np.int64]:
    size = max(_SMALLEST_SAMPLE, int(count * share))
    if size >= count:
        return np.arange(count)
    return np.random.default_rng(0).choice(count, size, replace=False)


def _pagerank(degrees: NDArray[np.int64], neighbors: NDArray[np.int64]) -> NDArray[np.float64]:
    count = len(degrees)
    ranks = even = np.ones(count) / max(1, count)
    # The error shrinks by the damping factor in each round: to under 1e-7 in a hundred.
    for _ in range(100):
        passed = np.bincount(neighbors, np.repeat(ranks / degrees, degrees), count)
        ranks = (1 - _DAMPING) * even + _DAMPING * passed
    return ranks
