"""Run tasks here, on an executor, or on a Dask cluster that keeps data between them."""

import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from ..base import InputError, track
from .threads import one_blas_thread

T = TypeVar("T")
Tasks = Iterable[tuple[Any, ...]]

# Enough to keep a cluster busy without holding every task's arguments at once.
_IN_FLIGHT = 64


class Executor(Protocol):
    """A `concurrent.futures` executor or a `dask.distributed.Client`."""

    def submit(self, fn: Callable[..., Any], /, *args: Any) -> Any: ...


class Workers:
    """Whatever runs the tasks.

    A task's function is at module level, and its arguments hold only the arrays that it needs and
    its own seed, so that results do not depend on where or how often it runs.

    `keep` and `share` give *handles*, which may only be passed to later tasks. On
    Dask a handle is a future, so the data stays on the cluster. Elsewhere it is the value itself.
    """

    def __init__(self, executor: Executor | None = None) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(
                "executor must be a concurrent.futures executor or a dask.distributed Client, "
                f"not {type(executor).__name__}."
            )
        self._executor, self.is_here = executor, executor is None
        dask = sys.modules.get("distributed")
        self.keeps_data = dask is not None and isinstance(executor, dask.Client)

    def map(self, function: Callable[..., T], tasks: Tasks) -> Iterator[T]:
        """`function(*task)` for each task, in order."""
        if self._executor is None:
            yield from (function(*task) for task in tasks)
            return
        pending: deque[Any] = deque()
        try:
            for task in tasks:
                pending.append(self._submit(function, task))
                if len(pending) >= _IN_FLIGHT:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        (result,) = self.map(function, [arguments])
        return result

    def keep(self, function: Callable[..., Any], tasks: Tasks) -> list[Any]:
        """A handle on the result of each task."""
        if self.keeps_data:
            return [self._submit(function, task) for task in tasks]
        return list(self.map(function, tasks))

    def share(self, value: Any) -> Any:
        """A handle on a value that many tasks need, so that it is sent once."""
        # Unlike scattered data, the result of a task is made again if its worker is lost.
        return self._submit(_itself, (value,)) if self.keeps_data else value

    def _submit(self, function: Callable[..., Any], task: tuple[Any, ...]) -> Any:
        executor: Any = self._executor
        if not self.keeps_data:
            return executor.submit(function, *task)
        with warnings.catch_warnings():
            # Tasks carry their data on purpose: that is what lets Dask run them again.
            warnings.filterwarnings("ignore", "Sending large graph")
            # Dask would hash all the arguments of a pure task, in the calling process.
            return executor.submit(function, *task, pure=False)


@contextmanager
def threads_unless(executor: Executor | None) -> Iterator[Workers]:
    """The executor if there is one, and else as many threads as BLAS may use."""
    with one_blas_thread() as threads, ThreadPoolExecutor(threads) as pool:
        yield Workers(pool if executor is None and threads > 1 else executor)


def _itself(value: T) -> T:
    return value


def map_snapshots(
    function: Callable[..., T],
    tasks: Tasks,
    *,
    total: int,
    label: str,
    executor: Executor | None = None,
    progress: bool = False,
) -> Iterator[T]:
    """`Workers.map`, with a progress bar."""
    return track(Workers(executor).map(function, tasks), label, total, progress)
