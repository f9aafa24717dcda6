"""Three change-point methods to compare with. Each takes a graph and returns a `Verdict`.

They share a preparation that was chosen in their favour, on seeds under 200: weights enter by their
logarithm, the matrix is normalised by regularised degrees, its spectrum gives the dimension, and a
node's vector does not grow with its activity.
"""

from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import svds
from scipy.stats import false_discovery_control

FDR = 0.05
PERMUTATIONS = 5000
# A node's permutations stop once this many have reached its statistic (Besag and Clifford 1991).
ENOUGH = 20
# A multiple of BIC. With 1, ruptures cuts up to 40% of the steady nodes in sparse contacts.
PENALTY = 4


class Verdict(NamedTuple):
    scores: pd.Series
    flagged: set


def cusum(graph):
    """Scan each node's mean partner signature for the cut at which it differs most."""
    layers = _layers(graph)
    signatures = _unit(_basis(sum(layers)))
    sums = np.stack([layer @ signatures for layer in layers], axis=1)
    weights = np.stack([layer.sum(axis=1) for layer in layers], axis=1)
    return _permutation_test(graph, sums, weights)


def unfolded(graph):
    """Test each node's displacement in the unfolded spectral embedding, at its best cut.

    The embedding is that of Gallagher, Jones and Rubin-Delanchy (2021). As Davis et al. do, the
    test permutes a node's positions in time.
    """
    directions, weights = _unfolded_embedding(graph)
    return _permutation_test(graph, directions * weights[..., None], weights)


def segmentation(graph):
    """Segment each node's unfolded spectral vectors with ruptures' PELT and a BIC-like penalty."""
    from ruptures import KernelCPD

    directions, weights = _unfolded_embedding(graph)
    series = {
        node: own[present]
        for node, own, present in zip(graph.nodes, directions, weights > 0, strict=True)
        if present.sum() >= 4
    }
    noise = pd.Series({node: np.mean(np.diff(x, axis=0) ** 2) / 2 for node, x in series.items()})
    # One node's few steps give a poor variance, so it is moderated by that of the others.
    noise = (3 * noise + noise.median()) / 4 + 1e-12
    scores, flagged = {}, set()
    for node, x in series.items():
        search = KernelCPD("linear", min_size=2).fit(x / np.sqrt(noise[node]))
        penalty = PENALTY * (x.shape[1] + 1) * np.log(len(x))
        if len(search.predict(pen=penalty)) > 1:
            flagged.add(node)
        costs = [
            search.cost.sum_of_costs(search.predict(n_bkps=cuts)) + cuts * penalty
            for cuts in range(1, min(3, len(x) // 2))
        ]
        scores[node] = search.cost.error(0, len(x)) - min(costs)
    return Verdict(pd.Series(scores, dtype=float), flagged)


RIVALS = {"CUSUM": cusum, "ruptures": segmentation, "UASE": unfolded}
if not find_spec("ruptures"):
    del RIVALS["ruptures"]


def _layers(graph):
    """A symmetric matrix over all nodes for each snapshot."""
    edges, size = graph.edges().query("source != target and weight != 0"), len(graph.nodes)
    weights = edges["weight"].abs()
    edges = edges.assign(weight=np.log1p(weights / weights.median()))
    layers = []
    for _, own in edges.groupby("time"):
        ends = [graph.nodes.get_indexer(own[end]) for end in ("source", "target")]
        half = sparse.csr_array((own["weight"].to_numpy(), ends), shape=(size, size))
        layers.append(half + half.T)
    return layers


def _basis(matrix):
    """The leading left singular vectors, scaled by the roots of their values."""
    degrees = matrix.sum(axis=1), matrix.sum(axis=0)
    left, right = (sparse.diags_array((d + d.mean()) ** -0.5) for d in degrees)
    count = min(30, matrix.shape[0] - 1)
    vectors, values, _ = svds(left @ matrix @ right, count, random_state=0)
    order = np.argsort(-values)
    kept = order[: 1 + _elbow(values[order[1:]])]
    return vectors[:, kept] * np.sqrt(values[kept])


def _elbow(values):
    """How many values stand apart from the rest (Zhu and Ghodsi 2006)."""
    spread = [
        cut * values[:cut].var() + (len(values) - cut) * values[cut:].var()
        for cut in range(1, len(values))
    ]
    return 1 + np.argmin(spread)


def _unfolded_embedding(graph):
    """Each node's direction in each snapshot, and how much it weighs; 0 where it is absent."""
    layers = _layers(graph)
    basis = _basis(sparse.hstack(layers, format="csr"))
    degrees = np.stack([layer.sum(axis=1) for layer in layers], axis=1)
    totals = degrees.sum(axis=1, keepdims=True)
    basis /= np.sqrt(totals + totals.mean())
    return _unit(np.stack([layer @ basis for layer in layers], axis=1)), np.sqrt(degrees)


def _unit(vectors):
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def _scan(residuals, weights):
    """The largest sum of squares that one cut explains."""
    sums, mass = residuals.cumsum(axis=1), weights.cumsum(axis=1)
    balance = mass * (1 - mass / mass[:, -1:])
    return ((sums**2).sum(axis=2) / np.maximum(balance, 1e-6)).max(axis=1)


def _permutation_test(graph, sums, weights):
    """Permute each node's snapshots, and select by Benjamini and Hochberg's rule."""
    tested = (weights > 0).sum(axis=1) >= 2
    nodes, sums, weights = graph.nodes[tested], sums[tested], weights[tested]
    means = sums.sum(axis=1) / weights.sum(axis=1, keepdims=True)
    residuals = sums - weights[..., None] * means[:, None]
    observed, rng = _scan(residuals, weights), np.random.default_rng(0)
    reached, drawn = np.zeros((2, len(nodes)))
    for _ in range(PERMUTATIONS):
        if not len(rows := np.flatnonzero(reached < ENOUGH)):
            break
        order = rows[:, None], rng.random((len(rows), weights.shape[1])).argsort(axis=1)
        reached[rows] += _scan(residuals[order], weights[order]) >= observed[rows] - 1e-9
        drawn[rows] += 1
    p = np.where(reached < ENOUGH, (reached + 1) / (drawn + 1), reached / drawn)
    return Verdict(pd.Series(observed, nodes), set(nodes[false_discovery_control(p) <= FDR]))
