"""A saved page on a projector: the layout, the tour and the guide."""

import numpy as np
import pandas as pd
import pytest
from browsing import SPY_ON_TEXT
from playwright.sync_api import expect
from staging import staged
from stories import office_changes, office_paths

import dygetviz_widget as dv

SCROLLS = """() => [document.documentElement, document.querySelector(".dygetviz")].some(
    (e) => e.scrollHeight > e.clientHeight || e.scrollWidth > e.clientWidth)"""
SPY_ON_POSTERS = """
window.posted = [];
const write = CanvasRenderingContext2D.prototype.fillText;
CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    if (!this.canvas.isConnected && !posted.includes(text)) posted.push(text);
    write.call(this, text, ...place);
};
"""


def font_size(element):
    return element.evaluate("element => parseFloat(getComputedStyle(element).fontSize)")


def test_a_page_fills_any_window_and_further_views_are_tabs(show):
    views = ["trajectories", "network", "spacetime"]
    explorer = dv.explore(staged(), views=views, title="Three <i>rings</i>", progress=False)
    explorer.selection = "walker"
    widget = show(explorer, viewport={"width": 1366, "height": 768})
    page, root = widget.page, widget.root
    expect(root.get_by_role("heading")).to_have_text("Three <i>rings</i>")
    assert page.title() == "Three <i>rings</i>"
    assert root.bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    assert not page.evaluate(SCROLLS)
    partners = root.get_by_role("region", name="Real partners")
    for part in (widget.view("trajectories"), widget.view("network"), partners):
        expect(part).to_be_in_viewport(ratio=0.99)
    root.get_by_role("tab", name="Space-time cube").click()
    expect(widget.view("network")).to_be_hidden()
    assert widget.pixels(widget.view("spacetime").locator("canvas").first).std() > 5

    small = font_size(root)
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.wait_for_function("document.querySelector('.dygetviz-plot').clientHeight > 600")
    assert font_size(widget.time) > 2 * font_size(root) > 2.7 * small > 2.7 * 12
    widget.lasso(0.01, 0.5, 0.35, 0.99)
    expect(widget.count).to_have_text("17 nodes selected")

    page.set_viewport_size({"width": 700, "height": 768})
    root.get_by_role("tab", name="Trajectories").click()
    plot, play = widget.plot.bounding_box(), root.get_by_role("button", name="Play").bounding_box()
    assert 0 < play["y"] - plot["y"] - plot["height"] < 30
    assert not page.evaluate(SCROLLS)


def test_the_tour_steps_through_the_findings_and_brings_them_into_view(show):
    widget = show(dv.explore(office_paths(), office_changes()), SPY_ON_TEXT)
    keys, tour = widget.page.keyboard, widget.root.get_by_role("region", name="Tour")
    widget.drag((0.02, 0.5), (0.98, 0.5))
    widget.drag((0.02, 0.5), (0.98, 0.5))
    assert not any(text.startswith("Person") for text in widget.texts())
    widget.root.get_by_role("button", name="Tour").click()
    expect(tour).to_contain_text("Person 0 moved in 2004")
    assert "Person 0" in widget.texts()
    for key, said, time in [
        ("ArrowRight", "Person 1 fell silent in 2006.2 of 4", "2006"),
        ("End", "Many left with Person 44 of 4", "2009"),
        ("ArrowRight", "4 of 4", "2009"),
        ("ArrowLeft", "Person 2 handed over", "2007"),
    ]:
        keys.press(key)
        expect(tour).to_contain_text(said)
        expect(widget.time).to_have_text(time)
    expect(widget.count).to_have_text("2 nodes selected")
    keys.press("Escape")
    expect(tour).to_be_hidden()
    keys.press("ArrowRight")
    expect(widget.time).to_have_text("2008")

    widget.root.get_by_text("How to read this").click()
    terms = widget.root.locator(".dygetviz-guide strong").all_inner_texts()
    assert {"Point", "Grey anchor", "Trail", "Bar", "Jaccard", "RBO", "Colour"} <= set(terms)
    expect(widget.root.get_by_role("group", name="Legend")).to_contain_text("Computed communities")


def test_own_steps_are_kept_in_the_page_and_its_video(show):
    steps = [("2021-03", ["walker", "late"], "<b>Two</b> change."), ("2021-01", [], "Calm.")]
    explorer = dv.explore(staged(), tour=steps, title="Rings")
    widget = show(explorer, SPY_ON_POSTERS, viewport={"width": 800, "height": 500})
    widget.page.keyboard.press("t")
    expect(widget.root.get_by_role("region", name="Tour")).to_contain_text("<b>Two</b> change.")
    expect(widget.count).to_have_text("2 nodes selected")
    expect(widget.time).to_have_text("2021-03")
    widget.root.get_by_role("button", name="End the tour").click()
    widget.root.get_by_label("Speed").select_option(index=5)
    widget.root.get_by_text("Download", exact=True).click()
    with widget.page.expect_download() as download:
        widget.root.get_by_role("button", name="Video").click()
    assert download.value.path().stat().st_size > 5000
    story = ["Rings", "2021-03", "<b>Two</b> change.", "Calm."]
    assert [text for text in widget.page.evaluate("posted") if text in story] == story
    expect(widget.root.get_by_role("region", name="Tour")).to_be_hidden()


@pytest.mark.parametrize("unit", [None, "s"])
def test_seconds_from_zero_read_as_days_and_the_night_is_marked(show, unit):
    hours = np.r_[9:12, 33:36].repeat(3)
    edges = pd.DataFrame({"source": list("abc") * 6, "target": list("bca") * 6, "t": hours * 3600})
    explorer = dv.explore(edges, unit=unit, views="network", progress=False)
    explorer.go_to("day 2, 09:00")
    widget = show(explorer)
    expect(widget.time).to_have_text("day 2, 09:00")
    cut = widget.root.get_by_role("img", name="21 hours skipped before day 2, 09:00")
    np.testing.assert_allclose(
        widget.at(0.5, 0, cut)[0], widget.at(0.5, 0, widget.root.get_by_role("slider"))[0], atol=2
    )
