import io
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text
from stories import RARE, office_paths
from teams import HOSTILE, TIMES, hostile_teams, teams

import dygetviz_widget as dv
from dygetviz_widget.figures.marks import Arrows
from dygetviz_widget.figures.palette import MISSING, SEQUENTIAL
from dygetviz_widget.figures.trajectories import plot_trajectories as plot


def parts(figure, gid):
    return figure.findobj(lambda artist: artist.get_gid() == gid)


def shown_texts(figure):
    FigureCanvasAgg(figure).draw()
    return [text for text in figure.axes[0].texts if text.get_visible()]


def by_node(paths, time, dots, values):
    """What was drawn at each node's position."""
    table = paths.to_frame().query("time == @time")
    drawn = dict(zip(map(tuple, np.asarray(dots.get_offsets())), values, strict=True))
    assert len(drawn) == len(table)
    return pd.Series({row.node: drawn[row.x, row.y] for row in table.itertuples()})


def test_nodes_are_where_they_were_in_the_colour_that_the_legend_gives():
    paths = teams()
    figure = plot(paths, time=2002)
    (dots,), (anchors,), legend = (
        parts(figure, "nodes"),
        parts(figure, "anchors"),
        figure.axes[0].legend_,
    )
    key = zip(legend.legend_handles, legend.texts, strict=True)
    key = {to_hex(dot.get_color()): text.get_text() for dot, text in key}
    read = by_node(paths, 2002, dots, [key[to_hex(color)] for color in dots.get_facecolors()])
    assert read.to_dict() == paths.embeddings.graph.node_data.team.drop("n01").to_dict()
    assert sorted(anchors.get_offsets().tolist()) == sorted(paths.anchors.to_numpy().tolist())
    assert figure.axes[0].get_title() == "2002"


def test_numbers_get_a_colour_bar_and_sizes():
    paths = teams()
    figure = plot(paths, time=2001, color="age", size="age")
    (dots,), (bar,) = parts(figure, "nodes"), figure.axes[0].child_axes
    colors = by_node(paths, 2001, dots, map(to_hex, dots.get_facecolors()))
    assert (colors["n00"], colors["n59"]) == (SEQUENTIAL[0], SEQUENTIAL[-1])
    assert (bar.get_ylim(), bar.get_ylabel()) == ((0.5, 59.5), "age")
    assert (by_node(paths, 2001, dots, dots.get_sizes()).sort_index().diff().dropna() > 0).all()


@pytest.mark.parametrize("color", ["rbo", {"n05": "x"}, {"n05": 0.5}])
def test_nodes_with_no_value_are_grey(color):
    (dots,) = parts(plot(teams(), time=2003, color=color), "nodes")
    colors = by_node(teams(), 2003, dots, map(to_hex, dots.get_facecolors()))
    assert colors["n01"] == MISSING != colors["n05"]


def test_a_path_has_every_stop_and_is_dotted_over_an_absence():
    paths = teams()
    figure = plot(paths, {"n01": "red"}, time=False)
    stops = paths.to_array()[:, paths.nodes.get_loc("n01")]
    (line,), (absence,) = parts(figure, "path"), parts(figure, "absence")
    np.testing.assert_array_equal(line.get_xydata(), stops)
    np.testing.assert_array_equal(absence.get_xydata(), stops[[0, 2]])
    assert line.get_color() == "red"
    assert not parts(figure, "nodes")


def test_arrows_point_forwards_and_labels_say_when():
    paths = dv.project(teams().embeddings, "pca", align="paper", progress=False)
    figure = plot(paths, "n00")
    said = {text.get_text(): np.array(text.xy) for text in shown_texts(figure)}
    stops = paths.to_array()[:, paths.nodes.get_loc("n00")]
    for time, stop in zip(TIMES, stops, strict=True):
        (at,) = (at for text, at in said.items() if text[:4] <= str(time) <= text[-4:])
        assert np.linalg.norm(at - stop) < np.linalg.norm(stops[-1] - stops[0]) / 5
    np.testing.assert_allclose(said["n00"], stops[-1])
    start, end = figure.axes[0].transData.transform(stops[1:3])
    tips = [head.vertices[0] for head in figure.findobj(Arrows)[0].heads.get_paths()]
    ahead = min((tip - (start + end) / 2 for tip in tips), key=np.linalg.norm)
    np.testing.assert_allclose(ahead / np.hypot(*ahead), (end - start) / np.hypot(*end - start))


@pytest.mark.parametrize(("dims", "inches"), [(2, (7, 5)), (2, (4, 3)), (3, (7, 5))])
def test_labels_never_collide_at_whatever_size_the_figure_ends_up(dims, inches):
    paths = teams(dims=dims)
    figure = plot(paths, paths.nodes[::4])
    figure.set_size_inches(inches)
    boxes = [text.get_window_extent() for text in shown_texts(figure)]
    assert len(boxes) >= 8
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.axes[0].bbox.count_contains(box.corners()) == 4 for box in boxes)
    assert (figure.axes[0].name == "3d") == (dims == 3)


def test_names_stay_text_in_vector_files():
    figure = plot(hostile_teams(), HOSTILE, annotations={"$y$": (0, 0)}, stamps=0)
    figure.set_size_inches(14, 10)
    svg, pdf = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    figure.savefig(pdf, format="pdf")
    root = ElementTree.fromstring(svg.getvalue())
    written = [element.text for element in root.findall(".//{*}text")]
    written = [text for text in written if text != "Placed by" and not text.endswith(" ties")]
    in_legend = [HOSTILE[i] for i in (0, 1, 5, 6)]
    assert sorted(written) == sorted([*HOSTILE, *in_legend, "$y$", "2004"])
    assert pdf.getvalue().startswith(b"%PDF")


def test_draws_on_the_axes_it_is_given():
    figure = Figure(layout="constrained")
    panels = figure.subfigures().subplots(1, 2, sharex=True, sharey=True)
    for ax, time in zip(panels, ["2001", 2004], strict=True):
        assert plot(teams(dims=3), "n00", time=time, label={"n00": "Ann"}, ax=ax) is figure
    assert "Ann" in [text.get_text() for text in shown_texts(figure)]
    assert [ax.get_title() for ax in panels] == ["2001", "2004"]


def test_leaves_pyplot_and_its_settings_alone(tmp_path):
    script = """
import sys, matplotlib, dygetviz_widget as dv
from dygetviz_widget.figures.trajectories import plot_trajectories
paths, before = dv.load(sys.argv[1]), [*dict.items(matplotlib.rcParams)]
assert plot_trajectories(paths, "n00")._repr_png_()[0].startswith(b"\\x89PNG")
assert "image/png" in dv.explore(paths)._repr_mimebundle_()[0]
assert "matplotlib.pyplot" not in sys.modules and before == [*dict.items(matplotlib.rcParams)]
"""
    teams().save(tmp_path / "paths.dygetviz")
    subprocess.run([sys.executable, "-c", script, tmp_path / "paths.dygetviz"], check=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": 7}, "unknown snapshot"),
        ({"time": [2001, 2002]}, "one snapshot"),
        ({"highlight": ["nobody"]}, "unknown node"),
        ({"highlight": {"n00": "reddish"}}, "must be a colour"),
        ({"color": "teem"}, "Did you mean 'team'"),
        ({"size": "team"}, "needs numbers"),
        ({"label": "name"}, "label="),
        ({"annotations": ["here"]}, "must be a dict"),
        ({"annotations": {"here": (1, 2, 3)}}, "2 coordinates"),
        ({"stamps": -1}, "stamps"),
        ({"ax": Figure()}, "one matplotlib Axes"),
        ({"ax": Figure().add_subplot(projection="3d")}, "dims=3"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(dv.InputError, match=message):
        plot(teams(), **options)


def test_paths_that_end_together_all_keep_their_names():
    team = [f"n{i:02}" for i in range(2, 26, 3)]
    assert {text.get_text() for text in shown_texts(plot(teams(), team))} >= set(team)


def test_a_dot_on_one_tie_is_hollow_and_people_go_by_their_names():
    whole = office_paths()
    some = dv.project(whole.embeddings, "pca", nodes=[RARE, 9, 3], progress=False)
    longer = whole.add(np.nan_to_num(whole.embeddings.to_array()[-1], nan=0.1), progress=False)
    for paths in (whole, some, longer):
        figure = plot(paths, 9, time=2001)
        (dots,) = parts(figure, "nodes")
        (hollow,) = dots.get_offsets()[dots.get_facecolors()[:, 3] == 0]
        np.testing.assert_allclose(hollow, paths.to_array()[0, paths.nodes.get_loc(RARE)])
        said = {text.get_text() for text in figure.findobj(Text)}
        assert {"Person 9", "1 or 2 ties"} <= said
    (dots,) = parts(plot(longer, time=2013), "nodes")
    assert dots.get_facecolors()[:, 3].all()
