"""NumPy arrays: a matrix, a stack of them with time first or last, or columns or rows of edges."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base import InputError
from ..options import Reading
from ..sources.files import File
from ..sources.limits import check_declared_nodes, check_limit
from ..tables import Network, Parts
from .frames import as_table
from .graphs import attribute_table
from .matrices import from_matrix, is_mirrored
from .npy import adjacency_signs, read_npy

# A table of edges has at most a source, a target, a weight and two times.
_WIDEST_EDGE_LIST = 5


def read_array_file(file: File, reading: Reading) -> Network | Parts:
    return from_array(read_npy(file), file.name, reading, is_snapshot=True)


def read_sparse_file(file: File, reading: Reading) -> Network:
    """The .npz file that SciPy writes for one sparse matrix."""
    from scipy.sparse import load_npz

    try:
        matrix = load_npz(io.BytesIO(file.data))
        getattr(matrix, "check_format", lambda: None)()
    except (ValueError, KeyError, TypeError, NotImplementedError, MemoryError) as error:
        raise InputError(f"{file.name} is not a whole sparse matrix ({error}).") from error
    check_declared_nodes(max(matrix.shape), file.name)
    return from_matrix(matrix, file.name, reading)


def from_array(
    array: NDArray[Any], name: str, reading: Reading, is_snapshot: bool
) -> Network | Parts:
    """`is_snapshot` says that a square is a matrix, and not a few rows of edges."""
    array = array.astype(np.float32) if array.dtype == np.float16 else array
    if array.ndim == 3:
        return _from_stack(array, name, reading)
    if reading.shape in (None, "edges") and are_edge_indexes([array]):
        return from_edge_index(array, name)
    if reading.shape in (None, "edges") and _has_an_event_a_column(array):
        reading.note(f"each column of {name} is read as an event, as it has so few rows")
        array = array.T
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1]
    if is_snapshot and is_square and reading.shape in (None, "matrix", "siena"):
        return from_matrix(array, name, reading)
    if (table := as_table(array, name)) is None:
        raise InputError(
            f"{name} has shape {array.shape}. Give rows of edges, a square matrix, or a stack of "
            "matrices with time as its first or last axis."
        )
    return Network(table)


def are_edge_indexes(arrays: Sequence[Any]) -> bool:
    """Whether these are PyG's `edge_index`: a row of sources and a row of targets."""
    are_pairs = all(
        isinstance(a, np.ndarray) and a.ndim == 2 and len(a) == 2 and not _has_fractions(a)
        for a in arrays
    )
    if not are_pairs or not arrays:
        return False
    widths = {array.shape[1] for array in arrays}
    return len(widths) > 1 or (
        max(widths) >= _WIDEST_EDGE_LIST and max(a.max() for a in arrays) > 1
    )


def from_edge_index(array: NDArray[Any], name: str) -> Network:
    edges = attribute_table({"source": array[0], "target": array[1]}, {}, name, "column")
    return Network(edges, is_graph=True, mirrored=is_mirrored(edges.frame))


def _has_an_event_a_column(array: NDArray[Any]) -> bool:
    if array.ndim != 2 or not 2 < len(array) <= _WIDEST_EDGE_LIST < array.shape[1] / 3:
        return False
    return not _has_fractions(array[:2]) and bool(array[:2].max() > 1)


def _from_stack(array: NDArray[Any], name: str, reading: Reading) -> Parts:
    axis = _time_axis(array, name, reading)
    if axis == 2:
        reading.note("the array's last axis is read as time")
    items = np.moveaxis(array, axis or 0, 0)
    check_limit("snapshots", len(items), f"{name} has {len(items):,} snapshots")
    if axis is None:
        networks = [
            from_array(item, f"snapshot {i}", reading, False) for i, item in enumerate(items)
        ]
    else:
        networks = [from_matrix(item, f"snapshot {i}", reading) for i, item in enumerate(items)]
    return Parts(networks, range(len(items)))


def _time_axis(array: NDArray[Any], name: str, reading: Reading) -> int | None:
    """The axis along which there are matrices; None if the array holds lists of edges."""
    if reading.shape in ("time-first", "time-last"):
        return 0 if reading.shape == "time-first" else 2
    if (
        reading.shape == "edges"
        or reading.columns
        or array.dtype.kind not in "biuf"
        or not array.size
    ):
        return None
    first, middle, last = array.shape
    if first == middle == last:
        signs = [adjacency_signs(array, axis) for axis in (0, 2)]
        if signs[0] == signs[1]:
            reading.warn(
                f"all three axes of {name} are as long, and the first is read as time; "
                "give shape='time-last' if it is the last"
            )
        return 2 if signs[1] > signs[0] else 0
    if middle == last:
        return 0
    if first != middle:
        return 0 if reading.bipartite and last > _WIDEST_EDGE_LIST and middle > 2 else None
    if (
        not 1 < last <= _WIDEST_EDGE_LIST
        or adjacency_signs(array, 2)
        or _has_fractions(array[..., :2])
    ):
        return 2
    if array.max() <= 1 or (array == 0).mean() > 0.5:
        return 2
    raise InputError(
        f"{name} has shape {array.shape}, which may be {last} matrices or {first} lists of edges. "
        "Give shape='time-last' for matrices, or shape='edges' for lists."
    )


def _has_fractions(array: NDArray[Any]) -> bool:
    return array.dtype.kind not in "biu" and (array.dtype.kind != "f" or bool((array % 1).any()))
