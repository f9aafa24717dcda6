import numpy as np
import pandas as pd
import pytest
from sparse_networks import NODES, SNAPSHOTS, found_in, homes, mail, of_kind


def merged(when, snapshots=SNAPSHOTS):
    groups = homes(snapshots)
    groups[when] = np.where(groups[when] == 1, 0, groups[when])
    return groups


def test_a_merger_and_its_end_are_two_turning_points_and_no_moves():
    table = found_in(mail(merged(slice(7, 14)), seed=1, rate=3)).to_frame().sort_values("time")
    assert table[["kind", "time"]].to_numpy().tolist() == [
        ["turning point", 7],
        ["turning point", 14],
    ]
    assert table["node"].isna().all()
    assert ["rises" in summary for summary in table["summary"]] == [True, False]
    assert table["form"].tolist() == ["merge", "split"]
    assert all(
        set(members) == {n for n in range(NODES) if n % 4 < 2} for members in table["members"]
    )


@pytest.mark.parametrize("start", [5, 8, 9])
def test_one_lasting_change_is_not_taken_for_a_rhythm(start):
    events = mail(merged(slice(start, None), 12), rate=6)
    table = found_in(events.assign(time=events["time"] + 2001)).to_frame().query("q < 0.001")
    assert table["time"].tolist() == [2001 + start]
    assert "rhythm" not in table["summary"].iloc[0]


def test_a_weekly_rhythm_is_named_once_and_hides_no_mover():
    groups = homes(42)
    groups[21:, 0] = 2
    # On Wednesdays everyone meets in other groups, the same ones each week.
    groups[2::7] = np.arange(NODES) // 60
    events = mail(groups, rate=3)
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(events["time"], "D")
    found = found_in(events.assign(time=days), every="1D")
    (rhythm,) = of_kind(found, "turning point")["summary"]
    assert rhythm.startswith("Every week from Wednesday until Thursday")
    assert of_kind(found, "moved")["node"].tolist() == [0]


def test_a_reshuffle_of_everyone_is_one_turning_point():
    groups = homes()
    groups[10:] = np.arange(NODES) // 60
    table = found_in(mail(groups, rate=4)).to_frame()
    assert table[["kind", "time"]].iloc[0].tolist() == ["turning point", 10]
    assert len(table) <= 5


def test_half_the_nodes_leaving_is_one_turning_point():
    activity = np.ones((SNAPSHOTS, NODES))
    activity[10:, NODES // 2 :] = 0
    table = found_in(mail(homes(), rate=4, activity=activity)).to_frame()
    assert table[["kind", "time"]].iloc[0].tolist() == ["turning point", 10]
    assert "left or faded together" in table["summary"].iloc[0]
    assert len(table) <= 5
