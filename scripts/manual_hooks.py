"""What MkDocs adds to docs/ as it builds: the gallery, the API reference and the notebooks."""

import inspect
import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import dygetviz_widget as dv

PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.M | re.S)
SAVED_PAGE = re.compile(r'save_html\("([\w-]+\.html)"')
NOTEBOOK_LINK = re.compile(r"\]\(\.\./(notebooks/[\w-]+\.ipynb)\)")
# A saved page takes the keyboard's focus as it loads, which would scroll the gallery to it.
FOCUS_ONLY_ON_INPUT = b"""<script>
if (self !== top) {
  const focus = HTMLElement.prototype.focus;
  HTMLElement.prototype.focus = function (options) {
    if (navigator.userActivation?.isActive) focus.call(this, options);
  };
}
</script>"""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    docs = Path(config.docs_dir)
    for name, html in saved_pages((docs / "gallery.md").read_text(encoding="utf-8")).items():
        html = html.replace(b"</title>", b"</title>" + FOCUS_ONLY_ON_INPUT, 1)
        files.append(File.generated(config, f"gallery/{name}", content=html))
    for notebook in sorted((docs.parent / "notebooks").glob("*.ipynb")):
        address = f"notebooks/{notebook.name}"
        files.append(File.generated(config, address, abs_src_path=str(notebook)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    if page.file.src_uri == "gallery.md":
        return PYTHON_BLOCK.sub(with_frames, markdown)
    if page.file.src_uri == "reference.md":
        return "\n\n".join([markdown, *reference()])
    # The repository keeps the notebooks beside docs/, and the site keeps them inside it.
    return NOTEBOOK_LINK.sub(r"](\1)", markdown)


def saved_pages(markdown: str) -> dict[str, bytes]:
    """Run a page's Python blocks in an empty folder, and return the HTML files that they write."""
    namespace: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for code in PYTHON_BLOCK.findall(markdown):
            exec(code, namespace)
        return {path.name: path.read_bytes() for path in Path(folder).glob("*.html")}


def with_frames(block: re.Match[str]) -> str:
    """A block of code, followed by each page that it saves."""
    frames = [
        f'<iframe class="explorer" src="gallery/{name}" title="Explorer: {Path(name).stem}"'
        f' loading="lazy" allowfullscreen></iframe>\n\n[Open it in a full window](gallery/{name})'
        for name in SAVED_PAGE.findall(block[1])
    ]
    return "\n\n".join([block[0], *frames])


def reference() -> Iterator[str]:
    """A heading for each part of the API, and an instruction to mkdocstrings for each name."""
    parts = {
        "Functions": ("dv", dv, inspect.isfunction),
        "Metrics": ("dv.metrics", dv.metrics, inspect.isfunction),
        "Data sets": ("dv.datasets", dv.datasets, inspect.isfunction),
        "Classes": ("dv", dv, inspect.isclass),
    }
    for title, (prefix, module, belongs) in parts.items():
        yield f"## {title}"
        for name in module.__all__:
            if belongs(value := getattr(module, name)):
                yield entry(value, f"{prefix}.{name}")
                yield from borrowed_methods(value, f"{prefix}.{name}")
    yield "## Settings"
    yield entry(type(dv.limits), "dv.limits")


def borrowed_methods(owner: Any, prefix: str) -> Iterator[str]:
    """Methods that are assigned from another module, which mkdocstrings takes for attributes."""
    for name, value in vars(owner).items():
        if inspect.isfunction(value) and value.__name__ != name and not name.startswith("_"):
            # The signature would show the function's own name, and `self` as a parameter.
            hidden = {"show_signature": False, "separate_signature": False}
            yield entry(value, f"{prefix}.{name}", heading_level=4, **hidden)


def entry(value: Any, heading: str, **options: Any) -> str:
    options = {"heading": heading, "toc_label": heading, "heading_level": 3, **options}
    # The defining module is named, because `dv.changes` is both a function and a package.
    return f"::: {value.__module__}.{value.__name__}\n    options: {json.dumps(options)}"
