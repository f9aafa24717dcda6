"""The compiled route of `add_product`."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .compiling import compiled

Array = NDArray[Any]

_AHEAD = 40
_LINE = 64


@intrinsic
def _prefetch(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        # For reading, into every level of the cache, as data.
        builder.call(function, [builder.inttoptr(arguments[0], pointer), *map(number, (0, 3, 1))])

    return types.void(types.intp), generate


@compiled(nogil=True)
def add_rows(
    out: Array, rows: Array, starts: Array, columns: Array, weights: Array, dense: Array
) -> None:
    """Add to `out[rows[i]]` the weighted rows of `dense` that are listed from `starts[i]` on."""
    width, stride, first = dense.shape[1], dense.strides[0], np.intp(dense.ctypes.data)
    for i in range(len(rows)):
        row = np.uintp(rows[i])
        for at in range(starts[i], starts[i + 1]):
            # Waiting for rows to arrive from memory would take longer than adding them.
            soon = first + stride * columns[min(at + _AHEAD, len(columns) - 1)]
            for offset in range(0, stride + _LINE - 1, _LINE):
                _prefetch(soon + offset)
            weight, column = weights[at], np.uintp(columns[at])
            for j in range(width):
                out[row, j] += weight * dense[column, j]
