"""Pages with no kernel behind them: `save_html`, nbconvert, and the toolbar's downloads."""

import io
import re
import subprocess
import sys
from base64 import b64decode, b64encode

import nbformat
import numpy as np
import pandas as pd
import pytest
from browsing import Widget
from PIL import Image
from playwright.sync_api import expect
from sharing import MEASURED, assert_brushes, assert_drawn
from teams import HOSTILE, TIMES, hostile_teams, teams

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL

ENDS_OF_VIDEO = """async (data) => {
    const video = document.createElement("video");
    const next = (event) => new Promise((done, fail) => {
        video.addEventListener(event, done, {once: true});
        video.onerror = () => fail(new Error(video.error.message));
    });
    const shown = new Promise((done) => video.requestVideoFrameCallback(done));
    video.muted = true;
    video.src = `data:video/webm;base64,${data}`;
    await next("loadeddata");
    const frame = () => {
        const canvas = document.createElement("canvas");
        [canvas.width, canvas.height] = [video.videoWidth, video.videoHeight];
        canvas.getContext("2d").drawImage(video, 0, 0);
        return canvas.toDataURL();
    };
    await shown;
    const first = frame();
    // Played, since a seek can report that it is done while the old frame still shows.
    await Promise.all([next("ended"), video.play()]);
    return [first, frame()];
}"""


def download(widget, name):
    if not widget.root.get_by_role("button", name=name).is_visible():
        widget.root.get_by_text("Download", exact=True).click()
    with widget.page.expect_download() as started:
        widget.root.get_by_role("button", name=name).click()
    return started.value.path().read_bytes()


def pixels_of(file):
    return np.asarray(Image.open(file).convert("RGB")).astype(int)


def test_a_saved_page_brushes_and_makes_no_request(new_page, tmp_path):
    page, requests = new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.add_init_script(
        "refused = []; onsecuritypolicyviolation = (e) => refused.push(e.blockedURI)"
    )
    address = dv.explore(teams()).save_html(tmp_path / "page.html").as_uri()
    page.goto(address)
    widget = Widget(page)
    assert_brushes(widget)
    widget.root.get_by_label("Colour", exact=True).select_option("rbo")
    expect(widget.root.get_by_role("group", name="Legend")).to_contain_text("rbo: 0")
    widget.root.get_by_label("n", exact=True).fill("3")
    page.keyboard.press("Enter")
    expect(widget.root).to_contain_text("others need a running kernel")
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [address]
    assert page.evaluate("refused") == []

    # The policy refuses even what the page's own scripts ask of a server that would answer.
    page.route("http://127.0.0.1/mock", lambda route: route.fulfill(body="answered"))
    fetch = "fetch('http://127.0.0.1/mock', {mode: 'no-cors'}).then(() => true, () => false)"
    assert not page.evaluate(fetch)
    page.wait_for_function("refused.length === 1")


def test_a_page_that_a_slide_show_scales_keeps_its_tooltip_at_the_pointer(show):
    widget = show(dv.explore(teams()))
    expect(widget.root.locator("section")).to_have_count(0)  # reveal.js takes them for slides
    widget.page.evaluate("document.body.style.cssText = 'scale: 0.6; transform-origin: 0 0'")
    x, y = widget.at(*np.median(widget.where(CATEGORICAL[0], within=40), axis=0))
    widget.page.mouse.move(x, y)
    box = widget.root.locator(".dygetviz-tooltip").bounding_box()
    assert min(abs(box["x"] - x), abs(box["x"] + box["width"] - x)) < 15


def test_a_page_past_its_budget_says_what_needs_a_kernel(new_page, tmp_path):
    explorer = dv.explore(teams())
    explorer.selection = ["n07"]
    with pytest.warns(dv.InputWarning):
        path = explorer.save_html(tmp_path / "page.html", budget=0)
    page = new_page(offline=True)
    page.goto(path.as_uri())
    widget = Widget(page)
    expect(widget.root).to_contain_text(MEASURED)
    expect(widget.root).to_contain_text("This table needs a running kernel.")
    widget.lasso(0.02, 0.02, 0.98, 0.98)
    expect(widget.root).to_contain_text("The rest need a running kernel.")
    widget.root.get_by_label("Colour", exact=True).select_option("rbo")
    expect(widget.root).to_contain_text("rbo needs a running kernel.")


def test_a_page_with_scripts_off_shows_the_picture(new_page, tmp_path):
    page = new_page(offline=True, java_script_enabled=False)
    page.goto(dv.explore(teams()).save_html(tmp_path / "page.html").as_uri())
    assert page.get_by_alt_text("60 nodes").bounding_box()["width"] > 500


def test_hostile_names_stay_text(new_page, tmp_path):
    explorer = dv.explore(hostile_teams(), annotations={HOSTILE[1]: (0, 0)}, n=30)
    page = new_page(offline=True, bypass_csp=True)
    page.goto(explorer.save_html(tmp_path / "page.html", title=f"</title>{HOSTILE[1]}").as_uri())
    widget = Widget(page)
    root = widget.root
    assert page.title() == f"</title>{HOSTILE[1]}"
    expect(root.get_by_role("group", name="Legend")).to_contain_text(HOSTILE[1])
    expect(root.get_by_label("Colour", exact=True)).to_contain_text(HOSTILE[0])
    root.locator(".dygetviz-finding", has_text=f"{HOSTILE[0]} moved").click()
    expect(root.get_by_role("table")).to_contain_text(re.compile("|".join(map(re.escape, HOSTILE))))
    root.locator("[data-mark]").last.hover()
    expect(root.locator(".dygetviz-tooltip")).to_contain_text(f"{HOSTILE[0]} moved")
    page.keyboard.press("Escape")

    widget.page.mouse.move(*widget.at(*widget.where(CATEGORICAL[1], within=40)[20]))
    expect(root.locator(".dygetviz-tooltip")).to_contain_text(HOSTILE[0])
    for name in HOSTILE[:3]:
        root.get_by_label("Find a node").fill(name)
        expect(root.get_by_role("listbox").get_by_role("option").first).to_have_text(name)
        page.keyboard.press("Enter")
        expect(widget.count).to_have_text(name)
        expect(root.get_by_label("Nearest neighbours")).to_contain_text(f"Nearest to {name}")
    expect(root.get_by_label("Nearest neighbours")).to_contain_text(HOSTILE[5])
    assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [
        None,
        0,
        2,
    ]


def test_the_csv_holds_the_selections_metrics(show):
    explorer = dv.explore(hostile_teams())
    explorer.selection = HOSTILE
    table = pd.read_csv(io.BytesIO(download(show(explorer), "CSV")), encoding="utf-8-sig")
    expected = explorer.selection_metrics.replace({"=1+1": "'=1+1"})
    assert expected.jaccard.isna().any()
    pd.testing.assert_frame_equal(table, expected, check_dtype=False, atol=1e-4)


# Starts late, and records nothing until then.
SLOW_ENCODER = """{
    const start = MediaRecorder.prototype.start;
    Object.defineProperty(MediaRecorder.prototype, "state", {get: () => "recording"});
    MediaRecorder.prototype.start = function () { setTimeout(() => start.call(this), 2500); };
}"""


@pytest.mark.parametrize("before", ["", SLOW_ENCODER], ids=["prompt", "slow encoder"])
def test_the_picture_and_the_video_show_the_plot(show, before):
    explorer = dv.explore(teams(), height=300)
    widget = show(explorer, before, viewport={"width": 800, "height": 700})
    on_screen = widget.pixels()
    first = pixels_of(io.BytesIO(download(widget, "PNG")))
    rows, columns, _ = on_screen.shape
    for color in CATEGORICAL[:3]:
        saved, seen = (
            np.argwhere(np.abs(pixels - list(bytes.fromhex(color[1:]))).max(2) < 40).mean(axis=0)
            for pixels in (first[-rows:, :columns], on_screen)
        )
        np.testing.assert_allclose(saved, seen, atol=3)

    widget.root.get_by_label("Speed").select_option("4×")  # noqa: RUF001
    video = download(widget, "Video")
    expect(widget.time).to_have_text(str(TIMES[0]))
    widget.root.press("End")
    expect(widget.time).to_have_text(str(TIMES[-1]))
    widget.settle()
    last = pixels_of(io.BytesIO(download(widget, "PNG")))
    frames = widget.page.evaluate(ENDS_OF_VIDEO, b64encode(video).decode())
    start, end = (pixels_of(io.BytesIO(b64decode(frame.split(",")[1]))) for frame in frames)
    assert np.abs(start - first).mean() < np.abs(start - last).mean()
    assert np.abs(end - last).mean() < np.abs(end - first).mean()


def test_nbconvert_html_of_a_frozen_notebook_works_offline(new_page, tmp_path, monkeypatch):
    hostile_teams().save(tmp_path / "paths.dygetviz")
    cells = (
        "import dygetviz_widget as dv\npaths = dv.load('paths.dygetviz')",
        "dv.explore(paths, height=300)",
        "w = dv.explore(paths, height=300)\nw.time = 3\ndisplay(w, w.freeze())",
        "from dygetviz_widget.figures.trajectories import plot_trajectories\n"
        "plot_trajectories(paths)",
        "import matplotlib.pyplot as plt\nplt.close(plt.figure())\nplot_trajectories(paths)",
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "course.ipynb")
    monkeypatch.setenv("DYGETVIZ_FREEZE", "1")
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to=html", "course.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
    assert "widget-state+json" not in (tmp_path / "course.html").read_text(encoding="utf-8")

    page = new_page(offline=True)
    page.goto((tmp_path / "course.html").as_uri())
    first, *others = (Widget(page, index) for index in range(3))
    assert_brushes(first)
    for other in others:
        assert_drawn(other)
        expect(other.time).to_have_text(str(TIMES[3]))
        expect(other.count).to_have_text("Selection")
    pictures = [cell.locator("img").count() for cell in page.locator(".jp-CodeCell").all()]
    assert pictures == [0, 0, 0, 1, 1]
    assert page.evaluate("window.ran") is None
