"""Every public function documents its parameters, its result and an example that runs."""

import doctest
import inspect
import re
from functools import cache, reduce
from pathlib import Path

import pytest
from ipywidgets import Widget

import dygetviz_widget as dv

SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.M)
# Most examples start with the same calls, and each distinct call has to run only once.
SHARED_STAGES = [
    (owner, name, cache(getattr(owner, name)))
    for owner, name in [(dv.datasets, "load"), (dv, "embed"), (dv, "project"), (dv, "changes")]
]


def public_functions():
    """Each function of the record once, under the first name that it has there."""
    found = {}
    for line in Path(__file__).with_name("public_api.txt").read_text().splitlines():
        name, *parameters = line.split()
        if parameters:
            function = reduce(getattr, name.split(".")[1:], dv)
            found.setdefault(function, name)
    return [pytest.param(function, name, id=name) for function, name in found.items()]


def faults(function, is_method=False):
    """What the docstring lacks or gets wrong, in words."""
    _, *parts = SECTION.split(inspect.getdoc(function) or "")
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    signature = inspect.signature(function)
    # An entry is a line of names, followed by an indented description.
    entries = re.findall(r"^(\S.*)\n +\S", sections.get("Parameters", ""), re.M)
    described = [name.lstrip("*") for entry in entries for name in entry.split(", ")]
    taken = list(signature.parameters)[is_method:]
    yield from (f"{name} is not described" for name in taken if name not in described)
    yield from (f"{name} is no parameter" for name in described if name not in taken)
    if signature.return_annotation not in (None, "None") and "Returns" not in sections:
        yield "no Returns"
    if not re.search(r"^>>> (?!.*doctest: \+SKIP)", sections.get("Examples", ""), re.M):
        yield "no example that runs"


class WrittenOutputOnly(doctest.OutputChecker):
    """An example that shows no output only has to run."""

    def check_output(self, want, got, optionflags):
        return not want or super().check_output(want, got, optionflags)


def failures(function):
    """The report of the examples that raise or print something else. They may assume `dv`."""
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(function), {"dv": dv}, "", None, 0)
    report = []
    doctest.DocTestRunner(WrittenOutputOnly(), verbose=False).run(test, out=report.append)
    return "".join(report)


@pytest.mark.parametrize(("function", "name"), public_functions())
def test_a_public_function_is_documented(function, name, tmp_path, monkeypatch):
    owner = reduce(getattr, name.split(".")[1:-1], dv)
    assert list(faults(function, inspect.isclass(owner) and inspect.isfunction(function))) == []

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DYGETVIZ_FREEZE", "0")
    for stage in SHARED_STAGES:
        monkeypatch.setattr(*stage)
    widgets = []
    monkeypatch.setattr(Widget, "_widget_construction_callback", widgets.append)
    report = failures(function)
    for widget in widgets:
        widget.close()
    assert not report, report


def test_gaps_and_wrong_examples_are_found():
    def careless(graph, *, seed=0) -> int:
        """Do it.

        Parameters
        ----------
        graph, fdr
            The input.

        Examples
        --------
        >>> 1 + 1
        3
        >>> dv.nothing
        """

    assert list(faults(careless)) == ["seed is not described", "fdr is no parameter", "no Returns"]
    assert failures(careless).count("Failed example") == 2
