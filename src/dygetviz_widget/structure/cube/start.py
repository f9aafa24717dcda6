"""The starting layout: one fixed position for each node, from the time-averaged graph."""

import numpy as np

from .descent import descend
from .hops import StressTerms, averaged_terms
from .lines import Floats, Lines, Ties

_PIVOTS = 30
# The weight of distances in the union graph, relative to distances within a single instant.
_WHOLE_GRAPH = 0.1
_MOST_TRIES, _TERMS_FOR_TRIES = 12, 60_000
_STEPS = 200
_ROOMINESS = 12


def still_lines(
    lives: Floats, ties: Ties, terms: StressTerms, rng: np.random.Generator
) -> tuple[Lines, float]:
    """One fixed position for each node, chosen to minimise the stress averaged over time.

    Returns them as vertical lines, with the spacing between nodes that the layout has room for.
    """
    count = len(lives)
    whole = averaged_terms(ties, count, _PIVOTS, rng)
    share = _WHOLE_GRAPH * terms.weights.sum() / whole.weights.sum()
    whole = whole._replace(weights=whole.weights * share)
    both = StressTerms._make(map(np.concatenate, zip(terms, whole, strict=True)))
    both = both.pooled(np.zeros_like(both.sources))
    outline = _pivot_mds(ties, count, rng)
    # Many nodes that are few hops apart cannot all keep the usual distance.
    spacing = min(1.0, _ROOMINESS * float(np.sqrt((outline**2).sum()) / count))
    tries = int(np.clip(_TERMS_FOR_TRIES // (len(both.hops) + count), 1, _MOST_TRIES))
    found = []
    for noise in np.linspace(0.1, 2, tries):
        lines = Lines.upright(outline + rng.normal(0, noise, outline.shape), lives)
        found.append(descend(lines, both, steps=_STEPS, rate=0.8, stiffness=None, spacing=spacing))
    return min(found, key=lambda result: result[1])[0], spacing


def _pivot_mds(ties: Ties, count: int, rng: np.random.Generator) -> Floats:
    """Brandes and Pich's classical scaling from the hops to a few nodes."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    edges = np.stack([ties.sources, ties.targets]).astype(np.int32)
    matrix = csr_array((np.ones(edges.shape[1]), edges), shape=(count, count))
    pivots = rng.permutation(np.unique(edges))[:_PIVOTS]
    hops = dijkstra(matrix, directed=False, unweighted=True, indices=pivots).T
    apart = ~np.isfinite(hops)
    squares = np.where(apart, hops[~apart].max() + 1, hops) ** 2
    centred = squares - squares.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    places = vectors[:, :2] * np.sqrt(values[:2])
    radius = np.sqrt(squares.mean() / 2)
    places *= radius / np.sqrt((places**2).sum(axis=1).mean())
    # Nodes that no pivot reaches would all share one place.
    lost = apart.all(axis=1)
    angles = rng.uniform(0, 2 * np.pi, lost.sum())
    rings = radius * rng.uniform(1, 2, (lost.sum(), 1))
    places[lost] = rings * np.column_stack([np.cos(angles), np.sin(angles)])
    return places
