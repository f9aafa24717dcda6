"""Share rows out among threads, for compiled code that runs without the interpreter's lock."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")

# The BLAS thread limit belongs to the whole process, so only one caller may change it at a time.
_limiting = RLock()


@cache
def _blas() -> Any:
    # Compiled code multiplies with SciPy's BLAS, which has to be loaded to be found.
    import scipy.linalg.cython_blas  # noqa: F401

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread. Its others would go on spinning for a tenth of a second."""
    with _limiting, _blas().limit(limits=1):
        yield


def in_threads(task: Callable[[slice], T], count: int, longest: int | None = None) -> list[T]:
    """`task` for consecutive slices of `count` rows, on as many threads as BLAS may use."""
    with _limiting:
        threads = max((library["num_threads"] for library in _blas().info()), default=1)
        # Tasks are long, because threads that often wait for the GIL stand idle.
        step = min(-(-count // threads), longest or count)
        parts = [slice(start, min(start + step, count)) for start in range(0, count, step)]
        with one_thread(), ThreadPoolExecutor(threads) as pool:
            return list(pool.map(task, parts))
