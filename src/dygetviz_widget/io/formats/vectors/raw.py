"""What the readers of each form of embeddings hand back."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....base import InputError
from ...tables import Table


class Period(NamedTuple):
    """One snapshot."""

    name: str
    vectors: NDArray[Any]
    ids: pd.Index | None = None
    is_text: bool = False
    """Whether the ids came from a text file, and so may be numbers."""


@dataclass
class RawVectors:
    """Snapshots as they came: one array, one long table, or an item for each period."""

    snapshots: NDArray[Any] | Table | list[Period | Table]
    times: Any = None
    nodes: Any = None
    present: Any = None
    attributes: list[pd.Series] = field(default_factory=list)


def as_numbers(values: Any, name: str) -> NDArray[Any]:
    """An array, tensor or nested list as real numbers; half precision becomes float32."""
    if hasattr(values, "detach"):
        values = values.detach().cpu().to_dense()
        # numpy has no bfloat16.
        values = values.float() if values.element_size() < 4 else values
    try:
        array = np.asarray(values)
        array = array.astype(np.float64) if array.dtype == object else array
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not a regular array of numbers: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} holds {array.dtype} values, where real numbers are needed.")
    if np.ma.isMaskedArray(values):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array.astype(np.float32) if array.dtype == np.float16 else array


def from_text(ids: pd.Index) -> pd.Index:
    """Ids from a file, as integers if every one reads back the same, so that 007 stays text."""
    if len(ids) and ids.inferred_type == "string" and ids.str.fullmatch(r"0|-?[1-9][0-9]*").all():
        return pd.Index([int(value) for value in ids])
    return ids
