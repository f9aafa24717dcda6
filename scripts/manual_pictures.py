"""Makes the pictures under docs/ from generated data. Run it with the Python of .venv.

With names, such as `finding cube`, it makes only those.
"""

import io
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from manual_hooks import saved_pages
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

import dygetviz_widget as dv

DOCS = Path(__file__).resolve().parents[1] / "docs"
sys.path.append(str(DOCS.parent / "tests"))


@contextmanager
def opened(html: bytes, scale: float = 1) -> Iterator[Any]:
    """The widget of a saved page, in Chromium."""
    from browsing import Widget, launch_chromium

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "page.html"
        path.write_bytes(html)
        viewport = {"width": 1180, "height": 700}
        page = launch_chromium(playwright).new_page(viewport=viewport, device_scale_factor=scale)
        page.goto(path.as_uri())
        yield Widget(page)


def page_of(explorer: dv.Explorer) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        return explorer.save_html(Path(folder) / "page.html").read_bytes()


def screenshot(widget: Any) -> bytes:
    widget.page.mouse.move(0, 0)
    widget.page.wait_for_timeout(1500)  # The camera eases towards a chosen finding.
    widget.settle()
    return widget.root.screenshot()


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()


def explorer() -> bytes:
    shown = dv.explore(dv.datasets.load("demo"), title="Who changed company in 2024")
    with opened(page_of(shown), scale=1.5) as widget:
        widget.root.get_by_role("button", name="Tour").click()
        widget.root.get_by_role("region", name="Tour").get_by_text(" moved ").wait_for()
        return screenshot(widget)


def finding() -> bytes:
    shown = dv.explore(dv.datasets.load("demo"), title="Who changed group in 2024")
    with opened(page_of(shown)) as widget:
        widget.root.locator(".dygetviz-finding", has_text="copper newt moved").click()
        return screenshot(widget)


def from_gallery(name: str) -> bytes:
    """A page of the gallery as it opens. Only the first block and that page's block are run."""
    first, *sections = re.split(r"(?m)^## ", (DOCS / "gallery.md").read_text(encoding="utf-8"))[1:]
    wanted = "".join([first, *(section for section in sections if f'"{name}.html"' in section)])
    with opened(saved_pages(wanted)[f"{name}.html"]) as widget:
        return screenshot(widget)


def windows() -> bytes:
    """The events that each snapshot holds, as `dv.read` cuts them."""
    times = np.sort(np.random.default_rng(3).uniform(0, 12, 24))
    events = {"source": np.arange(24), "target": np.arange(1, 25), "time": times}
    cuts: list[dict[str, Any]] = [{}, {"window": 6}, {"cumulative": True}]
    figure = Figure(figsize=(9, 2.2), layout="constrained")
    for ax, options in zip(figure.subplots(1, 3, sharey=True), cuts, strict=True):
        graph = dv.read(events, every=3, **options)
        for row, (_, edges) in enumerate(graph.edges().groupby("time")):
            ax.plot(times, np.full(24, row), "o", color="0.88", markersize=4)
            held = times[edges["source"].to_numpy(int)]
            ax.plot(held, np.full(len(held), row), "o", color="#0072b2", markersize=4)
        call = ", ".join(f"{key}={value}" for key, value in {"every": 3, **options}.items())
        ax.set_title(call, family="monospace", size=10)
        ax.set(xticks=range(0, 13, 3), xlabel="time of the event", ylim=(3.5, -0.5))
        ax.set_yticks(range(4), [f"snapshot {time:g}" for time in graph.times])
        ax.spines[["top", "right"]].set_visible(False)
    return png(figure)


def noise() -> bytes:
    """The paths of one mover and of some steady nodes, under two models."""
    graph = dv.datasets.load("demo")
    steady = graph.node_data.query("story == 'stays'").groupby("group", observed=True).head(2)
    chosen = ["copper newt", *steady.index]
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for ax, model in zip(figure.subplots(1, 2), ["auto", "spectral"], strict=True):
        paths = dv.project(dv.embed(graph, model))
        paths.plot(chosen, color="group", time=False, label=False, stamps=0, ax=ax)
        ax.set_title(f'model="{model}"', family="monospace", size=10)
    return png(figure)


PICTURES: dict[str, Callable[[], bytes]] = {
    "explorer": explorer,
    "finding": finding,
    "communities": lambda: from_gallery("communities"),
    "motifs": lambda: from_gallery("motifs"),
    "cube": lambda: from_gallery("cube"),
    "windows": windows,
    "noise": noise,
}


def main(names: list[str]) -> None:
    for name in names or PICTURES:
        image = Image.open(io.BytesIO(PICTURES[name]())).convert("RGB")
        folder = DOCS if name == "explorer" else DOCS / "pictures"
        # A palette makes the file about a quarter as large.
        image = image.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        image.putpalette([255 if level > 252 else level for level in image.getpalette()])
        image.save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
