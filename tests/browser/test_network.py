import numpy as np
import pandas as pd
from browsing import NO_TEXT, SPY_ON_TEXT
from PIL import Image
from playwright.sync_api import expect
from staging import COLOR, staged

import dygetviz_widget as dv


def test_it_draws_the_current_snapshot_and_shares_the_selection(show):
    paths = staged()
    widget = show(dv.explore(paths, views=["trajectories", "network"]))
    view = widget.view("network")
    canvas, edges = view.locator("canvas"), paths.embeddings.graph.edges()
    counts = edges.groupby("time").size()
    expect(view.get_by_role("status")).to_have_text(f"2021-01: 49 nodes, {counts.iloc[0]} edges.")
    widget.root.press("End")
    expect(view.get_by_role("status")).to_have_text(f"2021-04: 50 nodes, {counts.iloc[3]} edges.")
    widget.click(*widget.middle(COLOR["x-late"], canvas), canvas=canvas)
    expect(widget.count).to_have_text("late")


def test_comparing_colours_what_is_shared_and_what_differs(show):
    rows = [("a", "b", 1), ("b", "c", 1), ("a", "b", 2), ("b", "c", 2), ("c", "new", 2)]
    graph = dv.read(pd.DataFrame(rows, columns=["source", "target", "time"]))
    widget = show(dv.explore(graph, views="network", size=False))
    widget.root.press("End")
    widget.root.get_by_text("Show", exact=True).click()
    widget.root.get_by_label("Compare with the snapshot before").check()
    widget.page.keyboard.press("Escape")
    shared, differing = (widget.where(COLOR[name]) for name in ("east", "north"))
    shared, differing = (found[found[:, 0] > 0.03] for found in (shared, differing))
    assert 2.5 < len(shared) / len(differing) < 3.5
    widget.page.mouse.move(*widget.at(*differing.mean(axis=0)))
    expect(widget.root.get_by_role("tooltip")).to_have_text("new")


def test_communities_are_folded_until_zoomed(show):
    widget = show(dv.explore(dv.datasets.load("demo"), views="network"), SPY_ON_TEXT)
    caption = widget.view("network").get_by_role("status")
    assert len(widget.texts()) >= 4
    assert all(" & " in name for name in widget.texts())
    expect(caption).to_contain_text("unfold")
    forest = widget.where(COLOR["north"])
    widget.click(*forest[len(forest) // 2])
    widget.page.keyboard.press("+")
    widget.page.keyboard.press("+")
    expect(caption).not_to_contain_text("unfold")


def test_a_downloaded_picture_is_current_in_views_out_of_sight(show):
    explorer = dv.explore(staged(), views=["trajectories", "network"], size=False)
    widget = show(explorer, NO_TEXT, viewport={"width": 1100, "height": 640})
    widget.page.evaluate("document.body.style.paddingBottom = '900px'; scrollTo(0, 900)")
    widget.settle()
    widget.page.keyboard.press("End")
    picture = widget.root.get_by_role("button", name="Picture (PNG)", include_hidden=True)
    with widget.page.expect_download() as download:
        picture.dispatch_event("click")
    pixels = np.asarray(Image.open(download.value.path()).convert("RGB")).astype(int)
    late = np.abs(pixels - list(bytes.fromhex(COLOR["x-late"][1:]))).max(axis=2) < 15
    assert all(half.sum() > 20 for half in np.hsplit(late[100:], 2))
