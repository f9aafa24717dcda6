"""Intel Macs have no torch, and get everything but the neural models."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import dygetviz_widget as dv

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("platform", "machine", "has_torch"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("win32", "AMD64", True),
    ],
)
def test_only_intel_macs_go_without_torch_and_keep_an_older_numba(platform, machine, has_torch):
    where = {"sys_platform": platform, "platform_machine": machine}
    listed = [Requirement(line) for line in PROJECT["project"]["dependencies"]]
    needed = [need for need in listed if need.marker is None or need.marker.evaluate(where)]
    left_out = {need.name for need in listed} - {need.name for need in needed}
    assert left_out == (set() if has_torch else {"torch", "torch-geometric"})
    assert all("0.63" in need.specifier for need in needed if need.name == "numba") == has_torch


@pytest.mark.parametrize("missing", ["torch", "torch_geometric"])
@pytest.mark.parametrize(
    ("options", "asked"),
    [({"model": "dysat"}, "model='dysat'"), ({"epochs": 3}, "epochs="), ({"model": max}, "own")],
)
def test_a_neural_model_says_what_it_lacks(missing, options, asked, monkeypatch):
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(ImportError, match=f"{asked} .*needs .*{missing}.*Intel Macs"):
        dv.embed(dv.read([("a", "b", 1), ("b", "c", 2)]), **options)


def test_a_page_is_made_without_torch(tmp_path):
    code = """
import sys

class NoTorch:
    def find_spec(self, name, *_):
        if name.startswith("torch"):
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, NoTorch())
import dygetviz_widget as dv

graph = dv.datasets.load("demo")
dv.embed(graph, "spectral")
dv.explore(graph).save_html(sys.argv[1])
"""
    subprocess.run([sys.executable, "-c", code, tmp_path / "page.html"], check=True)
    assert "dygetviz" in (tmp_path / "page.html").read_text(encoding="utf-8")
