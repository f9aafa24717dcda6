import re
from pathlib import Path
from urllib.parse import unquote

import pytest
from cells import fresh_shell

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# The gallery's examples run when browser/test_manual.py builds the site.
RUN_HERE = [page for page in PAGES if page.name != "gallery.md"]
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```$", re.M | re.S)
LINK = re.compile(r"\]\(<?([^)\s>]+)|\b(?:src|srcset|href)=\"([^\"]+)|^\[[^\]]+\]: +(\S+)", re.M)


def examples(page):
    blocks = FENCE.findall(page.read_text(encoding="utf-8"))
    return [code for _, language, code in blocks if language == "python"]


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The names that GitHub gives the page's headings."""
    headings = re.findall(r"^#+ +(.+)$", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for target in map("".join, LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page)))):
        if re.match(r"\w+:", target):
            continue
        name, _, anchor = unquote(target).partition("#")
        file = page.parent / name if name else page
        if not file.exists() or (anchor and file.suffix == ".md" and anchor not in anchors(file)):
            yield target


@pytest.mark.parametrize("page", [*filter(examples, RUN_HERE)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    monkeypatch.setenv("DYGETVIZ_DATA", str(tmp_path / "no-data"))
    with fresh_shell(tmp_path / "empty", monkeypatch) as shell:
        printed = "".join(shell.run(code).stdout for code in examples(page))
    if page.name == "tutorial.md":
        # Its first text block is the input file, and the others are what the reader will see.
        blocks = FENCE.findall(page.read_text(encoding="utf-8"))
        promised = [text for _, language, text in blocks if language == "text"][1:]
        assert "".join(promised).split() == printed.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    assert list(broken_links(page)) == []


def test_broken_links_and_examples_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `b`, c\n[ok](#a-b-c) [ok](page.md) [ok](https://example.org) `x[0](y)`\n"
        '[no](gone.md) [no](page.md#gone) <img src="gone.png">\n'
        "```python\nf[0](x)\n```\n```text\nprose\n```\n"
    )
    assert list(broken_links(page)) == ["gone.md", "page.md#gone", "gone.png"]
    assert examples(page) == ["f[0](x)\n"]
