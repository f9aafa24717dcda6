"""Positions in the compact form that `js/src/paths.ts` reads."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import NodeVectors


class Bounds(NamedTuple):
    """Maps a layout into -1..1 with its proportions kept."""

    center: NDArray[np.float64]
    scale: float
    reach: list[float]

    @classmethod
    def around(cls, *points: NDArray[Any]) -> "Bounds":
        low = np.min([part.min(axis=0) for part in points if len(part)], axis=0).astype(float)
        high = np.max([part.max(axis=0) for part in points if len(part)], axis=0).astype(float)
        scale = float((high - low).max() / 2) or 1.0
        return cls((low + high) / 2, scale, np.maximum((high - low) / 2 / scale, 0.05).tolist())

    def normalize(self, points: NDArray[Any]) -> NDArray[np.float64]:
        return (points - self.center) / self.scale

    def quantize(self, points: NDArray[Any]) -> NDArray[np.uint16]:
        """16 bits a coordinate, which is finer than a pixel until about 60 times zoom."""
        return np.rint((self.normalize(points) + 1) * 32767.5).clip(0, 65535).astype(np.uint16)


def path_data(
    paths: NodeVectors,
    positions: NDArray[np.integer],
    node_count: int,
    bounds: Bounds,
    support: NDArray[np.uint8] | None = None,
    drawn: NDArray[np.bool_] | None = None,
) -> dict[str, Any]:
    """`positions` says where each of `paths.nodes` is among the scene's `node_count` nodes.

    `drawn` says which of `paths.nodes` are drawn, if not all. The others get one place each.
    """
    present, resting = np.zeros((2, len(paths.times), node_count), dtype=bool)
    rows = []
    for i, (members, _) in enumerate(paths._snapshots()):
        shown = np.arange(len(members)) if drawn is None else np.flatnonzero(drawn[members])
        present[i, positions[members[shown]]] = True
        rows.append(paths._offsets[i] + shown[np.argsort(positions[members[shown]], kind="stable")])
        if drawn is not None:
            resting[i, positions[members]] = ~drawn[members]
    order = np.concatenate(rows)
    data = _packed(present, paths._values[order], bounds)
    if drawn is not None:
        owners = positions[paths._members]
        sums = np.column_stack([np.bincount(owners, axis, node_count) for axis in paths._values.T])
        means = sums / np.bincount(owners, minlength=node_count).clip(min=1)[:, None]
        data["resting"] = _packed(resting, means, bounds)
    return data if support is None else data | {"support": support[order]}


def point_data(points: NDArray[Any], bounds: Bounds) -> dict[str, Any]:
    """Fixed points, as paths over a single snapshot."""
    return _packed(np.ones(len(points), dtype=bool), points, bounds)


def _packed(present: NDArray[np.bool_], points: NDArray[Any], bounds: Bounds) -> dict[str, Any]:
    return {
        "reach": bounds.reach,
        "present": np.packbits(present, bitorder="little"),
        "positions": bounds.quantize(points),
    }
