"""The base class of everything a stage returns."""

from dataclasses import dataclass, fields
from os import PathLike

import numpy as np

from .record import Record
from .results import save


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """A frozen dataclass with read-only arrays. Its tables and dicts can be edited in place.

    A subclass that names a `kind` can be saved and loaded with no further code. The kind and the
    field names are then part of the file format: add fields with defaults, and rename none.
    """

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
        save(self, path)
