import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from inspect import signature
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np
import pandas as pd
import pytest
from hosts import eventually, is_listening
from planted import switching_graph
from stories import office_changes
from words import words

import dygetviz_widget as dv
from dygetviz_widget import cli

QUICK = ["--model", "spectral", "--dim", "4", "--method", "pca"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working and home folder, with a small network in it."""
    rng = np.random.default_rng(0)
    rows = [
        f"n{a},n{b},2024-01-0{d + 1} 12:00" for a, b, d in rng.integers([20, 20, 4], size=(400, 3))
    ]
    (tmp_path / "edges.csv").write_text("\n".join(["source,target,time", *rows]))
    (tmp_path / "people.csv").write_text(
        "id,team\n" + "".join(f"n{i},team{i % 2}\n" for i in range(20))
    )
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def test_render_writes_a_page_and_reports_progress(folder, capsys):
    options = ["--every", "2D", "--nodes", "people.csv", "--color", "team", "--directed"]
    options += ["--title", "Two teams"]
    assert cli.main(["render", "edges.csv", *options, *QUICK, "-o", "out.html", "--save", "r"]) == 0
    page = (folder / "out.html").read_text(encoding="utf-8")
    assert "team1" in page
    assert '"title":"Two teams"' in page
    paths = dv.load("r")
    assert (paths.embeddings.dim, paths.embeddings.graph.directed) == (4, True)
    assert len(paths.times) < 4
    output = capsys.readouterr()
    assert output.out == ""
    assert "20 nodes, 400 events" in output.err
    assert "Wrote out.html" in output.err


def test_saved_results_and_embeddings_render_too(folder, capsys):
    graph = dv.read("edges.csv")
    graph.save("graph.dygetviz")
    embeddings = dv.embed(graph, "spectral", dim=4, progress=False)
    dv.project(embeddings, "pca", progress=False).save("paths")
    np.save("z.npy", embeddings.to_array())
    assert cli.main(["render", "-q", "graph.dygetviz", "--snapshots", "2", *QUICK]) == 0
    assert cli.main(["render", "-q", "paths"]) == 0
    assert cli.main(["render", "-q", "z.npy", "--method", "pca"]) == 0
    assert {path.name for path in folder.glob("*.html")} == {"graph.html", "paths.html", "z.html"}
    assert capsys.readouterr() == ("", "")
    for arguments in (
        ["paths", "--model", "spectral"],
        ["paths", "--every", "1"],
        ["z.npy", "--every", "1"],
    ):
        assert cli.main(["render", *arguments]) == 1
        assert f"Leave out {arguments[1]}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["edge.csv"], "Did you mean 'edges.csv'"),
        (["edges.csv", "--source", "who"], "who"),
        (["edges.csv", "--every", "soon"], "soon"),
        (["edges.csv", "--model", "spectrum"], "Did you mean 'spectral'"),
        (["edges.csv", *QUICK, "--color", "mood"], "mood"),
        (["edges.csv", "-o", "no/out.html"], "no folder"),
        (["edges.csv", "-o", "./edges.csv"], "overwrite"),
        (["edges.csv", "-o", "x", "--save", "x"], "overwrite"),
        (["lost.dygetviz"], "does not exist"),
    ],
)
def test_bad_input_is_a_message_and_exit_code_1(folder, capsys, arguments, says):
    assert cli.main(["render", "-q", *arguments]) == 1
    error = capsys.readouterr().err
    assert error.startswith("dygetviz: error:")
    assert says in error
    assert not list(folder.glob("*.html"))


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["--help"], 0),
        (["--version"], 0),
        (["render", "--help"], 0),
        (["demo", "--help"], 0),
        ([], 2),
        (["render"], 2),
        (["render", "edges.csv", "--evry", "1D"], 2),
        (["render", "edges.csv", "--dim", "many"], 2),
    ],
)
def test_help_and_usage(arguments, code):
    with pytest.raises(SystemExit) as stop:
        cli.main(arguments)
    assert stop.value.code == code


def test_every_option_is_a_keyword_of_its_stage():
    stages = {dv.read: cli._READING, dv.embed: cli._EMBEDDING, dv.project: cli._PROJECTION}
    for stage, options in (stages | {dv.explore: cli._PICTURE}).items():
        assert options.keys() <= signature(stage).parameters.keys()


@pytest.fixture
def moves(folder):
    """A file in which six nodes change block at time 3; one has a name that is not plain text."""
    events = switching_graph().events
    events[["source", "target"]] = events[["source", "target"]].map(
        lambda node: f"n{node}" if node else "=A\x1b[0m"
    )
    events.to_csv("moves.csv", index=False)
    return dv.changes(dv.read("moves.csv"))


def test_changes_prints_a_line_for_each_finding(moves, capsys):
    assert cli.main(["changes", "moves.csv"]) == 0
    output = capsys.readouterr()
    assert len(output.out.splitlines()) == len(moves.to_frame()) == 6
    assert "n1 moved at time 3: from " in output.out
    assert "=A\\x1b[0m moved" in output.out
    assert "120 nodes" in output.err
    assert cli.main(["changes", "-q", "edges.csv"]) == 0
    assert capsys.readouterr() == ("No change stands out from chance.\n", "")


def test_changes_writes_csv_from_edges_and_from_saved_results(moves, capsys):
    moves.save("found.dygetviz")
    assert cli.main(["changes", "-q", "moves.csv", "-o", "out.csv"]) == 0
    table, expected = pd.read_csv("out.csv"), moves.to_frame()
    assert table.columns.tolist() == expected.columns.tolist()
    assert table["q"].to_numpy() == pytest.approx(expected["q"].to_numpy())
    assert table["node"].tolist() == expected["node"].str.replace("=", "'=").tolist()
    assert cli.main(["changes", "-q", "found.dygetviz", "-o", "-"]) == 0
    assert capsys.readouterr().out == Path("out.csv").read_text(encoding="utf-8")
    assert cli.main(["changes", "-q", "found.dygetviz", "--fdr", "1e-60"]) == 0
    assert capsys.readouterr().out.startswith("No change")


def test_changes_tests_vector_files_and_saved_embeddings(capsys):
    words().to_frame().to_csv("words.csv", index=False)
    words().save("words.dygetviz")
    dv.changes(words()).save("found.dygetviz")
    for data in (["words.csv"], ["words.dygetviz"], ["found.dygetviz", "--fdr", "0.04"]):
        assert cli.main(["changes", *data]) == 0
        output = capsys.readouterr()
        assert output.out.startswith("mouse moved in 2006: from near animal")
        assert "Embeddings(60 nodes" in output.err
    assert cli.main(["render", "-q", "found.dygetviz"]) == 0
    assert "mouse moved in 2006" in Path("found.html").read_text(encoding="utf-8")
    words(3).save("short.dygetviz")
    assert cli.main(["changes", "-q", "short.dygetviz"]) == 0
    assert "60 of 60 were not tested" in capsys.readouterr().err


def test_changes_writes_members_and_missing_values_as_csv_and_json():
    move, *_, turn = office_changes()._records
    records = [move | {"earliest": 2, "latest": 4, "amount": 70}, turn | {"members": (4, 7)}]
    replace(office_changes(), _records=records).save("found.dygetviz")
    for output in ("out.csv", "out.json"):
        assert cli.main(["changes", "-q", "found.dygetviz", "-o", output]) == 0
    names = ["node", "earliest", "latest", "members", "amount"]
    table = pd.read_csv("out.csv", dtype=str, keep_default_na=False)[names]
    assert table.to_numpy().tolist() == [["0", "2003", "2005", "", "70"], ["", "", "", "4; 7", ""]]
    rows = [[row[name] for name in names] for row in json.loads(Path("out.json").read_bytes())]
    assert json.dumps(rows) == "[[0, 2003, 2005, [], 70], [null, null, null, [4, 7], null]]"


def test_changes_guards_members_in_csv_and_keeps_text_and_dates_in_json():
    events = pd.read_csv("edges.csv").replace("n0", "=é")
    found = dv.changes(dv.read(events, every="1D"))
    node = found.graph.nodes.get_loc("=é")
    turn = office_changes()._records[-1] | {"time": 1, "members": (node,), "q": 1.25e-14}
    replace(found, _records=[turn]).save("found.dygetviz")
    for output in ("out.csv", "out.json"):
        assert cli.main(["changes", "-q", "found.dygetviz", "-o", output]) == 0
    assert pd.read_csv("out.csv").loc[0, ["members", "time"]].tolist() == ["'=é", "2024-01-02"]
    (row,) = json.loads(Path("out.json").read_bytes())
    assert (row["members"], row["q"]) == (["=é"], 1.25e-14)
    assert (row["time"], row["until"]) == ("2024-01-02T00:00:00", None)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["edges.csv", "--fdr", "5"], "fdr"),
        (["edges.csv", "-o", "edges.csv"], "overwrite"),
        (["z.npy", "--every", "2"], "these are embeddings"),
    ],
)
def test_changes_explains_bad_input(arguments, says, capsys):
    np.save("z.npy", np.ones((2, 5, 3)))
    assert cli.main(["changes", "-q", *arguments]) == 1
    assert says in capsys.readouterr().err


def test_warnings_are_one_plain_line(folder, capsys):
    with open("edges.csv", "a") as file:
        file.write("\nn1,n2,never")
    assert cli.main(["render", "-q", "edges.csv", "--skip-bad-rows", *QUICK]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("warning: left out 1 bad row")


def test_an_interrupt_is_exit_code_130(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli, "read", interrupt)
    assert cli.main(["render", "edges.csv"]) == 130


def test_demo_keeps_edits_and_passes_arguments_on(folder, monkeypatch):
    commands = []
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(cli, "_run", lambda command, _: commands.append(command) or 7)
    notebook = folder / "dygetviz-demo" / "quickstart.ipynb"
    assert cli.main(["demo", "--port", "9999", "--no-browser"]) == 7
    start = "--LabApp.default_url=/lab/tree/quickstart.ipynb"
    assert commands[0][1:] == ["-m", "jupyterlab", start, "--port", "9999", "--no-browser"]
    assert json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    notebook.write_text("my edits")
    cli.main(["demo"])
    assert notebook.read_text() == "my edits"


@pytest.mark.parametrize("given", [[], ["--allow-root"]])
def test_demo_starts_for_root_and_says_so(given, folder, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(cli, "_run", lambda command, _: command.count("--allow-root"))
    assert cli.main(["demo", *given]) == 1
    assert ("runs as root" in capsys.readouterr().err) == (not given)


def test_demo_without_jupyterlab(monkeypatch, capsys):
    monkeypatch.setattr(cli, "find_spec", lambda _: None)
    assert cli.main(["demo"]) == 1
    assert "pip install jupyterlab" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="stops the server with a signal")
def test_demo_starts_a_real_server_on_the_notebook(folder):
    options = ["--folder", "lesson", "--no-browser", "--ip=127.0.0.1", "--port=0"]
    # Jupyter's own checks for news and extensions would go to the network.
    options.append("--LabApp.extension_manager=readonly")
    source = str(Path(dv.__file__).parents[1])
    environment = os.environ | {"JUPYTER_RUNTIME_DIR": str(folder / "run"), "PYTHONPATH": source}
    command = [sys.executable, "-m", "dygetviz_widget", "demo", *options]
    with subprocess.Popen(command, env=environment) as server:
        try:
            deadline, record = (
                time.monotonic() + 180,
                folder / "run" / f"jpserver-{server.pid}.json",
            )
            while not (record.is_file() and record.stat().st_size):
                assert server.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            info = json.loads(record.read_text())
            request = Request(
                f"http://127.0.0.1:{info['port']}/api/contents/quickstart.ipynb",
                headers={"Authorization": f"token {info['token']}"},
            )
            # The record is written a moment before the server listens.
            eventually(lambda: is_listening(info["port"]))
            with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
                assert json.load(answer)["type"] == "notebook"
            assert Path(info["root_dir"]) == folder / "lesson"
        finally:
            server.send_signal(signal.SIGTERM)
    assert server.returncode == 0


def test_describe_prints_the_reading(tmp_path, capsys):
    path = tmp_path / "mail.csv"
    path.write_text("From,To,Day\nann,bo;cy,1\nbo,ann\x1b[2J,2\nbo,cy,3\n")
    assert cli.main(["describe", str(path), "--split", ";", "--period", ",3"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    for row in (["From", "source"], ["Day", "time"], ["bo", "3"], ["ann", "cy", "1", "1"]):
        assert row in lines
    assert [line[:2] for line in lines[-2:]] == [["1", "2"], ["2", "1"]]
    assert ["bo", r"ann\x1b[2J", "2", "1"] in lines


def test_flags_take_what_messages_suggest(tmp_path, capsys):
    path = tmp_path / "games.csv"
    path.write_text("7,a,0,b\n8,b,1,c\n")
    assert (
        cli.main(["describe", str(path), "--source", "1", "--target", "3", "--time", "False"]) == 0
    )
    assert "3 nodes, 2 events, 1 snapshot" in capsys.readouterr().out
