"""A picture of the widget, for viewers that run no scripts or have lost the widget's state."""

import json
import sys
import textwrap
import warnings
from base64 import b64encode
from html import escape
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import counted, warn
from .stage import Stage
from .view import StillState

_DPI = 100
_ALONE, _BESIDE = (7.2, 4.6), (5.0, 3.8)
_TOLD = 3
# Of the caption, in inches.
_LINE_HEIGHT, _LETTER_WIDTH = 0.17, 0.066

# In a trusted notebook JupyterLab always picks the widget over the picture, and shows an error if
# the widget is gone. So a second output holds the picture, and is seen only while the widget's
# output, which follows it, is empty. No other viewer renders this type, so none shows two.
_STAND_IN_TYPE = "text/javascript"
_ROW = ".jp-OutputArea-child:has(.dygetviz-stand-in)"
_WIDGET = "+ * > .jp-OutputArea-output.lm-Panel"
_STAND_IN = f"""<style>
{_ROW} {{ display: none }}
{_ROW}:has({_WIDGET}:not(.lm-mod-hidden)):not(:has({_WIDGET} > *)) {{ display: flex }}
</style><div class="dygetviz-stand-in">IMAGE
<p>A still picture. Run this cell to explore it.</p></div>"""


class Still(NamedTuple):
    png: str
    """In base64."""
    alt: str

    @property
    def data(self) -> dict[str, str]:
        return {"image/png": self.png}

    @property
    def metadata(self) -> dict[str, Any]:
        return {"image/png": {"alt": self.alt}}

    @property
    def html(self) -> str:
        source = f"data:image/png;base64,{self.png}"
        # Without the class, Quarto moves the picture out of the widget to fill a slide.
        style = 'class="nostretch" style="max-width:100%"'
        return f'<img src="{source}" alt="{escape(self.alt)}" {style}>'


def still(stage: Stage, look: StillState) -> Still | None:
    """Every view as it is now; or None, with a warning, if they cannot be drawn."""
    try:
        with warnings.catch_warnings():
            # A letter that the default font lacks is no reason to alarm someone with a live widget.
            warnings.simplefilter("ignore")
            return Still(b64encode(_png(stage, look)).decode(), _alt(stage, look))
    except Exception as error:
        warn(f"The explorer's still picture could not be drawn ({type(error).__name__}: {error}).")
        return None


def show_stand_in(picture: Still) -> None:
    """Put the picture before the output that a Jupyter kernel is about to send."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None and hasattr(shell, "kernel"):
        script = f"element.innerHTML = {json.dumps(_STAND_IN.replace('IMAGE', picture.html))}"
        shell.display_pub.publish({_STAND_IN_TYPE: script, "text/plain": ""})


def _png(stage: Stage, look: StillState) -> bytes:
    from matplotlib import style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    count = len(stage.views)
    rows, columns = (count + 1) // 2, min(count, 2)
    width, height = _ALONE if count == 1 else _BESIDE
    letters = int(columns * width / _LETTER_WIDTH)
    lines = [line for text in _told(stage) for line in textwrap.wrap(text, letters, max_lines=2)]
    with style.context(["default", {"text.parse_math": False}]):
        size = columns * width, rows * height + len(lines) * _LINE_HEIGHT
        figure = Figure(size, _DPI, layout="constrained")
        if look.title:
            heading = textwrap.fill(look.title, letters * 2 // 3, max_lines=2)
            figure.suptitle(heading, x=0.01, ha="left", weight="bold")
        if lines:
            figure.supxlabel("\n".join(lines), x=0.01, ha="left", size="small", linespacing=1.4)
        canvas, grid = FigureCanvasAgg(figure), figure.add_gridspec(rows, columns)
        for i, view in enumerate(stage.views):
            row, column = divmod(i, 2)
            axes = figure.add_subplot(grid[row, column:] if i == count - 1 else grid[row, column])
            view.still(stage.scene, axes, look)
            title = ", ".join(filter(None, [stage.titles[i], axes.get_title()]))
            axes.set_title(title, fontsize="medium")
        canvas.draw()
    return _with_palette(np.asarray(canvas.buffer_rgba())[..., :3])


def _told(stage: Stage) -> list[str]:
    """The first findings and how many more there are, or that there are none."""
    findings = stage.findings
    if findings is None:
        return []
    more = len(findings.drawn) - _TOLD
    told = [findings.text(finding) for finding in findings.drawn[:_TOLD]] or [findings.verdict]
    return told + [f"The explorer has {counted(more, 'more finding')}."] * (more > 0)


def _with_palette(pixels: NDArray[np.uint8]) -> bytes:
    """A PNG of 256 colours, which is a third of the size, in a notebook that may hold dozens."""
    from PIL import Image

    # Half of the palette is chosen by area, which keeps colour scales accurate. The other half is
    # chosen by difference, which preserves rare colours.
    methods = Image.Quantize.MEDIANCUT, Image.Quantize.MAXCOVERAGE
    halves = [Image.fromarray(pixels).quantize(128, method) for method in methods]
    errors = [np.abs(np.asarray(half.convert("RGB"), np.int16) - pixels).sum(2) for half in halves]
    common, rare = map(np.asarray, halves)
    image = Image.fromarray(np.where(errors[0] <= errors[1], common, 128 + rare))
    image.putpalette(b"".join(bytes(half.getpalette() or ()).ljust(3 * 128) for half in halves))
    file = BytesIO()
    image.save(file, "png", optimize=True)
    return file.getvalue()


def _alt(stage: Stage, look: StillState) -> str:
    scene, titles = stage.scene, " and ".join(stage.titles)
    time = scene.shown_times.labels[look.snapshot]
    colored = f", coloured by {look.color.name}" if look.color else ""
    text = (
        f"{titles} of a network of {counted(len(scene.nodes), 'node')}{colored}, "
        f"at {time}, snapshot {look.snapshot + 1} of {len(scene.times)}."
    )
    return (
        " ".join([f"{look.title}: {text}" if look.title else text, *_told(stage)[:1]])
        .encode(errors="replace")
        .decode()
    )
