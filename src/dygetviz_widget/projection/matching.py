"""Turn one picture to lie like another."""

from dataclasses import replace

import numpy as np

from .trajectories import Trajectories

_FITTED_NODES = 5000


def turned_to_match(paths: Trajectories, other: Trajectories) -> Trajectories:
    """`paths`, rotated or reflected so that shared nodes lie as they do in `other`.

    Both must have the same snapshots. No distance within the picture changes.
    """
    theirs, pairs = other.nodes.get_indexer(paths.nodes), []
    for own, target in zip(paths._snapshots(), other._snapshots(), strict=True):
        rows = np.arange(0, len(own.members), len(own.members) // _FITTED_NODES + 1)
        matches = target.rows_of(theirs[own.members[rows]])
        pairs.append((own.values[rows[matches >= 0]], target.values[matches[matches >= 0]]))
    ours, wanted = map(np.concatenate, zip(*pairs, strict=True))
    if paths.dim != other.dim or len(ours) < 2:
        return paths
    left, _, right = np.linalg.svd((ours - ours.mean(axis=0)).T @ (wanted - wanted.mean(axis=0)))
    anchors = paths.anchors.dot(left @ right).set_axis(paths.anchors.columns, axis=1)
    return replace(paths, _values=paths._values @ (left @ right), anchors=anchors)
