"""Kinds of network that are unlike sparse contacts among lasting members."""

import numpy as np
import pandas as pd
import pytest
from sparse_networks import found_in, of_kind
from worlds import WORLDS, vectors

import dygetviz_widget as dv

SEED = 100


def of_company(found):
    return found.to_frame().query("kind != 'surged' and kind != 'faded'")


@pytest.mark.parametrize("name", ["meetings", "turnover", "complete_turnover", "seasons", "teams"])
def test_nothing_is_invented_from_cliques_membership_or_activity(name):
    assert len(of_company(found_in(WORLDS[name](SEED, False).edges))) <= 1


@pytest.mark.parametrize("name", ["flows_memory", "league_last", "legislature"])
def test_changes_in_weights_among_the_same_partners(name):
    world = WORLDS[name](SEED, True)
    moves = of_kind(found_in(world.edges), "moved")
    dates = dict(zip(moves["node"], moves["time"], strict=True))
    assert dates == pytest.approx(world.changed, abs=1)


@pytest.mark.parametrize(
    ("name", "form"), [("split", "split"), ("breakaway", "breakaway"), ("polarisation", "trend")]
)
def test_a_change_of_groups_is_one_turning_point_with_its_members(name, form):
    world = WORLDS[name](SEED, True)
    (turn,) = of_kind(found_in(world.edges), "turning point").itertuples()
    assert turn.form == form
    assert len({*turn.members} ^ {*world.changed}) <= 0.15 * len(world.changed)


@pytest.mark.parametrize("name", ["cumulative", "cumulative_counts"])
def test_snapshots_that_contain_the_one_before_are_tested_by_what_they_add(name):
    world = WORLDS[name](SEED, True)
    with pytest.warns(dv.InputWarning, match="contains the one before"):
        table = found_in(world.edges).to_frame()
    assert table["node"].isin(world.changed).mean() >= 0.85
    assert len(table) >= len(world.changed) / 2


@pytest.mark.parametrize("weight", [1e7, -1e300])
@pytest.mark.filterwarnings("ignore:the weight is negative")
def test_an_outlying_weight_is_named_and_changes_nobody_elses_findings(weight):
    edges = WORLDS["plain"](SEED, True).edges.assign(weight=1.0)
    usual = found_in(edges).to_frame()
    edges.loc[5000, "weight"] = weight
    source, target, _ = edges.loc[5000, ["source", "target", "time"]].astype(int)
    with pytest.warns(dv.InputWarning, match=rf"Row 5000 .*\({source} and {target}, "):
        table = found_in(edges).to_frame()
    pd.testing.assert_frame_equal(table, usual)


def test_the_repr_names_the_nulls_or_says_that_none_fits():
    plain, cliques = (WORLDS[name](SEED, True).edges for name in ("plain", "meetings"))
    assert "exchangeable partners and exchangeable snapshots" in repr(found_in(plain))
    halves = found_in(plain, every=10)
    assert "against exchangeable partners." in repr(halves)
    assert len(of_kind(halves, "moved")) >= 4
    halves = found_in(cliques, every=10)
    assert "No null fits" in repr(halves)
    assert of_company(halves).empty


def test_vectors_without_a_graph_are_tested_and_saved(tmp_path):
    array, changed = vectors(SEED, True)
    dv.changes(dv.Embeddings.from_array(array)).save(tmp_path / "found")
    found = dv.load(tmp_path / "found")
    moves = found.to_frame().query("q < 0.005")
    assert dict(zip(moves["node"], moves["time"], strict=True)) == changed
    assert found.graph is None
    assert " to near " in moves["summary"].iloc[0]
    array = vectors(SEED, False)[0]
    array[np.random.default_rng(0).random(array.shape[:2]) < 0.2] = np.nan
    assert len(dv.changes(dv.Embeddings.from_array(array)).to_frame()) <= 1


def test_too_few_vectors_get_no_q():
    found = dv.changes(dv.Embeddings.from_array(vectors(SEED, True, snapshots=3)[0]))
    assert found.to_frame().empty
    assert "No null fits" in repr(found)
    assert "No change stands out" not in repr(found)
