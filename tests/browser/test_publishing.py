"""The widget in tools that publish a notebook: Voilà and Quarto."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec

import nbformat
import numpy as np
import pytest
from browsing import Widget
from hosts import free_port, serving
from playwright.sync_api import expect
from sharing import assert_brushes, assert_drawn
from teams import HOSTILE, hostile_teams, teams

from dygetviz_widget.figures.palette import CATEGORICAL

LOAD = "import dygetviz_widget as dv\npaths = dv.load('paths.dygetviz')\n"


@pytest.mark.skipif(find_spec("voila") is None, reason="needs the voila package")
def test_voila_live_and_frozen(new_page, tmp_path):
    teams().save(tmp_path / "paths.dygetviz")
    cells = (
        LOAD + "w = dv.explore(paths, height=300)\nw",
        "import ipywidgets\n"
        "label = ipywidgets.Label()\n"
        "ipywidgets.dlink((w, 'selection'), (label, 'value'), lambda s: f'Python has {len(s)}')\n"
        "label",
        "w.freeze()",
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "app.ipynb")
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "voila", "app.ipynb", "--no-browser", f"--port={port}"]
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    private = {name: str(tmp_path / name.lower()) for name in homes}
    # Asking for the page itself would run the notebook.
    script = f"{address}/voila/static/voila.js"
    with serving([*command, "--Voila.ip=127.0.0.1"], script, tmp_path, **private):
        page = new_page(viewport={"width": 1100, "height": 1300})
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.goto(address)
        frozen, live = Widget(page, 1), Widget(page)
        assert_brushes(live)
        expect(page.get_by_text("Python has 20")).to_be_visible()
        expect(frozen.count).to_have_text("Selection")
        assert_brushes(frozen)
        expect(page.locator("img:visible")).to_have_count(0)


@pytest.fixture
def quarto(new_page, tmp_path):
    """Renders two frozen explorers, each under a heading, and opens them with the network off."""
    if shutil.which("quarto") is None:
        pytest.skip("needs quarto on PATH")
    hostile_teams().save(tmp_path / "paths.dygetviz")
    cells = (
        LOAD + "dv.freeze_all()\ndv.explore(paths, height=300)",
        "w = dv.explore(paths, height=300)\nw.time = 3\nw",
    )
    body = "".join(f"\n## A part\n\n```{{python}}\n{cell}\n```\n" for cell in cells)

    def render(output, **options):
        header = f"---\ntitle: Teams\nformat: {output}\n---\n"
        (tmp_path / "report.qmd").write_text(header + body, encoding="utf-8")
        subprocess.run(
            ["quarto", "render", "report.qmd", "--no-execute-daemon"],
            cwd=tmp_path,
            env=os.environ | {"QUARTO_PYTHON": sys.executable},
            check=True,
            timeout=300,
        )
        page = new_page(offline=True, **options)
        # Quarto's own script calls RequireJS, which it loads from the network.
        page.add_init_script("window.define = () => {}")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    return render


def test_a_quarto_page_works_offline_and_keeps_our_layout(quarto):
    page = quarto("html")
    first, second = Widget(page), Widget(page, 1)
    assert_brushes(first)
    expect(first.root.get_by_role("group", name="Legend")).to_contain_text(HOSTILE[6])
    expect(second.time).to_have_text("2004")
    assert_drawn(second)
    assert page.evaluate("window.ran") is None
    button, menu = (
        first.root.get_by_text(text, exact=True).bounding_box() for text in ("Tour", "Download")
    )
    assert abs(button["y"] - menu["y"]) < 2


def test_quarto_slides_scale_the_widget_and_leave_it_its_keys(quarto):
    page = quarto("revealjs", viewport={"width": 1920, "height": 1200})
    page.wait_for_function("Reveal.isReady()")
    page.evaluate("Reveal.slide(1)")
    assert page.evaluate("Reveal.getScale()") > 1.4
    widget = Widget(page)
    expect(page.locator("img")).to_have_count(0)
    dots = widget.where(CATEGORICAL[0], within=40)
    x, y = widget.at(*np.median(dots, axis=0))
    page.mouse.move(x, y)
    tooltip = widget.root.locator(".dygetviz-tooltip")
    expect(tooltip).to_be_visible()
    box = tooltip.bounding_box()
    assert min(abs(box["x"] - x), abs(box["x"] + box["width"] - x)) < 40
    assert_brushes(widget)
    page.keyboard.press("ArrowRight")
    expect(widget.time).to_have_text("2002")
    assert page.evaluate("Reveal.getIndices().h") == 1
    page.evaluate("Reveal.next()")
    assert_drawn(Widget(page, scope=page.locator("section.present")))
