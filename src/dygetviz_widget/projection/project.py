"""`dv.project`."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_choice, check_count, check_number, locate, progress_bar
from ..embedding import Embeddings
from ..graph.vectors import pack
from ..kernels import Executor, Metric, Workers, one_blas_thread
from .align import Aggregate, AlignmentRule
from .frame import AXES, build_frame
from .placement import Placement, renumbered
from .projectors import PROJECTORS
from .refine import refine
from .trajectories import Trajectories


@one_blas_thread()
def project(
    embeddings: Embeddings,
    method: Any = "auto",
    *,
    anchors: Any = None,
    reference: Any = None,
    k: int | None = None,
    alpha: float = 0.2,
    align: Literal["refined", "paper"] = "refined",
    dims: int = 2,
    metric: Metric = "cosine",
    aggregate: Aggregate | None = None,
    nodes: Any = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> Trajectories:
    """Give each node a path through one fixed frame.

    Anchor nodes are laid out once. In every snapshot each node is then placed among the anchors
    that it resembles at that time, so the snapshots need not share a coordinate system.

    Parameters
    ----------
    embeddings
        From `dv.embed` or `dv.Embeddings.from_array`.
    method
        What lays the anchors out: "auto" (a quick, built-in t-SNE), "pca", "tsne", "umap",
        "pacmap", "lle", "isomap", "mds", "hsne", or an estimator with `fit_transform`. Or their
        coordinates: a DataFrame or dict by node, or an array in the order of `anchors`.
    anchors
        A list of nodes, or how many to choose. By default, up to 1,000 nodes that are often
        present, steady and spread over the groups, and more where a snapshot would have too few.
    reference
        Which of the anchors' vectors are laid out: those at a time or at a snapshot's position, or
        "mean" for their average over time. The default is "mean". With `align="paper"` it is a
        snapshot that holds the anchors.
    k
        How many of the most similar anchors decide a node's position. A larger `k` gives calmer
        paths and pulls groups towards the centre. By default it is from 2 to 10, and grows with the
        number of anchors in a snapshot.
    alpha
        From 0 to 1, the weight of an anchor's own fixed position against that of the anchors that
        it resembles at the time. With 1, Algorithm 1 never moves an anchor.
    align
        "paper" is Algorithm 1 of DyGETViz. "refined" goes on from there, until neighbours on
        screen are neighbours in the embedding and the length of a step follows the node's change.
    dims
        2 or 3.
    metric
        "cosine" or "euclidean": what makes two vectors of one snapshot alike.
    aggregate
        How the anchors' positions combine: "mean" (the default for "paper"), "weighted" by
        closeness (the default for "refined"), or "median", which avoids the gaps between groups.
    nodes
        Place only these nodes. Anchors are still drawn from all.
    seed
        The same seed gives the same picture.
    executor
        A `concurrent.futures` executor or a Dask client for the searches and the descent.
    progress
        Show progress bars.

    Returns
    -------
    Trajectories
        A position for each node in each snapshot that it is present in. `dv.explore` animates
        it, `plot` draws it for print, and `quality` scores it.

    Examples
    --------
    >>> paths = dv.project(dv.embed(dv.datasets.load("demo", snapshots=4)))
    >>> list(paths.to_frame().columns)
    ['node', 'time', 'x', 'y']
    """
    if not isinstance(embeddings, Embeddings):
        raise InputError(
            f"project takes Embeddings, not {type(embeddings).__name__}. "
            "Make them with dv.embed(graph) or dv.Embeddings.from_array(array)."
        )
    if isinstance(method, str):
        method = method.lower().replace("-", "")
        check_choice("method", method, PROJECTORS)
    check_choice("align", align, ["refined", "paper"])
    check_choice("dims", dims, [2, 3])
    check_choice("metric", metric, ["cosine", "euclidean"])
    paper = align == "paper"
    aggregate = ("mean" if paper else "weighted") if aggregate is None else aggregate
    check_choice("aggregate", aggregate, ["mean", "weighted", "median"])
    k = None if k is None else check_count("k", k)
    alpha, seed = check_number("alpha", alpha, 0, 1), check_count("seed", seed, 0)
    workers = Workers(executor)
    chosen = None if nodes is None else np.unique(locate(embeddings.nodes, nodes, "nodes"))

    with progress_bar("Laying out the anchors", 1, progress):
        frame = build_frame(
            embeddings,
            method,
            anchors,
            reference,
            paper=paper,
            dims=dims,
            metric=metric,
            seed=seed,
            workers=workers,
        )
    rule = AlignmentRule(
        k or _default_k(embeddings, frame.anchors, paper), alpha, metric, aggregate
    )
    snapshots, times = embeddings._snapshots(), embeddings.times
    placement = Placement(
        snapshots, times, frame.anchors, frame.positions, rule, chosen, workers, progress
    )
    positions, scales = (placement.positions(), {}) if paper else refine(placement, seed)
    return Trajectories(
        nodes=embeddings.nodes if chosen is None else embeddings.nodes.take(chosen),
        times=embeddings.times,
        embeddings=embeddings,
        anchors=pd.DataFrame(frame.positions, embeddings.nodes.take(frame.anchors), AXES[:dims]),
        parameters={
            "method": frame.method,
            "reference": frame.reference,
            "align": align,
            "dims": int(dims),
            **rule._asdict(),
            "seed": seed,
        },
        _notes=(*frame.notes, *placement.notes),
        _scales=scales,
        **pack(renumbered(positions, chosen)),
    )


def _default_k(embeddings: Embeddings, anchors: NDArray[np.intp], paper: bool) -> int:
    """Few enough that a small group's anchors are not outnumbered by those of other groups."""
    present = [(s.rows_of(anchors) >= 0).sum() for s in embeddings._snapshots()]
    sizes = np.diff(embeddings._offsets)
    typical = np.average(present, weights=sizes)
    k = typical**0.5 / 2
    if not paper:
        # Where each anchor stands for hundreds of nodes, a group may have only one or two.
        k = min(k, 300 * typical / np.average(sizes, weights=sizes))
    return int(np.clip(round(k), 2, 10))
