import numpy as np
import pandas as pd
import pytest
from cubes import intervals
from playwright.sync_api import expect
from staging import COLOR, staged

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL

ROWS = [("a", "b", "01-01", "02-15"), ("b", "c", "02-01", "03-10"), ("c", "d", "03-20", "03-25")]
NODES = pd.Series(list("abcd"), list("abcd"))
NO_GL = """const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind === "webgl2" ? null : real.call(this, kind, ...rest);
}"""


def explorer_of(**slicing):
    rows = [(u, v, f"2021-{start}", f"2021-{end}") for u, v, start, end in ROWS]
    return dv.explore(dv.spacetime(intervals(rows, **slicing), progress=False), color=NODES)


def panes(widget):
    view = widget.view("spacetime")
    return *view.locator("canvas").all(), view.locator(".dygetviz-spacetime-caption")


def test_the_cut_shows_the_true_time_and_shares_the_selection(show):
    widget = show(explorer_of(every="1MS"))
    cube, cut, caption = panes(widget)
    for key, text in [
        ("Home", "2021-01-01 00:002 nodes, 1 edge"),
        ("ArrowRight", "2021-02-15 00:003 nodes, 1 edge"),
        ("End", "2021-03-25 00:004 nodes, 1 edge"),
    ]:
        widget.root.press(key)
        expect(caption).to_have_text(text)
    widget.click(*widget.middle(CATEGORICAL[3], cut), canvas=cut)
    assert [len(widget.where(color, cut)) > 0 for color in CATEGORICAL[1:4]] == [False, False, True]
    widget.lasso(0.01, 0.01, 0.99, 0.99, canvas=cube)
    assert all(len(widget.where(color, cut)) for color in CATEGORICAL[:4])


@pytest.mark.parametrize("before", ["", NO_GL], ids=["webgl", "canvas"])
def test_the_cube_draws_lines_and_ribbons_and_orbits(show, before):
    widget = show(explorer_of(every="1MS"), before, viewport={"width": 1300, "height": 600})
    cube, cut, _ = panes(widget)
    assert ("no WebGL2" in widget.view("spacetime").inner_text()) == bool(before)
    first, late = (widget.where(CATEGORICAL[i], cube, within=45) for i in (1, 2))
    assert np.ptp(first[:, 1]) > 0.5
    assert 0.25 < np.ptp(late[:, 1]) < 0.45
    widget.page.mouse.move(*widget.at(*late[len(late) // 2], cube))
    expect(widget.root.get_by_role("tooltip")).to_contain_text("c")

    widget.page.mouse.move(0, 0)
    home, flat = widget.pixels(cube), widget.pixels(cut)
    widget.drag((0.9, 0.1), (0.7, 0.15), canvas=cube)
    widget.page.mouse.move(0, 0)
    assert (widget.pixels(cube) != home).any(axis=2).mean() > 0.03
    assert (widget.pixels(cut) == flat).all()
    widget.root.get_by_label("Reset the view").click()
    assert (widget.pixels(cube) != home).any(axis=2).mean() < 0.01
    widget.root.get_by_text("Layers").click()
    widget.root.get_by_label("Ribbons").uncheck()
    assert (widget.pixels(cube) > home).all(axis=2).mean() > 0.01


def test_a_single_snapshot_gets_a_slider_of_its_own(show):
    widget = show(explorer_of(snapshots=1))
    widget.root.get_by_label("Moment").press("End")
    expect(panes(widget)[2].locator("time")).to_have_text("2021-03-25 00:00")


def test_trajectories_are_linked_with_their_cube(show):
    widget = show(dv.explore(staged(), views=["trajectories", "spacetime"]))
    cube, cut, caption = panes(widget)
    expect(caption).to_contain_text("2021-0149 nodes")
    assert widget.middle(COLOR["x-walker"], cut)[0] < 0.3
    widget.root.press("End")
    expect(caption).to_contain_text("2021-0450 nodes")
    assert widget.middle(COLOR["x-walker"], cut)[0] > 0.7
    widget.click(*widget.middle(COLOR["x-walker"]))
    expect(widget.count).to_have_text("walker")
    assert np.ptp(widget.where(COLOR["x-walker"], cube, within=45), axis=0).min() > 0.25
    assert not len(widget.where(COLOR["north"], cut))
