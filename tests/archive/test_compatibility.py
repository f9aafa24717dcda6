"""Files that were written once and must load for ever."""

import json
from contextlib import nullcontext
from pathlib import Path

import pandas as pd
import pytest
from archive.kept import assert_same, scalars, tables
from archive.make_changes_fixture import STEM
from archive.make_changes_fixture import view as changes_view
from archive.make_fixture import view

import dygetviz_widget as dv
from dygetviz_widget.archive.migrations import FORMAT


@pytest.fixture(params=range(1, FORMAT + 1))
def fixture(request):
    return Path(__file__).with_name(f"format-{request.param}.dygetviz")


def test_every_type_of_value_loads(fixture):
    loaded = dv.load(fixture).value
    # The files were written by pandas 3, which gives text a type of its own.
    is_old = pd.__version__.startswith("2.")
    with pd.option_context("future.infer_string", True) if is_old else nullcontext():
        sections = {"scalars": scalars(), "tables": tables()}
    for section, expected in sections.items():
        assert_same(loaded[section], {name: expected[name] for name in loaded[section]})


def test_every_result_loads_and_works(fixture):
    results = dv.load(fixture).value["results"]
    # Versions of pandas differ in whether they write a fraction of a second that is zero.
    found, expected = (
        json.loads(text.replace(":00.000000", ":00"))
        for text in (json.dumps(list(map(view, results))), fixture.with_suffix(".json").read_text())
    )
    assert found == expected
    assert all(repr(result).startswith(type(result).__name__) for result in results)


def test_findings_of_the_first_release_that_had_them_load_whole():
    found = dv.load(f"{STEM}.dygetviz")
    assert changes_view(found) == json.loads(STEM.with_suffix(".json").read_text())
    assert "69 nodes changed company" in repr(found)
