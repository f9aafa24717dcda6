import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL, MISSING
from dygetviz_widget.widget.views import chronoblox


@pytest.fixture(scope="module")
def result():
    pairs = ["ab", "bc", "de", "fg", "cd", "dc", "ef"]
    events = pd.DataFrame(map(tuple, pairs), columns=["source", "target"]).assign(time=0)
    teams = pd.DataFrame({"team": [*"xyyxx", None, None]}, index=list("abcdefg"))
    groups = pd.DataFrame({"time": 0, "node": list("abcdefg"), "group": list("pppqqrr")})
    return dv.chronoblox(dv.read(events, nodes=teams, directed=True), groups, progress=False)


def test_members_follow_the_scene_when_another_view_orders_the_nodes(result):
    vectors = np.random.default_rng(0).normal(size=(1, 8, 3))
    others = dv.Embeddings.from_array(vectors, nodes=list("zgfedcba"), times=result.times)
    stage = dv.explore(others, result, progress=False)._stage
    data = stage.views[1].payload(stage.scene)
    members = np.split(data["members"], data["memberStarts"][1:-1])
    assert ["".join(stage.scene.nodes[part]) for part in members] == ["cba", "ed", "gf"]


def test_edges_join_both_directions_and_the_lightest_go_first(result, monkeypatch):
    monkeypatch.setattr(chronoblox, "_MOST_EDGES", 1)
    stage = dv.explore(result)._stage
    edges = stage.views[0].payload(stage.scene)["edges"]
    assert (edges["ends"].tolist(), edges["totals"].tolist()) == ([[0, 1]], [2])


def test_the_still_colours_groups_by_their_commonest_attribute(result):
    explorer, axes = dv.explore(result), Figure().add_subplot()
    explorer._stage.views[0].still(explorer._stage.scene, axes, explorer._look())
    colors = [to_hex(color) for color in axes.collections[-1].get_facecolors()]
    assert colors == [CATEGORICAL[1], CATEGORICAL[0], MISSING]


def test_it_is_computed_when_asked_for_by_name(result):
    explorer = dv.explore(result.graph, views="chronoblox", progress=False)
    assert explorer._stage.views[0].result.parameters["groups"] == "louvain"
    assert "image/png" in explorer._repr_mimebundle_()[0]
