import numpy as np
import pandas as pd
import pytest
from browsing import SPY_ON_TEXT, Widget
from hosts import eventually
from playwright.sync_api import expect
from stories import office

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL

BLUE, ORANGE, GREEN = CATEGORICAL[:3]


def grouped(spans):
    """Groups that are rings of nodes, from a list of (first, end) for each snapshot."""
    rows = [
        (time, node, first + (node + 1 - first) % (end - first), f"{first}-{end}")
        for time, groups in enumerate(spans)
        for first, end in groups
        for node in range(first, end)
    ]
    table = pd.DataFrame(rows, columns=["time", "node", "target", "group"])
    events = table.rename(columns={"node": "source"}).drop(columns="group")
    teams = pd.DataFrame({"team": list("a" * 12 + "b" * 8 + "c" * 6)})[: table["node"].max() + 1]
    return dv.chronoblox(dv.read(events, every=1, nodes=teams), table, progress=False)


@pytest.fixture(scope="module")
def result():
    """Team b splits at time 1, and team c is born at time 2."""
    later = [(0, 12), (12, 16), (16, 20)]
    return grouped([[(0, 12), (12, 20)], later, [*later, (20, 26)]])


def parts(widget):
    view = widget.view("chronoblox")
    return view.locator("canvas").first, view.locator("canvas").last, view.get_by_role("status")


def click_on(widget, color, canvas):
    found = widget.where(color, canvas)
    widget.click(*found[len(found) // 2], canvas=canvas)


def test_circles_are_sized_by_members_and_follow_the_arrow_keys(show, result):
    widget = show(dv.explore(result), SPY_ON_TEXT)
    plot, alluvial, status = parts(widget)
    assert {"2", "10 members", "0-12", "12-20"} == set(widget.texts())
    widget.root.get_by_text("Layers").click()
    widget.root.get_by_label("Labels").uncheck()
    widget.page.keyboard.press("Escape")
    blue, orange, green = (len(widget.where(color, plot)) for color in (BLUE, ORANGE, GREEN))
    assert (blue / orange, green) == (pytest.approx(12 / 8, rel=0.1), 0)
    assert widget.where(GREEN, alluvial)[:, 0].min() > 2 / 3
    plot.press("ArrowRight")
    expect(status).to_have_text("3 groups")
    plot.press("ArrowRight")
    assert len(widget.where(GREEN, plot)) / blue == pytest.approx(6 / 12, rel=0.15)


def test_clicks_and_keys_select_members_and_show_the_lineage(show, result):
    widget = show(dv.explore(result))
    plot, alluvial, status = parts(widget)
    click_on(widget, ORANGE, plot)
    expect(status).to_have_text("12-20: 8 members, in a lineage of 5 groups")
    assert not len(widget.where(BLUE, alluvial))
    plot.press("Escape")
    click_on(widget, GREEN, alluvial)
    expect(widget.time).to_have_text("2")
    expect(status).to_have_text("20-26: 6 members, in a lineage of 1 group")
    plot.press("Escape")
    for label in result.groups.query("time == 2").sort_values("order")["label"]:
        plot.press("ArrowDown")
        expect(status).to_contain_text(f"{label}:")
    widget.lasso(0.01, 0.01, 0.99, 0.9, canvas=plot)
    expect(status).to_contain_text("The selection is in")


def test_a_selection_from_elsewhere_lights_its_share_of_each_group(show, result):
    explorer = dv.explore(result)
    everyone = show(explorer).where(BLUE)
    explorer.selection = [0, 1, 2]
    widget = show(explorer)
    expect(parts(widget)[2]).to_have_text("The selection is in 1 of 2 groups")
    assert len(widget.where(BLUE)) / len(everyone) == pytest.approx(1 / 4, abs=0.07)
    assert not len(widget.where(ORANGE))


def test_events_are_marked_on_the_timeline_and_listed(show, result):
    widget = show(dv.explore(result))
    widget.page.mouse.move(*widget.at(0.3, 0.5, widget.root.get_by_label("Time", exact=True)))
    expect(widget.root.get_by_role("tooltip")).to_contain_text("1 split, 8 members")
    widget.root.press("End")
    widget.root.get_by_text("Events", exact=True).click()
    widget.root.get_by_role("button", name="birth: 20-26, 6 members").click()
    expect(parts(widget)[2]).to_contain_text("20-26: 6 members")


def test_every_layer_changes_the_picture(show):
    moving = grouped([[(0, 12), (12, 20)], [(0, 11), (11, 20)], [(0, 8), (8, 20), (20, 26)]])
    graph = dv.read(moving.graph.events.assign(target=0), nodes=moving.graph.node_data)
    widget = show(dv.explore(dv.chronoblox(graph, moving.to_frame(), progress=False)))
    view = widget.view("chronoblox")

    def picture():
        widget.settle()
        return view.locator("canvas").evaluate_all("all => all.map(c => c.toDataURL()).join()")

    view.get_by_text("Layers").click()
    boxes, before = view.get_by_role("checkbox").all(), picture()
    assert len(boxes) == 9
    for box in boxes:
        box.click()
        assert picture() != before
        box.click()
        assert picture() == before


def test_a_long_series_turns_pages(show):
    widget = show(dv.explore(grouped([[(0, 12)]] * 150 + [[(0, 12), (12, 20)]] * 2)))
    plot, alluvial, _ = parts(widget)
    assert not len(widget.where(ORANGE, alluvial))
    plot.press("End")
    assert widget.where(ORANGE, alluvial)[:, 0].min() > 0.9


def test_computed_groups_go_by_a_shared_attribute_or_their_busiest_members(show):
    graph = office()
    groups = dv.chronoblox(graph, progress=False)
    widget = show(
        dv.explore(groups, color=pd.Series(graph.nodes % 6 == 0, graph.nodes)), SPY_ON_TEXT
    )
    assert {"True", "False"} < set(widget.texts())
    widget.root.get_by_label("Colour", exact=True).select_option("none")
    assert sum(text.count("Person") == 2 for text in widget.texts()) == 6


def test_one_group_in_one_snapshot(show):
    widget = show(dv.explore(grouped([[(0, 20)]])))
    for canvas in parts(widget)[:2]:
        assert np.abs(widget.where(BLUE, canvas).mean(axis=0)[0] - 0.5) < 0.02
    expect(widget.root.get_by_role("alert")).to_be_hidden()


def test_a_click_reaches_the_other_views_and_python(lab, result):
    result.save(lab.folder / "groups.dygetviz")
    lab.open(
        "import dygetviz_widget as dv\nblocks = dv.load('groups.dygetviz')\n"
        "w = dv.explore(dv.embed(blocks.graph, 'spectral'), blocks, height=300)\nw"
    )
    widget = Widget(lab.page)
    plot, _, status = parts(widget)
    click_on(widget, ORANGE, plot)
    expect(widget.count).to_contain_text("8")
    expect(widget.root.locator(".dygetviz-side")).to_contain_text("Jaccard")
    assert eventually(lambda: lab.value("w.selection")) == list(range(12, 20))
    expect(status).to_contain_text("in a lineage of 5 groups")
    lab.run("w.selection = [0, 19]")
    expect(status).to_have_text("The selection is in 2 of 2 groups")


def test_nodes_with_equal_metadata_do_not_hide_one_another(show, result):
    widget = show(dv.explore(dv.chronoblox(result.graph, "nodes", metadata="team", progress=False)))
    widget.root.get_by_text("Layers").click()
    widget.root.get_by_label("Labels").uncheck()
    widget.page.keyboard.press("Escape")
    assert len(widget.where(BLUE)) / len(widget.where(ORANGE)) == pytest.approx(12 / 8, rel=0.15)
