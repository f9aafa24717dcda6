"""Each node's path through one fixed frame."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ..base import counted, describe
from ..embedding import Embeddings
from ..figures.trajectories import plot_trajectories
from ..graph import NodeVectors
from ..graph.vectors import pack
from ..kernels import Executor, Workers
from ..metrics.quality import layout_quality
from .align import AlignmentRule
from .extend import extended
from .frame import AXES
from .placement import Placement, renumbered, restricted
from .refine import EarlierSnapshot, refine


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Trajectories(NodeVectors, kind="trajectories"):
    """A position for each node in each snapshot that it is present in. Made by `dv.project`.

    Attributes
    ----------
    embeddings
        The vectors that were projected: all of them, even if only some nodes were placed.
    anchors
        The fixed position of each anchor: a row for each node, with columns x, y (and z).
    """

    embeddings: Embeddings
    anchors: pd.DataFrame
    # What refinement measured on the first snapshots, so that added ones move on the same scale.
    _scales: dict[str, float] = field(default_factory=dict)

    plot = plot_trajectories

    def quality(
        self,
        labels: Any = None,
        *,
        per_node: bool = False,
        k: int | None = None,
        nodes: Any = None,
        executor: Executor | None = None,
        progress: bool = True,
    ) -> Any:
        """How far to trust the picture, over the snapshots of at least 25 nodes.

        Parameters
        ----------
        labels
            For purity: an attribute's name, a label for each node (Series, dict or list), or a
            DataFrame with a row for each node and a column for each snapshot.
        per_node
            Give a DataFrame with a row for each node, instead of one Series.
        k
            Neighbours compared, 10 by default; a snapshot needs 2.5 times as many nodes. Both
            are scaled down for a small graph, with a warning.
        nodes
            Score only these, such as a sample of a large graph. Neighbours still come from all.
        executor
            Runs the snapshots' searches in parallel.
        progress
            Show progress bars.

        Returns
        -------
        Series or DataFrame
            `recall`: the share of a node's `k` embedding neighbours among its `k` nearest on
            screen. `purity`: the share of those on screen that have its label (NaN without
            `labels`). `step`: the mean step, over the RMS radius of the picture. `motion`: the
            Spearman correlation of step length with change in the node's ties, or, without a
            graph, in its similarities to other nodes. That change is mostly chance in sparse
            data, so a higher `motion` is not a better picture.

        Examples
        --------
        >>> paths = dv.project(dv.embed(dv.datasets.load("demo", snapshots=4)))
        >>> list(paths.quality("group").index)
        ['recall', 'purity', 'step', 'motion']
        """
        return layout_quality(
            self,
            self.embeddings,
            labels,
            per_node=per_node,
            k=k,
            nodes=nodes,
            metric=self.parameters.get("metric", "cosine"),
            executor=executor,
            progress=progress,
        )

    def add(
        self, vectors: Any, *, nodes: Any = None, time: Any = None, progress: bool = True
    ) -> "Trajectories":
        """New trajectories with later snapshots in the same frame. Nothing already placed moves.

        Parameters
        ----------
        vectors
            One snapshot, as an array (nodes, dimensions) or a DataFrame indexed by node; or
            several, as an array (snapshots, nodes, dimensions) or `Embeddings`. They need not be
            in the coordinates of earlier snapshots, but must include some anchors. Of
            `Embeddings` that begin with all the times here, only the later snapshots are added.
        nodes
            The node of each row of an array; by default `embeddings.nodes`. New nodes are welcome.
        time
            A label for each new snapshot. By default the times go on at their last interval.
        progress
            Show progress bars.

        Returns
        -------
        Trajectories
            The earlier snapshots at their old positions, followed by the new ones.

        Examples
        --------
        >>> paths = dv.project(dv.embed(dv.datasets.load("demo", snapshots=4)))
        >>> longer = paths.add(paths.embeddings.to_array()[-1], time="2025-01-01")
        >>> len(paths.times), len(longer.times)
        (4, 5)
        """
        embeddings, notes = extended(self.embeddings, vectors, nodes, time)
        count = len(self.times)
        shown = self.nodes.append(embeddings.nodes[len(self.embeddings.nodes) :])
        chosen = embeddings.nodes.get_indexer(shown)
        anchors, frame = embeddings.nodes.get_indexer(self.anchors.index), self.anchors.to_numpy()
        rule = AlignmentRule(*(self.parameters[name] for name in AlignmentRule._fields))
        snapshots, times = embeddings._snapshots()[count:], embeddings.times[count:]
        placement = Placement(snapshots, times, anchors, frame, rule, chosen, Workers(), progress)
        if self.parameters["align"] == "refined":
            members, values = self._snapshot(count - 1)
            last = restricted(embeddings._snapshot(count - 1), chosen[members])
            earlier = EarlierSnapshot(last, values, self._scales)
            positions, scales = refine(placement, self.parameters["seed"], earlier)
        else:
            positions, scales = placement.positions(), self._scales
        return replace(
            self,
            nodes=shown,
            times=embeddings.times,
            embeddings=embeddings,
            _notes=tuple(dict.fromkeys([*self._notes, *notes, *placement.notes])),
            _scales=scales,
            **pack([*self._snapshots(), *renumbered(positions, chosen)]),
        )

    def _column_names(self) -> list[str]:
        return AXES[: self.dim]

    def __repr__(self) -> str:
        choices = [f"{name}={self.parameters[name]!r}" for name in ("method", "align")]
        facts = [*self._size_facts(), counted(len(self.anchors), "anchor"), *choices]
        return describe(self, facts, self._notes)
