"""Place snapshots in a fixed frame: what `dv.project` and `Trajectories.add` share."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, counted, preview, track, warn
from ..graph import Snapshot
from ..graph.labels import time_labels
from ..kernels import Workers
from .align import AlignmentRule, align_snapshot

_TASK_ROWS = 50_000
_COMPILED_CELLS = 1.5e9


def restricted(snapshot: Snapshot, nodes: NDArray[np.integer] | None) -> Snapshot:
    """The part of a snapshot that holds `nodes`, which are ascending; all of it for None."""
    if nodes is None:
        return snapshot
    rows = snapshot.rows_of(nodes)
    return snapshot.take(rows[rows >= 0])


def renumbered(snapshots: Sequence[Snapshot], nodes: NDArray[np.integer] | None) -> list[Snapshot]:
    """The snapshots with their members counted within `nodes`."""
    if nodes is None:
        return list(snapshots)
    return [
        Snapshot(np.searchsorted(nodes, s.members).astype(np.int32), s.values) for s in snapshots
    ]


class Placement:
    """Algorithm 1 for `nodes`.

    Attributes
    ----------
    vectors
        For each snapshot, the nodes that can be placed in it.
    notes
        What was left out.
    """

    def __init__(
        self,
        snapshots: Sequence[Snapshot],
        times: pd.Index,
        anchors: NDArray[np.integer],
        frame: NDArray[np.float64],
        rule: AlignmentRule,
        nodes: NDArray[np.integer] | None,
        workers: Workers,
        progress: bool,
    ) -> None:
        order = np.argsort(anchors)
        self._anchors, self.frame, self.rule = anchors[order], frame[order], rule
        self.workers, self.progress = workers, progress
        self._present = [restricted(snapshot, self._anchors) for snapshot in snapshots]
        self.vectors, self.notes = [restricted(s, nodes) for s in snapshots], list[str]()
        occupied = [i for i, snapshot in enumerate(self.vectors) if len(snapshot.members)]
        if not occupied:
            raise InputError("There is nothing to place: none of the nodes is present at any time.")
        if adrift := [i for i in occupied if not len(self._present[i].members)]:
            labels = time_labels(times)
            self.notes.append(
                f"No anchor is present in {counted(len(adrift), 'snapshot')} "
                f"({preview(labels[i] for i in adrift)}), so no node has a position there."
            )
            message = (
                f"{self.notes[0]} Project with anchors that are present then, or leave anchors "
                "and reference unset."
            )
            if adrift == occupied:
                raise InputError(message)
            warn(message)
        for i in adrift:
            self.vectors[i] = self._present[i]

    def positions(self, rows: Sequence[NDArray[np.intp]] | None = None) -> list[Snapshot]:
        """For each snapshot, the positions of `vectors`, or of the given rows of them."""
        rows = rows or [np.arange(len(snapshot.members)) for snapshot in self.vectors]
        # Compiling takes several seconds, which pays off only for very many searches.
        many = sum(map(len, rows)) * len(self._anchors) > _COMPILED_CELLS

        def tasks() -> Iterator[tuple[Any, ...]]:
            for snapshot, present, own in zip(self.vectors, self._present, rows, strict=True):
                fixed = self.frame[np.searchsorted(self._anchors, present.members)]
                for start in range(0, len(own), _TASK_ROWS):
                    yield (
                        snapshot.take(own[start : start + _TASK_ROWS]),
                        present,
                        fixed,
                        self.rule,
                        many,
                    )

        counts = [-(-len(own) // _TASK_ROWS) for own in rows]
        found = self.workers.map(align_snapshot, tasks())
        parts = iter([*track(found, "Aligning", sum(counts), self.progress)])
        return [
            Snapshot(snapshot.members[own], np.concatenate([self.frame[:0], *islice(parts, count)]))
            for snapshot, own, count in zip(self.vectors, rows, counts, strict=True)
        ]
