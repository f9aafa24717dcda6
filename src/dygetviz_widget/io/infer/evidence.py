"""What a column holds, and whether two of them are plausible as the ends of edges."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.end_names import names_a_measure, names_an_entity
from ..values.ids import keys
from ..values.numbers import TEXT, to_numbers
from ..values.times import glance, kind_of, sample, unix_unit

_SAMPLE = 200_000


@dataclass
class Column:
    name: str
    kind: str
    values: pd.Series
    """A sample, as numbers if it is numeric."""

    @classmethod
    def of(cls, table: Table, name: str) -> "Column":
        values = sample(table.frame[name], _SAMPLE)
        kind = kind_of(values)
        if kind == "number":
            values = to_numbers(values, table, Reading(decimal=table.decimal or "."))
        elif values.dtype == object:
            values = values.astype(TEXT)
        return cls(name, kind, values.dropna())

    @property
    def is_dated(self) -> bool:
        return self.kind in ("date", "clock") or unix_unit(self.values) is not None

    @property
    def may_be_id(self) -> bool:
        if self.kind == "number":
            return not (self.values % 1).any()
        return self.kind == "text"

    @property
    def may_be_time(self) -> bool:
        return self.kind in ("number", "date", "clock")

    @property
    def is_sorted(self) -> bool:
        ascending = self.kind == "number" and self.values.is_monotonic_increasing
        return ascending and self.values.iloc[0] != self.values.iloc[-1]

    @property
    def is_share(self) -> bool:
        """Fractions from -1 to 1 in no order, which are as likely weights as times."""
        small = self.kind == "number" and self.values.abs().max() <= 1
        return small and not self.may_be_id and not self.is_sorted

    def overlap(self, other: "Column") -> float:
        """The share of the two columns' distinct values that both have."""
        ours, theirs = (pd.Index(column.values.unique()) for column in (self, other))
        if self.kind != "number" or other.kind != "number":
            ours, theirs = keys(ours), keys(theirs)
        shared = int(ours.append(theirs).duplicated().sum())
        return shared / max(len(ours) + len(theirs) - shared, 1)


def plainly_more(high: float, low: float) -> bool:
    return high > 0 and high >= 1.5 * low and (high - low > 0.2 or high > 5 * low)


_GLANCE = 2000
_FLAGS = ({"0", "1"}, {"-1", "0", "1"}, {"true", "false"}, {"t", "f"}, {"yes", "no"}, {"y", "n"})
_MOST_SCORES = 15


def is_flag(values: pd.Series) -> bool:
    seen = set(ids.keys(glance(values, _GLANCE).dropna()).str.lower())
    return any(seen <= flags for flags in _FLAGS)


def is_measure(table: Table, name: str, is_named: bool = False) -> bool:
    """Whether a column is scores, pages, coordinates or the like, by its name and its numbers."""
    values = glance(table.frame[name], _GLANCE)
    if kind_of(values) != "number":
        return False
    # On their own beside a time, x and y are as likely two nodes.
    others = list(table.frame.columns[:100]) if table.frame.shape[1] > 3 else []
    if table.has_header and names_a_measure(name, others):
        return True
    # Ids such as 5329.03 have a point too, so fractions count only where the name says nothing.
    return not is_named and not Column.of(replace(table, frame=values.to_frame()), name).may_be_id


def may_be_ends(table: Table, first: str, second: str, are_named: bool = False) -> bool:
    """False for flags, scores, pages, coordinates and the bounds of an interval.

    `are_named` says that the names are those of nodes, so that 0 and 1 may be the only two.
    """
    if any(is_measure(table, name, are_named) for name in (first, second)):
        return False
    some = glance(table.frame[[first, second]], _GLANCE).dropna()
    flags = [is_flag(some[name]) for name in (first, second)]
    if all(flags):
        has_loops = (ids.keys(some[first]) == ids.keys(some[second])).any()
        is_doubtful = has_loops and table.frame.shape[1] > 4 and not names_an_entity(first)
        return not len(some) or (are_named and not is_doubtful)
    return not _are_bounds(some, table)


def _are_bounds(some: pd.DataFrame, table: Table) -> bool:
    """Whether two columns are years or pages from and to, beside others that could be nodes."""
    low, high = (pd.to_numeric(values, errors="coerce") for _, values in some.items())
    if table.frame.shape[1] < 4 or not (low <= high).all():
        return False
    if all("page" in names.words(name) and "id" not in names.words(name) for name in some):
        return not high.isin(low).mean() > 0.5
    rest = [name for name in table.frame.columns[:20] if name not in some]
    are_years = low.between(1500, 2200).all() and high.between(1500, 9999).all()
    has_time = any(names.plain(name) in names.TIME | names.PERIOD for name in rest)
    return (
        bool(are_years)
        and table.has_header
        and not has_time
        and sum(kind_of(table.frame[n]) == "text" for n in rest) > 1
    )


def are_like_scores(first: Column, second: Column) -> bool:
    """A few small numbers that are often equal, as the two ends of an edge rarely are."""
    if first.kind != "number" or second.kind != "number":
        return False
    both = pd.concat([first.values, second.values], axis=1).dropna().to_numpy()
    is_narrow = len(np.unique(both)) <= _MOST_SCORES and np.abs(both).max(initial=0) < 100
    return bool(is_narrow and len(both) and (both[:, 0] == both[:, 1]).mean() > 0.05)


def look_like_network(first: Column, second: Column) -> bool:
    """For columns whose names do not say that they are the ends: shared ids, or two kinds of id."""
    flags = [c for c in (first, second) if is_flag(c.values) and not names_an_entity(c.name)]
    if flags and len(flags[0].values) > 5:
        return False
    if first.overlap(second) > 0:
        return True
    numeric = [column for column in (first, second) if column.kind == "number"]
    if all(names_an_entity(column.name) for column in numeric):
        return True
    repeat = all(c.values.nunique() <= 0.5 * len(c.values) for c in (first, second))
    if len(numeric) == 2:
        return repeat or any(names_an_entity(column.name) for column in numeric)
    # Beside a name, an amount comes second and is small or seldom the same twice.
    return first.kind == "number" or (repeat and second.values.min() >= 100)


def agreement(ours: pd.Series, theirs: pd.Series) -> float:
    """The share of the rows in which `theirs` has its usual value for that of `ours`."""
    counts = pd.DataFrame({"ours": ours.array, "theirs": theirs.array}).value_counts()
    return float(counts.groupby("ours").max().sum() / max(counts.sum(), 1))
