"""The published files of a data set: found in a local folder, or downloaded once."""

import csv
import gzip
import hashlib
import os
import zlib
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from ..base import InputError, track

HOST = "https://raw.githubusercontent.com/"
FOLDER_SETTING = "DYGETVIZ_DATA"


class PinnedFile(NamedTuple):
    file: str
    """Where it is kept, inside the data folder."""
    source: str
    """Repository, commit and path."""
    sha256: str


def pinned(subfolder: str) -> list[PinnedFile]:
    table = resources.files(__package__).joinpath("pinned.tsv").read_text(encoding="utf-8")
    rows = (PinnedFile(**row) for row in csv.DictReader(table.splitlines(), delimiter="\t"))
    return [row for row in rows if row.file.startswith(f"{subfolder}/")]


def fetch(subfolder: str, folder: str | os.PathLike[str] | None, progress: bool) -> list[bytes]:
    """The checked contents of a data set's files, in the order in which they are pinned."""
    import pooch

    if not isinstance(folder, (str, os.PathLike, type(None))):
        raise InputError(f"folder must be the name of a folder, not {folder!r}.")
    chosen = folder or os.environ.get(FOLDER_SETTING)
    root = Path(chosen or pooch.os_cache("dygetviz-widget")).expanduser()
    if root.exists() and not root.is_dir():
        raise InputError(f"The data folder {root} is a file. Give a folder.")
    files = pinned(subfolder)
    # Our own cache is repaired; a file in the user's folder is never overwritten.
    contents = {file: _local(file, root, repair=not chosen) for file in files}
    missing = [file for file in files if contents[file] is None]
    for file in track(missing, "Downloading", len(missing), progress and bool(missing)):
        contents[file] = _download(file, root)
    return [content for content in contents.values() if content is not None]


def _local(file: PinnedFile, root: Path, repair: bool) -> bytes | None:
    """The file or a gzipped copy of it, from the data set's subfolder or straight from `root`."""
    for path in (root / file.file, root / Path(file.file).name):
        for copy in (path, path.with_name(f"{path.name}.gz")):
            if not copy.is_file():
                continue
            try:
                content = copy.read_bytes() if copy == path else gzip.decompress(copy.read_bytes())
            except (gzip.BadGzipFile, EOFError, zlib.error):
                content = b""
            if hashlib.sha256(content).hexdigest() == file.sha256:
                return content
            if not repair:
                raise InputError(
                    f"{copy} is not the published file: its checksum differs. Move it away to "
                    "download the file again, or open your own version with dv.read."
                )
    return None


def _download(file: PinnedFile, root: Path) -> bytes:
    import pooch

    address, target = HOST + file.source, root / file.file
    # pooch announces every file on stderr; the progress bar says it once.
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel("WARNING")
    try:
        pooch.retrieve(address, f"sha256:{file.sha256}", target.name, target.parent)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"Could not download {address} to {target.parent}: {error}\n"
            f"Try again, or put a copy of the file in a folder and name that in folder= "
            f"or in the environment variable {FOLDER_SETTING}."
        ) from error
    finally:
        logger.setLevel(level)
    return target.read_bytes()
