"""Driving a drawn widget with real mouse and key events."""

import io
import os
import shutil

import numpy as np
from PIL import Image

NO_WEBGL = """
const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.startsWith("webgl") ? null : real.call(this, kind, ...rest);
};
"""
NO_TEXT = """
CanvasRenderingContext2D.prototype.fillText = () => {};
CanvasRenderingContext2D.prototype.strokeText = () => {};
"""
SPY_ON_TEXT = """
const [proto, fillText, reset] = [CanvasRenderingContext2D.prototype,
    CanvasRenderingContext2D.prototype.fillText, CanvasRenderingContext2D.prototype.reset];
proto.reset = function () { this.canvas.written = {}; reset.call(this) };
proto.fillText = function (text, x, y) {
    const half = this.measureText(text).width / 2;
    this.canvas.written[text] = [x - half, y - 5, x + half, y + 5];
    fillText.call(this, text, x, y);
};
"""


def find_chromium():
    """The CHROMIUM setting, or one on PATH, or else None for Playwright's own."""
    # The shell comes first, as it builds no window for each page, which is a third of the work.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    flags = ["--disable-background-networking", "--disable-quic", "--enable-unsafe-swiftshader"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=flags)


class Widget:
    """The `index`-th widget of a page, once it has drawn. Points are shares of a canvas's size."""

    def __init__(self, page, index=0, scope=None):
        self.page = page
        self.root = (scope or page).locator(".dygetviz[data-ready=true]").nth(index)
        self.root.wait_for()
        self.plot = self.root.locator(".dygetviz-plot")

    def view(self, name):
        return self.root.locator(f"[data-view={name}]")

    def settle(self):
        self.root.evaluate(
            "async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame) }"
        )

    def at(self, x, y, canvas=None):
        canvas = canvas or self.plot
        canvas.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    def drag(self, *points, keys=(), canvas=None):
        mouse, (first, *rest) = self.page.mouse, [self.at(*point, canvas) for point in points]
        for key in keys:
            self.page.keyboard.down(key)
        mouse.move(*first)
        mouse.down()
        for point in rest:
            mouse.move(*point, steps=3)
        mouse.up()
        for key in keys:
            self.page.keyboard.up(key)
        self.settle()

    def lasso(self, left, top, right, bottom, keys=(), canvas=None):
        corners = (left, top), (right, top), (right, bottom), (left, bottom)
        self.drag(*corners, keys=("Shift", *keys), canvas=canvas)

    def click(self, x, y, keys=(), canvas=None):
        self.drag((x, y), keys=keys, canvas=canvas)

    def pixels(self, canvas=None):
        """What is on screen, as rows by columns by RGB."""
        self.settle()
        shot = (canvas or self.plot).screenshot()
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)

    def texts(self):
        """The box of each text in the plot, on a page that was opened with SPY_ON_TEXT."""
        self.settle()
        return self.plot.evaluate("canvas => canvas.written")

    def where(self, color, canvas=None, within=20):
        """The (x, y) of every pixel near a colour such as "#0072b2"."""
        pixels = self.pixels(canvas)
        rows, columns = np.nonzero(np.abs(pixels - list(bytes.fromhex(color[1:]))).max(2) < within)
        return np.column_stack([(columns + 0.5) / pixels.shape[1], (rows + 0.5) / pixels.shape[0]])

    def middle(self, color, canvas=None):
        found = self.where(color, canvas)
        assert len(found), f"nothing is drawn in {color}"
        return found.mean(axis=0)

    @property
    def count(self):
        """The line that says what is selected."""
        return self.root.locator(".dygetviz-count")

    @property
    def time(self):
        return self.root.locator(".dygetviz-time")
