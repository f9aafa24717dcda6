"""What the user asked for. `dv.read` and `dv.read_embeddings` describe each option."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, check_choice
from .notes import Notes

UNITS = {"D": "days", "h": "hours", "min": "minutes", "s": "seconds"}
UNITS |= {"ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
TABLE_SHAPES = (
    "edges",
    "recipients",
    "papers",
    "gatherings",
    "individuals",
    "matches",
    "trips",
    "matrix",
    "siena",
    "interactions",
    "spells",
)
MATRIX_SHAPES = ("matrix", "siena")
SHAPES = (*TABLE_SHAPES, "time-first", "time-last", "signal")
_FOR_UNREAD_DATA = (
    "source",
    "target",
    "time",
    "end",
    "weight",
    "columns",
    "shape",
    "split",
    "sep",
    "decimal",
    "header",
    "comment",
    "sheet",
)


@dataclass
class Reading(Notes):
    """One call of `dv.read`: its options, and the notes that it gathers."""

    source: Any = None
    target: Any = None
    time: Any = None
    end: Any = None
    weight: Any = None
    columns: Sequence[Any] | None = None
    shape: str | None = None
    split: str | bool | None = None
    nodes: Any = None
    node_columns: Sequence[Any] | None = None
    directed: bool | None = None
    bipartite: bool = False
    unit: str | None = None
    timezone: Any = None
    dayfirst: bool | None = None
    time_format: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comment: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    progress: bool = False

    def check(self) -> None:
        """Refuse values that no data could make sense of."""
        check_flags(
            bipartite=self.bipartite, skip_bad_rows=self.skip_bad_rows, progress=self.progress
        )
        optional = {"directed": self.directed, "dayfirst": self.dayfirst, "header": self.header}
        check_flags(**{name: flag for name, flag in optional.items() if flag is not None})
        for name, value in (("sep", self.sep), ("comment", self.comment)):
            if not isinstance(value, (str, type(None))) or self.sep in ("\n", "\r", '"'):
                raise InputError(f"{name} must be the character itself; got {value!r}.")
        check_choice("decimal", self.decimal, [".", ",", None])
        if self.shape is not None:
            check_choice("shape", self.shape, SHAPES)
        if (
            self.split is not None
            and self.split is not False
            and not (isinstance(self.split, str) and self.split)
        ):
            raise InputError(
                f"split must be what separates the nodes in a cell, such as ';', or False; "
                f"got {self.split!r}."
            )
        if self.unit is not None:
            check_choice("unit", self.unit, [*UNITS, "excel"])
        if self.timezone is not None and not is_zone(self.timezone):
            raise InputError(
                f"timezone={self.timezone!r} is not known. Use a name such as 'Europe/Paris'."
            )

    def check_for_graph(self) -> None:
        """Refuse the options that mean nothing once the data is a `DynamicGraph`."""
        given = [name for name in _FOR_UNREAD_DATA if getattr(self, name) is not None]
        if given or self.bipartite:
            raise InputError(
                f"{[*given, 'bipartite'][0]}= is for data that has yet to be read, and this is a "
                "DynamicGraph. Read its .events to use other columns."
            )


@dataclass
class VectorReading(Reading):
    """One call of `dv.read_embeddings`."""

    times: Any = None
    present: Any = None
    node: Any = None
    dimensions: Sequence[Any] | None = None
    saw_table: bool = False


def is_zone(zone: Any) -> bool:
    try:
        pd.Timestamp(0, tz=zone)
    except (KeyError, ValueError, TypeError, OSError):
        return False
    return True


def check_flags(**flags: object) -> None:
    for name, flag in flags.items():
        if not isinstance(flag, (bool, np.bool_)):
            raise InputError(f"{name} must be True or False, not {flag!r}.")
