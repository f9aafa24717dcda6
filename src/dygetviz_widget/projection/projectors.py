"""Lay the anchors out, with each library's parameters clamped to the number of points."""

import logging
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import InputError, counted, warn
from . import hsne
from .affinity import affinities
from .descent import natural_radius, scatter, settle
from .geometry import principal_components, quantized, radius

Points = NDArray[np.float64]


class _Projector(NamedTuple):
    run: Callable[[Points, int, int], NDArray[Any]]
    fewest: int = 5
    fallback: str = "pca"
    """What stands in below `fewest` points."""
    chaotic: bool = True
    """Whether rounding noise can change the picture, so that the input must be quantised."""


def run_projector(
    method: Any, vectors: Points, dims: int, seed: int
) -> tuple[Points, str, list[str]]:
    """The positions, the name of what made them, and notes for the repr."""
    notes = []
    if isinstance(method, str):
        name, projector = method, PROJECTORS[method]
        if len(vectors) < projector.fewest:
            name = projector.fallback
            notes.append(
                f"method={method!r} needs {projector.fewest} anchors or more, "
                f"so {name!r} laid out the {counted(len(vectors), 'anchor')}."
            )
            warn(notes[0])
            projector = PROJECTORS[name]
        if projector.chaotic:
            # Some libraries start from as many principal components as the picture has axes.
            vectors = quantized(
                np.pad(vectors, [(0, 0), (0, max(dims - vectors.shape[1], 0))]), seed
            )
        positions = projector.run(vectors, dims, seed)
    else:
        name, positions = type(method).__name__, _estimated(method, vectors, seed)
    positions = np.array(positions, dtype=np.float64)
    if positions.shape != (len(vectors), dims):
        raise InputError(
            f"method {name} gave shape {positions.shape}, not (anchors, dims) = "
            f"{(len(vectors), dims)}. Make its number of components equal dims."
        )
    if not np.isfinite(positions).all():
        raise InputError(f"method {name} gave NaN or infinite positions. Try another method.")
    return positions, name, notes


def _estimated(estimator: Any, vectors: Points, seed: int) -> Any:
    if isinstance(estimator, type):
        raise InputError(f"method is a class; pass an instance, such as {estimator.__name__}().")
    if hasattr(estimator, "get_params") and estimator.get_params().get("random_state", 0) is None:
        from sklearn.base import clone

        estimator = clone(estimator).set_params(random_state=seed)
    return estimator.fit_transform(vectors)


def _auto(points: Points, dims: int, seed: int) -> NDArray[Any]:
    """t-SNE by the descent that refinement uses, which needs no import and no compilation."""
    # With near neighbours alone, a large group tears apart and related groups drift apart.
    near, wide = (affinities(points, count, "euclidean", seed) for count in (10, 30))
    pairs = [(near + wide) / 2]
    start = principal_components(points, dims, seed)
    start *= natural_radius(len(points), dims) / radius(start)
    # Weak repulsion at first lets each group gather before the groups are pushed apart.
    gathered = settle(start / 4 + scatter(len(points), dims, seed), pairs, 60, repulsion=0.25)
    positions = settle(gathered, pairs, 150, spring=0.001)
    return positions - positions.mean(axis=0)


def _tsne(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from sklearn.manifold import TSNE

    perplexity = min(30, (len(points) - 1) / 3)
    # The default rate has a floor of 50, which scatters a few dozen points.
    rate = len(points) / 12
    tsne = TSNE(dims, perplexity=perplexity, learning_rate=rate, random_state=seed)
    return tsne.fit_transform(points)


def _umap(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from umap.umap_ import UMAP

    # Its spectral start fails on few points, and is not repeatable on a disconnected graph.
    start = principal_components(points, dims, seed)
    neighbors = _neighbor_count(points, 15) + 1
    umap = UMAP(neighbors, dims, init=start, min_dist=0.3, random_state=seed, n_jobs=1)
    with warnings.catch_warnings():
        # A notice about UMAP's own defaults, on which our users cannot act.
        warnings.filterwarnings("ignore", "compatibility_layout", FutureWarning)
        return umap.fit_transform(points)


def _pacmap(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from pacmap import PaCMAP

    neighbors = min(10, max((len(points) - 1) // 4, 1))
    # Each mid-near pair is drawn from six other points; with too few, PaCMAP draws for ever.
    mid_near = 0.5 if len(points) > 12 else 0
    # It logs a warning merely because it is given a seed.
    logger = logging.getLogger(PaCMAP.__module__)
    disabled, logger.disabled = logger.disabled, True
    try:
        pacmap = PaCMAP(dims, neighbors, MN_ratio=mid_near, random_state=seed)
    finally:
        logger.disabled = disabled
    return pacmap.fit_transform(points, init="pca")


def _lle(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from sklearn.manifold import LocallyLinearEmbedding

    neighbors = _connecting_count(points)
    lle = LocallyLinearEmbedding(
        n_neighbors=neighbors, n_components=dims, reg=0.01, eigen_solver="dense"
    )
    return lle.fit_transform(points)


def _isomap(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from sklearn.manifold import Isomap

    isomap = Isomap(n_neighbors=_connecting_count(points), n_components=dims, eigen_solver="dense")
    return isomap.fit_transform(points)


def _mds(points: Points, dims: int, seed: int) -> NDArray[Any]:
    from scipy.spatial.distance import cdist
    from sklearn.manifold import smacof

    start = principal_components(points, dims, seed)
    with warnings.catch_warnings():
        # Some versions announce new defaults for arguments that are not used here.
        warnings.simplefilter("ignore", FutureWarning)
        return smacof(cdist(points, points), n_components=dims, init=start, n_init=1)[0]


def _neighbor_count(points: Points, wanted: int) -> int:
    return min(wanted, max(len(points) // 3, 2))


def _connecting_count(points: Points) -> int:
    """Enough neighbours to connect all points.

    LLE collapses each separate component to one spot.
    """
    from scipy.sparse.csgraph import connected_components
    from sklearn.neighbors import kneighbors_graph

    count = _neighbor_count(points, 12)
    while connected_components(kneighbors_graph(points, count), directed=False)[0] > 1:
        count = min(count + count // 2, len(points) - 1)
    return count


PROJECTORS = {
    "auto": _Projector(_auto, fewest=1, chaotic=False),
    "pca": _Projector(principal_components, fewest=1, chaotic=False),
    "tsne": _Projector(_tsne),
    "umap": _Projector(_umap),
    "pacmap": _Projector(_pacmap),
    "lle": _Projector(_lle),
    "isomap": _Projector(_isomap),
    "mds": _Projector(_mds),
    "hsne": _Projector(hsne.hsne, fewest=hsne.FEWEST_POINTS, fallback="auto"),
}
