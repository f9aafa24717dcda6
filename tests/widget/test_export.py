import gc
import io
import json
import math
import re
import weakref
import zlib
from base64 import b64decode

import ipywidgets
import numpy as np
import pytest
from PIL import Image
from teams import HOSTILE, hostile_teams, teams

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL
from dygetviz_widget.widget import scores, still, stored
from dygetviz_widget.widget.bundle import bundled
from dygetviz_widget.widget.views.trajectories import TrajectoryView

LIVE = "application/vnd.jupyter.widget-view+json"
pytestmark = pytest.mark.filterwarnings("error::dygetviz_widget.InputWarning")


@pytest.fixture
def explorer():
    return dv.explore(teams())


@pytest.fixture
def no_still(monkeypatch):
    monkeypatch.setattr(still, "still", lambda *_: None)


@pytest.fixture
def searched(monkeypatch):
    """The nodes whose neighbours an export looks for."""
    nodes, measure = [], scores.Scores.measure

    def noting(self, batch, *arguments, **options):
        nodes.extend(batch.tolist())
        return measure(self, batch, *arguments, **options)

    monkeypatch.setattr(scores.Scores, "measure", noting)
    return nodes


def traits_of(frozen):
    def array(value):
        if "buffer" not in value:
            return value
        raw = b64decode(value["buffer"])
        raw = zlib.decompress(raw) if value.get("deflated") else raw
        return np.frombuffer(raw, value["dtype"]).reshape(value["shape"])

    text = re.search('<script type="application/json">(.*?)</script>', frozen.html)[1]
    return json.loads(text, object_hook=array)


def assert_true_scores(answer, n=10):
    paths = teams()
    nodes = paths.nodes.take(answer["nodes"])
    for name, options in (("jaccard", {"n": n}), ("rbo", {})):
        true = getattr(dv.metrics, name)(paths, nodes=nodes, progress=False, **options)
        scores = np.where(answer[name] == 65535, np.nan, answer[name] / 65534)
        np.testing.assert_allclose(scores, true, atol=1e-5)


def size_of(value):
    if isinstance(value, (dict, list)):
        return sum(map(size_of, value.values() if isinstance(value, dict) else value))
    return getattr(value, "nbytes", 0)


def colors_in(png):
    pixels = np.asarray(Image.open(io.BytesIO(b64decode(png))).convert("RGB")).astype(int)
    near = (np.abs(pixels - list(bytes.fromhex(color[1:]))).max(2) < 30 for color in CATEGORICAL)
    return [color for color, found in zip(CATEGORICAL, near, strict=True) if found.sum() > 200]


def test_the_bundle_is_small_and_safe_inside_a_page():
    script, style = bundled("widget.js"), bundled("widget.css")
    assert len((script + style).encode()) <= 250_000
    assert not re.search("</script|</style|<!--", script + style, re.IGNORECASE)


def test_live_and_frozen_output_carry_a_picture(explorer):
    explorer.time = 1.6
    live, metadata = explorer._repr_mimebundle_()
    frozen, _ = explorer.freeze()._repr_mimebundle_()
    assert colors_in(live["image/png"]) == list(CATEGORICAL[:3])
    assert re.search("60 nodes, coloured by team, at 2003", metadata["image/png"]["alt"])
    assert LIVE in live
    assert LIVE not in frozen
    assert frozen["image/png"] == live["image/png"]
    assert f'<img src="data:image/png;base64,{live["image/png"]}" alt="' in frozen["text/html"]


def test_the_picture_has_every_view_and_takes_any_name():
    explorer = dv.explore(hostile_teams(), views=["trajectories", "network"], highlight=HOSTILE)
    frozen = explorer.freeze()
    png = b64decode(frozen._repr_mimebundle_()[0]["image/png"])
    for half in np.hsplit(np.asarray(Image.open(io.BytesIO(png)).convert("L")), 2):
        assert (half < 200).sum() > 1000
    assert frozen.html.count("<img") == 1
    assert frozen.html.count("</script") == 2


def test_the_palette_keeps_a_colour_scale_and_a_lone_dot_amid_clutter():
    from matplotlib import colormaps

    pixels = np.full((300, 400, 3), 255, np.uint8)
    pixels[:100] = colormaps["RdBu"](np.linspace(0.3, 0.7, 40), bytes=True)[:, :3].repeat(10, 0)
    pixels[100:120] = np.random.default_rng(0).integers(100, 256, (20, 400, 3))
    pixels[200, 200] = 0, 158, 0
    found = Image.open(io.BytesIO(still._with_palette(pixels)))
    errors = np.abs(np.asarray(found.convert("RGB"), int) - pixels)
    assert found.mode == "P"
    assert errors[:100].mean() < 2
    assert errors[120:].max() < 2


def test_a_picture_that_fails_does_not_lose_the_widget(explorer, monkeypatch):
    monkeypatch.setattr(TrajectoryView, "still", lambda *_: 1 / 0)
    with pytest.warns(dv.InputWarning, match="still picture.*ZeroDivisionError"):
        assert set(explorer._repr_mimebundle_()[0]) == {LIVE, "text/plain"}
    with pytest.warns(dv.InputWarning, match="still picture"):
        assert traits_of(explorer.freeze())["_frozen"]


def test_a_small_graph_is_stored_whole_from_one_search(explorer, searched, no_still):
    explorer.n, explorer.selection = 5, ["n07"]
    traits = traits_of(explorer.freeze())
    explorer.freeze()
    assert sorted(searched) == list(range(60))
    answer, channels = traits["_answer"], {c["name"]: c for c in traits["_metric_channels"]}
    assert_true_scores(answer, n=5)
    vectors = teams().embeddings.to_array()[0].astype(float)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    np.testing.assert_array_equal(
        answer["neighbors"][:, 0], np.argsort(-vectors @ vectors.T)[:, 1:6]
    )
    assert len(answer["ties"]["pairs"]) == len(teams().embeddings.graph.edges())
    for name in ("degree", "jaccard", "rbo"):
        np.testing.assert_allclose(
            channels[name]["values"], explorer._stage.channel(name, 5, 0.9).values
        )
    explorer.n = 3
    assert_true_scores(traits_of(explorer.freeze())["_answer"], n=3)


@pytest.mark.parametrize("room", [600, 2000, 5000, 14_000, 18_000])
def test_what_is_stored_fits_the_budget(explorer, room, monkeypatch, no_still):
    monkeypatch.setattr(stored, "_BYTES", room)
    explorer.size = None
    with pytest.warns(dv.InputWarning, match="need a running kernel") as said:
        traits = traits_of(explorer.freeze())
    assert size_of([traits["_answer"], traits["_metric_channels"]]) <= room + 20
    assert_true_scores(traits["_answer"])
    message = str(said[0].message)
    assert ("neighbour tables" in message) == (traits["_answer"]["neighbors"] is None)
    assert ("brushing" in message) == (len(traits["_answer"]["nodes"]) < 60)
    explorer.freeze(budget=int(re.search(r"budget=(\d+)", message)[1]))


@pytest.mark.parametrize("selected", [2, 40])
def test_a_slow_graph_keeps_what_was_chosen(explorer, selected, searched, monkeypatch, no_still):
    monkeypatch.setattr(stored, "_WORK", explorer._stage.scores.work().sum() / 2)
    monkeypatch.setattr(scores, "_SMALLEST_BATCH", 4)
    explorer.selection, explorer.highlight = teams().nodes[-selected:], ["n03"]
    explorer.color = "rbo"
    searched.clear()
    with pytest.warns(dv.InputWarning, match="of 60 nodes.*colouring by jaccard"):
        traits = traits_of(explorer.freeze())
    movers = [found["subjects"][0][0] for found in traits["_scene"]["findings"]["listed"]]
    assert movers
    assert {*explorer._selected, *explorer._highlighted, *movers} <= {*traits["_answer"]["nodes"]}
    assert len(set(searched)) == len(searched) <= 30
    names = [channel["name"] for channel in traits["_metric_channels"]]
    assert names == ["activity", "degree", "weighted degree", "rbo"]
    assert_true_scores(traits["_answer"])
    assert_true_scores(traits_of(explorer.freeze(budget=math.inf))["_answer"])


def test_views_with_no_embeddings_can_be_frozen():
    explorer = dv.explore(teams().embeddings.graph, views="network", progress=False)
    assert not len(traits_of(explorer.freeze())["_answer"]["ties"]["partial"])
    with pytest.warns(dv.InputWarning):
        assert traits_of(explorer.freeze(budget=0))["_answer"]["ties"] is None


def test_save_html_repeats_exactly_and_replaces_whole(explorer, tmp_path, monkeypatch):
    path = explorer.save_html(str(tmp_path / "a.html"))
    page = path.read_bytes()
    assert dv.explore(teams()).save_html(path).read_bytes() == page

    def full_disk(_):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        explorer.save_html(path, title="Another")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [page]


def test_bad_input_is_refused_before_any_work(explorer, tmp_path, searched):
    for path, message in [(tmp_path, "a folder"), (tmp_path / "a/b", "no folder"), (3, "name of")]:
        with pytest.raises(dv.InputError, match=message):
            explorer.save_html(path)
    for budget in (-1, "big", math.nan):
        with pytest.raises(dv.InputError, match="budget"):
            explorer.freeze(budget=budget)
    assert not searched


def test_the_switch_freezes_every_explorer(monkeypatch):
    monkeypatch.setenv("DYGETVIZ_FREEZE", "0")
    dv.freeze_all()
    explorer = dv.explore(teams(), highlight="n00")
    explorer.selection = ["n03"]
    assert "text/html" in explorer._repr_mimebundle_()[0]
    assert explorer.comm is None
    assert ipywidgets.VBox([explorer]).get_state()["children"] == [
        f"IPY_MODEL_{explorer.comm.comm_id}"
    ]
    dv.freeze_all(False)
    assert LIVE in explorer._repr_mimebundle_()[0]
    monkeypatch.setenv("DYGETVIZ_FREEZE", "maybe")
    with pytest.raises(dv.InputError, match="DYGETVIZ_FREEZE"):
        explorer._repr_mimebundle_()


def test_close_frees_everything(no_still):
    registry = ipywidgets.widgets.widget._instances
    before, explorer = set(registry), dv.explore(teams())
    explorer.selection = ["n00"]
    explorer.freeze()
    scene = weakref.ref(explorer._stage)
    explorer.close()
    explorer.close()
    gc.collect()
    assert scene() is None
    assert set(registry) == before
    assert len(repr(explorer._trait_values)) < 2000
    assert explorer._repr_mimebundle_()[0] == {"text/plain": "Explorer(closed)"}
    with pytest.raises(dv.InputError, match="closed"):
        explorer.freeze()
