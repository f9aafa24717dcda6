import networkx as nx
import numpy as np
import pytest
from browsing import Widget
from histories import block_states, history
from playwright.sync_api import expect

import dygetviz_widget as dv


class Matrix:
    """A pixel view, addressed by the places of its columns among `slots`."""

    def __init__(self, widget, name, index=0):
        self.widget, self.view = widget, widget.view(name).nth(index)
        self.canvas = self.view.locator("canvas").first
        self.status = self.view.get_by_role("status")
        self.tooltip = widget.root.get_by_role("tooltip")
        # The margin on the left holds glyphs in the motif view, and only numbers elsewhere.
        self.left = 96 if name == "motifs" else 32

    def point(self, slot, slots, y=0.5):
        width = self.canvas.bounding_box()["width"]
        return (self.left + (slot + 0.5) / slots * (width - self.left - 10)) / width, y

    def hover(self, slot, slots, y=0.5):
        self.widget.settle()
        self.widget.page.mouse.move(*self.widget.at(*self.point(slot, slots, y), self.canvas))
        return self.tooltip.locator("strong").text_content()

    def click(self, slot, slots, keys=(), y=0.5):
        self.widget.click(*self.point(slot, slots, y), keys=keys, canvas=self.canvas)

    def choose(self, label, option):
        self.view.get_by_label(label, exact=True).select_option(option)
        self.widget.settle()


@pytest.fixture(scope="module")
def states():
    return block_states(24, 40, blocks=[1, 4], inside=0.3)


def test_motif_columns_sort_and_move_every_view(show, states):
    graph, _ = states
    census = dv.motifs(graph, 20, progress=False)
    widget = show(dv.explore(census, progress=False))
    matrix, network = Matrix(widget, "motifs"), widget.view("network")
    assert matrix.hover(7, 24, y=0.1) == "7"
    expect(matrix.tooltip).to_contain_text(f"count{census.counts['3-path'][7]:,}")
    matrix.click(7, 24)
    expect(widget.time).to_have_text("7")
    matrix.click(20, 24, keys=["Shift"])
    expect(network).to_contain_text("time 7 and time 20:")
    widget.page.keyboard.press("Home")
    expect(network).not_to_contain_text("time 7 and time 20:")
    widget.drag(matrix.point(2, 24), matrix.point(5, 24), keys=["Shift"])
    expect(network).to_contain_text("4 periods")

    matrix.choose("Columns", "edges")
    edges = graph.edges().groupby("time").size().sort_values(ascending=False, kind="stable")
    assert [matrix.hover(slot, 24) for slot in (0, 23)] == [str(t) for t in edges.index[[0, 23]]]
    matrix.click(0, 24)
    widget.page.keyboard.press("ArrowRight")
    expect(widget.time).to_have_text(str(edges.index[1]))
    matrix.choose("Columns", "similarity")
    alike = (census.profile @ census.profile.loc[edges.index[1]]).sort_values(ascending=False)
    assert [matrix.hover(slot, 24) for slot in (0, 1, 23)] == [
        str(t) for t in alike.index[[0, 1, 23]]
    ]
    matrix.choose("Rows", "variance")
    matrix.hover(3, 24, y=0.1)
    expect(matrix.tooltip.locator("span").first).to_have_text(census.profile.var().idxmax())


def test_commoner_is_blue_and_rarer_is_red(show):
    graph = history([nx.watts_strogatz_graph(60, 6, 0.1, 0)] * 2)
    census = dv.motifs(graph, 20, motifs=["triangle", "3-path"], progress=False)
    pixels = show(dv.explore(census, views="motifs"), device_scale_factor=2).pixels()
    top, bottom = (pixels[int(y * len(pixels)), 1500] for y in (0.25, 0.7))
    assert top[2] - top[0] > 60
    assert bottom[0] - bottom[2] > 20


def test_stored_clusters_fold_in_a_saved_page(show, states):
    result = dv.dg2pix(states[0], "fgsd", progress=False)
    widget = show(dv.explore(result, views="dg2pix"))
    matrix = Matrix(widget, "dg2pix")
    matrix.choose("Columns", "clusters")
    expect(matrix.status).to_have_text("24 intervals, 2 well-separated clusters")
    members = [str(time) for time in np.flatnonzero(result.clusters() == 0)]
    folded = [*members[:3], "Cluster 0: 12 intervals", *members[-3:]]
    assert [matrix.hover(slot, 14) for slot in range(7)] == folded
    matrix.click(3, 14)
    assert matrix.hover(3, 19) == members[3]
    matrix.view.get_by_text("Clustering", exact=True).click()
    field = matrix.view.get_by_label("eps_time")
    field.fill("3")
    field.press("Enter")
    expect(matrix.status).to_contain_text("needs a running kernel (stored: smallest 5, eps_time 0")


def test_one_interval_drills_down_and_the_context_bar_filters(show, states):
    widget = show(dv.explore(dv.dg2pix(states[0], "fgsd", progress=False), progress=False))
    matrix = Matrix(widget, "dg2pix")
    matrix.choose("Level", "8 snapshots")
    matrix.click(1, 3)
    expect(widget.view("network")).to_contain_text("8 to 15:")
    matrix.view.get_by_label("Drill down").click()
    assert [matrix.hover(slot, 4) for slot in range(4)] == [
        "0 to 7",
        "8 to 11",
        "12 to 15",
        "16 to 23",
    ]
    matrix.click(0, 4)
    widget.page.keyboard.press("ArrowUp")
    assert [matrix.hover(slot, 2) for slot in range(2)] == ["0 to 15", "16 to 23"]

    matrix.choose("Level", "snapshot")
    bar = matrix.view.locator("canvas").last
    widget.drag(matrix.point(4, 24), matrix.point(9, 24), canvas=bar)
    expect(matrix.status).to_have_text("6 intervals")
    assert matrix.hover(0, 6) == "4"
    matrix.view.get_by_text("All of time").click()
    widget.click(*matrix.point(17, 24), canvas=bar)
    expect(widget.time).to_have_text("17")


def test_brushed_nodes_show_in_the_other_graphlet_view(show):
    graph = history([nx.barabasi_albert_graph(20, 2, seed) for seed in range(3)])
    tables = dv.graphlets(graph, 1), dv.graphlets(graph, 2)
    widget = show(dv.explore(*tables, views="graphlets"), color_scheme="dark")
    first, second = Matrix(widget, "graphlets"), Matrix(widget, "graphlets", 1)
    expect(widget.time).to_have_text("1")
    ranks = nx.pagerank(nx.barabasi_albert_graph(20, 2, 1))
    assert first.hover(0, 20) == str(max(ranks, key=ranks.get))
    first.choose("Columns", "node order")
    second.choose("Columns", "node order")
    assert not len(widget.where("#6cb2f7", second.canvas))
    widget.drag(first.point(5, 20), first.point(9, 20), keys=["Shift"])
    marked = widget.where("#6cb2f7", second.canvas)[:, 0]
    edges = [second.point(slot, 20)[0] for slot in (4.5, 9.5)]
    np.testing.assert_allclose([marked.min(), marked.max()], edges, atol=0.01)
    second.click(3, 20)
    expect(widget.time).to_have_text("2")


def test_8000_snapshots_can_be_browsed(show):
    rng = np.random.default_rng(0)
    graph = history(rng.integers(8, size=(8000, 7, 2)), directed=True)
    census = dv.motifs(graph, 10, progress=False)
    states = dv.dg2pix(graph, dim=8, epochs=3, progress=False)
    widget = show(
        dv.explore(census, states, views=["motifs", "dg2pix"]),
        viewport={"width": 2400, "height": 640},
    )
    motifs, pixels = Matrix(widget, "motifs"), Matrix(widget, "dg2pix")
    expect(pixels.status).to_have_text("1,000 intervals")
    pixels.choose("Level", "snapshot")
    pixels.click(6000, 8000)
    for _ in range(8):
        widget.page.mouse.wheel(0, -400)
    widget.settle()
    before = [int(pixels.hover(slot, 6)) for slot in (1, 2)]
    assert before[1] - before[0] == 1
    assert abs(before[0] - 6000) < 15
    widget.drag(pixels.point(4, 6), pixels.point(1, 6), canvas=pixels.canvas)
    pixels.click(1, 6)
    expect(widget.time).to_have_text(str(before[0] + 3))
    motifs.choose("Columns", "clusters")
    expect(motifs.status).to_have_text(f"8,000 snapshots, {census.clusters().max() + 1} clusters")


def test_a_kernel_clusters_anew_and_counts_the_current_snapshot(lab):
    lab.open(
        "import dygetviz_widget as dv\n"
        "dv.explore(dv.datasets.load('demo'), views=['graphlets', 'motifs'], progress=False)"
    )
    widget = Widget(lab.page)
    graphlets, motifs = Matrix(widget, "graphlets"), Matrix(widget, "motifs")
    graph = dv.datasets.load("demo")
    motifs.click(11, 12)
    count = len(dv.graphlets(graph, graph.times[11]))
    assert count != len(dv.graphlets(graph, graph.times[0]))
    expect(graphlets.status).to_contain_text(f"{count} nodes", timeout=60_000)
    motifs.choose("Columns", "clusters")
    motifs.view.get_by_text("Clustering", exact=True).click()
    field = motifs.view.get_by_label("Smallest cluster")
    field.fill("2")
    field.press("Enter")
    found = dv.motifs(graph, progress=False).clusters(min_cluster_size=2).max() + 1
    expect(motifs.status).to_have_text(f"12 snapshots, {found} clusters", timeout=60_000)
