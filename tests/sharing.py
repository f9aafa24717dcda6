"""What a widget must do in every host, given the network of `teams.py`."""

from playwright.sync_api import expect

from dygetviz_widget.figures.palette import CATEGORICAL

MEASURED = "1 is the same neighbours as before"
expect.set_options(timeout=60_000)


def assert_drawn(widget):
    pixels = widget.pixels()
    for color in CATEGORICAL[:3]:
        assert (abs(pixels - list(bytes.fromhex(color[1:]))).max(2) < 40).sum() > 40


def brush_a_team(widget):
    """Lasso the 20 nodes that have the first colour."""
    dots = widget.where(CATEGORICAL[0], within=40)
    widget.lasso(*(dots.min(axis=0) - 0.02), *(dots.max(axis=0) + 0.02))
    expect(widget.count).to_have_text("20 nodes selected")


def assert_brushes(widget):
    """A brush is answered, and its charts are drawn."""
    brush_a_team(widget)
    expect(widget.root).to_contain_text(MEASURED)
    for chart in widget.root.get_by_role("region", name="Selection").locator("canvas").all():
        pixels = widget.pixels(chart)
        assert (pixels.max(axis=2) - pixels.min(axis=2) > 60).sum() > 50
