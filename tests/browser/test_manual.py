"""The manual builds without a warning, and works from a disk with the network off."""

import re
from pathlib import Path

import pytest
from browsing import Widget
from mkdocs.commands.build import build
from mkdocs.config import load_config
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(folder), strict=True))
    return folder


def test_no_page_loads_anything_from_the_web(site):
    remote = re.compile(r"<(?:script|link|img|iframe)\b[^>]*\b(?:src|href)=\"(?:https?:)?//[^>]*>")
    pages = [page.read_text(encoding="utf-8") for page in site.glob("*.html")]
    assert len(pages) > len(list((ROOT / "docs").glob("*.md")))
    assert [tag for page in pages for tag in remote.findall(page)] == []


def test_the_reference_has_every_public_function(site):
    page = (site / "reference.html").read_text(encoding="utf-8")
    headings = " ".join(re.findall(r"<h[34] .*?</h[34]>", page, re.S))
    words = set(re.findall(r"\w+", re.sub(r"<[^>]*>", " ", headings)))
    record = map(str.split, (ROOT / "tests/public_api.txt").read_text().splitlines())
    functions = [name for name, *parameters in record if parameters]
    assert [name for name in functions if name.rpartition(".")[2] not in words] == []


def test_the_gallery_is_live(site, new_page):
    page = new_page(offline=True, viewport={"width": 1500, "height": 1100})
    page.goto((site / "gallery.html").as_uri())
    expect(page.locator("iframe.explorer")).to_have_count(len(list(site.glob("gallery/*.html"))))
    widget = Widget(page, scope=page.frame_locator("iframe.explorer >> nth=0"))
    assert page.evaluate("[scrollY, document.activeElement.tagName]") == [0, "BODY"]
    widget.root.get_by_role("button", name="Tour").click()
    expect(widget.root.get_by_role("region", name="Tour")).to_contain_text(" moved ")
