"""NumPy's .npy files, never their pickles."""

import io
import math
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...base import InputError
from ..sources.files import File
from ..sources.limits import check_declared_nodes


def is_npy(source: Path | File) -> bool:
    if isinstance(source, File):
        return source.data.startswith(npy.MAGIC_PREFIX)
    with source.open("rb") as file:
        return file.read(len(npy.MAGIC_PREFIX)) == npy.MAGIC_PREFIX


def read_npy(source: Path | File) -> NDArray[Any]:
    """The array, without a copy: a plain file is mapped, since only present rows are kept."""
    try:
        with io.BytesIO(source.data) if isinstance(source, File) else source.open("rb") as stream:
            first = npy.read_magic(stream) == (1, 0)
            read_header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
            shape, fortran, dtype = read_header(stream)
            start = stream.tell()
        if not dtype.hasobject:
            if not math.prod(shape) * dtype.itemsize:
                # An empty array can announce any number of rows at no cost.
                check_declared_nodes(max(shape, default=0), source.name)
            raw = source.data if isinstance(source, File) else np.memmap(source, mode="r")
            flat = np.frombuffer(raw, dtype, math.prod(shape), start)
            flat = flat.astype(dtype.newbyteorder("="), copy=False)
            return flat.reshape(shape, order="F" if fortran else "C")
    except InputError:
        raise
    except (ValueError, OverflowError, SyntaxError, TokenError) as error:
        raise InputError(f"{source.name} is not a whole .npy file ({error}).") from error
    raise InputError(
        f"{source.name} holds pickled Python objects, which are never loaded because they can run "
        "code. Save numbers as a plain array, and names as np.array(names, dtype=str)."
    )


def adjacency_signs(stack: NDArray[Any], time_axis: int) -> int:
    """How many signs of a network the matrices along this axis show: no loops, and symmetry."""
    some = np.nan_to_num(np.moveaxis(stack, time_axis, 0)[:20, :200, :200])
    has_no_loops = not some.diagonal(axis1=1, axis2=2).any()
    return has_no_loops + bool(np.allclose(some, some.swapaxes(1, 2)))
