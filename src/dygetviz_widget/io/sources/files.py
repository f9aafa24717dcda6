"""From a path to its bytes, decompressed within the limits."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from ...base import InputError, preview
from .limits import check_limit

_CHUNK = 2**22
# Small files may be as repetitive as they like.
_RATIO_APPLIES_FROM = 2**26
_MOST_LAYERS = 4
_WRAPPER_SUFFIX = re.compile(r"\.(gz|gzip|bz2|xz|zst)$", re.IGNORECASE)
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)")
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
# Zip files that are one document, not a collection of files.
_DOCUMENT_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml", "format.npy"}


class File(NamedTuple):
    name: str
    """Without a compression suffix; for a member of an archive, its path inside."""
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


class Budget:
    """Counts what one file has expanded to, through every layer and member."""

    def __init__(self, name: str, packed: int) -> None:
        self.name, self.packed, self.spent = name, max(packed, 1), 0

    def check_size(self, size: int) -> None:
        check_limit("decompressed_bytes", size, f"{self.name} expands to {size:,} bytes or more")

    def spend(self, size: int) -> None:
        self.spent += size
        self.check_size(self.spent)
        if self.spent > _RATIO_APPLIES_FROM:
            ratio = self.spent / self.packed
            what = f"{self.name} expands to {ratio:,.0f} times its size or more"
            check_limit("compression_ratio", ratio, what)

    def read(self, stream: Any) -> bytes:
        out = io.BytesIO()
        with stream:
            while chunk := stream.read(_CHUNK):
                self.spend(len(chunk))
                out.write(chunk)
        return out.getvalue()


def open_files(source: str | os.PathLike[str] | IO[Any]) -> list[File]:
    """The contents of a path or an open file: one `File`, or one for each member of an archive."""
    if isinstance(source, (str, os.PathLike)):
        name, data = Path(source).name, _read_path(source)
    else:
        name, data = Path(str(getattr(source, "name", "the file"))).name, source.read()
        data = data.encode() if isinstance(data, str) else data
    try:
        files = _unpack(File(name, data), Budget(name, len(data)), _MOST_LAYERS)
    except _DAMAGE as error:
        raise InputError(f"{name} is damaged or cut short ({error}). Fetch it again.") from error
    if not files:
        raise InputError(f"{name} is an archive with no files in it.")
    return files


def open_file(source: str | os.PathLike[str] | IO[Any]) -> File:
    """The contents of a path that must hold exactly one file."""
    files = open_files(source)
    if len(files) > 1:
        names = preview(file.name for file in files)
        raise InputError(f"The archive holds several files ({names}). Unpack it and name one.")
    return files[0]


def is_clutter(name: str) -> bool:
    """Whether a file is one that systems and editors leave beside the data."""
    parts = PurePosixPath(name).parts
    return (
        "__MACOSX" in parts
        or parts[-1].startswith((".", "~$"))
        or parts[-1].lower() in ("thumbs.db", "desktop.ini", "_success")
    )


def _read_path(source: str | os.PathLike[str]) -> bytes:
    if re.match(r"[a-z][a-z0-9+]+://", str(source)):
        raise InputError(f"{source} is an address. Download the file and give its path.")
    path = Path(source).expanduser()
    try:
        return path.read_bytes()
    except FileNotFoundError:
        beside = os.listdir(path.parent) if path.parent.is_dir() else []
        close = get_close_matches(path.name, beside, n=1)
        hint = f" Did you mean {str(path.with_name(close[0]))!r}?" if close else ""
        raise InputError(f"There is no file {str(path.absolute())!r}.{hint}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{str(path)[:200]!r} cannot be opened: {reason}.") from error


def _unpack(file: File, budget: Budget, layers: int) -> list[File]:
    """Formats are told by their first bytes, because names are often wrong."""
    if layers < 0:
        raise InputError(f"{budget.name} is archives within archives. Unpack it first.")
    if stream := _decompressor(file.data):
        inner = [File(_WRAPPER_SUFFIX.sub("", file.name), budget.read(stream))]
    elif file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            inner = _zip_members(archive, budget)
            if _DOCUMENT_PARTS.intersection(archive.namelist()):
                return [file]
    elif file.data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in file.data[:257]:
        with tarfile.open(fileobj=io.BytesIO(file.data), mode="r:") as tar:
            members = [m for m in tar if m.isfile() and not is_clutter(m.name)]
            inner = [File(m.name, budget.read(tar.extractfile(m))) for m in members]
    else:
        return [File(_WRAPPER_SUFFIX.sub("", file.name), file.data)]
    return [leaf for member in inner for leaf in _unpack(member, budget, layers - 1)]


def _decompressor(data: bytes) -> Any:
    if data.startswith(b"\x1f\x8b"):
        return gzip.open(io.BytesIO(data))
    if _BZIP2.match(data):
        return bz2.open(io.BytesIO(data))
    if data.startswith(b"\xfd7zXZ\0"):
        return lzma.open(io.BytesIO(data))
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        import pyarrow as pa

        return pa.CompressedInputStream(pa.BufferReader(data), "zstd")
    return None


def _zip_members(archive: zipfile.ZipFile, budget: Budget) -> list[File]:
    members = [m for m in archive.infolist() if not m.is_dir() and not is_clutter(m.filename)]
    # The declared sizes refuse most oversized archives at once; reading counts the true ones.
    Budget(budget.name, budget.packed).spend(sum(member.file_size for member in members))
    try:
        return [File(m.filename, budget.read(archive.open(m))) for m in members]
    except RuntimeError as error:
        raise InputError(
            f"{budget.name} needs a password, or a method that Python lacks. Unpack it first."
        ) from error
