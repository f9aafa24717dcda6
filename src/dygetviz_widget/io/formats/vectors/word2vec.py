"""The text and binary formats of word2vec, which fastText, GloVe and node2vec share."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....base import InputError, counted, preview
from ...options import VectorReading
from ...sources.encodings import to_text
from ...sources.files import File
from .raw import Period
from .recognise import WORD2VEC_HEADER, is_binary_word2vec


def read_word2vec(file: File, reading: VectorReading) -> Period:
    binary = is_binary_word2vec(file.data[:4096])
    words, vectors = _read_binary(file, reading) if binary else _read_text(file, reading)
    ids = pd.Index(words)
    if (again := ids.duplicated()).any():
        reading.warn(f"{file.name} repeats {preview(ids[again], 3)}; the first vector is used")
        ids, vectors = ids[~again], vectors[~again]
    return Period(file.name, vectors, ids, is_text=True)


def _read_text(file: File, reading: VectorReading) -> tuple[list[str], NDArray[np.float32]]:
    # Not splitlines() or split(): words may be, or hold, other kinds of space.
    lines = to_text(file, reading.encoding, reading.warn).replace("\t", " ").split("\n")
    rows = [(number, line.strip(" ")) for number, line in enumerate(lines, 1) if line.strip(" ")]
    header = WORD2VEC_HEADER.match(f"{rows[0][1]}\n".encode()) if rows else None
    if header:
        del rows[0]
        _check_count(file, int(header[1]), len(rows))
    if not rows:
        raise InputError(f"{file.name} has no vectors in it.")
    dim = int(header[2]) if header else len(_fields(rows[0][1])) - 1
    words, vectors = [], []
    for number, line in rows:
        fields = _fields(line)
        try:
            # A phrase may hold spaces, but further numbers mean that the row is too long.
            if len(fields) <= dim or (len(fields) > dim + 1 and _is_decimal(fields[-dim - 1])):
                raise ValueError(f"it has {len(fields) - 1}")
            vectors.append(np.array(fields[-dim:], dtype=np.float32))
        except ValueError as error:
            raise InputError(
                f"Line {number:,} of {file.name} is not a word and {counted(dim, 'number')}: "
                f"{error}. Mend it or take it out."
            ) from None
        words.append(" ".join(fields[:-dim]))
    return words, np.stack(vectors)


def _fields(line: str) -> list[str]:
    return re.split(" +", line) if "  " in line else line.split(" ")


def _is_decimal(field: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", field))


def _read_binary(file: File, reading: VectorReading) -> tuple[list[str], NDArray[np.float32]]:
    position = file.data.index(b"\n") + 1
    count, dim = map(int, file.data[:position].split())
    words, vectors = [], []
    while 0 <= (space := file.data.find(b" ", position)) < len(file.data) - 4 * dim:
        words.append(file.data[position:space].lstrip(b"\n"))
        vectors.append(np.frombuffer(file.data, "<f4", dim, space + 1))
        position = space + 1 + 4 * dim
    _check_count(file, count, len(words))
    try:
        return [word.decode(reading.encoding or "utf-8") for word in words], np.stack(vectors)
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(
            f"A word in {file.name} cannot be decoded ({error}). Give its encoding=."
        ) from None


def _check_count(file: File, stated: int, found: int) -> None:
    if stated != found or not found:
        raise InputError(
            f"The first line of {file.name} announces {counted(stated, 'vector')}, but there are "
            f"{found:,}. If the file is not cut short, correct that line."
        )
