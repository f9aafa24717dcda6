"""Reading and choosing findings in a saved page, with real mouse and key events."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from browsing import NO_WEBGL, SPY_ON_TEXT
from playwright.sync_api import expect
from staging import COLOR, staged
from stories import MOVER, office, office_changes, office_paths, weights_with
from words import word_paths, words

import dygetviz_widget as dv


def finding(widget, text):
    return widget.root.locator(".dygetviz-finding", has_text=text)


def opened(widget):
    return widget.root.locator(".dygetviz-finding[aria-expanded=true]")


def test_each_kind_of_finding_leads_to_its_time_nodes_and_ties(show):
    explorer = dv.explore(office_paths(), office_changes())
    widget = show(explorer, SPY_ON_TEXT, viewport={"width": 900, "height": 680})
    detail = widget.root.locator(".dygetviz-detail")

    finding(widget, "Person 0 moved in 2004").click()
    expect(opened(widget)).to_contain_text("very strong evidence")
    expect(widget.time).to_have_text("2004")
    expect(widget.count).to_have_text("Person 0")
    expect(detail).to_contain_text("Before 2001 to 2003 (3 snapshots)After 2004 to 2012")
    expect(detail).to_be_in_viewport(ratio=1)
    *rows, _ = (row.split("\t") for row in detail.locator("tbody tr").all_inner_texts())
    sides = weights_with(MOVER, 2001, 2003), weights_with(MOVER, 2004, 2012)
    for name, *weights in rows:
        assert list(map(float, weights)) == [side.get(int(name[7:]), 0) for side in sides]
    assert {"Person 0", "2001 to 2003", "2004 to 2012", rows[0][0]} <= set(widget.texts())

    finding(widget, "Person 1 fell silent").click()
    assert "Person 1 (absent)" in widget.texts()

    finding(widget, "Person 2 handed over").click()
    expect(widget.count).to_have_text("2 nodes selected")
    expect(detail).to_contain_text("Before Person 2, 2001 to 2006")
    expect(detail).to_contain_text("After Person 120, 2007 to 2012")
    expect(detail).to_be_in_viewport(ratio=1)
    assert {"Person 2 (absent)", "Person 120"} <= set(widget.texts())
    widget.root.get_by_role("button", name="Details").click()
    expect(widget.root.locator(".dygetviz-chart").first).to_be_visible()
    expect(detail).to_be_hidden()

    diamond = widget.root.get_by_role("button", name="2009: 1 turning point")
    diamond.hover()
    expect(widget.root.get_by_role("tooltip")).to_contain_text("Many left with Person 4")
    diamond.click()
    expect(widget.time).to_have_text("2009")
    expect(widget.count).to_have_text("39 nodes selected")
    expect(detail).to_contain_text(re.compile(r"Person \d+ & Person \d+.*and 27 more"))
    widget.click(0.01, 0.99)
    expect(detail).to_be_hidden()

    # A drag from a mark scrubs, and opens nothing.
    widget.drag((0.5, 0.5), (-30, 0.5), canvas=diamond)
    expect(widget.time).to_have_text("2001")
    expect(widget.count).to_have_text("Selection")


def test_a_long_list_by_keyboard_filter_and_marks(show):
    found = office_changes()
    move = found._records[0]
    kinds = ["moved"] * 230 + ["faded"] * 2
    records = [
        move | {"kind": kind, "words": [f"Number {i}."], "time": 3 if kind == "moved" else 8}
        for i, kind in enumerate(kinds)
    ]
    explorer = dv.explore(replace(found, _records=records), views="network", progress=False)
    widget = show(explorer)
    panel, rows = widget.root.get_by_role("region", name="Findings"), finding(widget, "Number")
    expect(panel).to_contain_text("232 findings")
    expect(rows).to_have_count(20)

    rows.nth(19).focus()
    for key, number in [("Enter", 19), ("ArrowDown", 20), ("ArrowDown", 21), ("ArrowUp", 20)]:
        widget.page.keyboard.press(key)
        expect(opened(widget)).to_contain_text(f"Number {number}.")
        expect(opened(widget)).to_be_focused()
        expect(panel.get_by_role("table")).to_be_in_viewport(ratio=1)
    widget.page.keyboard.press("Escape")
    expect(opened(widget)).to_have_count(0)

    panel.get_by_label("Kind").select_option("moved (230)")
    for left in (208, 108):
        panel.get_by_role("button", name=f"Show more ({left} left)").click()
    expect(panel).to_contain_text("to_frame() has the other 30.")
    for number in (230, 231, 230):
        widget.root.get_by_role("button", name="2009: 2 findings").click()
        expect(opened(widget)).to_contain_text(f"Number {number}.")
        expect(opened(widget)).to_be_in_viewport()


def bars(widget):
    """How many pixels are drawn above the timeline's track, away from its thumb."""
    pixels = widget.pixels(widget.root.locator(".dygetviz-timeline canvas"))
    return np.count_nonzero(pixels[:-24, 20:].min(axis=2) < 250)


def test_with_no_finding_it_says_so_and_marks_nothing(show):
    same = pd.concat(office().events.query("time == 2002").assign(time=t) for t in range(6))
    widget = show(dv.explore(same, method="pca", progress=False))
    panel = widget.root.get_by_role("region", name="Findings")
    expect(panel).to_contain_text("No change stands out from chance")
    expect(panel).to_contain_text("Every snapshot has the same ties")
    assert bars(widget) == 0


def test_a_move_among_vectors_leads_to_its_time_and_neighbours(show):
    explorer = dv.explore(word_paths())
    widget = show(explorer, SPY_ON_TEXT)
    detail = widget.root.locator(".dygetviz-detail")
    expect(widget.root.get_by_role("region", name="Top movers")).to_have_count(0)

    finding(widget, "mouse moved in 2006").click()
    expect(widget.time).to_have_text("2006")
    expect(widget.count).to_have_text("mouse")
    sides = explorer._scene["findings"]["listed"][0]["neighbors"]
    old, new = ([name for _, name in side] for side in sides)
    expect(detail).to_have_text(
        f"Before 2001 to 2005 (5 snapshots)Nearest: {', '.join(old)}"
        f"After 2006 to 2010 (5 snapshots)Nearest: {', '.join(new)}"
    )
    expect(detail.get_by_role("table")).to_have_count(0)
    drawn = set(widget.texts())
    assert "mouse" in drawn
    assert drawn & set(old)
    assert drawn & set(new)

    widget.page.keyboard.press("Escape")
    expect(detail).to_be_hidden()
    widget.root.get_by_role("button", name="2006: 1 finding").click()
    expect(opened(widget)).to_contain_text("mouse moved")
    widget.page.keyboard.press("Escape")
    expect(detail).to_be_hidden()
    widget.root.get_by_role("button", name="Tour", exact=True).click()
    expect(opened(widget)).to_contain_text("mouse moved")

    widget = show(dv.explore(words(5), method="pca", progress=False))
    expect(widget.root).to_contain_text("No change stands out from chance")


def test_an_open_finding_gives_its_dates_only_if_they_are_in_doubt(show):
    move = office_changes()._records[0]
    dates = {"Doubtful": (2, 4), "Sure": (3, 3), "Unknown": (-1, -1)}
    records = [move | {"words": [k], "earliest": a, "latest": b} for k, (a, b) in dates.items()]
    widget = show(dv.explore(office_paths(), replace(office_changes(), _records=records)))
    detail = widget.root.locator(".dygetviz-detail")
    finding(widget, "Doubtful").click()
    expect(detail).to_contain_text("between 2003 and 2005, nine times in ten")
    for text in ("Sure", "Unknown"):
        finding(widget, text).click()
        expect(opened(widget)).to_contain_text(text)
        expect(detail).to_have_text(re.compile("^Before 2001"))


def test_vectors_in_three_snapshots_have_movers_that_claim_nothing(show):
    whole = staged().embeddings
    short = dv.Embeddings.from_array(whole.to_array()[:3], nodes=whole.nodes, times=whole.times[:3])
    widget = show(dv.explore(short, method="pca", progress=False))
    panel = widget.root.get_by_role("region", name="Top movers")
    expect(panel).to_contain_text("Not tested against chance: that takes a node with vectors in 4")
    size = dv.metrics.movers(short)["change"].iloc[0]
    panel.get_by_role("button", name=f"walker in 2021-03 {size:.2f}").click()
    expect(widget.count).to_have_text("walker")
    expect(widget.time).to_have_text("2021-03")
    assert bars(widget) > 100

    still = dv.Embeddings.from_array([np.random.default_rng(0).normal(size=(40, 4))] * 3)
    widget = show(dv.explore(still, method="pca", progress=False))
    expect(widget.root).to_contain_text("No vector moves by more than rounding")
    assert bars(widget) == 0


@pytest.mark.parametrize("before", ["", NO_WEBGL], ids=["WebGL", "no WebGL"])
def test_a_dot_is_emptier_the_fewer_ties_place_it(show, before):
    paths = staged()
    embeddings = paths.embeddings
    own = embeddings.nodes[embeddings._members] == "walker"
    support = np.full(len(own), 50, np.uint8)
    support[own] = 50, 5, 2, 2
    explorer = dv.explore(replace(paths, embeddings=replace(embeddings, _support=support)))
    widget = show(explorer, before + SPY_ON_TEXT, reduced_motion="reduce")
    assert "Placed by" in widget.texts()
    inks = []
    for home in ("west", "west", "east"):
        (x, y), pixels = widget.middle(COLOR[home]), widget.pixels()
        row, column = int(y * pixels.shape[0]), int(x * pixels.shape[1])
        inks.append(255 - pixels[row, column].min())
        assert pixels[row, column : column + 9].min() < 180, "the outline is always there"
        widget.root.press("ArrowRight")
    assert inks[0] > 2 * inks[1] > inks[2] == 0
    widget.page.mouse.move(*widget.at(x, y))
    expect(widget.root.get_by_role("tooltip")).to_contain_text("placed by 2 ties")
