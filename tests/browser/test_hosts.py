"""The widget in real notebooks: JupyterLab, Notebook 7 and marimo."""

import nbclient
import nbformat
import numpy as np
import pytest
from browsing import Widget
from hosts import Lab, eventually, marimo_app
from playwright.sync_api import expect
from sharing import MEASURED, assert_brushes, assert_drawn, brush_a_team
from teams import HOSTILE, hostile_teams, teams

STATE = "@jupyter-widgets/jupyterlab-manager:plugin"


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    """Code that defines `dv`, `paths` and `hostile`."""
    folder = tmp_path_factory.mktemp("results")
    teams().save(folder / "paths")
    hostile_teams().save(folder / "hostile")
    files = str(folder / "paths"), str(folder / "hostile")
    return f"import dygetviz_widget as dv\npaths, hostile = map(dv.load, {files})\n"


def blue_team():
    return sorted(teams().embeddings.graph.node_data.query("team == 'blue'").index)


def in_cell(lab, index, nth=0):
    return Widget(lab.page, nth, scope=lab.cell(index))


@pytest.fixture(scope="module")
def saved(lab_server, browser, load):
    """A notebook with a brushed live widget and a frozen one, saved with the widget's state."""
    with browser.new_context(viewport={"width": 1280, "height": 1200}) as context:
        context.set_default_timeout(60_000)
        lab = Lab(context.new_page(), *lab_server)
        with lab.settings(STATE, saveState=True):
            lab.open(
                load + "w = dv.explore(paths, height=300)\nw.selection = ['n07']\nw",
                "dv.explore(hostile, height=300).freeze()",
                app="notebook",
            )
            in_cell(lab, 1)
            notebook = lab.save()
        lab.shut_down_kernel()
    return notebook


def without_state(notebook):
    """As it is saved by default."""
    metadata = {key: value for key, value in notebook.metadata.items() if key != "widgets"}
    return type(notebook)(notebook, metadata=type(notebook)(metadata))


def test_notebook_7_brushes_until_its_kernel_restarts(lab, load):
    lab.open(load + "w = dv.explore(paths)\nw", app="notebook")
    widget = Widget(lab.page)
    expect(lab.page.locator(".dygetviz-stand-in")).to_be_hidden()
    assert_brushes(widget)
    assert sorted(lab.value("w.selection")) == blue_team()
    assert lab.value("len(w.selection_metrics)") == 20 * 3

    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    widget.lasso(0.02, 0.02, 0.98, 0.98)
    expect(widget.root).to_contain_text("The rest need a running kernel.")


@pytest.mark.parametrize(
    ("app", "kernel", "state"),
    [("lab", False, True), ("notebook", False, False), ("lab", True, False)],
)
def test_reopened_a_live_widget_is_a_picture_and_a_frozen_one_works(lab, saved, app, kernel, state):
    lab.reopen(saved if state else without_state(saved), app, kernel=kernel)
    frozen = in_cell(lab, 1)
    assert_brushes(frozen)
    expect(frozen.root.get_by_role("group", name="Legend")).to_contain_text(HOSTILE[6])
    expect(lab.cell(0).get_by_alt_text("60 nodes")).to_be_visible()
    expect(lab.cell(1).locator("img")).to_have_count(0)
    assert lab.page.evaluate("window.ran") is None


def test_reopened_with_its_state_a_live_widget_shows_its_last_brush(lab, saved):
    lab.reopen(saved, kernel=True)
    widget = in_cell(lab, 0)
    expect(widget.count).to_have_text("n07")
    expect(widget.root).to_contain_text(MEASURED)
    expect(lab.cell(0).get_by_alt_text("60 nodes")).to_be_hidden()
    widget.lasso(0.02, 0.02, 0.98, 0.98)
    expect(widget.root).to_contain_text("The rest need a running kernel.")


def test_a_notebook_run_by_nbclient_keeps_its_widget_and_no_progress_bar(lab, load):
    cells = (
        load + "from dygetviz_widget.base import progress\nprogress._DELAY = 0\n"
        "w = dv.explore(paths.embeddings.graph, method='pca', height=300)\nw",
        "w.selection, w.color = ['n07'], 'rbo'",
        "w.selection, w.color, w.size = [], 'team', None",
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, kernel_name="python3")
    bar, *others = notebook.cells[0].outputs
    assert bar.data == {"text/html": ""}
    assert [output.output_type for output in others] == ["display_data", "execute_result"]
    lab.reopen(notebook, kernel=True)
    assert_drawn(in_cell(lab, 0))


def test_an_untrusted_notebook_shows_one_picture_of_each(lab, saved):
    lab.reopen(saved, kernel=False, trusted=False)
    for index in (0, 1):
        picture = lab.cell(index).locator("img")
        expect(picture).to_have_js_property("naturalWidth", 720)
        expect(picture).to_be_visible()
        assert len(lab.cell(index).locator(".jp-OutputArea").inner_text()) < 20


def test_widgets_keep_apart_unless_linked_and_close_alone(lab, load):
    lab.open(
        load + "import ipywidgets\n"
        "a, b, c = (dv.explore(paths, height=240) for _ in range(3))\n"
        "for name in ('selection', 'time'):\n"
        "    ipywidgets.link((a, name), (b, name))\n"
        "display(a, ipywidgets.VBox([b]), c)"
    )
    a, b, c = (Widget(lab.page, index) for index in range(3))
    before = c.pixels()
    brush_a_team(a)
    expect(b.count).to_have_text("20 nodes selected")
    expect(b.root).to_contain_text(MEASURED)
    b.root.press("End")
    expect(a.time).to_have_text("2004")
    assert lab.value("[sorted(b.selection), a.time, c.selection, c.time]") == [
        blue_team(),
        3,
        [],
        0,
    ]
    np.testing.assert_array_equal(c.pixels(), before)

    lab.run("a.close()")
    expect(lab.page.locator(".dygetviz")).to_have_count(2)
    expect(lab.page.locator("img[alt*='60 nodes']:visible")).to_have_count(0)
    assert_brushes(Widget(lab.page, 1))


def test_reruns_and_scrolling_blank_no_earlier_widget(lab, load):
    lab.page.add_init_script("""
        window.contexts = new Set();
        const original = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            if (kind.startsWith("webgl")) contexts.add(this);
            return original.call(this, kind, ...rest);
        };""")
    with lab.settings("@jupyterlab/notebook-extension:tracker", windowingMode="full"):
        lab.open(
            load + "run = 0\ndv.explore(paths, height=200)",
            "dv.explore(paths, height=200).freeze()",
            "run += 1\nw = dv.explore(paths, height=200, label={'n00': f'run {run}'})\n"
            "w.freeze() if run % 10 == 0 else w",
            *["\n" * 20] * 15,
        )
        eventually(lambda: lab.value("globals().get('run')"))
    notebook = "jupyterapp.shell.currentWidget.content"
    assert lab.page.evaluate(f"{notebook}.notebookConfig.windowingMode") == "full"

    def go_to(index):
        lab.page.evaluate(f"{notebook}.activeCellIndex = {index}; {notebook}.scrollToItem({index})")

    go_to(2)
    # Browsers keep 16 contexts.
    for run in range(2, 20):
        lab.command("notebook:run-cell")
        drawn = lab.cell(2).locator(".dygetviz[data-ready=true] .dygetviz-findings")
        expect(drawn).to_contain_text(f"run {run}")
    assert lab.page.evaluate("contexts.size") == 1

    go_to(17)
    expect(lab.cell(0)).not_to_be_in_viewport()
    lab.page.set_viewport_size({"width": 1150, "height": 1200})
    go_to(0)
    for index in (0, 1):
        widget = in_cell(lab, index)
        widget.root.press("End")
        expect(widget.time).to_have_text("2004")
        assert_drawn(widget)
        assert widget.plot.evaluate(
            "c => [c.width - c.clientWidth, c.height - c.clientHeight]"
        ) == [0, 0]


def test_marimo_live_and_frozen(new_page, tmp_path, load):
    cells = (
        (["dv", "mo", "paths"], load + "import marimo as mo"),
        (["w"], "w = mo.ui.anywidget(dv.explore(paths, height=300))\nw"),
        ([], "mo.plain_text(f'{sorted(w.selection)} {len(w.selection_metrics)} rows')"),
        ([], "dv.freeze_all()\ndv.explore(paths, height=300)"),
    )
    with marimo_app(tmp_path, *cells) as address:
        page = new_page(viewport={"width": 1100, "height": 1200})
        page.goto(address)
        frame = page.locator("iframe")
        frozen, live = Widget(page, scope=frame.content_frame), Widget(page)
        assert_brushes(live)
        expect(page.get_by_text("60 rows")).to_contain_text(str(blue_team()))
        assert_brushes(frozen)
        assert frozen.root.bounding_box()["height"] <= frame.bounding_box()["height"]
