"""What is on screen: time, the camera, and the conditions that blank other widgets."""

import numpy as np
import pytest
from browsing import NO_TEXT, NO_WEBGL
from playwright.sync_api import expect
from staging import COLOR, staged

import dygetviz_widget as dv

COUNT_CALLS = """
window.calls = {uploads: 0, draws: 0};
for (const [name, kind] of [["texImage2D", "uploads"], ["texSubImage2D", "uploads"],
        ["bufferData", "uploads"], ["bufferSubData", "uploads"], ["drawArrays", "draws"]]) {
    const real = WebGL2RenderingContext.prototype[name];
    WebGL2RenderingContext.prototype[name] = function (...args) {
        calls[kind]++;
        window.gl = this;
        return real.apply(this, args);
    };
}
"""


@pytest.fixture(scope="module")
def paths():
    return staged()


def at_time(paths, time):
    explorer = dv.explore(paths, size=False)
    explorer.time = time
    return explorer


def middle(widget, group):
    return widget.middle(COLOR[group])


def test_between_snapshots_a_node_is_part_way_with_a_trail_behind(show, paths):
    widget = show(at_time(paths, 1.25), NO_TEXT)
    west, east = middle(widget, "west"), middle(widget, "east")
    np.testing.assert_allclose(middle(widget, "x-walker"), west + (east - west) / 4, atol=0.005)
    pixels = widget.pixels()
    row = pixels[int(west[1] * len(pixels))]
    ink = [
        255 - row[int((west[0] + share * (east[0] - west[0])) * len(row))].min()
        for share in (0.17, 0.22, 0.3)
    ]
    assert ink[1] > ink[0] > ink[2] == 0


def test_a_late_node_fades_in(show, paths):
    inks = []
    for time in (1, 1.3, 1.7, 2):
        widget = show(at_time(paths, time), NO_TEXT)
        (x, y), pixels = middle(widget, "north"), widget.pixels()
        inks.append(255 - pixels[int(y * pixels.shape[0]), int(x * pixels.shape[1])].min())
    assert 0 == inks[0] < inks[1] < inks[2] < inks[3]


def test_keys_and_the_scrubber_move_through_real_times(show, paths):
    widget = show(dv.explore(paths))
    for key, label in [("ArrowRight", "2021-02"), ("End", "2021-04"), ("ArrowLeft", "2021-03")]:
        widget.root.press(key)
        expect(widget.time).to_have_text(label)
    scrubber = widget.root.get_by_role("slider", name="Time")
    widget.drag((0.66, 0.5), (0.02, 0.5), canvas=scrubber)
    expect(scrubber).to_have_attribute("aria-valuetext", "2021-01")


def test_playing_uploads_nothing_and_an_idle_widget_draws_nothing(show, paths):
    widget = show(dv.explore(paths), before=COUNT_CALLS)
    widget.root.get_by_role("button", name="Loop").click()
    widget.root.get_by_label("Speed").select_option(index=4)
    before = widget.page.evaluate("calls")
    widget.root.get_by_role("button", name="Play").click()
    expect(widget.time).to_have_text("2021-04")
    expect(widget.root.get_by_role("button", name="Play")).to_be_visible()
    widget.settle()
    after = widget.page.evaluate("calls")
    assert after["draws"] > before["draws"]
    assert after["uploads"] == before["uploads"] > 0
    widget.page.wait_for_timeout(400)
    assert widget.page.evaluate("calls") == after


def test_reduced_motion_plays_in_whole_steps(show, paths):
    widget = show(dv.explore(paths), reduced_motion="reduce")
    widget.root.press(" ")
    seen = widget.root.get_by_role("slider", name="Time").evaluate(
        """async slider => {
            const seen = new Set();
            while (seen.size < 3) await new Promise(requestAnimationFrame), seen.add(slider.value);
            return [...seen];
        }"""
    )
    assert all(value.isdigit() for value in seen)


def test_dragging_pans_and_the_wheel_zooms_only_after_focus(show, paths):
    widget = show(at_time(paths, 0), NO_TEXT, viewport={"width": 1100, "height": 640})
    widget.page.evaluate("document.body.style.paddingBottom = '2000px'")
    start = middle(widget, "north")
    widget.page.mouse.move(*widget.at(0.5, 0.6))
    widget.page.mouse.wheel(0, 40)
    widget.page.wait_for_function("scrollY > 0")
    np.testing.assert_allclose(middle(widget, "north"), start, atol=0.002)
    widget.drag((0.5, 0.5), (0.6, 0.6))
    np.testing.assert_allclose(middle(widget, "north"), start + 0.1, atol=0.005)
    scrolled, panned = widget.page.evaluate("scrollY"), middle(widget, "north")
    widget.page.mouse.wheel(0, 400 * np.log(2))
    np.testing.assert_allclose(middle(widget, "north"), (panned + 0.6) / 2, atol=0.005)
    assert widget.page.evaluate("scrollY") == scrolled
    widget.page.keyboard.press("0")
    np.testing.assert_allclose(middle(widget, "north"), start, atol=0.002)


def test_a_three_dimensional_layout_orbits_and_can_be_brushed(show):
    widget = show(dv.explore(staged(dims=3)))
    assert middle(widget, "west")[0] < middle(widget, "east")[0]
    widget.drag((0.2, 0.1), (0.2 + 150 * np.pi / widget.plot.bounding_box()["width"], 0.1))
    assert middle(widget, "west")[0] > middle(widget, "east")[0]
    ring = widget.where(COLOR["east"])
    widget.lasso(*ring.min(axis=0) - 0.01, *ring.max(axis=0) + 0.01)
    expect(widget.count).to_have_text("16 nodes selected")


@pytest.mark.parametrize("ratio", [0.67, 1, 2])
def test_points_are_whole_and_pickable_at_any_pixel_ratio(show, paths, ratio):
    viewport = {"width": 1200, "height": 800}
    widget = show(at_time(paths, 0), NO_TEXT, device_scale_factor=ratio, viewport=viewport)
    box, dot = widget.plot.bounding_box(), widget.where(COLOR["x-walker"], within=60)
    dot = dot[np.abs(dot - middle(widget, "x-walker")).max(axis=1) < 0.03]
    sides = np.ptp(dot, axis=0) * (box["width"], box["height"]) + 1 / ratio
    np.testing.assert_allclose(sides, 12, atol=1 + 1 / ratio)
    assert len(dot) / ratio**2 == pytest.approx(np.pi * 6.2**2, rel=0.25)
    widget.click(*dot.mean(axis=0))
    expect(widget.count).to_have_text("walker")


def test_drawing_recovers_from_a_lost_context(show, paths):
    widget = show(dv.explore(paths), before=COUNT_CALLS)
    before = widget.pixels()
    widget.page.evaluate("gl.getExtension('WEBGL_lose_context').loseContext()")
    np.testing.assert_array_equal(widget.pixels(), before)
    widget.root.press("End")
    assert middle(widget, "x-walker")[0] > 0.6
    assert not widget.page.evaluate("gl.isContextLost()")


def test_without_webgl_it_draws_anyway_and_says_why(show, paths):
    widget = show(at_time(paths, 3), before=NO_WEBGL)
    np.testing.assert_allclose(middle(widget, "x-walker"), middle(widget, "east"), atol=0.005)
    expect(widget.root.locator(".dygetviz-note")).to_contain_text("no WebGL2")


def test_it_follows_the_theme_of_its_host(show, paths):
    widget = show(dv.explore(paths), color_scheme="dark")
    assert np.median(widget.pixels()) < 40
    widget.page.evaluate("document.body.style.background = 'oklch(0.98 0 0)'")
    expect(widget.root).to_have_attribute("data-theme", "light")
    assert np.median(widget.pixels()) == 255


def test_it_fits_400_pixels_and_fills_the_screen(show, paths):
    widget = show(dv.explore(paths), viewport={"width": 400, "height": 900})
    widget.click(*middle(widget, "x-walker"))
    assert widget.page.evaluate("document.documentElement.scrollWidth") == 400
    small = widget.plot.bounding_box()
    assert small["width"] > 360
    widget.page.keyboard.press("Escape")
    widget.page.set_viewport_size({"width": 1400, "height": 1000})
    widget.root.get_by_role("button", name="Full screen").click()
    widget.page.wait_for_function("document.fullscreenElement")
    assert widget.plot.bounding_box()["height"] > 700


def test_every_control_and_canvas_has_a_name(show, paths):
    widget = show(dv.explore(paths, views=["trajectories", "network"]))
    widget.root.locator(".dygetviz-finding").first.click()
    unnamed = widget.root.locator("button, input, select, canvas").evaluate_all(
        """all => all.filter(e => !(e.ariaLabel || e.labels?.length || e.textContent.trim()))
                     .map(e => e.outerHTML)"""
    )
    assert unnamed == []
