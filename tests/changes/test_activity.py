import numpy as np
import pandas as pd
import pytest
from sparse_networks import NODES, SNAPSHOTS, found_in, homes, mail, of_kind


def test_surges_fades_arrivals_and_departures():
    activity = np.ones((SNAPSHOTS, NODES))
    activity[10:, 0], activity[8:, 1], activity[:9, 2], activity[14:, 3] = 6, 0.1, 0, 0
    events = mail(homes(), rate=4, activity=activity)
    table = found_in(events).to_frame().query("q < 0.001").sort_values("node")
    assert table["form"].tolist() == ["sudden", "sudden", "arrival", "departure"]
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


@pytest.mark.parametrize(("first", "stop"), [(7, 8), (11, 13), (19, 20)])
def test_a_spike_is_found_anywhere(first, stop):
    activity = np.ones((SNAPSHOTS, NODES))
    activity[first:stop, 0] = 25
    (spike,) = found_in(mail(homes(), activity=activity)).to_frame().query("node == 0").itertuples()
    assert (spike.kind, spike.form, spike.time) == ("surged", "spike", first)
    assert spike.until == stop if stop < SNAPSHOTS else pd.isna(spike.until)


def test_a_late_surge_in_a_long_history_of_flows():
    rng = np.random.default_rng(0)
    time, source, target = np.triu(rng.random((70, 60, 60)) < 0.2, 1).nonzero()
    mass = rng.lognormal(0, 2, 60)
    weight = mass[source] * mass[target] * rng.lognormal(0, 1, len(time))
    node = np.argsort(mass)[40]
    weight[((source == node) | (target == node)) & (time >= 66)] *= 300
    events = pd.DataFrame({"source": source, "target": target, "time": time, "weight": weight})
    first = of_kind(found_in(events), "surged").iloc[0]
    assert (first["node"], first["time"]) == (node, 66)


def test_a_node_that_keeps_its_pace_while_the_rest_speed_up_has_not_faded():
    steady = pd.DataFrame([(1000, 1001 + i, t) for i in range(6) for t in range(SNAPSHOTS)])
    activity = np.where(np.arange(SNAPSHOTS) < 10, 0.3, 3)[:, None]
    events = mail(homes(), activity=activity)
    found = found_in(pd.concat([events, steady.set_axis(events.columns, axis=1)]))
    assert not (found.to_frame()["node"] >= 1000).any()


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


def test_a_node_that_pauses_does_not_hand_over_to_itself():
    activity = np.ones((SNAPSHOTS, NODES))
    activity[9:11, :4] = 0
    assert of_kind(found_in(mail(homes(), rate=8, activity=activity)), "handed over").empty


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
