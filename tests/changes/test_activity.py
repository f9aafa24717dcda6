import numpy as np
import pandas as pd
import pytest
from sparse_networks import NODES, SNAPSHOTS, found_in, homes, mail, of_kind


def test_surges_fades_arrivals_and_departures():
    activity = np.ones((SNAPSHOTS, NODES))
    activity[10:, 0], activity[8:, 1], activity[:9, 2], activity[14:, 3] = 6, 0.1, 0, 0
    events = mail(homes(), rate=4, activity=activity)
    table = found_in(events).to_frame().sort_values("node")
    assert table["node"].tolist() == [0, 1, 2, 3]
    assert table["kind"].tolist() == ["surged", "faded", "surged", "faded"]
    assert table["time"].tolist() == pytest.approx([10, 8, 9, 14], abs=1)
    surge, _, arrival, departure = table.itertuples()
    involved = (events["source"] == 0) | (events["target"] == 0)
    before, after = involved.groupby(events["time"] >= surge.time).mean()
    assert surge.summary.endswith(f"from {before:.1%} to {after:.1%} of all activity.")
    assert "first appeared" in arrival.summary
    assert "fell silent" in departure.summary


def test_a_network_that_grows_busier_as_a_whole_has_no_surges():
    activity = np.geomspace(0.02, 3, SNAPSHOTS)[:, None]
    assert len(found_in(mail(homes(), activity=activity)).to_frame()) <= 1


def renamed(events, nodes, time):
    ends = events[["source", "target"]]
    late = ends.isin(nodes).mul(events["time"] >= time, axis=0)
    return events.assign(**(ends + 1000 * late))


def test_a_node_that_goes_on_under_another_name_hands_over():
    events = renamed(renamed(mail(homes(), rate=4), [0, 1], 8), [2], 14)
    found = found_in(events)
    table = found.to_frame().sort_values("node")
    assert table[["kind", "node", "other", "time"]].to_numpy().tolist() == [
        ["handed over", 0, 1000, 8],
        ["handed over", 1, 1001, 8],
        ["handed over", 2, 1002, 14],
    ]
    assert found.partners(0, 8)["after"].sum() == found.partners(1000, 8)["before"].sum() == 0


def test_a_departure_and_an_arrival_elsewhere_are_no_hand_over():
    activity = np.ones((SNAPSHOTS, NODES))
    activity[10:, 0] = activity[:10, 1] = 0
    table = found_in(mail(homes(), rate=4, activity=activity)).to_frame()
    assert sorted(table["kind"]) == ["faded", "surged"]


def test_a_shared_name_picks_the_successor_among_equals():
    rng = np.random.default_rng(0)
    team = np.arange(60) % 2
    time, source, target = np.triu(
        rng.random((12, 60, 60)) < 0.9 * (team[:, None] == team), 1
    ).nonzero()
    events = renamed(pd.DataFrame({"source": source, "target": target, "time": time}), [0, 2, 4], 6)
    nodes = np.unique(events[["source", "target"]])
    people = pd.DataFrame({"node": nodes, "name": [f"P{node % 1000}" for node in nodes]})
    table = of_kind(found_in(events, nodes=people), "handed over")
    assert sorted(zip(table["node"], table["other"], strict=True)) == [
        (0, 1000),
        (2, 1002),
        (4, 1004),
    ]
    assert "P0 (0) handed over to P0 (1000) at time 6" in table["summary"].str.cat()
