"""A picture with too many nodes to draw one by one."""

import numpy as np
from browsing import NO_TEXT, SPY_ON_TEXT
from playwright.sync_api import expect
from staging import COLOR, staged

import dygetviz_widget as dv
from dygetviz_widget.widget.views import trajectories


def test_findings_are_drawn_over_the_density_of_the_rest_and_search_finds_anyone(show, monkeypatch):
    paths = staged()
    assert set(dv.changes(paths).to_frame()["node"]) == {"walker", "late"}
    ring = show(dv.explore(paths, size=False), NO_TEXT).where(COLOR["north"])
    monkeypatch.setattr(trajectories, "_MOST_DRAWN", 10)
    monkeypatch.setattr(trajectories, "_SAMPLE", 0)
    widget = show(dv.explore(paths, size=False), NO_TEXT)
    expect(widget.root).to_contain_text("2 of 50 nodes are drawn")
    assert len(widget.where(COLOR["x-walker"]))
    assert not len(widget.where(COLOR["north"]))
    pixels = widget.pixels()
    upper = pixels[3 : len(pixels) // 2, 3:-3]
    shaded = (np.argwhere((upper != upper[0, 0]).any(axis=2)) + 3)[:, ::-1] / pixels.shape[1::-1]
    np.testing.assert_allclose(shaded.min(axis=0), ring.min(axis=0), atol=0.02)
    np.testing.assert_allclose(shaded.max(axis=0), ring.max(axis=0), atol=0.02)

    widget = show(dv.explore(paths), SPY_ON_TEXT)
    widget.root.focus()
    widget.page.keyboard.press("/")
    widget.page.keyboard.type("north07\n")
    expect(widget.count).to_have_text("north07")
    expect(widget.root.get_by_role("region", name="Real partners")).to_contain_text("north")
    assert "north07" in widget.texts()
