"""Times on screen and in sentences."""

import numpy as np
import pandas as pd
import pytest

import dygetviz_widget as dv
from dygetviz_widget.changes.telling.findings import Calendar
from dygetviz_widget.graph.shown_times import shown_times, skipped_stretches, snapshot_at

SCHOOL_DAYS = np.r_[30_000:64_000:2000, 116_000:150_000:2000]
MONTHS = pd.date_range("2020-01-01", periods=6, freq="MS")


@pytest.mark.parametrize(
    ("times", "last", "guessed"),
    [
        ([28_800, 32_400, 118_800], "at day 2, 09:00", True),
        ([0, 86_400, 3 * 86_400], "on day 4", True),
        (SCHOOL_DAYS, "at day 2, 17:06", True),
        (pd.to_datetime([28_800, 118_800], unit="s"), "at day 2, 09:00", False),
        (pd.to_datetime([0, 20], unit="s", utc=True), "at day 1, 00:00:20", False),
        ([1_285_000_000, 1_290_000_000], "on 2010-11-17", True),
        ([1_247_652_000_000, 1_247_653_000_000], "at 2009-07-15 10:16", True),
        (pd.date_range("1970", periods=3, freq="YS"), "in 1972", False),
        (pd.date_range("1970", periods=3, freq="MS"), "in 1970-03", False),
        ([1990, 2000], "in 2000", False),
        ([1, 2, 3], "at time 3", False),
        (np.arange(0, 200_000, 1000), "at time 199000", False),
        (np.arange(0, 6000, 600), "at time 5400", False),
        (np.cumsum(np.arange(20) ** 2 * 41), "at time 101270", False),
        (SCHOOL_DAYS + 0.5, "at day 2, 17:06", True),
        ([2024030114, 2024030115], "at time 2024030115", False),
        (["spring", "autumn"], "in autumn", False),
    ],
)
def test_a_time_reads_as_what_it_is_and_leads_back_to_its_snapshot(times, last, guessed):
    times = pd.Index(times)
    shown = shown_times(times)
    assert Calendar(times).at(len(times) - 1) == last
    assert bool(shown.note) == guessed
    for i in (0, len(times) - 1):
        for written in (times[i], shown.labels[i], shown.prefix + shown.labels[i]):
            assert snapshot_at(times, written, "time") == i


@pytest.mark.parametrize(
    ("times", "skipped"),
    [
        (SCHOOL_DAYS, [(17, "14 hours")]),
        (MONTHS, []),
        (MONTHS.delete(2), [(2, "1 month")]),
        (MONTHS.insert(0, pd.Timestamp("1979-12-01")), [(1, "40 years")]),
        ([1, 2, 3, 7], [(3, "3 steps")]),
        (list("abc"), []),
    ],
)
def test_skipped_stretches_are_found_and_measured(times, skipped):
    assert skipped_stretches(pd.Index(times)) == skipped


def test_a_moment_finds_its_window_and_nothing_else_does():
    times, ends = MONTHS[:-1].delete(2), MONTHS[1:].delete(2)
    assert snapshot_at(times, "2020-02-17", "time", ends) == 1
    for wrong in ("2020-03-17", "2021", "soon", 1, None, ["2020-01", "2020-02"]):
        with pytest.raises(dv.InputError, match=r"time (names an unknown|must be one) snapshot"):
            snapshot_at(times, wrong, "time", ends)
    with pytest.raises(dv.InputError, match="the last is '2020-05'"):
        snapshot_at(times, "2020-02-17", "time")
