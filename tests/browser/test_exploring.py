"""Selecting, searching and reading, with real mouse and key events."""

import numpy as np
import oracles
import pandas as pd
import pytest
from browsing import NO_TEXT, SPY_ON_TEXT
from playwright.sync_api import expect
from staging import COLOR, MEMBERS, staged

import dygetviz_widget as dv

WEST, EAST = (0.01, 0.5, 0.35, 0.99), (0.65, 0.5, 0.99, 0.99)


@pytest.fixture(scope="module")
def paths():
    return staged()


@pytest.fixture
def widget(show, paths):
    return show(dv.explore(paths, size=False), NO_TEXT)


def spot(widget, group):
    return widget.middle(COLOR[group])


def press(widget, name):
    widget.root.get_by_role("button", name=name, exact=True).click()


def changed_by(widget, label, setting):
    """Which pixels change, focus ring aside, when a control under Layers is set."""
    before = widget.pixels()
    widget.root.get_by_text("Layers", exact=True).click()
    setting(widget.root.get_by_label(label, exact=True))
    widget.root.get_by_text("Layers", exact=True).click()
    return np.abs(widget.pixels() - before).max(axis=2)[3:-3, 3:-3] > 8


def test_a_lasso_replaces_adds_and_subtracts(widget):
    widget.lasso(*WEST)
    expect(widget.count).to_have_text("17 nodes selected")
    widget.lasso(*EAST, keys=["Control"])
    expect(widget.count).to_have_text("33 nodes selected")
    widget.lasso(*WEST, keys=["Alt"])
    expect(widget.count).to_have_text("16 nodes selected")
    expect(widget.root.locator(".dygetviz-status")).to_contain_text("Median and middle half")
    widget.page.keyboard.press("Escape")
    expect(widget.count).to_have_text("Selection")


def test_a_lasso_lists_its_members_and_what_sets_them_apart(widget, paths):
    widget.lasso(*WEST)
    members, apart, partners, findings = (
        widget.root.get_by_role("region", name=name)
        for name in ("Members", "What sets them apart", "Main partners", "In the findings")
    )
    members.get_by_role("button", name="5 more").click()
    chosen = ["walker", *MEMBERS["west"]]
    assert sorted(members.get_by_role("button").all_inner_texts()) == chosen
    expect(apart).to_contain_text("group: west 94% here, 0% of the rest")
    expect(apart).to_contain_text("age: higher")
    ends = paths.embeddings.graph.events[["source", "target"]].isin(chosen).sum(axis=1)
    expect(partners).to_contain_text(f"{ends[ends == 2].sum() / ends.sum():.0%} of their weight")
    expect(partners).to_contain_text("Outside: east00 (2)")
    findings.get_by_role("button", name="walker moved").click()
    expect(widget.count).to_have_text("walker")


def test_a_box_takes_who_is_there_now_or_whoever_passes_through(widget):
    press(widget, "Box")
    widget.drag(EAST[:2], EAST[2:])
    expect(widget.count).to_have_text("16 nodes selected")
    press(widget, "Brush every path that ever passes through")
    widget.drag((0.45, 0.6), (0.55, 0.95))
    expect(widget.count).to_have_text("walker")


def test_a_straight_shift_drag_is_a_box(widget):
    widget.drag(WEST[:2], WEST[2:], keys=["Shift"])
    expect(widget.count).to_have_text("17 nodes selected")


def test_hover_describes_a_node_and_a_click_lists_its_neighbours(widget, paths):
    at = spot(widget, "x-walker")
    widget.page.mouse.move(*widget.at(*at))
    expect(widget.root.get_by_role("tooltip")).to_contain_text("walkergroupx-walkerage")
    widget.click(*at)
    vectors, walker = paths.embeddings.to_array(), paths.nodes.get_loc("walker")
    before, now = (paths.nodes[oracles.ranking(vectors[t], walker)[:10]] for t in (1, 2))
    march = widget.root.get_by_role("group", name="2021-03")
    expect(march.locator("[data-change=arrived]")).to_have_text([f"{node}+" for node in now])
    expect(march.locator("[data-change=left]")).to_have_text([f"{node}−" for node in before])  # noqa: RUF001
    expect(widget.root.get_by_label("Nearest neighbours")).to_contain_text("not contacts")
    expect(march.locator("small")).to_contain_text("of 10 on screen")
    widget.click(0.03, 0.05)
    expect(march).to_be_hidden()


def test_the_charts_show_the_scores_of_the_selection(widget, paths):
    widget.click(*spot(widget, "x-walker"))
    vectors, walker = paths.embeddings.to_array(), [paths.nodes.get_loc("walker")]
    for i, score in enumerate([oracles.jaccard, oracles.rbo]):
        chart = widget.root.locator(".dygetviz-chart canvas").nth(i)
        assert len(widget.where(COLOR["x-walker"], chart, within=60)) > 50
        widget.page.mouse.move(*widget.at(0.99, 0.5, chart))
        shown = widget.root.get_by_role("tooltip").locator("span").last.inner_text()
        assert float(shown) == pytest.approx(score(vectors, nodes=walker)[0, -1], abs=1e-3)


def test_stored_scores_are_not_shown_for_another_n(widget):
    widget.lasso(*WEST)
    widget.root.get_by_label("n", exact=True).fill("3")
    widget.page.keyboard.press("Enter")
    expect(widget.root.locator(".dygetviz-status")).to_contain_text("need a running kernel")


def test_search_finds_by_part_of_a_name_from_the_keyboard(widget):
    widget.root.focus()
    widget.page.keyboard.press("/")
    widget.page.keyboard.type("ST1")
    expect(widget.root.get_by_role("listbox").get_by_role("option")).to_have_count(8)
    widget.page.keyboard.press("ArrowDown")
    widget.page.keyboard.press("Enter")
    expect(widget.count).to_have_text("east11")
    widget.page.keyboard.press(" ")
    expect(widget.root.get_by_role("button", name="Pause")).to_be_visible()


def test_the_legend_filters_and_selects(widget):
    press(widget, "Show or hide west")
    assert not len(widget.where(COLOR["west"]))
    widget.lasso(*WEST)
    expect(widget.count).to_have_text("walker")
    press(widget, "north")
    expect(widget.count).to_have_text("16 nodes selected")


def test_colour_and_size_follow_attributes_and_metrics(widget):
    plain = len(widget.where(COLOR["west"]))
    widget.root.get_by_label("Size", exact=True).select_option("age")
    assert len(widget.where(COLOR["west"])) > 2 * plain > 2 * len(widget.where(COLOR["east"])) / 1.5
    widget.root.get_by_label("Colour", exact=True).select_option("degree")
    expect(widget.root.get_by_role("group", name="Legend")).to_contain_text("degree: 0")
    assert not len(widget.where(COLOR["west"]))


def test_a_colour_can_change_over_time(show, paths):
    moods = pd.DataFrame("calm", paths.nodes, paths.times)
    moods.iloc[:, 2:] = "cross"
    widget = show(dv.explore(paths, color=moods))
    calm, cross = COLOR["east"], COLOR["north"]
    assert len(widget.where(calm)) > 500
    assert not len(widget.where(cross))
    widget.root.press("End")
    assert len(widget.where(cross)) > 500
    assert not len(widget.where(calm))


@pytest.mark.parametrize(("color", "drawn"), [(None, "x-walker"), (False, "north")])
def test_a_highlighted_path_is_whole_and_takes_no_other_groups_colour(show, paths, color, drawn):
    widget = show(dv.explore(paths, color=color, highlight="walker"), before=SPY_ON_TEXT)
    xs = widget.where(COLOR[drawn], within=8)[:, 0]
    assert np.histogram(xs, bins=10, range=(0.25, 0.75))[0].all()
    assert {"walker", "2021-01 to 2021-02", "2021-03 to 2021-04"} <= set(widget.texts())


def test_all_are_named_where_they_fit_and_otherwise_the_busiest(show, paths):
    explorer = dv.explore(paths, annotations={"the middle": (0, 0)})
    widget = show(explorer, before=SPY_ON_TEXT)
    present = set(paths.nodes) - {"late"}
    assert {"the middle", "east", "north", "west", *present} <= set(widget.texts())

    widget.page.set_viewport_size({"width": 660, "height": 520})
    ends = paths.embeddings.graph.events[["source", "target"]].stack().value_counts()
    expect(widget.plot).to_have_js_property("width", 408)
    few = widget.texts().keys() & present
    assert {ends.index[0]} < few < present
    widget.page.mouse.move(*widget.at(*spot(widget, "west")))
    widget.page.keyboard.down("Control")
    widget.page.mouse.wheel(0, -400)
    boxes = widget.texts()
    assert sum(text.startswith("west") for text in boxes) > 2 * sum(
        text.startswith("west") for text in few
    )
    for a, b in [(a, b) for a in boxes.values() for b in boxes.values() if a is not b]:
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.parametrize("mode", ["current time", "selection's paths"])
def test_density_shades_where_nodes_are(widget, mode):
    widget.lasso(*WEST)
    changed = changed_by(widget, "Density", lambda field: field.select_option(mode))
    height, width = changed.shape
    assert changed[height // 2 :, : width // 3].mean() > 0.1
    north = changed[: height // 2, width // 3 : 2 * width // 3].mean()
    assert north > 0.1 if mode == "current time" else north == 0


def test_edges_join_the_selection_to_its_partners_of_the_moment(widget):
    widget.click(*spot(widget, "x-walker"))
    changed = changed_by(widget, "Edges of the selection", lambda field: field.check())
    assert changed.sum() > 100
    assert not changed[:, changed.shape[1] // 3 :].any()


def test_one_node_shows_its_real_partners_with_direction_and_sign(show):
    rows = [("ann", "bo", 1, 3), ("bo", "ann", 1, 5), ("ann", "cy", 1, -8), ("ann", "di", 2, 2.5)]
    rows += [("bo", "cy", 2, 1), ("di", "cy", 1, 1), ("ann", "bo", 2, 1)]
    with pytest.warns(dv.InputWarning, match="negative"):
        graph = dv.read(
            pd.DataFrame(rows, columns=["source", "target", "time", "weight"]), directed=True
        )
    explorer = dv.explore(graph, progress=False)
    explorer.selection = "ann"
    widget = show(explorer, viewport={"width": 1366, "height": 768})
    panel = widget.root.get_by_role("region", name="Real partners")
    listed, none = panel.get_by_role("listitem"), "\N{EN DASH}"
    expect(listed).to_have_text(["to cy-8", "from bo5", "to bo3", f"to di{none}"])
    expect(panel).to_contain_text("2 partners at time 1, 3 in all")
    expect(panel).to_be_in_viewport(ratio=1)
    widget.page.mouse.move(*widget.at(0.75, 0.5, listed.last.locator("svg")))
    expect(widget.root.get_by_role("tooltip")).to_have_text("to ditime 22.5")

    def pink():
        red, green, blue = np.moveaxis(widget.pixels(), 2, 0)
        return ((red > blue + 20) & (blue > green + 20)).sum()

    assert pink() == 0
    panel.get_by_label("Draw ties").check()
    assert pink() > 50
    widget.root.press("End")
    expect(listed).to_have_text(["to di2.5", "to bo1", f"to cy{none}", f"from bo{none}"])
    assert pink() == 0
    panel.get_by_role("button", name="to di").click()
    expect(widget.count).to_have_text("di")


@pytest.mark.parametrize("width", [400, 1100])
def test_a_call_of_one_line_says_what_it_inferred_and_chose(show, width):
    edges = pd.DataFrame({"From": list("abc"), "To": list("bca"), "when": 1_600_000_000})
    widget = show(dv.explore(edges, time="when"), viewport={"width": width, "height": 900})
    widget.root.get_by_text("About", exact=True).click()
    about = widget.root.locator(".dygetviz-about")
    for said in ("source='From'", "Unix seconds", 'chose "steady"', "anchors"):
        expect(about).to_contain_text(said)
    expect(about).to_be_in_viewport(ratio=1)
