"""Matrix Market files, through SciPy. Nodes keep the file's numbers, which count from 1."""

import io
from dataclasses import replace

import pandas as pd

from ...base import InputError
from ..options import Reading
from ..sources.encodings import to_utf8
from ..sources.files import File
from ..sources.limits import check_declared_nodes
from ..tables import Network
from .matrices import from_matrix, from_two_mode_matrix


def read_matrix_market(file: File, reading: Reading) -> Network:
    from scipy.io import mminfo, mmread

    # Some collections write the banner with one percent sign.
    data = b"%%" + to_utf8(file, reading.encoding, reading.warn).lstrip().lstrip(b"%") + b"\n"
    try:
        rows, columns, entries, *_ = mminfo(io.BytesIO(data))
        check_declared_nodes(max(rows, columns), file.name)
        # Room for the entries is taken before any is read. Half of a symmetric array is listed.
        if entries > len(data):
            raise ValueError(f"it announces {entries:,} entries and is too short for them")
        matrix = mmread(io.BytesIO(data))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"{file.name} is not a whole Matrix Market file: {error}") from error
    if rows != columns:
        return from_two_mode_matrix(
            matrix, file.name, pd.RangeIndex(1, rows + 1), pd.RangeIndex(1, columns + 1)
        )
    network = from_matrix(matrix, file.name, reading, pd.RangeIndex(1, rows + 1))
    return replace(network, by_position=True)
