"""Whether a table of ones and zeros says who was where, and which way round it is."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError
from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.dates import looks_like_dates
from ..values.end_names import SURE, named_pairs, names_a_measure
from ..values.names import distinct_names, plain
from ..values.numbers import TEXT
from ..values.times import glance, is_value, kind_of

_PRESENT = ("1", "1.0", "true", "x", "y", "yes")
_ABSENT = ("0", "0.0", "false", "n", "no", "", "na", "n/a", "nan", "none", "<na>", "-")
_GATHERING = (
    r"(?i)([gek]\d+|(grp|group|gathering|event|flock|meeting|session|party|survey|sighting|scan"
    r"|obs|observation|day|week)s?[\W_]*(id|no|\d+)?)"
)
_INDIVIDUAL = (
    r"(?i)(ind|individual|animal|bird|person|member|participant|name|who|actor|subject|tag)s?"
    r"[\W_]*(id|no|\d+)?"
)
_PLACE = r"(?i)(loc|location|site|place|feeder|room|venue|observer|size|duration)([\W_]*id)?"
_ROW_LABELS = ("column_1", "Unnamed: 0", "index")
FEWEST_COLUMNS = 3
ORIENTATIONS = {
    "gatherings": "shape='gatherings' if each row is a gathering",
    "individuals": "shape='individuals' if each row is an individual",
}


def is_time_column(name: str, reading: Reading) -> bool:
    given = reading.time if isinstance(reading.time, (list, tuple)) else [reading.time]
    return name in given or (len(name) > 1 and plain(name) in names.TIME | names.PERIOD)


def _text(values: pd.Series) -> pd.Series:
    return values.astype(TEXT).fillna("").str.strip().str.lower()


def are_marks(values: pd.Series) -> bool:
    """Whether the cells are marks of presence.

    A stray word among them is a typing error, which `to_presence` reports. Any other number means
    that they are not marks.
    """
    cells = [str(cell).strip().lower() for cell in values.dropna().tolist()]
    others = [cell for cell in cells if cell not in _PRESENT + _ABSENT]
    return len(others) <= len(cells) / 5 and not any(map(is_value, others))


def are_counts(name: str, values: pd.Series, frame: pd.DataFrame) -> bool:
    is_label = name in _ROW_LABELS or (name == frame.columns[0] and values.is_unique)
    is_fact = re.fullmatch(_PLACE, name) or names_a_measure(name)
    return (
        not (is_label or is_fact)
        and kind_of(values) == "number"
        and _text(values).isin(_ABSENT).any()
    )


def is_incidence(table: Table, marks: list[str], others: list[str]) -> bool:
    """Whether the ones and zeros are an incidence matrix, and not flags on a list of edges."""
    frame = table.frame
    if not table.has_header:
        return len(others) < 2 and len(marks) >= FEWEST_COLUMNS and len(marks) + len(frame) > 7
    if len(marks) < FEWEST_COLUMNS or len(others) > len(marks):
        return False
    pairs = named_pairs(list(frame.columns[:100]))
    if any(pair.names_nodes and (pair.source in others or pair.rank == 1) for pair in pairs):
        return False
    if len(marks) <= 4 and any(pair.rank <= SURE for pair in pairs):
        return False
    repeating = [
        n for n in others if kind_of(frame[n]) == "text" and not glance(frame[n]).is_unique
    ]
    if sum(not re.fullmatch(_PLACE, n) for n in repeating) > 1 and len(marks) < 3 * len(repeating):
        return False
    if len(marks) == FEWEST_COLUMNS and "weight" in map(plain, marks):
        return False
    values = [set(ids.keys(glance(frame[name], 2000).dropna())) for name in others[:20]]
    return not any(len(a & b) > max(2, len(a | b) / 2) for a, b in combinations(values, 2))


def find_orientation(
    table: Table, marks: list[str], others: list[str], times: list[str], reading: Reading
) -> str:
    """Whether the rows are gatherings or individuals.

    Only dates can decide that. The columns' names only affect the order of the suggestions in the
    error.
    """
    frame = table.frame
    heads = pd.Series(marks, dtype=TEXT)
    dates = [name for name in others if kind_of(frame[name]) == "date"]
    others = [name for name in others if name not in dates]
    if table.has_header and headings_as_dates(heads) is not None:
        return "individuals"
    of_rows = [name for name in others if name not in _ROW_LABELS]
    labels = pd.Series(ids.keys(frame[others[0]]) if others else [], dtype=TEXT)

    def signs(of_columns: str, of_labels: str) -> bool:
        by_columns = table.has_header and heads.str.fullmatch(of_columns).all()
        by_rows = len(labels) and labels.str.fullmatch(of_labels).all()
        return bool(by_columns or by_rows or any(re.fullmatch(of_labels, name) for name in of_rows))

    likely = {
        "gatherings": signs(_INDIVIDUAL, _GATHERING),
        "individuals": signs(_GATHERING, _INDIVIDUAL),
    }
    are_facts = all(
        re.fullmatch(_GATHERING, n) or re.fullmatch(_PLACE, n) or plain(n) == "id" for n in of_rows
    )
    are_flags = heads.str.match(r"(?i)(is|has|was|from|to)_").any()
    if (times or dates) and not likely["individuals"]:
        if are_facts and not are_flags:
            return "gatherings"
        likely["gatherings"] = True
    favoured = [shape for shape in ORIENTATIONS if likely[shape]] or list(ORIENTATIONS)
    if len(labels) and not labels.is_unique:
        favoured = ["gatherings"]
    # As two modes, the table is the same network either way round.
    if reading.bipartite and not are_flags and (len(labels) == 0 or labels.is_unique):
        return favoured[0]
    raise InputError(
        f"{table.name} has {len(marks):,} columns of ones and zeros, which are no nodes' ids. "
        "If they say who was where, give "
        f"{', or '.join(ORIENTATIONS[shape] for shape in favoured)}. "
        "If they are flags, name the nodes' columns with source= and target=."
    )


def headings_as_dates(heads: pd.Series) -> pd.Series | None:
    """The columns' names as dates or years, without what R and repeats have added to them."""
    text = heads.astype(TEXT).str.replace(r"^X(\d)", r"\1", regex=True)
    text = text.str.replace(r"_\d+$", "", regex=True)
    text = text.str.replace(r"^(\d+[-/.]\d+[-/.]\d+)\.\d+$", r"\1", regex=True)
    return text if looks_like_dates(text).all() else None


def to_presence(table: Table, name: str) -> NDArray[np.bool_]:
    text = _text(table.frame[name])
    present, unknown = text.isin(_PRESENT), ~text.isin(_PRESENT + _ABSENT)
    if unknown.any():
        counts = pd.to_numeric(text.where(unknown), errors="coerce")
        if (bad := unknown & ~(counts >= 0)).any():
            raise InputError(
                f"At {table.place(bad.idxmax())}, {text[bad.idxmax()]!r} in column {name!r} says "
                "neither present nor absent. Write 1 or 0 there."
            )
        present |= counts > 0
    return present.to_numpy(dtype=bool)


def take_numbers_as_header(table: Table) -> None:
    """A first row of different ids above ones and zeros is a header, though it has no words."""
    frame = table.frame
    heads = frame.iloc[0, 1:]
    if len(heads) < FEWEST_COLUMNS or len(frame) < 3 or heads.hasnans or not heads.is_unique:
        return
    if all(are_marks(values) for _, values in glance(frame.iloc[1:, 1:]).items()):
        first = frame.iloc[0].astype(object)
        frame = frame.iloc[1:].set_axis(distinct_names(first.where(first.notna(), None)), axis=1)
        table.frame, table.has_header = frame, True
