"""From a path, a pattern, a folder or an archive to the raw tables of each file in it."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from ...base import track
from ..options import Reading
from ..sources.files import File, open_file, open_files
from ..sources.folders import data_files, names_several, sort_files
from ..sources.limits import check_limit
from ..tables import Network, NodeTable, Parts
from .registry import read_network_file, read_node_file

# Fewer snapshots than this load before a progress bar could be read.
MANY = 10


def load_path(source: Any, reading: Reading) -> Network | Parts:
    if isinstance(source, (str, os.PathLike)) and names_several(
        path := Path(os.path.expanduser(source))
    ):
        found = [file for file in data_files(path) if not _is_given(file, reading.nodes)]
        return _load_files(found, [p.as_posix() for p in found], repr(str(path)), reading)
    files = open_files(source)
    if len(files) == 1:
        return read_network_file(files[0], reading)
    return _load_files(files, [file.name for file in files], "the archive", reading)


def _is_given(file: Path, nodes: Any) -> bool:
    """Whether `nodes=` names this file, which is then no snapshot."""
    if isinstance(nodes, (str, os.PathLike)):
        with suppress(OSError, ValueError):
            return file.samefile(os.path.expanduser(nodes))
    several = (
        nodes.values()
        if isinstance(nodes, dict)
        else nodes
        if isinstance(nodes, (list, tuple))
        else ()
    )
    return any(_is_given(file, item) for item in islice(several, 100))


def _load_files(
    sources: Sequence[Path | File], names: list[str], where: str, reading: Reading
) -> Parts:
    def opened(i: int) -> File:
        source = sources[i]
        return source if isinstance(source, File) else open_file(source)

    of_edges, of_nodes = sort_files(names, where, reading)
    check_limit("snapshots", len(of_edges), f"There are {len(of_edges):,} files in {where}")
    progress = reading.progress and len(of_edges) > MANY
    networks = [
        read_network_file(opened(i), reading)
        for i in track(of_edges, "Reading", len(of_edges), progress)
    ]
    node_tables = [NodeTable(read_node_file(opened(i), reading)) for i in of_nodes]
    return Parts(networks, [names[i] for i in of_edges], True, node_tables, is_folder=True)
