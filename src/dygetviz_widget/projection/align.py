"""Algorithm 1 of DyGETViz: place nodes among the anchors that they resemble."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from ..kernels import Metric, nearest
from .geometry import as_points, cutoff, radius, squared_distances

Aggregate = Literal["mean", "weighted", "median"]


class AlignmentRule(NamedTuple):
    """How a node's place follows from its nearest anchors."""

    k: int
    alpha: float
    metric: Metric
    aggregate: Aggregate


def align_snapshot(
    snapshot: Snapshot,
    anchors: Snapshot,
    fixed: NDArray[np.float64],
    rule: AlignmentRule,
    compiled: bool = False,
) -> NDArray[np.float64]:
    """A position for each member of `snapshot`.

    `anchors` holds the anchors present, at least one, with their vectors at this time; `fixed`
    has their positions in the frame.
    """
    own = anchors.rows_of(snapshot.members)
    width = rule.k + (rule.aggregate == "weighted")
    found = nearest(
        snapshot.values, anchors.values, width, exclude=own, metric=rule.metric, compiled=compiled
    )
    near = found.indices[:, : rule.k]
    # If only one anchor is present, it has no other anchor to be placed by, and keeps its fixed
    # position.
    near[near[:, 0] < 0, 0] = 0
    listed = near >= 0
    if rule.aggregate == "median":
        positions = np.nanmedian(np.where(listed[..., None], fixed[near], np.nan), axis=1)
    else:
        weights = listed.astype(np.float64)
        if rule.aggregate == "weighted":
            squares = squared_distances(found, rule.metric)
            margins = (cutoff(squares, rule.k) - squares[:, : rule.k]).clip(min=0)
            weights *= margins + 1e-6 * radius(as_points(anchors.values, rule.metric)) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        positions = np.column_stack([np.einsum("ij,ij->i", weights, x[near]) for x in fixed.T])
    rows = np.flatnonzero(own >= 0)
    positions[rows] = rule.alpha * fixed[own[rows]] + (1 - rule.alpha) * positions[rows]
    return positions
