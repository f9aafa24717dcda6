"""Jaccard_n and RBO of some nodes, for a brush and for an export."""

from collections.abc import Iterator
from itertools import pairwise
from threading import Thread
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import track
from ..embedding import Embeddings
from ..kernels import one_blas_thread
from ..metrics.change import sides_of
from ..metrics.overlap import Overlap, neighbor_lists
from .scene import Scene

_RBO_DEPTH = 100
# About as many numbers as can be read, and as can be compared, before a user notices the wait.
_INSTANT_NUMBERS, _INSTANT_WORK = 2e7, 2e9
# One more than the browser draws as separate lines.
_DRAFT_NODES = 9
# Work is counted in comparisons of two short vectors.
_WORK_PER_LIST, _DIMENSIONS_PER_UNIT = 3000, 128
# Each batch of nodes reads all the embeddings once, so there are only a few batches.
_MOST_BATCHES, _SMALLEST_BATCH = 10, 200


class MeasuredNodes(NamedTuple):
    nodes: NDArray[np.intp]
    """Scene positions, ascending."""
    n: int
    p: float
    jaccard: NDArray[np.float64]
    rbo: NDArray[np.float64]
    """A row a node, a column a transition."""
    neighbors: NDArray[np.int32] | None
    """By node, snapshot and rank, as positions in the embeddings' nodes."""


class Scores:
    """Measures nodes, and keeps the last brush and export so that neither is searched again."""

    def __init__(self, scene: Scene, embeddings: Embeddings | None) -> None:
        self._scene, self._embeddings = scene, embeddings
        self._snapshots = [] if embeddings is None else embeddings._snapshots()
        # What one search works out about a snapshot's vectors, for the next.
        self._memos: list[dict[str, Any]] = [{} for _ in self._snapshots]
        self._sides = None if embeddings is None else sides_of(embeddings, scene.own_side)
        self._numbers = sum(snapshot.values.size for snapshot in self._snapshots)
        self.brushed = self.stored = self.measure(np.empty(0, np.intp), 10, 0.9)
        if self._numbers > _INSTANT_NUMBERS:
            # The first search loads compiled code and fills the caches, and after installing it
            # compiles for several seconds. It is done in the background, so that neither the
            # picture nor the first selection waits for it.
            Thread(target=self.measure, args=(np.zeros(1, np.intp), 10, 0.9)).start()

    def measure(
        self,
        nodes: NDArray[np.intp],
        n: int,
        p: float,
        *,
        keep_neighbors: bool = False,
        within: slice = slice(0, None),
    ) -> MeasuredNodes:
        """Of these nodes alone, `within` some snapshots; NaN where nothing is measured."""
        jaccard, rbo = np.full((2, len(nodes), len(self._scene.times) - 1), np.nan)
        if self._embeddings is None or not len(nodes):
            return MeasuredNodes(nodes, n, p, jaccard, rbo, None)
        own = self._embeddings.nodes.get_indexer(self._scene.nodes.take(nodes))
        depth = max(1, min(max(n, _RBO_DEPTH), len(self._embeddings.nodes) - 1))
        lists: Any = (
            neighbor_lists(snapshot, own, depth, memo, self._sides)
            for snapshot, memo in zip(self._snapshots[within], self._memos[within], strict=True)
        )
        neighbors = None
        if keep_neighbors:
            lists = list(lists)
            neighbors = np.stack([found[:, :n] for found in lists], axis=1)
        for i, (before, after) in enumerate(pairwise(lists), within.start):
            overlap = Overlap.of(before, after)
            jaccard[:, i], rbo[:, i] = overlap.jaccard(n), overlap.rbo(_RBO_DEPTH, p)
        return MeasuredNodes(nodes, n, p, jaccard, rbo, neighbors)

    def drafts(
        self, nodes: NDArray[np.intp], n: int, p: float, now: int
    ) -> Iterator[MeasuredNodes]:
        """What to show ahead of a slow brush: a few of its nodes, first around snapshot `now`."""
        if len(nodes) < 2:
            return
        sample = np.unique(nodes[np.linspace(0, len(nodes) - 1, _DRAFT_NODES).astype(int)])
        total = len(self._snapshots)
        count = max(2, int(total * _INSTANT_NUMBERS / max(self._numbers, 1)))
        if count < total:
            start = min(max(now - count // 2, 0), total - count)
            # The other cores are left to the browser, which is drawing the selection.
            with one_blas_thread():
                nearby = self.measure(sample, n, p, within=slice(start, start + count))
            yield nearby
        if len(nodes) * self._numbers > _INSTANT_WORK and len(nodes) > 2 * _DRAFT_NODES:
            yield self.measure(sample, n, p)

    def brush(self, nodes: NDArray[np.intp], n: int, p: float) -> MeasuredNodes:
        self.brushed = self.measure(nodes, n, p, keep_neighbors=len(nodes) == 1)
        return self.brushed

    def store(
        self, nodes: NDArray[np.intp], n: int, p: float, *, keep_neighbors: bool, progress: bool
    ) -> MeasuredNodes:
        """Searches only for the nodes that neither the brush nor an earlier export has measured."""
        keep_neighbors &= self._embeddings is not None and len(nodes) > 0
        parts, missing = [], nodes
        for known in (self.stored, self.brushed):
            if (known.n, known.p) == (n, p) and not (keep_neighbors and known.neighbors is None):
                parts.append(known)
                missing = np.setdiff1d(missing, known.nodes)
        batches = min(len(missing) // _SMALLEST_BATCH, _MOST_BATCHES) if progress else 1
        split = np.array_split(missing, max(batches, 1))
        for batch in track(split, "Storing neighbours", len(split), progress):
            if len(batch) or not parts:
                parts.append(self.measure(batch, n, p, keep_neighbors=keep_neighbors))
        found, rows = np.unique(np.concatenate([part.nodes for part in parts]), return_index=True)
        rows = rows[np.isin(found, nodes)]

        def joined(field: str) -> Any:
            return np.concatenate([getattr(part, field) for part in parts])[rows]

        neighbors = joined("neighbors") if keep_neighbors else None
        self.stored = MeasuredNodes(nodes, n, p, joined("jaccard"), joined("rbo"), neighbors)
        return self.stored

    def work(self) -> NDArray[np.float64]:
        """What it takes to measure each node: a search of every snapshot that it is in."""
        embeddings = self._embeddings
        if embeddings is None:
            return np.zeros(len(self._scene.nodes))
        pairs = np.zeros(len(embeddings.nodes) + 1)
        for members, _ in self._snapshots:
            pairs[members] += len(members)
        own = pairs[embeddings.nodes.get_indexer(self._scene.nodes)]
        lists = _WORK_PER_LIST * len(self._snapshots)
        return own * (1 + embeddings.dim / _DIMENSIONS_PER_UNIT) + lists

    def brushed_table(self) -> pd.DataFrame:
        scene, brushed = self._scene, self.brushed
        nodes = brushed.nodes if self._embeddings is not None else brushed.nodes[:0]
        transitions = np.arange(1, len(scene.times))
        return pd.DataFrame(
            {
                "node": scene.nodes.take(nodes.repeat(len(transitions))),
                "time": scene.times.take(np.tile(transitions, len(nodes))),
                "jaccard": brushed.jaccard[: len(nodes)].ravel(),
                "rbo": brushed.rbo[: len(nodes)].ravel(),
            },
        )
