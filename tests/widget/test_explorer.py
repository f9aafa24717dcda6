"""The traits, as Python and the browser set them."""

import numpy as np
import oracles
import pandas as pd
import pytest
import traitlets
from staging import staged

import dygetviz_widget as dv
from dygetviz_widget.widget import scores as scores_module


@pytest.fixture(scope="module")
def paths():
    return staged()


@pytest.fixture
def explorer(paths):
    return dv.explore(paths)


@pytest.mark.parametrize(("n", "p"), [(10, 0.9), (1, 0.5), (500, 0.99)])
def test_selection_metrics_equal_the_oracle(explorer, paths, n, p):
    explorer.selection = ["late", "walker", "west03"]
    explorer.n, explorer.p = n, p
    table, vectors = explorer.selection_metrics, paths.embeddings.to_array()
    assert list(table.columns) == ["node", "time", "jaccard", "rbo"]
    assert list(table["time"]) == list(paths.times[1:]) * 3
    rows = paths.nodes.get_indexer(table["node"].unique())
    np.testing.assert_allclose(table["jaccard"], oracles.jaccard(vectors, n, rows).ravel())
    np.testing.assert_allclose(table["rbo"], oracles.rbo(vectors, p=p, nodes=rows).ravel())


def test_a_brush_from_the_browser_is_measured_before_observers_run(explorer, paths):
    seen = []
    explorer.observe(lambda _: seen.append(set(explorer.selection_metrics["node"])), "selection")
    explorer.set_state({"_selected": [0, 7]})
    explorer.set_state({"_selected": []})
    assert seen == [set(paths.nodes[[0, 7]]), set()]


@pytest.mark.parametrize(
    "given",
    [["walker", "walker"], "walker", {"walker"}, np.array(["walker"]), pd.Index(["walker"])],
)
def test_any_collection_of_ids_selects(explorer, given):
    explorer.selection = given
    assert explorer.selection == ["walker"]


@pytest.mark.parametrize("ids", [[2**62 + 1, 2**62 + 2, 2**62 + 3], [("u", 0), ("i", 0), ("i", 1)]])
def test_ids_that_json_would_spoil_come_back_whole(ids):
    vectors = np.random.default_rng(0).normal(size=(2, 3, 4))
    explorer = dv.explore(dv.Embeddings.from_array(vectors, nodes=ids), progress=False)
    explorer.set_state({"_selected": [1]})
    assert explorer.selection == [ids[1]]


@pytest.mark.parametrize(
    ("name", "value"),
    [("selection", ["nobody"]), ("time", 3.5), ("time", None), ("n", 0), ("p", 1), ("color", "x")],
)
def test_a_bad_value_is_refused_and_changes_nothing(explorer, name, value):
    before = getattr(explorer, name)
    with pytest.raises(dv.InputError, match=name):
        setattr(explorer, name, value)
    assert getattr(explorer, name) == before


def test_two_explorers_can_be_linked(explorer, paths):
    other = dv.explore(paths)
    for name in ("selection", "time", "n"):
        traitlets.link((explorer, name), (other, name))
    explorer.set_state({"_selected": [3], "time": 1.5, "n": 4})
    assert (other.selection, other.time) == ([paths.nodes[3]], 1.5)
    pd.testing.assert_frame_equal(other.selection_metrics, explorer.selection_metrics)


@pytest.mark.parametrize(("now", "first"), [(0, 0), (2, 1), (3, 2)])
def test_a_heavy_brush_is_first_answered_for_a_sample(explorer, paths, now, first, monkeypatch):
    monkeypatch.setattr(scores_module, "_INSTANT_WORK", 0)
    monkeypatch.setattr(scores_module, "_INSTANT_NUMBERS", 0)
    sent = []
    explorer.observe(lambda change: sent.append(change.new), "_answer")
    explorer.time, explorer.selection = now, paths.nodes
    sizes = [(answer["nodes"]["shape"][0], "draft" in answer) for answer in sent]
    assert sizes == [(9, True), (9, True), (len(paths.nodes), False)]

    scores = explorer._stage.scores
    near, whole = scores.drafts(scores.brushed.nodes, 10, 0.9, now)
    np.testing.assert_array_equal(whole.rbo, scores.brushed.rbo[whole.nodes])
    np.testing.assert_array_equal(near.rbo[:, first], whole.rbo[:, first])
    assert np.isnan(np.delete(near.rbo, first, axis=1)).all()


def test_a_metric_colour_follows_n(explorer):
    explorer.color, explorer.size = "jaccard", None
    first = explorer._metric_channels
    explorer.n = 3
    assert [channel["name"] for channel in explorer._metric_channels] == ["jaccard"]
    assert explorer._metric_channels != first


def test_go_to_takes_a_label_and_time_stays_a_position(explorer, paths):
    for label, position in [("2021-03", 2), (paths.times[1], 1), ("2021-04-01", 3)]:
        explorer.playing = True
        explorer.go_to(label)
        assert (explorer.time, explorer.playing) == (position, False)
    with pytest.raises(dv.InputError, match="unknown snapshot: 2"):
        explorer.go_to(2)
    with pytest.raises(dv.InputError, match="go_to takes a label"):
        explorer.time = "2021-03"


def test_a_tour_takes_tuples_dicts_and_tables(explorer, paths):
    step = {"time": "2021-03", "nodes": "walker", "caption": "Away"}
    for tour in ([tuple(step.values())], [step], pd.DataFrame([step])):
        explorer.tour = tour
        assert explorer.tour == [(paths.times[2], ["walker"], "Away")]
        assert explorer._tour == [step | {"time": 2, "nodes": [paths.nodes.get_loc("walker")]}]
        explorer.tour = None
        assert explorer._tour == []
