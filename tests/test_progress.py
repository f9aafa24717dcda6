"""One bar for a call, late, and gone afterwards."""

import io
import sys
import threading

import pytest

from dygetviz_widget.base import one_bar, progress, progress_bar, track


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.written.set()


def written_to(stream, monkeypatch, delay, on=True):
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_DELAY", delay)
    monkeypatch.setattr(progress, "_INTERVAL", 0)
    with one_bar():
        for label in ("First", "Second"):
            assert list(track(range(3), label, 3, on)) == [0, 1, 2]
    return stream.getvalue()


def test_stages_share_one_line_which_is_wiped_once(monkeypatch):
    *drawn, last = filter(None, written_to(Terminal(), monkeypatch, 0).split("\r"))
    assert {line.split()[0] for line in drawn} == {"First", "Second"}
    assert "3/3" in drawn[-1]
    assert last.isspace()
    assert "\n" not in "".join(drawn)


@pytest.mark.parametrize(
    ("stream", "delay", "on"),
    [(io.StringIO, 0, True), (Terminal, 3600, True), (Terminal, 0, False)],
    ids=["a log", "a quick call", "switched off"],
)
def test_no_bar(monkeypatch, stream, delay, on):
    assert written_to(stream(), monkeypatch, delay, on) == ""


def test_a_stage_that_reports_nothing_shows_and_an_error_wipes_it(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "_DELAY", 0.01)

    def fail():
        with progress_bar("Waiting", None, True):
            assert terminal.written.wait(60)
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    first, last = filter(None, terminal.getvalue().split("\r"))
    assert first.startswith("Waiting")
    assert last.isspace()
