import re
import runpy
from functools import partial
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from cells import fresh_shell
from ipywidgets import interactive

import dygetviz_widget as dv

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"
CASES = sorted(path.stem for path in NOTEBOOKS.glob("case-*.ipynb"))
LESSONS = sorted({path.stem for path in NOTEBOOKS.glob("*.ipynb")} - set(CASES))
WIDGET = "application/vnd.jupyter.widget-view+json"


def read(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


def code_cells(name):
    return [cell for cell in read(name).cells if cell.cell_type == "code"]


def pictures(outputs):
    return sum("image/png" in getattr(output, "data", {}) for output in outputs)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    with fresh_shell(tmp_path / "work", monkeypatch) as shell:
        yield shell


def check_sliders(shell):
    (sliders,) = [found for found in shell.widgets if isinstance(found, interactive)]
    shell.user_ns["sliders"] = sliders.kwargs_widgets
    for i in range(len(sliders.kwargs_widgets)):
        for end in ("min", "max"):
            assert pictures(shell.run(f"sliders[{i}].value = sliders[{i}].{end}").outputs) == 1


def check_movers_are_the_switchers(shell):
    story = shell.user_ns["graph"].node_data["story"]
    assert set(shell.user_ns["w"].selection) == set(story.index[story == "switches"])


def check_mouse_moves_most(shell):
    assert dv.metrics.movers(shell.user_ns["embeddings"])["node"].iloc[0] == "mouse"


PROMISES = {
    "anchors": check_sliders,
    "quickstart": check_movers_are_the_switchers,
    "own-embeddings": check_mouse_moves_most,
}


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_runs_and_draws_what_was_saved(name, shell):
    for cell in code_cells(name):
        shown = shell.run(cell.source)
        assert not [str(found.message) for found in shown.warnings], cell.source
        # What sliders draw is inside their widget, which is not saved.
        if "interact(" not in cell.source:
            assert pictures(shown.outputs) == pictures(cell.outputs), cell.source
    if name in PROMISES:
        PROMISES[name](shell)


@pytest.mark.parametrize("name", CASES)
def test_a_case_study_reaches_a_verdict(name, data, shell, monkeypatch):
    """Every cell on the whole data, with one seed and little training; not the study's numbers."""
    embed = dv.embed

    def briefly(graph, model="auto", **options):
        training = {} if model in ("auto", "spectral") else {"epochs": 1}
        return embed(graph, model, **options, **training)

    monkeypatch.setattr(dv, "embed", briefly)
    monkeypatch.setattr(dv, "motifs", partial(dv.motifs, nulls=10))
    monkeypatch.setenv("DYGETVIZ_DATA", str(data))
    monkeypatch.syspath_prepend(NOTEBOOKS)
    shown = []
    for cell in code_cells(name):
        shown.append(shell.run(cell.source))
        if len(shell.user_ns.get("SEEDS", ())) >= 3:
            del shell.user_ns["SEEDS"][1:]
    assert shell.user_ns["SEEDS"] == [0]
    assert shell.user_ns["runs"].notna().all(axis=None)
    assert "".join(cell.stdout for cell in shown).count("Verdict: ") == 1
    assert sum(pictures(cell.outputs) for cell in shown) >= 2


@pytest.mark.parametrize("name", CASES)
def test_a_case_study_is_committed_without_outputs(name):
    for cell in code_cells(name):
        assert (cell.outputs, cell.execution_count) == ([], None)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_is_committed_with_pictures_and_no_residue(name):
    cells = code_cells(name)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert pictures(outputs)
    for output in outputs:
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert "\r" not in output.get("text", "")
        assert WIDGET not in output.get("data", {})
    scripts = sum("<script" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert scripts == (name == "sharing")
    assert (NOTEBOOKS / f"{name}.ipynb").stat().st_size < 300_000 + 400_000 * scripts
    assert set(re.findall(r"datasets\.load\(\"(\w+)", "".join(c.source for c in cells))) <= {"demo"}


@pytest.mark.parametrize("name", LESSONS + CASES)
def test_a_notebook_holds_nothing_of_the_machine(name):
    notebook = read(name)
    nbformat.validate(notebook)
    assert set(notebook.metadata) == {"kernelspec", "language_info"}
    assert not any(cell.metadata for cell in notebook.cells)
    assert not re.search(r"[\s\"'(]/(home|Users|tmp|work|root|usr)/", nbformat.writes(notebook))


@pytest.mark.parametrize(
    ("first", "second", "verdicts"),
    [
        ([1, 1, 1], [2, 1, 1], ["holds", "holds", "holds"]),
        ([1, 1, 1], [0, 0, 1], ["holds", "does not hold", "holds in part"]),
        ([1, 1, None], [0, 0, 0], ["holds in part", "does not hold", "holds in part"]),
        ([1, 0, 0], [0, 0, 0], ["does not hold", "does not hold", "does not hold"]),
    ],
)
def test_the_rule_for_verdicts(first, second, verdicts, capsys):
    judge = runpy.run_path(NOTEBOOKS / "verdicts.py")["judge"]
    runs = pd.DataFrame({"a": first, "b": second}, [["model"] * 3, [0, 1, 2]])
    judge({"A": "a >= 1", "B": "b >= 1"}, runs)
    printed = capsys.readouterr().out
    assert re.findall(r"(holds in part|holds|does not hold)\.?$", printed, re.M) == verdicts


def test_the_script_saves_only_what_lasts():
    lasting = runpy.run_path(ROOT / "scripts" / "run_notebooks.py")["lasting"]
    printed = partial(nbformat.v4.new_output, "stream")
    shown = partial(nbformat.v4.new_output, "display_data")
    assert lasting(printed(text="\rAdding 1/2\r          \r3\n")).text == "3\n"
    assert lasting(printed(text="\rAdding 1/2\r          \r")) is None
    assert lasting(shown({WIDGET: {"model_id": "a"}, "text/plain": "IntSlider()"})) is None
    assert lasting(shown({"text/html": ""})) is None
    assert lasting(shown({"text/javascript": "", "text/plain": ""})) is None
    assert lasting(shown({WIDGET: {"model_id": "a"}, "image/png": "x"})).data == {"image/png": "x"}


@pytest.mark.parametrize(
    "code",
    [
        "1 / 0",
        "class Broken:\n    def _repr_html_(self): 1 / 0\nBroken()",
        "from ipywidgets import interact\ninteract(lambda x: 1 / x, x=0)",
    ],
)
def test_no_error_in_a_cell_is_swallowed(code, shell):
    with pytest.raises(ZeroDivisionError):
        shell.run(code)
