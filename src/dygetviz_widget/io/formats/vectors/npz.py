"""Embeddings in NumPy's .npz files."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....base import InputError, preview
from ...options import VectorReading
from ...sources.files import File
from ...values.labels import labels_from_names
from ...values.names import natural_key
from ..npy import read_npy
from .raw import Period, RawVectors, as_numbers

_USUAL_NAMES = {
    "nodes": ("nodes", "node", "ids", "node_ids", "names", "node_names", "words", "vocab"),
    "times": ("times", "time", "snapshots", "snapshot_names", "periods", "years", "dates"),
    "present": ("present", "presence", "node_presence"),
}


def read_npz(members: Sequence[File], name: str, reading: VectorReading) -> RawVectors:
    """One 3-D array or a matrix for each snapshot, with ids, times and presence by name."""
    files = {PurePosixPath(member.name).stem: member for member in members}
    found = RawVectors([])
    for role, usual in _USUAL_NAMES.items():
        if key := next((key for key in files if key.lower() in usual), None):
            file = files.pop(key)
            # What the user gives instead is not read, so it may even be a pickle.
            if getattr(reading, role) is None:
                setattr(found, role, _labels(read_npy(file), file.name, role))
    arrays = {key: read_npy(files[key]) for key in sorted(files, key=natural_key)}
    stacks = [key for key, array in arrays.items() if array.ndim == 3]
    used = stacks or [key for key, array in arrays.items() if array.ndim == 2]
    if len(stacks) > 1 or not used:
        shapes = ", ".join(f"{key} {array.shape}" for key, array in arrays.items())
        raise InputError(
            f"{name} must hold one array of shape (snapshots, nodes, dimensions), or a matrix for "
            f"each snapshot; it has {shapes or 'neither'}. Pick one with np.load(path)[name]."
        )
    if unused := [key for key in arrays if key not in used]:
        reading.warn(f"passed over {preview(unused)} in {name}")
    if stacks:
        found.snapshots = as_numbers(arrays[stacks[0]], name)
        return found
    found.snapshots = [Period(f"{key} in {name}", as_numbers(arrays[key], key)) for key in used]
    if found.times is None:
        found.times = labels_from_names(used, reading)
        if pd.api.types.is_any_real_numeric_dtype(found.times) or found.times.dtype.kind == "M":
            found.snapshots = [found.snapshots[i] for i in found.times.argsort()]
            found.times = found.times.sort_values()
    return found


def _labels(array: NDArray[Any], name: str, role: str) -> NDArray[Any]:
    if role != "present" and array.ndim != 1:
        raise InputError(f"{name} has shape {array.shape}, but {role} must be a flat list.")
    return np.char.decode(array, "utf-8", "replace") if array.dtype.kind == "S" else array.copy()
