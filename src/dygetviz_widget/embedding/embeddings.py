"""Node vectors through time."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, describe, preview
from ..changes.fit import Model
from ..graph import DynamicGraph, NodeVectors, Snapshot
from ..graph.vectors import pack


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Embeddings(NodeVectors, kind="embeddings"):
    """A vector for each node in each snapshot that it is present in. Made by `dv.embed`.

    Attributes
    ----------
    graph
        The graph that was embedded, or None for vectors brought from outside.
    history
        For a trained model, a row an epoch: the joint `loss`, its unweighted terms (`link`,
        `node`, `edge`), and the `validation` loss that early stopping watched. Otherwise None.
    scores
        For a trained model, scores on held-out data: `link_auc`, `baseline_auc` (that of repeating
        the last snapshot), and for a target `node_r2`, `node_accuracy`, `edge_r2` or
        `edge_accuracy`. NaN where there was nothing to score.
    """

    graph: DynamicGraph | None = None
    history: pd.DataFrame | None = None
    scores: dict[str, float] = field(default_factory=dict)
    # Attributes that came with vectors from outside, which have no graph to hold them.
    _attributes: pd.DataFrame | None = None
    # For each stored row, how many ties its vector rests on, up to 255; 0 if that is not known.
    _support: NDArray[np.uint8] | None = None
    # What the default model fitted to `graph`, so that `dv.changes` need not fit it again.
    _model: Model | None = None

    @property
    def node_data(self) -> pd.DataFrame:
        """Fixed attributes, a row for each node: the graph's, or those read with the vectors."""
        table = self._attributes if self.graph is None else self.graph.node_data
        return pd.DataFrame(index=self.nodes) if table is None else table.reindex(self.nodes)

    @classmethod
    def from_array(
        cls, array: Any, *, nodes: Any = None, times: Any = None, present: Any = None
    ) -> "Embeddings":
        """Wrap vectors made elsewhere. Snapshots need not share a coordinate system.

        Parameters
        ----------
        array
            Shape (snapshots, nodes, dimensions). A row of NaN is a node absent from a snapshot.
        nodes
            An id for each position on the second axis; 0, 1, 2, ... by default.
        times
            A label for each position on the first axis; 0, 1, 2, ... by default.
        present
            Booleans of shape (snapshots, nodes), False where a node is absent.

        Returns
        -------
        Embeddings
            The vectors, ready for `dv.project`, `dv.metrics` and `dv.explore`. They have no graph.

        Examples
        --------
        >>> import numpy as np
        >>> vectors = np.random.default_rng(0).normal(size=(2, 3, 8))
        >>> dv.Embeddings.from_array(vectors, nodes=["ann", "bo", "cy"], times=[2020, 2021]).dim
        8
        """
        array = _numbers(array)
        times = _labels("times", times, array.shape[0]).rename("time")
        nodes = _labels("nodes", nodes, array.shape[1]).rename("node")
        present = np.ones(array.shape[:2], bool) if present is None else np.asarray(present)
        if present.shape != array.shape[:2] or not np.isin(present, (0, 1)).all():
            raise InputError(
                f"present must be booleans of shape (snapshots, nodes) = {array.shape[:2]}; "
                f"got {present.dtype} of shape {present.shape}."
            )
        snapshots = []
        for time, vectors, listed in zip(times, array, present.astype(bool), strict=True):
            members = np.flatnonzero(listed & ~np.isnan(vectors).all(axis=1)).astype(np.int32)
            broken = members[~np.isfinite(vectors[members]).all(axis=1)]
            if len(broken):
                raise InputError(
                    f"At time {time}, the vector of node {preview(nodes[broken])} is partly NaN "
                    "or infinite. Fill it in, or make the whole row NaN to mark the node absent."
                )
            snapshots.append(Snapshot(members, vectors[members]))
        if not any(len(snapshot.members) for snapshot in snapshots):
            raise InputError("No node is present in any snapshot: every row is NaN or masked.")
        return cls(nodes=nodes, times=times, **pack(snapshots))

    def __repr__(self) -> str:
        model = self.parameters.get("model")
        origin = f"model={model!r}" if model else "brought from outside"
        return describe(self, [*self._size_facts(), origin], self._notes)


def _numbers(array: Any) -> np.ndarray:
    if hasattr(array, "detach"):
        array = array.detach().cpu()
    try:
        array = np.asarray(array)
        array = array if array.dtype == np.float32 else array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"array must be a regular array of numbers: {error}") from error
    if array.ndim != 3 or not array.size:
        raise InputError(
            f"array must have shape (snapshots, nodes, dimensions), none 0; got {array.shape}. "
            "For a single snapshot pass array[None]."
        )
    return np.asarray(array)


def _labels(name: str, labels: Any, count: int) -> pd.Index:
    index = pd.RangeIndex(count) if labels is None else pd.Index(labels, tupleize_cols=False)
    if len(index) != count:
        raise InputError(f"{name} has {len(index)} labels, but the array has {count} {name}.")
    if not index.is_unique:
        raise InputError(f"{name} repeats {preview(index[index.duplicated()])}; make them unique.")
    return index
