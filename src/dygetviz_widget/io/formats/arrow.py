"""Parquet and Feather files."""

import pyarrow as pa

from ...base import InputError
from ..options import Reading
from ..sources.files import Budget, File
from ..tables import Table
from .frames import from_arrow


def read_parquet(file: File, reading: Reading) -> Table:
    from pyarrow import parquet

    try:
        # As nanoseconds, the timestamps of Spark and Hive wrap round outside 1677 to 2262.
        source = parquet.ParquetFile(pa.BufferReader(file.data), coerce_int96_timestamp_unit="us")
        groups = map(source.metadata.row_group, range(source.metadata.num_row_groups))
        budget = Budget(file.name, len(file.data))
        budget.spend(sum(group.total_byte_size for group in groups))
        # Runs of equal values take no room in the file, so rows are counted too.
        budget.check_size(source.metadata.num_rows * source.metadata.num_columns * 8)
        return from_arrow(source.read(), file.name)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file.name} is not a whole Parquet file ({error}).") from error


def read_feather(file: File, reading: Reading) -> Table:
    try:
        source = pa.ipc.open_file(pa.BufferReader(file.data))
        budget, batches = Budget(file.name, len(file.data)), []
        for i in range(source.num_record_batches):
            batches.append(source.get_batch(i))
            budget.spend(batches[-1].nbytes)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file.name} is not a whole Arrow file ({error}).") from error
    return from_arrow(pa.Table.from_batches(batches, source.schema), file.name)
