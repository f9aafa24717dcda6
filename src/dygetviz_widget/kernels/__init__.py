"""Arrays in, arrays out: nearest neighbours, sparse products and the executor."""

from .executor import Executor, Workers, map_snapshots, threads_unless
from .neighbors import Metric, Neighbors, nearest, rank_blocks, unit_rows
from .sparse import add_product, sparse_product
from .threads import one_blas_thread

__all__ = [
    "Executor",
    "Metric",
    "Neighbors",
    "Workers",
    "add_product",
    "map_snapshots",
    "nearest",
    "one_blas_thread",
    "rank_blocks",
    "sparse_product",
    "threads_unless",
    "unit_rows",
]
