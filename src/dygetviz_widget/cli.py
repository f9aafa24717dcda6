"""The `dygetviz` command."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from .archive import Result, destination, is_archive, load_mapped_if_large
from .base import InputError
from .changes import Changes, changes
from .embedding import Embeddings, embed
from .graph import DynamicGraph
from .graph.display import as_text, printable
from .graph.overview import overview
from .io import holds_embeddings, read, read_embeddings
from .io.options import SHAPES
from .projection import project
from .widget import explore
from .widget.findings import names_nulls

FAILED, INTERRUPTED = 1, 130
NOTEBOOK = "quickstart.ipynb"


def _number_or_text(text: str) -> Any:
    try:
        value = json.loads(text)
    except ValueError:
        return text
    return value if type(value) in (int, float) else text


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _text_or_false(text: str) -> str | bool:
    return False if text == "False" else text


def _column(text: str) -> Any:
    """A name, a position or False, as messages suggest them. A name such as 2020 is found too."""
    return int(text) if text.isdecimal() and str(int(text)) == text else _text_or_false(text)


def _period(text: str) -> tuple[Any, ...]:
    bounds = (bound.strip("'\"") for bound in _names(text.strip("()")))
    return tuple(None if bound in ("", "None") else _number_or_text(bound) for bound in bounds)


_FLAG: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
_COLUMN: dict[str, Any] = {"metavar": "COLUMN", "type": _column}
_WIDTH: dict[str, Any] = {"metavar": "WIDTH", "type": _number_or_text}
_NAMES: dict[str, Any] = {"metavar": "A,B,...", "type": _names}
_COUNT: dict[str, Any] = {"metavar": "N", "type": int}
_NAME: dict[str, Any] = {"metavar": "NAME"}
# Each option is the keyword of the same name in the Python function of its stage.
_READING = {
    "every": (_WIDTH, "snapshot width: 1h, 1D, 1MS, or a number in the time column's unit"),
    "snapshots": (_COUNT, "cut this many snapshots instead"),
    "window": (_WIDTH, "length of a sliding window"),
    "cumulative": (_FLAG, "let each snapshot hold all earlier events"),
    "keep_empty": (_FLAG, "keep snapshots with no events"),
    "period": ({"metavar": "START,STOP", "type": _period}, "only this period; either may be empty"),
    "source": (_COLUMN, "where an edge starts"),
    "target": (_COLUMN, "where it goes"),
    "time": (_COLUMN, "when it happens"),
    "end": (_COLUMN, "until when it lasts"),
    "weight": (_COLUMN, "how strong it is"),
    "columns": (_NAMES, "names for a file with no header, such as time,source,target"),
    "shape": (_NAME, f"how the data keeps its network: {', '.join(SHAPES)}"),
    "split": (
        {"metavar": "TEXT", "type": _text_or_false},
        "what parts the nodes in one cell, or False",
    ),
    "nodes": ({"metavar": "FILE"}, "a table of node attributes"),
    "node_columns": (_NAMES, "names for that table's columns"),
    "directed": (_FLAG, "edges point from source to target"),
    "bipartite": (_FLAG, "sources and targets are different kinds of node"),
    "unit": ({}, "read numeric times as Unix time in s, ms, us or ns"),
    "timezone": ({"metavar": "ZONE"}, "such as Europe/Paris"),
    "dayfirst": (_FLAG, "01/02/2024 is in February"),
    "time_format": ({"metavar": "PATTERN"}, "a strptime pattern for unusual dates"),
    "sep": ({"metavar": "CHARACTER"}, "the separator in a text file"),
    "decimal": ({"metavar": "CHARACTER"}, "its decimal mark"),
    "header": (_FLAG, "whether it has a header"),
    "comment": ({"metavar": "CHARACTERS"}, "what starts a comment line in it"),
    "encoding": (_NAME, "its encoding"),
    "sheet": (_NAME, "a workbook's sheet of edges"),
    "skip_bad_rows": (_FLAG, "leave out unreadable rows, with a warning"),
}
_EMBEDDING = {
    "model": (_NAME, "such as spectral (the quickest) or gconv_gru"),
    "dim": (_COUNT, "length of each node's vector"),
}
_PROJECTION = {
    "method": (_NAME, "such as pca, tsne, umap or pacmap"),
    "align": (_NAME, "refined, or paper for the published algorithm"),
}
_PICTURE = {
    "title": ({"metavar": "TEXT"}, "drawn above the picture"),
    "color": (_NAME, "a node attribute, or activity, degree, jaccard or rbo"),
    "size": (_NAME, "likewise, for the size of points"),
    "label": (_NAME, "the attribute to show in place of ids"),
    "views": (_NAMES, "the views to open, such as trajectories,network"),
    "height": ({"metavar": "PIXELS", "type": int}, "of the main plot"),
}
# The reading options that serve embeddings too, and their names there.
_FOR_VECTORS = {
    "time": "time",
    "nodes": "node_data",
    "encoding": "encoding",
    "dayfirst": "dayfirst",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    if extra and arguments.command != "demo":
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            if arguments.command == "demo":
                return _demo(arguments, extra)
            commands = {"render": _render, "changes": _changes, "describe": _describe}
            return commands[arguments.command](arguments)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError, ImportError, MemoryError) as error:
        _say(f"dygetviz: error: {str(error) or type(error).__name__}")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("dygetviz", description="See how a network changes over time.")
    parser.add_argument("--version", action="version", version=version("dygetviz-widget"))
    commands = parser.add_subparsers(dest="command", required=True)

    render = commands.add_parser(
        "render",
        help="write an interactive page that needs no Python",
        usage="%(prog)s DATA [DATA ...] [-o PAGE] [options]",
        description="Write one interactive HTML page that works offline. What you leave out is "
        "inferred. An error that suggests some_option= means --some-option here.",
        epilog="example: dygetviz render edges.csv --every 1D -o out.html",
        allow_abbrev=False,
    )
    add = render.add_argument
    add("data", nargs="+", metavar="DATA", help="edges, embeddings or saved results")
    add("-o", "--output", metavar="PAGE", help="by default DATA's name with .html, in this folder")
    add("--save", metavar="FILE", help="also keep the result, to render again or for dv.load")
    add("--seed", **_COUNT, default=0, help="for everything random (default: 0)")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    _add_groups(render, reading=_READING, layout=_EMBEDDING | _PROJECTION, picture=_PICTURE)

    findings = commands.add_parser(
        "changes",
        help="list who changed and when",
        usage="%(prog)s DATA [DATA ...] [-o TABLE] [options]",
        description="Print the changes that stand out from chance, the most important first. An "
        "error that suggests some_option= means --some-option here.",
        epilog="example: dygetviz changes edges.csv --every 1MS -o findings.csv",
        allow_abbrev=False,
    )
    add = findings.add_argument
    add("data", nargs="+", metavar="DATA", help="edges, embeddings or a saved result")
    add("-o", "--output", metavar="TABLE", help="write CSV or a .json file; - is standard output")
    add("--fdr", type=float, metavar="RATE", help="the false discovery rate (default: 0.05)")
    add("--seed", **_COUNT, help="for the permutations (default: 0)")
    add("-q", "--quiet", action="store_true", help="print only findings, warnings and errors")
    _add_groups(findings, reading=_READING)

    describe = commands.add_parser(
        "describe",
        help="show how a file is read",
        usage="%(prog)s DATA [DATA ...] [options]",
        description="Print what each column was taken for, the first events, the busiest nodes and "
        "the events in each snapshot. "
        "An error that suggests some_option= means --some-option here.",
        epilog="example: dygetviz describe edges.csv --every 1MS",
        allow_abbrev=False,
    )
    describe.add_argument(
        "data", nargs="+", metavar="DATA", help="edges, embeddings or saved results"
    )
    _add_groups(describe, reading=_READING)

    demo = commands.add_parser(
        "demo",
        help="open the quick-start notebook in JupyterLab",
        description="Copy the quick-start notebook to a folder, unless it is there already, and "
        "open it in JupyterLab. Other arguments, such as --no-browser, go to JupyterLab.",
        allow_abbrev=False,
    )
    demo.add_argument("--folder", help="where to keep it (default: dygetviz-demo in your home)")
    return parser


def _add_groups(parser: argparse.ArgumentParser, **stages: dict[str, Any]) -> None:
    for title, options in stages.items():
        group = parser.add_argument_group(title)
        for name, (settings, text) in options.items():
            group.add_argument(_flag(name), help=text, **settings)


def _describe(arguments: argparse.Namespace) -> int:
    for result in _open(arguments.data, _given(arguments, _READING), progress=False):
        if isinstance(result, DynamicGraph):
            text = as_text(overview(result))
        else:
            text = "\n".join(map(printable, repr(result).split("\n")))
        # A terminal that lacks a letter of some name should still show the rest.
        encoding = sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding))
    return 0


def _changes(arguments: argparse.Namespace) -> int:
    output, progress = arguments.output, not arguments.quiet
    _check_outputs(arguments, None if output == "-" else output)
    data, *more = _open(arguments.data, _given(arguments, _READING), progress)
    if more:
        raise InputError("dygetviz changes takes one saved result, and several were given.")
    if progress:
        _say(repr(data._tested if isinstance(data, Changes) else data))
    if isinstance(data, Changes):
        found, options = data, data.parameters | _given(arguments, ["fdr", "seed"])
        if options != data.parameters:
            found = changes(data._tested, **options, progress=progress)
    else:
        found = changes(data, **_given(arguments, ["fdr", "seed"]), progress=progress)
    for note in found._notes:
        if progress or not names_nulls(note):
            _say(note)
    table = found.to_frame()
    if output is None:
        lines = [
            f"{row.summary} (size {row.size:.2f}, q {row.q:.1g})" for row in table.itertuples()
        ]
        print(*map(printable, lines or [f"{found._verdict}."]), sep="\n")
    elif output.lower().endswith(".json"):
        destination(output).write_text(_as_json(table), encoding="utf-8")
    else:
        _for_csv(table).to_csv(sys.stdout if output == "-" else destination(output), index=False)
    return 0


def _as_json(table: pd.DataFrame) -> str:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return json.dumps(rows, indent=1, default=_spelled) + "\n"


def _spelled(cell: Any) -> str:
    return cell.isoformat() if isinstance(cell, pd.Timestamp) else str(cell)


def _for_csv(table: pd.DataFrame) -> pd.DataFrame:
    """No type is inferred again, as whole numbers beside an empty cell would become decimals."""
    table = table.assign(members=["; ".join(map(str, nodes)) for nodes in table["members"]])
    for name, column in table.items():
        if column.dtype.kind == "O":
            table[name] = pd.Series(map(_as_text, column), dtype=object)
    return table


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a name that looks like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def _render(arguments: argparse.Namespace) -> int:
    page = arguments.output or _default_page(arguments.data[0])
    _check_outputs(arguments, page, arguments.save)
    progress = not arguments.quiet
    shared = {"seed": arguments.seed, "progress": progress}
    results = _open(arguments.data, _given(arguments, _READING), progress)
    # Several saved results are shown as they are; one is taken through the stages it lacks.
    wants_paths = len(results) == 1 and "trajectories" in (arguments.views or ["trajectories"])
    stages: list[Any] = [(DynamicGraph, embed, _EMBEDDING), (Embeddings, project, _PROJECTION)]
    for takes, stage, options in stages:
        if wants_paths and isinstance(results[0], takes):
            if progress:
                _say(repr(results[0]))
            results = [stage(results[0], **_given(arguments, options), **shared)]
        else:
            _refuse(_given(arguments, options), "that stage is already done or not needed")
    if progress:
        _say("\n".join(map(repr, results)))
    # Before the picture, so that a mistyped colour does not cost the training.
    if arguments.save:
        if len(results) > 1:
            raise InputError("--save keeps one result, and several were given.")
        results[0].save(arguments.save)
    explore(*results, **_given(arguments, _PICTURE), **shared).save_html(page)
    if progress:
        _say(f"Wrote {page}")
    return 0


def _open(paths: list[str], reading: dict[str, Any], progress: bool) -> list[Result]:
    if any(is_archive(path) or path.endswith(".dygetviz") for path in paths):
        results = [load_mapped_if_large(path) for path in paths]
        if reading and len(results) == 1 and isinstance(results[0], DynamicGraph):
            return [read(results[0], **reading, progress=progress)]
        _refuse(reading, "a saved result is already read")
        return results
    data = paths[0] if len(paths) == 1 else paths
    if not holds_embeddings(data):
        return [read(data, **reading, progress=progress)]
    _refuse([name for name in reading if name not in _FOR_VECTORS], "these are embeddings")
    options = {_FOR_VECTORS[name]: value for name, value in reading.items()}
    return [read_embeddings(data, **options, progress=progress)]


def _default_page(data: str) -> str:
    path = Path(data).resolve()
    stem = path.parent.name if set(path.name) & set("*?[") else path.name.partition(".")[0]
    return f"{stem or 'dygetviz'}.html"


def _check_outputs(arguments: argparse.Namespace, *outputs: str | None) -> None:
    """Before the slow part: each output can be written, and is no other file of this run."""
    taken = {Path(p).expanduser().resolve() for p in [*arguments.data, arguments.nodes] if p}
    for output in filter(None, outputs):
        target = destination(output)
        if target in taken:
            raise InputError(f"{output} would overwrite another file of this run. Rename it.")
        taken.add(target)


def _given(arguments: argparse.Namespace, options: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in options if (value := getattr(arguments, name)) is not None}


def _refuse(names: Any, reason: str) -> None:
    if names:
        raise InputError(f"Leave out {', '.join(map(_flag, names))}: {reason}.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _say(message: str) -> None:
    print(message, file=sys.stderr)


def _demo(arguments: argparse.Namespace, extra: list[str]) -> int:
    if find_spec("jupyterlab") is None:
        raise ImportError(
            "The demo needs JupyterLab. Install it, then run this again:\n"
            f"  {sys.executable} -m pip install jupyterlab"
        )
    folder = Path(arguments.folder or "~/dygetviz-demo").expanduser().resolve()
    folder.mkdir(parents=True, exist_ok=True)
    notebook = folder / NOTEBOOK
    if os.path.lexists(notebook):
        _say(f"Opening your copy, {notebook}. Delete it to start afresh.")
    else:
        shutil.copyfile(_shipped_notebook(), notebook)
        _say(f"Copied the notebook to {notebook}.")
    extra = [argument for argument in extra if argument != "--"]
    # Root is the only user in many containers, and JupyterLab would not start there.
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in extra:
        _say("You are root, so the notebook's code runs as root (--allow-root).")
        extra.append("--allow-root")
    # Unlike a file argument, this also sends the address that JupyterLab prints to the notebook.
    start = f"--LabApp.default_url=/lab/tree/{NOTEBOOK}"
    return _run([sys.executable, "-m", "jupyterlab", start, *extra], folder)


def _shipped_notebook() -> Path:
    package = Path(__file__).resolve().parent
    for path in (package / NOTEBOOK, package.parents[1] / "notebooks" / NOTEBOOK):
        if path.is_file():
            return path
    raise FileNotFoundError(f"{NOTEBOOK} is missing from {package}. Install the package again.")


def _run(command: list[str], folder: Path) -> int:
    if os.name != "posix":
        return subprocess.call(command, cwd=folder)
    # Becoming the server leaves Ctrl-C, other signals and the exit code to it.
    os.chdir(folder)
    os.execv(command[0], command)
