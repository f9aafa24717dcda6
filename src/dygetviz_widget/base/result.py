"""The base class of everything a stage returns."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any, ClassVar

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An immutable result: a frozen dataclass whose fields are all that it is.

    A subclass that names a `kind` can be saved and loaded with no further code. The kind and the
    field names are then part of the file format: add fields with defaults, and rename none.
    """

    _kinds: ClassVar[dict[str, type["Result"]]] = {}
    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if kind is not None:
            cls._kind = kind
            Result._kinds[kind] = cls

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def save(self, path: str | PathLike[str]) -> None:
        """Write this result, and all it was made from, to one file that `dv.load` reads back.

        Parameters
        ----------
        path
            The file to write; `.dygetviz` is the usual ending. A file already there is replaced
            only once the new one is whole.

        Examples
        --------
        >>> graph = dv.read([("ann", "bo", 1), ("bo", "cy", 2)])
        >>> graph.save("graph.dygetviz")
        >>> list(dv.load("graph.dygetviz").nodes)
        ['ann', 'bo', 'cy']
        """
        from ..archive import save

        save(self, path)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`counted(1200, "node")` is "1,200 nodes"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def describe(result: Result, facts: Iterable[str], notes: Iterable[str] = ()) -> str:
    """The repr of a result: its facts on one line, then a line for each note."""
    return "\n  ".join([f"{type(result).__name__}({', '.join(facts)})", *notes])
