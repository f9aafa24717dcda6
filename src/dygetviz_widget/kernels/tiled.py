"""The large-scale route of `nearest`: BLAS on cache-sized tiles, a thread for each core."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .selection import BLOCK, inverse_lengths, select
from .threads import in_threads

_THREADED_CELLS = 1 << 22
_TASK = 16 * BLOCK


class SearchRows(NamedTuple):
    """The rows to search, scored as `queries @ rows.T * scales + shifts`, in both precisions."""

    exact: tuple[NDArray[Any], NDArray[np.float64], NDArray[np.float64]]
    rough: tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32]]
    cosine: bool

    @classmethod
    def of(cls, rows: NDArray[Any], shifts: NDArray[np.float64] | None) -> "SearchRows":
        """Without shifts, the scores are cosines."""
        single, cosine = rows.dtype == np.float32, shifts is None
        rows = _read_only(np.ascontiguousarray(rows, dtype=np.float32 if single else np.float64))
        scales = inverse_lengths(rows) if cosine else np.ones(len(rows))
        shifts = np.zeros(len(rows)) if shifts is None else shifts
        if single and ((scales == 0) | ((scales > 1e-12) & (scales < 1e12))).all():
            rough = rows, scales.astype(np.float32)
        else:
            unit = _read_only((rows * scales[:, None]).astype(np.float32))
            rough = unit, np.ones(len(rows), np.float32)
        return cls((rows, scales, shifts), (*rough, shifts.astype(np.float32)), cosine)


def search(
    queries: NDArray[Any],
    base: SearchRows,
    exclude: NDArray[np.integer],
    tie: float,
    found: tuple[NDArray[np.int32], NDArray[np.float64]],
) -> NDArray[np.intp]:
    """Fill `found` with each query's best columns and their scores.

    Returns the queries that it left unanswered because too many of their scores nearly tie.
    """
    indices, scores = found

    def answer(rows: slice) -> NDArray[np.bool_]:
        part = np.array(queries[rows], dtype=np.float64, order="C")
        if base.cosine:
            part *= inverse_lengths(_read_only(part))[:, None]
        own, heads = exclude[rows].astype(np.int64), (indices[rows], scores[rows])
        return select(part, own, base.exact, base.rough, tie, heads)

    if len(queries) <= BLOCK or len(queries) * len(base.rough[0]) < _THREADED_CELLS:
        return np.flatnonzero(answer(slice(None)))
    return np.flatnonzero(np.concatenate(in_threads(answer, len(queries), _TASK)))


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """So that writeable and frozen arrays share one compiled version."""
    view = array.view()
    view.flags.writeable = False
    return view
