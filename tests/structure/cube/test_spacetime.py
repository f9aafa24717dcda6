from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cubes import intervals, random_events, reference

import dygetviz_widget as dv
from dygetviz_widget.structure.cube.clock import Clock
from dygetviz_widget.structure.cube.intervals import read_intervals
from dygetviz_widget.structure.cube.lines import Lines
from dygetviz_widget.structure.cube.quality import score

# On-slice stress, off-slice stress, movement and crowding of the MultiDynNoS program's layouts.
PUBLISHED = {
    "vandebunt": {"dynnoslice": [1.385, 1.399, 3.336, 0], "multidynnos": [1.311, 1.357, 2.980, 0]},
    "rugby": {"dynnoslice": [1.955, 1.787, 6.400, 0], "multidynnos": [1.994, 1.790, 2.857, 0]},
    "pride": {"dynnoslice": [0.757, 0.898, 1.342, 0], "multidynnos": [0.797, 0.776, 0.604, 0]},
}
CHAIN = [("a", "b", 0, 4), ("b", "c", 2, 6), ("c", "d", 5, 10)]


def lay_out(graph, *lifetimes, **options):
    return dv.spacetime(graph, *lifetimes, progress=False, **options)


def lives(cube):
    times = cube.to_frame().groupby("node")["time"]
    return {node: (own.iloc[0], own.iloc[-1]) for node, own in times}


def table(*rows):
    return pd.DataFrame(rows, columns=["node", "start", "end"])


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_scorer_reproduces_the_reference_scores(data, name):
    graph, lifetimes, slices = reference(data, name)
    drawn = read_intervals(graph, Clock.of(graph), lifetimes, None)
    for method, expected in PUBLISHED[name].items():
        bends = pd.read_csv(data / "spacetime" / f"{name}_{method}.csv")
        bends = bends.assign(node=drawn.nodes.get_indexer(bends.node)).sort_values(["node", "time"])
        offsets = np.r_[0, np.cumsum(np.bincount(bends.node))]
        lines = Lines(offsets, bends[["x", "y", "time"]].to_numpy())
        found = score(lines, drawn.ties, slices.to_numpy(), False)
        assert found.tolist() == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_defaults_beat_the_reference_layouts(data, name):
    graph, lifetimes, slices = reference(data, name)
    cube = lay_out(graph, lifetimes)
    found = cube.quality(slices, progress=False)
    assert found.stress_off < min(scores[1] for scores in PUBLISHED[name].values())
    assert found.movement <= PUBLISHED[name]["dynnoslice"][2]
    assert found.crowding == 0
    assert lives(cube) == {node: (start, end) for node, start, end in lifetimes.to_numpy()}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_forces_alone_match_the_stress_of_dynnoslice(data, name):
    graph, lifetimes, slices = reference(data, name)
    found = lay_out(graph, lifetimes, refine=False).quality(slices, progress=False)
    assert found.stress_off < 1.05 * PUBLISHED[name]["dynnoslice"][1]


def test_a_node_follows_its_edges_to_another_group():
    left, right = list("abcde"), list("vwxyz")
    rows = [(u, v, 0, 10) for group in (left, right) for u, v in combinations(group, 2)]
    rows += [("e", "link", 0, 10), ("link", "v", 0, 10)]
    rows += [("mover", u, 0, 5) for u in left] + [("mover", u, 5, 10) for u in right]
    by_node = lay_out(intervals(rows)).to_frame().groupby("node")[["x", "y"]]
    for places, near, far in ((by_node.first(), left, right), (by_node.last(), right, left)):
        away = np.hypot(*(places - places.loc["mover"]).to_numpy().T)
        assert away[places.index.isin(near)].mean() < away[places.index.isin(far)].mean() / 2


def test_the_options_trade_stress_against_movement():
    graph = dv.read(random_events(0))
    options = [{"stiffness": 0.2}, {}, {"stiffness": 30}, {"refine": False}]
    loose, usual, stiff, forces = (lay_out(graph, **o).quality(progress=False) for o in options)
    assert loose.movement > usual.movement > 10 * stiff.movement
    assert loose.stress_off < usual.stress_off < min(stiff.stress_off, forces.stress_off)
    assert len(lay_out(graph, tau=40).to_frame()) > 2 * len(lay_out(graph, tau=8).to_frame())


@pytest.mark.parametrize("columns", [["time", "end"], ["time"]])
def test_the_unit_of_time_and_the_snapshots_make_no_difference(columns):
    events = random_events(1)[["source", "target", *columns]]
    plain = lay_out(dv.read(events))
    expected, scores = plain.to_frame(), plain.quality(7, progress=False)
    epoch, day = pd.Timestamp("2021-03-01"), pd.Timedelta(days=1)
    for convert in [
        lambda t: t * 86400 + 1_600_000_000,
        lambda t: t * 0.007 - 3.3,
        lambda t: epoch + t * day,
        lambda t: epoch.tz_localize("Europe/Paris").as_unit("ns") + t * day,
    ]:
        changed = events.assign(**{name: convert(events[name]) for name in columns})
        cube = lay_out(dv.read(changed, snapshots=3))
        frame = cube.to_frame()
        np.testing.assert_array_equal(frame[["x", "y"]], expected[["x", "y"]])
        assert (abs(frame.time - convert(expected.time)) / (convert(1) - convert(0))).max() < 1e-6
        assert cube.quality(7, progress=False).tolist() == pytest.approx(scores.tolist())
        given = cube.quality([convert(3), convert(30)], progress=False)
        assert given.stress_off > 0


def test_a_seed_repeats_and_a_saved_cube_comes_back(tmp_path):
    events = random_events(2).drop(columns="end")
    graph = dv.read(events.assign(time=pd.to_datetime(events.time, unit="D")))
    cube = lay_out(graph, duration="3D")
    cube.save(tmp_path / "cube.dygetviz")
    for same in (lay_out(graph, duration="3D"), dv.load(tmp_path / "cube.dygetviz")):
        pd.testing.assert_frame_equal(same.to_frame(), cube.to_frame(), check_exact=True)
        assert same.parameters == cube.parameters
    assert cube.parameters["duration"] == pd.Timedelta(days=3)
    assert not lay_out(graph, duration="3D", seed=1).to_frame().equals(cube.to_frame())


def test_a_node_lives_from_its_first_event_to_the_end():
    cube = lay_out(intervals([*CHAIN, ("d", "e", 7, None), ("f", "f", 1, 2)]))
    starts = {"a": 0, "b": 0, "c": 2, "d": 5, "e": 7, "f": 1}
    assert lives(cube) == {node: (start, 10) for node, start in starts.items()}
    assert cube._intervals[:, -1].tolist() == [7, 10]
    assert "not drawn: 1 event" in repr(cube)
    assert cube.to_frame().columns.tolist() == ["node", "time", "x", "y"]


def test_instants_get_a_duration_that_the_repr_states():
    graph = dv.read(pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, 2], "time": [0, 2, 4]}))
    assert "an instant lasts 2;" in repr(lay_out(graph))
    assert lay_out(graph, duration=5)._intervals.T.tolist() == [[0, 9], [2, 7]]


def test_lifetimes_add_nodes_fill_gaps_and_cut_edges():
    given = table(("a", -2, 3), ("b", None, 20), ("alone", 1, 1), ("idle", None, None))
    with pytest.warns(dv.InputWarning, match="cut to them: 1, in rows 0"):
        cube = lay_out(intervals(CHAIN), given)
    assert lives(cube) == {
        **{"a": (-2, 3), "b": (0, 20), "c": (2, 20), "d": (5, 20)},
        **{"alone": (1, 1), "idle": (-2, 20)},
    }
    assert cube._intervals[:, 0].tolist() == [0, 3]
    with pytest.warns(dv.InputWarning, match="several rows for 'a'"):
        assert lives(lay_out(intervals(CHAIN), table(("a", 0, 4), ("a", 6, 8))))["a"] == (0, 8)
    assert lives(lay_out(intervals([(1, 2, 0, 4)]), table(("1", -1, 5))))[1] == (-1, 5)


def test_events_outside_the_period_read_are_left_out():
    cube = lay_out(intervals([*CHAIN, ("x", "y", -900, -899)], period=(0, None)))
    assert min(lives(cube).values()) == (0, 10)
    assert "1 event outside the graph's period" in repr(cube)


@pytest.mark.parametrize(
    "rows",
    [
        [("a", "b", 5, 5)],
        [("a", "b", 5, None)],
        [("a", "b", 0, 1), ("c", "d", 1e12, 1e12 + 1)],
        [("a", "b", 2**62, 2**62 + 5), ("b", "c", 2**62 + 1, 2**62 + 3)],
        [("a", "b", "spring", "autumn"), ("b", "c", "summer", None), ("a", "c", "autumn", None)],
        [(0, leaf, 0, 1) for leaf in range(1, 40)],
        [(2 * i, 2 * i + 1, i, i + 1) for i in range(40)],
    ],
)
def test_odd_histories_give_finite_ordered_lines(rows):
    cube = lay_out(intervals(rows))
    frame = cube.to_frame()
    assert np.isfinite(frame[["time", "x", "y"]].to_numpy(float)).all()
    assert frame.groupby("node").time.is_monotonic_increasing.all()
    assert cube.quality(3, progress=False).crowding == 0


def test_lives_may_be_tiny_beside_the_span():
    graph = intervals([("a", "b", 0, 1), ("c", "d", 1e12, 1e12 + 1)])
    given = table(("a", 0, 1), ("b", 0, 1))
    x, y = lay_out(graph, given).to_frame().groupby("node")[["x", "y"]].first().to_numpy().T
    assert np.hypot(x[::2] - x[1::2], y[::2] - y[1::2]) == pytest.approx([5, 5], abs=0.3)


def test_an_interval_that_ends_before_it_starts_is_named_by_its_row():
    with pytest.raises(
        dv.InputError, match=r"row 1 of lifetimes ends \(3\) before it starts \(8\)"
    ):
        lay_out(intervals(CHAIN), table(("a", 0, 9), ("b", 8, 3)))
    graph = intervals(CHAIN)
    with pytest.raises(dv.InputError, match=r"row 2 of graph\.events"):
        lay_out(replace(graph, _event_data=graph._event_data.assign(end=[4, 6, 1])))
    with pytest.raises(dv.InputError, match=r"(?s)[Rr]ow 3.*before it starts"):
        intervals([*CHAIN, ("a", "d", 8, 3)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lifetimes": {"a": (0, 1)}}, "columns node, start and end"),
        ({"lifetimes": table(("z", 0, 1))}, "none of the graph's nodes"),
        ({"lifetimes": table((None, 0, 1))}, "names no node"),
        ({"lifetimes": table(("a", pd.Timestamp(0), 1))}, "must hold numbers"),
        ({"duration": "1D"}, "duration must be a number"),
        ({"tau": 0}, "tau must be"),
        ({"stiffness": -1}, "stiffness must be"),
        ({"refine": "no"}, "refine="),
    ],
)
def test_bad_arguments_say_what_to_change(options, message):
    with pytest.raises(dv.InputError, match=message):
        lay_out(intervals(CHAIN), **options)


def test_bad_graphs_and_times_say_what_to_change():
    with pytest.raises(dv.InputError, match=r"dv\.read"):
        lay_out(random_events(0))
    with pytest.raises(dv.InputError, match="no edge"):
        lay_out(intervals([("a", "a", 0, 1)]))
    dated = intervals([("a", "b", "2020-01-01", "2020-02-01")])
    for duration in (3, "3", "soon", "-1D"):
        with pytest.raises(dv.InputError, match="length of time"):
            lay_out(dated, duration=duration)
    cube = lay_out(dated)
    for times in ([], [1, 2], 0, ["2020-01-05", None]):
        with pytest.raises(dv.InputError, match="times must"):
            cube.quality(times)
    assert np.isnan(cube.quality(["2019-01-01"], progress=False).stress_on)
