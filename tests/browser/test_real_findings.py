"""The explorer on dense votes and on flows, with known changes among its findings."""

import re

import pytest
import real
from playwright.sync_api import expect

import dygetviz_widget as dv


@pytest.mark.parametrize(
    ("name", "node", "words", "year"),
    [("UN", "Cuba", "moved", "1959"), ("refugees", "Syrian Arab Rep.", "surged", "2012")],
)
def test_a_known_change_is_listed_and_opens(show, data, tmp_path, name, node, words, year):
    widget = show(dv.explore(real.graph_of(name, data), progress=False))
    told = re.compile(f"{node} {words} (in|from) {year}")
    finding = widget.root.locator(".dygetviz-finding", has_text=told)
    while not finding.count():
        widget.root.get_by_role("button", name="Show more").click()
    finding.click()
    expect(widget.time).to_have_text(year)
    expect(widget.count).to_have_text(node)
    expect(widget.root.locator(".dygetviz-detail tbody tr").first).to_be_visible()
    widget.settle()
    widget.root.screenshot(path=tmp_path / "opened.png")
