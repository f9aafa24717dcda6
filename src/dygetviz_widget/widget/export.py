"""The widget as plain HTML: a cell output or a whole page."""

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from pathlib import Path
from typing import Any

from ..archive.atomic import as_path, replacing
from ..base import InputError
from .bundle import bundled
from .codec import with_base64
from .still import Still

_UNTITLED = "Dynamic network"
_SWITCH = "DYGETVIZ_FREEZE"
_ON, _OFF = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")
# No host is allowed, so the browser refuses every request. Browser drivers need eval.
_POLICY = (
    "default-src 'unsafe-inline' 'unsafe-eval' data: blob:; base-uri 'none'; form-action 'none'"
)
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
body {{ margin: 0; background: #fff }}
@media (prefers-color-scheme: dark) {{ body {{ background: #14161a }} }}
</style>
{widget}
</html>
"""


def freeze_all(on: bool = True) -> None:
    """Show every explorer frozen from now on, as setting DYGETVIZ_FREEZE=1 does.

    Parameters
    ----------
    on
        False goes back to live widgets.

    Examples
    --------
    >>> dv.freeze_all()  # Explorers shown from here on need no kernel.
    >>> dv.freeze_all(False)
    """
    os.environ[_SWITCH] = "1" if on else "0"


def freezing_all() -> bool:
    setting = os.environ.get(_SWITCH, "").strip().lower()
    if setting not in _ON + _OFF:
        raise InputError(f"{_SWITCH} is {setting!r}. Set it to 1 to freeze every explorer, or 0.")
    return setting in _ON


def in_marimo() -> bool:
    return "marimo" in sys.modules and sys.modules["marimo"].running_in_notebook()


@dataclass(frozen=True, repr=False)
class Frozen:
    """A cell output that is an explorer with no kernel behind it.

    Attributes
    ----------
    html
        A fragment that can be put into any page.
    """

    html: str
    _still: Still | None
    _of: str

    def _repr_html_(self) -> str:
        # marimo runs scripts only when they come through this method. It puts them in a frame,
        # which it can fit to the content only if there is a doctype.
        return '<!doctype html><meta charset="utf-8">' * in_marimo() + self.html

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        data = {"text/html": self.html, "text/plain": repr(self)}
        return (data | self._still.data, self._still.metadata) if self._still else (data, {})

    def __repr__(self) -> str:
        return f"Frozen({self._of})"


def frozen(traits: Mapping[str, Any], picture: Still | None, of: str) -> Frozen:
    """An output that draws a widget from these values of its traits."""
    traits = with_base64({**traits, "_frozen": True, "_error": ""})
    # With no "<" in it, no name can close the script element.
    stored = json.dumps(traits, separators=(",", ":")).replace("<", "\\u003c")
    script = bundled("widget.js")
    # Named after the script, so that outputs of two releases in one notebook each run their own.
    tag = f"dygetviz-{sha256(script.encode()).hexdigest()[:12]}"
    html = (
        '<div class="dygetviz-frozen tex2jax_ignore mathjax_ignore">'
        f"{picture.html if picture else ''}<style>{bundled('widget.css')}</style>"
        f'<script type="application/json">{stored}</script><{tag}></{tag}>'
        f'<script type="module">const FROZEN_TAG="{tag}";{script}</script></div>'
    )
    return Frozen(html, picture, of)


def write_page(output: Frozen, path: str | os.PathLike[str], title: str | None) -> Path:
    page = _PAGE.format(policy=_POLICY, title=escape(title or _UNTITLED), widget=output.html)
    with replacing(path) as file:
        file.write(page.encode(errors="replace"))
    return as_path(path)
