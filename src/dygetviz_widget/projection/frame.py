"""The fixed frame: which nodes are anchors, and where they lie."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_count, locate, preview
from ..embedding import Embeddings
from ..kernels import Metric, Workers
from .anchors import choose_anchors
from .consensus import consensus, presence
from .geometry import as_points
from .projectors import run_projector

AXES = ["x", "y", "z"]


class AnchorFrame(NamedTuple):
    anchors: NDArray[np.intp]
    positions: NDArray[np.float64]
    method: str
    reference: Any
    """The time whose vectors were projected, "mean", or None for given coordinates."""
    notes: list[str]


def build_frame(
    embeddings: Embeddings,
    method: Any,
    anchors: Any,
    reference: Any,
    *,
    paper: bool,
    dims: int,
    metric: Metric,
    seed: int,
    workers: Workers,
) -> AnchorFrame:
    """Resolve the `method`, `anchors` and `reference` arguments of `dv.project`."""
    if not isinstance(method, str) and not hasattr(method, "fit_transform"):
        if not pd.api.types.is_list_like(method):
            raise InputError(
                "method must be a projector's name, an estimator with fit_transform, or the "
                f"anchors' coordinates; got {type(method).__name__}."
            )
        if reference is not None:
            raise InputError("reference has no use when method gives the anchors' coordinates.")
        return _given_frame(embeddings, method, anchors, dims)
    count = check_count("anchors", anchors) if isinstance(anchors, Integral) else None
    chosen = None if anchors is None or count else _listed(embeddings, anchors)
    notes = []
    if reference is None and paper:
        at = _default_reference(embeddings, chosen, count)
        if at is None:
            notes.append(
                "No one snapshot holds anchors for the whole period, "
                "so their time-averaged vectors were projected."
            )
    else:
        at = _reference_position(embeddings.times, reference)
    snapshot = None if at is None else embeddings._snapshot(at)
    if snapshot is not None and not len(snapshot.members):
        raise InputError(f"No node is present at reference={reference!r}. Choose another time.")

    if chosen is None or snapshot is None:
        among = None if snapshot is None else snapshot.members
        pool = consensus(embeddings, metric, seed, chosen, count or 0)
        if chosen is None:
            chosen = choose_anchors(pool, embeddings._snapshots(), count, seed, among)
    if snapshot is None:
        vectors = pool.vectors[np.searchsorted(pool.nodes, chosen)]
    else:
        rows = snapshot.rows_of(chosen)
        if (rows < 0).any():
            raise InputError(
                f"Anchor {preview(embeddings.nodes[chosen[rows < 0]])} is absent at "
                f'reference={reference!r}. Choose another time, or reference="mean".'
            )
        # The paper projects the vectors as they are; refinement needs a frame that suits `metric`.
        vectors = as_points(snapshot.values[rows], "euclidean" if paper else metric)
    # The other projectors may warn or fail, or be the user's own object, so they run in the calling
    # process.
    workers = workers if method == "auto" else Workers()
    positions, name, said = workers.run(run_projector, method, vectors, dims, seed)
    time = "mean" if at is None else embeddings.times[at : at + 1].tolist()[0]
    return AnchorFrame(chosen, positions, name, time, notes + said)


def _listed(embeddings: Embeddings, anchors: Any) -> NDArray[np.intp]:
    chosen = locate(embeddings.nodes, anchors, "anchors")
    if not len(chosen):
        raise InputError("anchors is empty. Name some nodes, or leave it unset.")
    if (repeated := pd.Index(chosen).duplicated()).any():
        raise InputError(f"anchors repeats {preview(embeddings.nodes[chosen[repeated]])}.")
    if (never := presence(embeddings)[chosen] == 0).any():
        raise InputError(
            f"Anchor {preview(embeddings.nodes[chosen[never]])} is absent from every snapshot. "
            "Leave it out of anchors."
        )
    return chosen


def _reference_position(times: pd.Index, reference: Any) -> int | None:
    """The snapshot that a time label, or else a position, names; None for the time average."""
    if reference is None or (isinstance(reference, str) and reference == "mean"):
        return None
    if isinstance(reference, bool) or pd.api.types.is_list_like(reference):
        raise InputError(f'reference must be one time, a position or "mean"; got {reference!r}.')
    whole = isinstance(reference, (int, np.integer))
    if whole and reference not in times and -len(times) <= reference < len(times):
        return int(reference % len(times))
    return int(locate(times, reference, "reference", "time")[0])


def _default_reference(
    embeddings: Embeddings, anchors: NDArray[np.intp] | None, count: int | None
) -> int | None:
    """The default reference: the first snapshot that holds all given anchors, or else the fullest.

    The fullest is used only if it shares enough nodes with every other snapshot.
    """
    snapshots = embeddings._snapshots()
    if anchors is not None:
        return next((i for i, s in enumerate(snapshots) if (s.rows_of(anchors) >= 0).all()), None)
    fullest = int(np.argmax(np.diff(embeddings._offsets)))
    reaches = all(
        len(snapshot.shared_rows(snapshots[fullest])[0]) >= min(len(snapshot.members) / 2, 20)
        for snapshot in snapshots
    )
    return fullest if reaches and (count or 0) <= len(snapshots[fullest].members) else None


def _given_frame(embeddings: Embeddings, coordinates: Any, anchors: Any, dims: int) -> AnchorFrame:
    if isinstance(anchors, Integral):
        raise InputError("With coordinates as method, anchors must name their nodes, not a count.")
    if isinstance(coordinates, Mapping):
        coordinates = pd.DataFrame(
            list(coordinates.values()), pd.Index(list(coordinates), tupleize_cols=False)
        )
    if isinstance(coordinates, pd.DataFrame):
        chosen = _listed(embeddings, coordinates.index if anchors is None else anchors)
        if {"x", "y"} <= set(coordinates.columns):
            coordinates = coordinates[[axis for axis in AXES if axis in coordinates]]
        if anchors is not None:
            rows = locate(coordinates.index, embeddings.nodes[chosen], "anchors", "row of method")
            coordinates = coordinates.iloc[rows]
    else:
        chosen = (
            np.arange(len(embeddings.nodes)) if anchors is None else _listed(embeddings, anchors)
        )
    try:
        positions = np.array(coordinates, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The coordinates in method must be numbers: {error}") from error
    if positions.shape != (len(chosen), dims):
        raise InputError(
            f"The coordinates in method must have shape (anchors, dims) = {(len(chosen), dims)}; "
            f"got {positions.shape}. Set anchors and dims to match."
        )
    if not np.isfinite(positions).all():
        raise InputError("The coordinates in method hold NaN or infinity. Drop those anchors.")
    return AnchorFrame(chosen, positions, "given", None, [])
