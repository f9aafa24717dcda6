"""Share rows out among threads, for compiled code that runs without the interpreter's lock."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")

# The BLAS thread limit belongs to the whole process, so only the first caller sets and lifts it.
_limiting, _threads_before = Lock(), 1


@cache
def _blas() -> Any:
    # Compiled code multiplies with SciPy's BLAS, which has to be loaded to be found.
    import scipy.linalg.cython_blas  # noqa: F401

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[int]:
    """Keep BLAS to one thread, and give the number of threads that it had before.

    BLAS rounds differently on different numbers of threads, and Dask's workers have one. Its idle
    threads also spin for a tenth of a second.
    """
    global _threads_before
    if not _limiting.acquire(blocking=False):
        yield _threads_before
        return
    try:
        _threads_before = max((library["num_threads"] for library in _blas().info()), default=1)
        with _blas().limit(limits=1):
            yield _threads_before
    finally:
        _limiting.release()


def in_threads(task: Callable[[slice], T], count: int, longest: int | None = None) -> list[T]:
    """`task` for consecutive slices of `count` rows, on as many threads as BLAS may use."""
    with one_blas_thread() as threads, ThreadPoolExecutor(threads) as pool:
        # Tasks are long, because threads that often wait for the GIL stand idle.
        step = min(-(-count // threads), longest or count)
        parts = [slice(start, min(start + step, count)) for start in range(0, count, step)]
        return list(pool.map(task, parts))
