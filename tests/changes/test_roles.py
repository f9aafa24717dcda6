"""Direction and sign, in the findings and in the default picture."""

import re

import numpy as np
import pandas as pd
import pytest
from directed_networks import two_camps
from numpy.testing import assert_allclose, assert_array_equal
from sparse_networks import homes, mail

import dygetviz_widget as dv
from dygetviz_widget.changes.model.blocks import Blocks
from dygetviz_widget.kernels import Workers

pytestmark = pytest.mark.filterwarnings("ignore:the weight is negative")


def read(events, directed=True):
    return dv.read(events, every=1, directed=directed)


def purity(graph, **options):
    return dv.project(dv.embed(graph, **options)).quality(list(graph.nodes % 2))["purity"]


@pytest.mark.parametrize("trait", ["direction", "sign"])
@pytest.mark.parametrize("options", [{}, {"fixed_partners": True}, {"nodes": 1100, "snapshots": 2}])
def test_camps_that_differ_in_one_trait_lie_apart(trait, options):
    graph = read(two_camps(trait, 7, **options), trait == "direction")
    assert purity(graph) >= 0.95
    if not options:
        assert purity(graph, plain_ties=True) < 0.6
        assert dv.changes(graph).to_frame().empty


def test_direction_without_a_pattern_changes_nothing():
    events = mail(homes(8))
    turned = np.random.default_rng(0).random(len(events)) < 0.5
    events.loc[turned, ["source", "target"]] = events.loc[turned, ["target", "source"]].to_numpy()
    graph = read(events)
    assert_array_equal(dv.embed(graph).to_array(), dv.embed(graph, plain_ties=True).to_array())


def test_traits_are_weighted_means_over_a_ties_events():
    rng = np.random.default_rng(0)
    source, target, time = rng.integers(5, size=(3, 300))
    events = pd.DataFrame({"source": source, "target": target, "time": time})
    graph = read(events.assign(weight=rng.normal(size=300)))
    ties, events = Blocks(graph, Workers()).ties, graph.events
    for node, partner, time, traits in zip(
        ties.rows, ties.partners, ties.times, ties.traits, strict=True
    ):
        ends = graph.nodes[[node, partner]]
        own = events[(events["time"] == time) & (events["source"] != events["target"])]
        own = own[own["source"].isin(ends) & own["target"].isin(ends)]
        flow, sign = np.where(own["source"] == ends[0], 1, -1), np.sign(own["weight"])
        expected = np.average([flow, sign, flow * sign], 1, own["weight"].abs())
        assert_allclose(traits, expected, atol=1e-6)


@pytest.mark.parametrize("stop", [20, 15])
def test_a_sender_turns_receiver_with_the_same_partners(stop):
    events = mail(homes(), rate=3)
    other = (events["source"] + events["target"]).where(
        (events[["source", "target"]] == 0).any(axis=1)
    )
    sends = ~events["time"].between(8, stop - 1)
    events["source"] = events["source"].mask(other.notna(), other * ~sends)
    events["target"] = events["target"].mask(other.notna(), other * sends)
    graph = read(events)
    (found,) = dv.changes(graph).to_frame().itertuples()
    assert (found.kind, found.node, found.time) == ("moved", 0, 8)
    assert found.until == stop if stop < 20 else pd.isna(found.until)
    assert "from sender to receiver" in found.summary
    assert "from 100% to 0%" in found.summary
    assert dv.changes(graph).scores.index[0] == 0
    assert dv.changes(graph, plain_ties=True).to_frame().empty


@pytest.mark.parametrize("directed", [True, False])
def test_a_trusted_node_turns_distrusted_and_the_sentence_has_the_real_shares(directed):
    events = mail(homes(), rate=3)
    late, received = events["time"] >= 10, events["target"] == 0
    received |= (events["source"] == 0) & (not directed)
    doubts = np.random.default_rng(0).random(len(events)) < np.where(late & received, 0.9, 0.05)
    found = dv.changes(read(events.assign(weight=1 - 2 * doubts), directed)).to_frame()
    assert found[["node", "time"]].to_numpy().tolist() == [[0, 10]]
    assert "from trusted to distrusted" in found["summary"][0]
    shares = [100 * (1 - doubts[received & side].mean()) for side in (~late, late)]
    assert_allclose([int(n) for n in re.findall(r"(\d+)%", found["summary"][0])], shares, atol=0.51)


def test_a_node_that_changes_camp_is_found_and_travels():
    graph = read(two_camps("sign", 3, switchers=4), False)
    found = dv.changes(graph).to_frame().query("q < 0.005")
    assert sorted(found["node"]) == [0, 1, 2, 3]
    assert found["summary"].str.contains("changed sides at time 4").all()
    xy = dv.project(dv.embed(graph)).to_array()
    zero, odd = graph.nodes.get_loc(0), graph.nodes % 2 == 1
    gaps = [np.linalg.norm(xy[:, zero] - xy[:, camp].mean(axis=1), axis=1) for camp in (odd, ~odd)]
    assert (gaps[0] < gaps[1]).tolist() == [False] * 4 + [True] * 4


def test_one_mail_to_everyone_and_one_favourite_are_no_new_role():
    events = mail(homes(), rate=3)
    everyone = pd.DataFrame({"source": 1, "target": np.arange(2, 240), "time": 19})
    favourite = pd.DataFrame({"source": 2, "target": 6, "time": np.arange(10, 20).repeat(50)})
    summaries = dv.changes(read(pd.concat([events, everyone, favourite]))).to_frame()["summary"]
    assert not summaries.str.contains("sender|receiver").any()
