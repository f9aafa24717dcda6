"""A node's vector, where there is no graph. The unit is the snapshot."""

from collections.abc import Iterator

import numpy as np

from ...graph import NodeVectors, Snapshot
from ...kernels import unit_rows
from ..model.ties import Floats, Ints
from .panel import CELLS, SNAPSHOTS, Panel, dense_panels

_FITTED = 5000


class Vectors:
    nulls: tuple[str, ...] = (SNAPSHOTS,)
    spikes = False
    floor = 1e-4

    def __init__(self, vectors: NodeVectors) -> None:
        self.snapshots = _aligned(vectors)
        self._dim = vectors.dim
        sample = np.vstack(
            [own.values[:: len(own.values) // _FITTED + 1] for own in self.snapshots]
        )
        # As for moves among partners, the distance between two typical nodes is 1.
        self._scale = max(float(np.sqrt(2 * sample.var(axis=0).sum())), 1e-3) if len(sample) else 1

    def values(self, nodes: Ints) -> tuple[Floats, np.ndarray]:
        """By node and snapshot: its vector in the common frame, and whether it has one."""
        values = np.zeros((len(nodes), len(self.snapshots), self._dim), np.float32)
        for time, snapshot in enumerate(self.snapshots):
            rows = snapshot.rows_of(nodes)
            values[rows >= 0, time] = snapshot.values[rows[rows >= 0]]
        return values, np.count_nonzero(values, axis=2) > 0

    def panels(self, _: None, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        cells = len(spans) * len(self.snapshots) * self._dim
        for part in np.array_split(np.arange(len(spans)), cells // (8 * CELLS) + 1):
            values, present = self.values(spans[part, 0])
            for rows, panel in dense_panels(spans[part], values / self._scale, present):
                yield part[rows], panel


def _aligned(vectors: NodeVectors) -> list[Snapshot]:
    """Unit vectors, each snapshot turned to match the nodes' mean vectors in those before it.

    Many programs write zeros for an absent node, so those are left out.
    """
    sums, aligned = np.zeros((len(vectors.nodes), vectors.dim), np.float32), []
    for snapshot in vectors._snapshots():
        members, values = snapshot.take(np.flatnonzero(snapshot.values.any(axis=1)))
        values = unit_rows(values).astype(np.float32)
        known = np.flatnonzero(sums[members].any(axis=1))
        if len(known := known[:: len(known) // _FITTED + 1]):
            new, old, says = (
                values[known],
                unit_rows(sums[members[known]]),
                np.ones((len(known), 1)),
            )
            # Nodes that fit badly may have moved, so they have less say in the second fit.
            for _ in range(2):
                left, _, right = np.linalg.svd((new * says).T @ old)
                misses = np.square(new @ (left @ right) - old).sum(axis=1, keepdims=True)
                says = 1 / (misses + np.median(misses) + 1e-9)
            values = values @ (left @ right).astype(np.float32)
        sums[members] += values
        aligned.append(Snapshot(members, values))
    return aligned
