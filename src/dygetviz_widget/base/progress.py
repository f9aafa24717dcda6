"""One progress bar for a call. It appears after a moment, and leaves nothing behind."""

import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from html import escape
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")

_DELAY, _INTERVAL = 1.0, 0.2
_COUNTED = "{desc} {bar:24} {n_fmt}/{total_fmt} [{elapsed}<{remaining}{postfix}]"
_UNCOUNTED = "{desc} [{elapsed}{postfix}]"

_Writer = Callable[[str], None]
"""Shows a line of text in place of the last one."""


class Stage:
    """One step of a call, which counts its work."""

    def __init__(self, label: str, total: int | None, changed: Callable[[], None]) -> None:
        self._label, self._total, self._changed = label, total, changed
        self._count, self._postfix, self._started = 0, "", monotonic()

    def update(self, count: int = 1) -> None:
        self._count += count
        self._changed()

    def set_postfix_str(self, text: str, refresh: bool = True) -> None:
        self._postfix = text
        if refresh:
            self._changed()

    def __str__(self) -> str:
        from tqdm import tqdm

        return tqdm.format_meter(
            self._count,
            self._total,
            monotonic() - self._started,
            prefix=self._label,
            postfix=self._postfix,
            bar_format=_COUNTED if self._total else _UNCOUNTED,
        )


class _Bar:
    """The line that the stages of one call share."""

    def __init__(self) -> None:
        self._due = monotonic() + _DELAY
        self._write = _writer()
        self._stage: Stage | None = None
        self._timer: threading.Timer | None = None
        self._lock, self._shown = threading.Lock(), False

    def begin(self, label: str, total: int | None) -> Stage:
        stage = Stage(label, total, lambda: self._show(stage))
        self._show(stage)
        if self._write is not None and self._timer is None and not self._shown:
            # A stage may be one long call into a library, which reports nothing.
            self._timer = threading.Timer(self._due - monotonic() + 0.01, self._draw)
            self._timer.daemon = True
            with suppress(RuntimeError):  # Python in a browser has no threads.
                self._timer.start()
        return stage

    def close(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        with self._lock:
            if self._shown and self._write is not None:
                self._write("")
            self._write = None

    def _show(self, stage: Stage) -> None:
        self._stage = stage
        self._draw()

    def _draw(self) -> None:
        with self._lock:
            if self._write is not None and monotonic() >= self._due:
                self._due, self._shown = monotonic() + _INTERVAL, True
                self._write(str(self._stage))


_shared: ContextVar[_Bar | None] = ContextVar("progress", default=None)


@contextmanager
def one_bar() -> Iterator[_Bar]:
    """Every stage within this block shares one bar."""
    with _bar() as bar:
        token = _shared.set(bar)
        try:
            yield bar
        finally:
            _shared.reset(token)


@contextmanager
def progress_bar(label: str, total: int | None, progress: bool) -> Iterator[Stage]:
    if not progress:
        yield Stage(label, total, lambda: None)
        return
    with _bar() as bar:
        yield bar.begin(label, total)


def track(items: Iterable[T], label: str, total: int | None, progress: bool) -> Iterator[T]:
    with progress_bar(label, total, progress) as stage:
        for item in items:
            yield item
            stage.update()


@contextmanager
def _bar() -> Iterator[_Bar]:
    """The bar of the call that is under way, or else a new one."""
    shared = _shared.get()
    bar = shared or _Bar()
    try:
        yield bar
    finally:
        if shared is None:
            bar.close()


def _writer() -> _Writer | None:
    """None for a log or a pipe, where nothing can be taken back."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None and hasattr(shell, "kernel"):
        return _cell_writer(shell, shell.get_parent().get("header", {}).get("msg_id"))
    return _write_to_terminal if sys.stderr is not None and sys.stderr.isatty() else None


def _write_to_terminal(text: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


@lru_cache(maxsize=1)
def _cell_writer(shell: Any, run: str | None) -> _Writer:
    """All the bars of one run of a cell share an output, since printed text would stay."""
    exists = False

    def write(text: str) -> None:
        nonlocal exists
        data = {"text/html": f"<pre>{escape(text)}</pre>" if text else ""}
        shell.display_pub.publish(data, transient={"display_id": f"dygetviz-{run}"}, update=exists)
        exists = True

    return write
