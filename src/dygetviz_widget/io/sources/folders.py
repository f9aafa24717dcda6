"""The files of a folder, a pattern or an archive, and what their names say of them."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from ...base import InputError, preview
from ..options import Reading
from ..values.names import natural_key, words
from .files import is_clutter

_EDGE_WORDS = {"edges", "edge", "edgelist", "links"}
_NODE_WORDS = {
    "nodes",
    "node",
    "nodelist",
    "vertices",
    "metadata",
    "people",
    "attributes",
    "names",
    "labels",
}
_PROSE = re.compile(r"readme|licen[cs]e|citation|copying|changelog|manifest|meta\.", re.IGNORECASE)
_NOT_DATA = ".md .rst .pdf .png .jpg .jpeg .svg .html .py .ipynb .r .rda .rds .rdata .bib"
_ARRAYS = (".npy", ".npz")


def names_several(path: Path) -> bool:
    """Whether a path is a folder or a pattern. An address is neither."""
    is_address = re.match(r"[a-z][a-z0-9+]+:/", path.as_posix())
    return os.path.isdir(path) or (
        not os.path.exists(path) and glob.has_magic(str(path)) and not is_address
    )


def data_files(path: Path) -> list[Path]:
    """The files in a folder, or those that a pattern matches."""
    found = path.iterdir() if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))
    return sorted(file for file in found if file.is_file() and not is_clutter(file.name))


def is_prose(name: str) -> bool:
    return bool(re.match(r"(?i)readme|licen[cs]e|citation|.*\.(md|pdf|png|py|ipynb|log)$", name))


def sort_files(names: Sequence[str], where: str, reading: Reading) -> tuple[list[int], list[int]]:
    """The positions of the files of edges, and of those of nodes, each in natural order."""
    order = sorted(range(len(names)), key=lambda i: natural_key(names[i]))
    paths = {i: PurePosixPath(names[i]) for i in order}
    data = [
        i
        for i, path in paths.items()
        if not _PROSE.match(path.name) and path.suffix.lower() not in _NOT_DATA.split()
    ]
    # Arrays beside other files are more often features than snapshots.
    data = [i for i in data if paths[i].suffix.lower() not in _ARRAYS] or data
    if left := [paths[i].name for i in order if i not in data]:
        reading.note(f"passed over {preview(left, 3)}")
    if not data:
        raise InputError(
            f"There is no file of data in {where}. A pattern such as '*/*.csv' reaches subfolders."
        )
    edges = [i for i in data if _EDGE_WORDS.intersection(words(paths[i].name))]
    nodes = [i for i in data if i not in edges and _NODE_WORDS.intersection(words(paths[i].name))]
    others = [i for i in data if i not in edges and i not in nodes]
    if len(edges) == len(others) == 1 and not nodes:
        return edges, others
    if edges and others:
        raise InputError(
            f"{where} holds edge lists ({preview((paths[i].name for i in edges), 2)}) and other "
            f"files ({preview((paths[i].name for i in others), 2)}). Name one file, or pick "
            "some with a pattern such as '*edges*'."
        )
    return (edges or others, nodes) if edges or others else (nodes, [])
