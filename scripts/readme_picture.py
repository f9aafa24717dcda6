"""Takes docs/explorer.png from the real widget. Run it with the Python of .venv."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import dygetviz_widget as dv

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))


def main() -> None:
    from browsing import Widget, launch_chromium

    explorer = dv.explore(dv.datasets.load("demo"), title="Who changed company in 2024")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        viewport = {"width": 1180, "height": 700}
        page = launch_chromium(playwright).new_page(viewport=viewport, device_scale_factor=1.5)
        page.goto(explorer.save_html(Path(folder) / "page.html").as_uri())
        widget = Widget(page)
        widget.root.get_by_role("button", name="Tour").click()
        widget.root.get_by_role("region", name="Tour").get_by_text(" moved ").wait_for()
        page.mouse.move(0, 0)
        widget.settle()
        widget.root.screenshot(path=ROOT / "docs/explorer.png")


if __name__ == "__main__":
    main()
