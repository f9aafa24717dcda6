import warnings

import numpy as np
import pandas as pd
import pytest
from cubes import intervals, random_events
from matplotlib.figure import Figure
from staging import staged

import dygetviz_widget as dv
from dygetviz_widget.structure.cube import drawing as cube_drawing
from dygetviz_widget.widget.views import spacetime
from dygetviz_widget.widget.views.spacetime import SpaceTimeView


@pytest.mark.parametrize(
    "slicing", [{"every": 5}, {"every": 4, "window": 9}, {"snapshots": 2}, {"every": 1}]
)
def test_the_shared_time_reaches_every_moment_and_names_its_window(slicing):
    events = random_events(0)
    later = events.time > 20
    events.loc[later, ["time", "end"]] += 50
    graph = dv.read(events, **slicing)
    drawing = SpaceTimeView(dv.spacetime(graph, refine=False, progress=False)).drawing
    positions = np.linspace(0, len(graph.times) - 1, 5003)
    first, last = events.time.min(), events.end.max()
    times = first + (last - first) * np.array([drawing.moment(p) for p in positions])
    assert (times[0], times[-1]) == (first, last)
    assert 0 <= np.diff(times).min() <= np.diff(times).max() < 3
    inner = np.abs(positions - positions.round()) < 0.39
    windows = positions.round().astype(int)[inner]
    assert (graph.times[windows] <= times[inner] + 1e-9).all()
    assert (times[inner] <= graph._time_ends[windows] + 1e-9).all()


def test_a_snapshot_of_one_instant_shows_exactly_its_edges():
    events = random_events(1, span=6).drop(columns="end")
    graph = dv.read(events.assign(time=events.time * 0.1))
    drawing = SpaceTimeView(dv.spacetime(graph, progress=False)).drawing
    payload = dv.explore(graph, views="spacetime", progress=False)._scene
    assert payload["views"][0]["name"] == "spacetime"
    for i, (_, edges) in enumerate(graph.edges().groupby("time")):
        sources, targets, starts, ends = drawing.ties
        now = spacetime._holds(np.float32(starts), np.float32(ends), np.float32(drawing.moment(i)))
        assert {*zip(graph.nodes[sources[now]], graph.nodes[targets[now]], strict=True)} == {
            *zip(edges.source, edges.target, strict=True)
        }


def test_trajectories_become_lines_that_break_where_a_node_is_away():
    events = random_events(2, nodes=30, events=150, span=6).drop(columns="end")
    graph = dv.read(events)
    paths = dv.project(dv.embed(graph, "spectral", dim=4, progress=False), "pca", progress=False)
    drawing, expected = SpaceTimeView(paths).drawing, paths.to_array()
    assert len(drawing.nodes) > len(paths.nodes)
    for i, (_, edges) in enumerate(graph.edges().groupby("time")):
        now = drawing.moment(i)
        lines = np.flatnonzero(spacetime._holds(*drawing.lines.lives.T, now))
        found = np.full_like(expected[i], np.nan)
        found[drawing.nodes[lines]] = drawing.lines.at(lines, np.full(len(lines), now))
        np.testing.assert_allclose(found, expected[i], atol=1e-5)
        pairs = np.column_stack(drawing.ties[:2])[spacetime._holds(*drawing.ties[2:], now)]
        assert np.isin(pairs, lines).all()
        names = paths.nodes.to_numpy()[drawing.nodes[pairs]]
        assert sorted(names.tolist()) == edges[["source", "target"]].to_numpy().tolist()


def test_large_trajectories_are_sampled_and_say_so(monkeypatch):
    monkeypatch.setattr(cube_drawing, "_MOST_BENDS", 100)
    monkeypatch.setattr(cube_drawing, "_MOST_EDGES", 20)
    drawing = SpaceTimeView(staged()).drawing
    assert drawing.note == "A sample of 25 nodes. Only the heaviest edges."
    assert len(drawing.nodes) == 25
    assert 0 < len(drawing.ties.starts) <= 20
    assert not SpaceTimeView.can_show(staged(dims=3))


def test_dates_keep_their_zone():
    for zone, shown, first in [
        (None, "UTC", 0),
        ("Asia/Tokyo", "Asia/Tokyo", -9),
        ("+02:00", "UTC", 0),
    ]:
        ends = pd.DatetimeIndex(["1969-12-30", "1969-12-31"], tz=zone)
        hours = {"first": (first - 48) * 36e5, "last": (first - 24) * 36e5}
        assert cube_drawing._spelling(ends, ends) == {**hours, "zone": shown, "fromZero": False}
    hours = pd.Index([3600, 7200])
    assert cube_drawing._spelling(hours, hours) == {
        "first": 36e5,
        "last": 72e5,
        "zone": "UTC",
        "fromZero": True,
    }


def test_a_still_picture_is_drawn_of_cubes_and_of_vectors_without_a_graph():
    lifetimes = pd.DataFrame({"node": ["a", "alone"], "start": 0, "end": 9})
    cube = dv.spacetime(intervals([("a", "b", 0, 4), ("b", "c", 2, 6)]), lifetimes, progress=False)
    vectors = dv.Embeddings.from_array(np.random.default_rng(0).normal(size=(1, 30, 4)))
    for result in (cube, dv.project(vectors, "pca", progress=False)):
        explorer = dv.explore(result, views="spacetime", highlight=result.nodes[-1:])
        with warnings.catch_warnings(action="error"):
            assert explorer._repr_mimebundle_()[0]["image/png"]


@pytest.mark.parametrize("node", range(4))
def test_a_still_that_samples_the_lines_says_so_and_keeps_the_chosen(monkeypatch, node):
    monkeypatch.setattr(spacetime, "_MOST_STILL_LINES", 5)
    paths, axes = staged(), Figure().add_subplot()
    explorer = dv.explore(paths, views="spacetime", highlight=[paths.nodes[node]])
    explorer._stage.views[0].still(explorer._stage.scene, axes, explorer._look())
    widths = list(axes.collections[0].get_linewidths())
    assert widths == [0.5] * 5 + [2]
    assert ", 6 of " in axes.get_title()
