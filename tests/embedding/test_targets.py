import numpy as np
import pandas as pd
import pytest
import torch

import dygetviz_widget as dv
from dygetviz_widget.embedding.neural.losses import Objective
from dygetviz_widget.embedding.neural.problem import prepare
from dygetviz_widget.embedding.neural.split import MASKED, TRAIN


def embed(graph, **options):
    return dv.embed(graph, "gconv_gru", progress=False, **options)


@pytest.fixture(scope="module")
def graph(block_graph):
    return block_graph(nodes=90, snapshots=4)


@pytest.mark.parametrize("role", [TRAIN, MASKED])
def test_the_link_loss_is_the_stated_cross_entropy(role, block_graph):
    problem = prepare(block_graph(nodes=8, snapshots=1, complete=True), 0, False, holdout=0)
    rng = np.random.default_rng(0)
    frame = problem.inputs.masked(problem.frames[0], 0.5, rng)
    vectors = torch.nn.functional.normalize(torch.tensor(rng.normal(size=(8, 3))).float())
    loss, count = Objective(3, {}, False)(frame, vectors, {"link": role}, rng)["link"]
    shown, weights = frame.matrix().toarray(), frame.matrix(role).toarray()
    shares = shown.sum(axis=0) + 0.1 * shown.sum(axis=0).mean()
    odds = shares * np.exp(5 * (vectors @ vectors.T).numpy())
    if role == MASKED:
        odds[shown > 0] = 0
    wanted = sum(
        -weights[u, v] * np.log(odds[u, v] / (odds[u].sum() - odds[u, u]))
        for u, v in zip(*weights.nonzero(), strict=True)
    )
    assert (loss.item(), count) == (pytest.approx(wanted / weights.sum(), rel=1e-5), 14)


@pytest.mark.parametrize(
    ("node", "edge", "scores"),
    [
        ("block", "size", ["node_accuracy", "edge_r2"]),
        ("level", "inside", ["node_r2", "edge_accuracy"]),
    ],
)
def test_each_kind_of_target_is_learned(graph, node, edge, scores):
    result = embed(graph, node_target=node, edge_target=edge, loss_weights=(1, 2, 3), epochs=30)
    assert list(result.scores) == ["link_auc", "baseline_auc", *scores]
    assert min(result.scores[name] for name in scores) > 0.93
    history = result.history
    np.testing.assert_allclose(history["loss"], history[["link", "node", "edge"]] @ [1, 2, 3])


def test_a_weight_of_zero_switches_a_term_off(graph):
    def vectors(labels, weight):
        options = {"loss_weights": {"node": weight}, "epochs": 2}
        return embed(graph, node_target=labels, **options).to_array()

    first, second = np.random.default_rng(0).normal(size=(2, 90))
    np.testing.assert_array_equal(vectors(first, 0), vectors(second, 0))
    assert not np.allclose(vectors(first, 1), vectors(second, 1))


def test_missing_targets_are_masked(graph):
    labels = graph.node_data["block"].where(np.arange(90) % 2 == 0)
    sizes = graph.events["size"].where(graph.events["time"] != 1)
    result = embed(graph, node_target=labels, edge_target=sizes, holdout=0.2, epochs=40)
    assert f"3 classes, {45 * 4} usable values" in repr(result)
    assert f"regression, {sizes.count():,} usable values" in repr(result)
    assert min(result.scores["node_accuracy"], result.scores["edge_r2"]) > 0.9


def test_changing_features_reach_the_target_despite_gaps(graph):
    rng = np.random.default_rng(0)
    signal = rng.normal(size=(4, 90))
    features = np.where(rng.random((4, 90)) < 0.1, np.nan, signal)
    assert embed(graph, features=features, node_target=signal, epochs=50).scores["node_r2"] > 0.6
    assert embed(graph, node_target=signal, epochs=5).scores["node_r2"] < 0.1


def test_a_target_that_is_a_feature_is_forecast(graph):
    values = np.random.default_rng(0).normal(size=(4, 90))
    problem = prepare(graph, 0, False, features=values, node_target=values)
    assert "1 snapshot ahead" in problem.notes[-1]
    standard = (values - values.mean()) / values.std()
    found = [frame.examples["node"].values for frame in problem.frames]
    np.testing.assert_allclose(found[:3], standard[1:], atol=1e-5)
    assert not len(found[3])
    with pytest.warns(dv.InputWarning, match="also a feature"):
        prepare(graph, 0, False, features="block", node_target="block")


def test_every_form_of_changing_values_means_the_same(graph):
    array = np.random.default_rng(0).normal(size=(4, 90))
    array[1, 5] = np.nan
    wide = pd.DataFrame(array, graph.times, graph.nodes)
    long = wide.stack().dropna().rename("value").reset_index().sample(frac=1, random_state=0)
    standard = (array - np.nanmean(array)) / np.nanstd(array)
    wanted = np.stack([np.nan_to_num(standard), np.isnan(array)], axis=2)
    masked = np.ma.masked_equal(np.nan_to_num(array, nan=-99), -99)
    arrays = [array, array[..., None], array.tolist(), torch.tensor(array), masked]
    for form in [*arrays, wide, wide.T[::-1], long, long.set_index(["node", "time"])["value"]]:
        problem = prepare(graph, 0, True, features=form)
        found = [problem.inputs.of(frame) for frame in problem.frames]
        np.testing.assert_allclose(found, wanted, atol=1e-5)


def test_every_form_of_fixed_values_means_the_same(graph):
    table = graph.node_data[["block", "level"]]
    levels = (table["level"] - table["level"].mean()) / table["level"].std(ddof=0)
    wanted = np.column_stack([np.eye(3)[np.arange(90) % 3], levels])
    mixed = ["block", table["level"].to_dict()]
    for form in [["block", "level"], table[::-1], table.rename_axis("node").reset_index(), mixed]:
        problem = prepare(graph, 0, True, features=form)
        np.testing.assert_allclose(problem.inputs.of(problem.frames[2]), wanted, atol=1e-5)


def test_an_event_column_as_a_feature_is_the_mean_at_each_node(graph):
    problem = prepare(graph, 0, True, features="size", holdout=0)
    events = graph.events.assign(
        size=lambda e: (e["size"] - e["size"].mean()) / e["size"].std(ddof=0)
    )
    ends = events.query("time == 2").melt("size", ["source", "target"])
    found = problem.inputs.of(problem.frames[2])[:, 0]
    np.testing.assert_allclose(found, ends.groupby("value")["size"].mean(), atol=1e-5)


def test_every_form_of_edge_target_means_the_same(graph):
    events = graph.events
    standard = (events["size"] - events["size"].mean()) / events["size"].std(ddof=0)
    wanted = events.assign(size=standard).query("time == 1")[["source", "target", "size"]]
    table = events[["time", "source", "target", "weight", "size"]][::-1]
    for form in ["size", events["size"], events["size"].tolist(), table]:
        frame = prepare(graph, 0, False, edge_target=form).frames[1]
        ends, values, *_ = frame.examples["edge"]
        found = sorted(zip(*frame.members[ends], values, strict=True))
        np.testing.assert_allclose(found, wanted.sort_values(["source", "target"]), atol=1e-5)


@pytest.mark.parametrize("argument", ["edge_target", "features"])
def test_the_weight_answers_to_its_name_in_the_file(argument, block_tables, tmp_path):
    table = block_tables(nodes=12, snapshots=2, complete=True)[0]
    table.rename(columns={"weight": "Tonnes sold"}).to_csv(tmp_path / "sales.csv", index=False)
    graph = dv.read(tmp_path / "sales.csv", weight="Tonnes sold")
    own, ours, other = (
        embed(graph, epochs=1, **{argument: name}).to_array()
        for name in ("Tonnes sold", "weight", "size")
    )
    np.testing.assert_array_equal(own, ours)
    graph.save(tmp_path / "sales.dgv")
    loaded = embed(dv.load(tmp_path / "sales.dgv"), epochs=1, **{argument: "Tonnes sold"})
    np.testing.assert_array_equal(loaded.to_array(), ours)
    assert "'Tonnes sold'" in repr(loaded)
    assert not np.allclose(own, other)
    with pytest.raises(dv.InputError, match="Did you mean 'Tonnes sold'"):
        embed(graph, **{argument: "Tonnes sald"})


def test_the_direction_of_an_edge_can_be_learned(block_tables):
    table = block_tables(snapshots=2, complete=True)[0]
    table = pd.concat([table, table.rename(columns={"source": "target", "target": "source"})])
    graph = dv.read(table.assign(uphill=table["source"] % 3 - table["target"] % 3), directed=True)
    assert embed(graph, edge_target="uphill", epochs=30).scores["edge_r2"] > 0.9


@pytest.mark.parametrize(
    ("values", "task", "classes"),
    [
        (np.arange(90) % 3, None, 0),
        (np.arange(90) % 3, "classification", 3),
        (pd.Series(np.arange(90) % 3, dtype="category"), None, 3),
        (np.arange(90) % 2, None, 2),
        (np.arange(90) % 2 == 0, "regression", 0),
        (pd.Series([1, 2, None, 4, 5] * 18, dtype="Int64"), None, 0),
        (["x", "y", np.nan] * 30, None, 2),
    ],
)
def test_the_task_follows_the_values_unless_named(graph, values, task, classes):
    assert prepare(graph, 0, False, node_target=values, node_task=task).classes["node"] == classes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"features": "blok"}, "Did you mean 'block'"),
        ({"features": []}, "features is empty"),
        ({"features": np.ones((7, 3))}, r"shape \(7, 3\)"),
        ({"features": np.full(90, np.inf)}, "infinite"),
        ({"features": pd.Series([1, 2], index=["x", "y"])}, "Label the rows by node"),
        ({"features": pd.Series([1, 2], index=[0, 0])}, "repeats"),
        ({"features": pd.DataFrame({"node": [0], "time": [9], "x": [1]})}, "unknown snapshot"),
        ({"node_target": "size"}, "not known"),
        ({"node_target": np.full(90, np.nan)}, "every one is missing"),
        ({"node_target": np.ones(90)}, "same everywhere"),
        ({"node_target": np.eye(90)}, "90 columns"),
        ({"node_target": "block", "node_task": "regression"}, "needs numbers"),
        ({"node_target": "block", "node_task": "ranking"}, "node_task="),
        ({"node_target": "level", "horizon": 1}, "does not change"),
        ({"edge_target": "block"}, "edge_target=.block. is not known"),
        ({"edge_target": [1, 2]}, "graph.events has"),
        ({"edge_target": pd.DataFrame({"x": [1]})}, "time, source, target"),
        ({"edge_target": "size", "edge_task": "classification"}, "too many"),
        ({"edge_task": "regression"}, "give edge_target too"),
    ],
)
def test_bad_values_are_named(graph, options, message):
    with pytest.raises(dv.InputError, match=message):
        embed(graph, **options)


def test_chickenpox_is_forecast(data):
    graph = dv.datasets.load("chickenpox", folder=data)
    result = embed(graph, features="cases", node_target="cases", epochs=1)
    assert result.to_array().shape == (522, 20, 32)
    assert result.scores["node_r2"] > 0.3


def test_trade_volumes_are_learned(data):
    table = pd.read_csv(next((data / "trade").glob("*.csv*")))
    table["log_trade"] = np.log1p(table["trade"])
    roles = {"source": "exporter", "target": "importer", "time": "year", "weight": "trade"}
    with pytest.warns(dv.InputWarning, match="zero"):
        graph = dv.read(table, **roles, directed=True)
    result = embed(graph, edge_target="log_trade", epochs=5)
    assert result.scores["edge_r2"] > 0.7
