import numpy as np
import pandas as pd
import pytest
from sparse_networks import GROUPS, found_in, homes, league, mail, of_kind


def test_a_network_without_change_has_next_to_no_findings():
    assert sum(len(found_in(mail(homes(), seed)).to_frame()) for seed in range(5)) <= 1


def test_every_form_of_move_is_found_dated_and_told():
    groups = homes(30)
    groups[12:, 0] = 1
    groups[10:18, 1] = 2
    groups[8:, 2], groups[20:, 2] = 3, 0
    found = found_in(mail(groups, rate=4))
    moves = of_kind(found, "moved").sort_values(["node", "time"])
    assert moves["node"].tolist() == [0, 1, 2, 2]
    assert moves["time"].tolist() == pytest.approx([12, 10, 8, 20], abs=1)
    assert moves["until"].notna().tolist() == [False, True, False, False]
    assert moves["until"].iloc[1] == pytest.approx(18, abs=1)
    assert moves["size"].between(0.7, 1.4).all()
    assert moves["summary"].iloc[1].startswith("1 moved for a while, from time")
    assert set(found.scores.index[:3]) == {0, 1, 2}
    assert len(found.scores) == len(found.graph.nodes)


def test_a_gradual_move_is_one_finding_at_its_middle():
    events = mail(homes(30), rate=6)
    rng = np.random.default_rng(0)
    gone = rng.random(len(events)) < (events["time"] - 5) / 20
    for own, other in (("source", "target"), ("target", "source")):
        events.loc[gone & (events[own] == 0), other] += 1
    (move,) = of_kind(found_in(events), "moved").itertuples()
    assert (move.node, move.time) == (0, pytest.approx(15, abs=3))
    assert "gradually" in move.summary


def test_the_sentence_names_old_partners_and_then_new_ones():
    groups = homes()
    groups[10:, 0] = 1
    (summary,) = of_kind(found_in(mail(groups, rate=3)), "moved")["summary"]
    old, new = (
        side.replace(",", "").split()[:2] for side in summary.split(" from ")[1].split(" to ")
    )
    assert [int(node) % GROUPS for node in old + new] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "extra",
    [
        pytest.param([(0, 1, 9)] * 500, id="a burst"),
        pytest.param([(0, 1, time) for time in range(10, 20)] * 20, id="a new favourite"),
        pytest.param([(0, 1 + 4 * i, 9) for i in range(30)], id="one large meeting"),
        pytest.param([(0, 1 + 4 * i, 20) for i in range(8)], id="a part-filled last snapshot"),
    ],
)
def test_what_proves_nothing(extra):
    events = pd.concat([mail(homes()), pd.DataFrame(extra, columns=["source", "target", "time"])])
    assert not found_in(events).to_frame()["node"].isin([0, 1]).any()


@pytest.mark.parametrize("divisions", [2, 3, 4])
def test_in_a_dense_league_the_team_that_moves_is_the_only_clear_finding(divisions):
    for seed in range(2):
        table = found_in(league(seed, divisions, moves=True)).to_frame().query("q < 0.005")
        assert table[["kind", "node", "time"]].to_numpy().tolist() == [["moved", 0, 6]]
    assert found_in(league(0, divisions, moves=False)).to_frame().empty


@pytest.mark.parametrize(("snapshots", "rate"), [(5, 10), (500, 0.15)])
def test_few_snapshots_and_many(snapshots, rate):
    groups = homes(snapshots, 120)
    groups[3 * snapshots // 5 :, 0] = 1
    (move,) = found_in(mail(groups, rate=rate)).to_frame().query("q < 0.005").itertuples()
    assert (move.kind, move.node) == ("moved", 0)
    assert move.time == pytest.approx(3 * snapshots // 5, abs=snapshots // 25)


@pytest.mark.parametrize(
    ("stretch", "options"),
    [(1, {"window": 3}), (1, {"cumulative": True}), (3, {"keep_empty": True})],
    ids=["sliding", "growing", "empty between"],
)
def test_the_way_of_slicing_adds_no_findings(stretch, options):
    groups = homes()
    groups[10:, 0] = 1
    events = mail(groups, rate=3)
    table = found_in(events.assign(time=events["time"] * stretch), **options).to_frame()
    assert table[["kind", "node", "time"]].to_numpy().tolist() == [["moved", 0, 10 * stretch]]


@pytest.mark.parametrize("weight", [1e-9, -3, 1e200])
def test_the_unit_and_sign_of_weights_play_no_part(weight):
    groups = homes()
    groups[10:, :3] = 3
    events = mail(groups)
    plain, scaled = found_in(events), found_in(events.assign(weight=weight))
    assert len(plain.to_frame()) == 3
    pd.testing.assert_frame_equal(scaled.to_frame(), plain.to_frame(), rtol=1e-3)
