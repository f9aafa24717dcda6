"""From the bytes of a text file, however it was saved, to UTF-8."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from ...base import InputError, warn
from .code_pages import guess_page, is_utf8
from .files import File

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


def to_utf8(file: File, encoding: str | None = None, tell: Callable[[str], None] = warn) -> bytes:
    """The file as UTF-8 with no byte-order mark, and every line end a line feed.

    `tell` is called with a message if the encoding had to be guessed.
    """
    data = file.data
    is_ascii = data.isascii()
    encoding = _marked(data) or encoding or _wide(data)
    if encoding is None:
        start = data[:4096].rstrip(b"\0")
        if len(_CONTROL.findall(start)) > len(start) / 50:
            raise InputError(
                f"{file.name} is not text, nor another format that can be read. "
                "Export it as CSV, or load it yourself and pass the table."
            )
        if not is_ascii and not is_utf8(data):
            encoding = guess_page(data.removeprefix(codecs.BOM_UTF8), file.name, tell)
    if encoding is not None:
        data = _decode(data.removeprefix(codecs.BOM_UTF8), encoding, file.name).encode()
    if encoding is not None or not is_ascii:
        # Joining files leaves marks in the middle too.
        data = data.replace(codecs.BOM_UTF8, b"")
        if b"\xcc" in data:  # accents as characters of their own, as macOS stores them
            data = unicodedata.normalize("NFC", data.decode()).encode()
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")


def to_text(file: File, encoding: str | None = None, tell: Callable[[str], None] = warn) -> str:
    """`to_utf8`, as a string."""
    return to_utf8(file, encoding, tell).decode()


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark shows as a zero in every other byte."""
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 4 and others.count(0) < len(others) / 20:
            return encoding
    return None


def _decode(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(f"encoding={encoding!r} is not known. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"Line {line:,} of {name} is not valid {encoding}. Mend it, or give the "
            "encoding that the file has, such as encoding='cp1252'."
        ) from None
