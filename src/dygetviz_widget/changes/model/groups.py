"""A few large groups of nodes with similar partners, in which shared change is looked for."""

from itertools import combinations

import numpy as np

from .ties import Floats, Ints

_MOST = 16
_SAMPLE = 4000
_SMALLEST, _SMALLEST_SHARE = 4, 0.03
# If one Gaussian cluster is cut in two, the centres of its halves are 2.7 of their own standard
# deviations apart.
_APART = 3.5


def find_groups(vectors: Floats, activity: Floats) -> Ints:
    """A group for each node: k-means, after which groups that are not distinct are joined."""
    rng = np.random.default_rng(0)
    active = np.flatnonzero(activity)
    if len(active) < 2 * _SMALLEST:
        return np.zeros(len(vectors), np.intp)
    sample = rng.permutation(active)[:_SAMPLE]
    points = vectors[sample].astype(np.float64)
    # The signatures of nodes with few ties are the least reliable.
    weights = np.minimum(activity[sample] / np.median(activity[sample]), 1)
    labels = _k_means(points, weights, min(_MOST, len(sample) // 2), rng)
    parts: list[Ints] = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    smallest = max(_SMALLEST, _SMALLEST_SHARE * len(sample))
    while len(parts) > 1:
        centres = np.array([np.average(points[part], 0, weights[part]) for part in parts])
        a = int(np.argmin([len(part) for part in parts]))
        if len(parts[a]) < smallest:
            b = int(np.argsort(np.linalg.norm(centres - centres[a], axis=1))[:2].sum() - a)
        else:
            gaps = _gaps(points, weights, parts, centres)
            a, b = min(combinations(range(len(parts)), 2), key=lambda pair: gaps[pair])
            if gaps[a, b] >= _APART:
                break
        parts[b] = np.r_[parts[a], parts[b]]
        del parts[a]
    centres = np.array([np.average(points[part], 0, weights[part]) for part in parts])
    return np.unique(nearest_centre(vectors, centres), return_inverse=True)[1]


def nearest_centre(points: Floats, centres: Floats) -> Ints:
    return (points @ centres.T - np.square(centres).sum(axis=1) / 2).argmax(axis=1)


def _gaps(points: Floats, weights: Floats, parts: list[Ints], centres: Floats) -> Floats:
    """Distances between centres, in the groups' standard deviations along the line between them."""
    variances = np.array(
        [
            np.average(((points[part] - centre) @ (centres - centre).T) ** 2, 0, weights[part])
            for part, centre in zip(parts, centres, strict=True)
        ]
    )
    squares = np.square(centres[:, None] - centres).sum(axis=2)
    return squares / np.sqrt((variances + variances.T) / 2 + 1e-12)


def _k_means(points: Floats, weights: Floats, count: int, rng: np.random.Generator) -> Ints:
    centres = [points[rng.integers(len(points))]]
    squares = np.square(points - centres[0]).sum(axis=1)
    while len(centres) < count and (odds := weights * squares**2).sum() > 1e-12:
        centres.append(points[rng.choice(len(points), p=odds / odds.sum())])
        squares = np.minimum(squares, np.square(points - centres[-1]).sum(axis=1))
    labels = nearest_centre(points, np.array(centres))
    for _ in range(15):
        members = (labels == np.unique(labels)[:, None]) * weights
        labels = nearest_centre(points, members @ points / members.sum(axis=1, keepdims=True))
    return labels
