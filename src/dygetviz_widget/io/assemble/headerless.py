"""Node tables with no header: names for their columns, and rows in the nodes' order."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from ..infer.events import Events
from ..options import Reading
from ..tables import NodeTable, Table
from ..values import names
from ..values.numbers import TEXT, to_attribute
from ..values.times import kind_of
from .attributes import add_fixed, add_records

# File names that say nothing of what the file holds.
_GENERIC = "node nodelist vertice meta metadata data attribute attr info table people person file"
_GENERIC += " the list map"


def attach_in_order(events: Events, source: NodeTable, reading: Reading) -> bool:
    """Bare rows in the nodes' order that are one attribute: a name, or a value for each wave."""
    table, count = source.table, len(events.nodes)
    frame, word = table.frame, source.label or _word_of_file(table) or "value"
    if len(frame) != count:
        return False
    kinds = {kind_of(values) for _, values in frame.items()}
    if (
        kinds == {"text"}
        and word in ("name", "label")
        and not table.name.endswith((".csv", ".tsv"))
    ):
        whole = pd.Series([" ".join(row.dropna()) for _, row in frame.iterrows()], dtype=TEXT)
        add_fixed(events, whole.to_frame(word), pd.Series(range(count)), reading)
        return True
    if kinds != {"number"} or events.marks is None or not 1 < len(events.marks) == frame.shape[1]:
        return False
    reading.note(f"the columns of {table.name} are taken to be the snapshots, in order")
    cells = pd.Series(frame.to_numpy().ravel(), name=word).infer_objects()
    values = to_attribute(cells, replace(table, locate=lambda row: table.name), reading).to_frame()
    nodes, waves = np.divmod(np.arange(len(cells)), frame.shape[1])
    add_records(
        events,
        values,
        pd.Series(nodes),
        events.marks.take(waves).reset_index(drop=True),
        None,
        reading,
    )
    return True


def _word_of_file(table: Table) -> str | None:
    """What a file's name says that it holds: "departments.txt" holds a department."""
    words = [w for w in names.words(PurePosixPath(table.name).stem) if not w.isdigit()]
    word = re.sub(r"(?<=ss)es$|(?<![su])s$", "", re.sub(r"ies$", "y", words[-1])) if words else ""
    return word if len(word) > 2 and word not in _GENERIC.split() else None


def invented_names(table: Table, is_one_thing: bool = False) -> list[str]:
    """From the file's name, or else from the values."""
    if table.frame.shape[1] == 1 and (word := _word_of_file(table)):
        return [word]
    if is_one_thing and (word := _word_of_file(table)):
        return [f"{word}_{i + 1}" for i in range(table.frame.shape[1])]
    kinds = {"number": "value", "date": "date"}
    return names.distinct_names(
        kinds.get(kind_of(values)) or ("label" if values.is_unique else "group")
        for _, values in table.frame.items()
    )
