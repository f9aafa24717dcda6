"""Run notebooks in a fresh kernel each. With no arguments, renew the lessons' saved outputs.

A case study is on real data, so its printed lines are shown and its file is left alone.
"""

import argparse
import os
import shutil
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from PIL import Image

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"
LARGE_PICTURE = 80_000


def is_case_study(path: Path) -> bool:
    return path.name.startswith("case-")


def executed(path: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, 4)
    metadata = nbformat.from_dict(notebook.metadata)
    # Elsewhere, so that the files which the lessons write do not end up in the checkout.
    with TemporaryDirectory() as folder:
        shutil.copy(NOTEBOOKS / "verdicts.py", folder)
        client = NotebookClient(notebook, record_timing=False, coalesce_streams=True)
        client.timeout = 1800 if is_case_study(path) else 120  # Seconds for one cell.
        client.execute(cwd=folder)
    # The run added the widgets' state and this machine's versions.
    notebook.metadata = metadata
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in map(lasting, cell.outputs) if output]
    return notebook


def lasting(output: nbformat.NotebookNode) -> nbformat.NotebookNode | None:
    """What of an output is worth reading with no kernel, if anything."""
    if output.output_type == "stream":
        # A progress bar redraws its line after a carriage return, and ends by blanking it.
        lines = [line.rpartition("\r")[2] for line in output.text.split("\n")]
        output.text = "\n".join(lines)
        return output if output.text.strip() else None
    # A live widget is dead once saved, so its still picture stays and its stand-in can go.
    if output.data.pop(WIDGET, None) and "image/png" not in output.data:
        return None
    if len(output.data.get("image/png", "")) > LARGE_PICTURE:
        output.data["image/png"] = with_palette(output.data["image/png"])
    # A progress bar leaves an empty output behind.
    return output if any(output.data.values()) and "text/javascript" not in output.data else None


def with_palette(png: str) -> str:
    """The picture in 256 colours, which takes about a third of the room."""
    smaller = BytesIO()
    Image.open(BytesIO(b64decode(png))).convert("RGB").quantize().save(smaller, "png")
    return b64encode(smaller.getvalue()).decode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    parser.add_argument("--to", type=Path, help="save in this folder instead, case studies too")
    arguments = parser.parse_args()
    # The kernels start in another folder.
    data = Path(os.environ.get("DYGETVIZ_DATA") or NOTEBOOKS.parents[1] / "shared" / "data")
    if data.is_dir():
        os.environ["DYGETVIZ_DATA"] = str(data.resolve())
    lessons = [path for path in sorted(NOTEBOOKS.glob("*.ipynb")) if not is_case_study(path)]
    for path in arguments.notebooks or lessons:
        print(f"== {path.name}", flush=True)
        notebook = executed(path)
        if is_case_study(path):
            outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
            print(*(output.text for output in outputs if output.get("name") == "stdout"), sep="")
        if arguments.to:
            arguments.to.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, arguments.to / path.name)
        elif not is_case_study(path):
            nbformat.write(notebook, path)


if __name__ == "__main__":
    main()
