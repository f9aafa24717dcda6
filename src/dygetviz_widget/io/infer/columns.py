"""Which column is the source, the target, the time, the end and the weight."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import permutations
from typing import Any

import pandas as pd

from ...base import InputError, check_choice, preview
from ..options import Reading
from ..tables import Table
from ..values import names
from ..values.times import glance, kind_of, sample, unix_unit
from .content import best_overlap, guess_roles

_SUFFIX_PAIRS = {("1", "2"), ("0", "1"), ("a", "b"), ("i", "j"), ("u", "i"), ("left", "right")}
_TIME_WORDS = names.TIME | names.PERIOD | {"at", "valid", "seen", "stamp", "utc"}


@dataclass
class Roles:
    """Column names. None is not known yet; False is that there is none."""

    source: Any = None
    target: Any = None
    time: Any = None
    end: Any = None
    weight: Any = None

    def named(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name)}

    def unused(self, table: Table) -> list[str]:
        taken = [n for v in self.named().values() for n in (v if isinstance(v, list) else [v])]
        return [name for name in table.frame.columns if name not in taken]


def rename_columns(table: Table, given: Sequence[Any], option: str) -> None:
    """Apply `columns=`; columns beyond its length keep their names."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    have = list(table.frame.columns)
    if not pd.api.types.is_list_like(given) or isinstance(given, (dict, set)):
        raise InputError(f"{option} must be a list of names, in the order of the columns.")
    if len(given) > len(have):
        raise InputError(
            f"{option} has {len(given)} names, but {table.name} has {len(have)} columns: its first "
            f"row is {preview(table.frame.iloc[0], 8)}. Check the names, or give sep=."
        )
    if len(set(named := [name for name in given if name])) < len(named):
        raise InputError(f"{option} has a name twice: {preview(given, 12)}.")
    table.frame.columns = names.distinct_names([*given, *have[len(given) :]])
    table.has_header = True


def find_column(table: Table, option: str, value: Any) -> str:
    """The column that an argument names, in any letter case or by position."""
    columns = list(table.frame.columns)
    if isinstance(value, int) and not isinstance(value, bool) and str(value) not in columns:
        if -len(columns) <= value < len(columns):
            return columns[value]
        raise InputError(f"{option}={value} is no position among {len(columns)} columns.")
    wanted = str(value).strip()
    alike = [name for name in columns if name.casefold() == wanted.casefold()]
    if wanted not in columns and len(alike) == 1:
        return alike[0]
    if wanted not in columns and not table.has_header:
        raise InputError(
            f"{option}={value!r} is not a column, as {table.name} has no header. Give a position, "
            "or name the columns, such as columns=['source', 'target', 'time']."
        )
    check_choice(option, wanted, columns)
    return wanted


def find_roles(table: Table, reading: Reading, is_graph: bool, has_labels: bool) -> Roles:
    """`has_labels` says that times are known without a column of them."""
    roles = Roles("source", "target") if is_graph else Roles()
    for role in (field.name for field in fields(roles)):
        value = getattr(reading, role)
        if isinstance(value, (list, tuple)) and role == "time":
            roles.time = [find_column(table, role, part) for part in value]
        elif value is False and role not in ("source", "target"):
            setattr(roles, role, False)
        elif value is not None:
            setattr(roles, role, find_column(table, role, value))
    if roles.source and roles.source == roles.target:
        raise InputError(f"source and target are both the column {roles.source!r}.")
    given = roles.named()
    if table.frame.shape[1] < 2:
        raise InputError(
            f"{table.name} has one column, starting with {preview(table.frame.iloc[:, 0], 2)}; an "
            "edge needs two. If something unusual separates them, give it as sep=."
        )
    if table.has_header:
        _by_name(roles, table, reading)
    if not (roles.source and roles.target):
        found = guess_roles(table, roles.named(), roles.unused(table), reading, has_labels)
        for role, name in found.items():
            setattr(roles, role, name if getattr(roles, role) is None else getattr(roles, role))
    elif roles.time is None and not has_labels:
        dated = [name for name in roles.unused(table) if _is_dated(table.frame[name])]
        only = roles.unused(table) if not table.has_header and table.frame.shape[1] == 3 else []
        roles.time = _only_time(dated or only, table)
    inferred = {r: n for r, n in roles.named().items() if r not in given and str(n).lower() != r}
    if inferred and table.has_header:
        reading.note("inferred " + ", ".join(f"{r}={n!r}" for r, n in inferred.items()))
    elif inferred:
        by_column = {str(name): role for role, name in roles.named().items()}
        reading.note(f"inferred columns={[by_column.get(n, n) for n in table.frame.columns]}")
    return roles


def _by_name(roles: Roles, table: Table, reading: Reading) -> None:
    if not (roles.source and roles.target):
        _find_ends(roles, table)
    if roles.end is None and roles.time is not False:
        ends = [n for n in roles.unused(table) if _is_bound(table, n, names.END)]
        roles.end = ends[0] if ends and (roles.source or len(roles.unused(table)) > 3) else None
    if roles.time is None:
        roles.time = time_column(table, roles.unused(table), bool(roles.end))
    if roles.time is None and not (roles.source and roles.target):
        dates = [name for name in roles.unused(table) if _is_date(table.frame[name])]
        roles.time = dates[0] if len(dates) == 1 else None
    if roles.end and not roles.time and reading.end is None:
        roles.end = None
    if roles.weight is None:
        roles.weight = _weight_column(table, roles.unused(table))
    if not (roles.source and roles.target) and (roles.time or roles.weight or roles.named()):
        rest = [n for n in roles.unused(table) if not n.lower().startswith(("unnamed:", "column_"))]
        known = roles.source or roles.target
        rest = [name for name in rest if name != "index" and not _is_date(table.frame[name])]
        pair = [known, *rest] if known else rest
        if len(pair) != 2:
            pair = best_overlap(table, pair, known) if roles.time else []
        if pair:
            roles.source, roles.target = pair[::-1] if roles.target else pair


def _find_ends(roles: Roles, table: Table) -> None:
    """Pairs of names that differ in one word: from_id and to_id, name_1 and name_2."""
    free = [name for name in roles.unused(table)[:100] if not _is_date(table.frame[name])]
    if known := roles.source or roles.target:
        wanted = names.TARGET if roles.source else names.SOURCE
        found = [name for name in free if "".join(names.gist(name)) in wanted]
        if found:
            roles.source, roles.target = (known, found[0]) if roles.source else (found[0], known)
            return
    ranked = [(_pair_rank(a, b), a, b) for a, b in permutations(free + [known] * bool(known), 2)]
    ranked = [(rank, a, b) for rank, a, b in ranked if rank and (not known or known in (a, b))]
    best = min((rank for rank, _, _ in ranked), default=None)
    pairs = [(a, b) for rank, a, b in ranked if rank == best]
    if known and pairs:
        other = next(name for name in pairs[0] if name != known)
        roles.source, roles.target = roles.source or other, roles.target or other
    elif pairs:
        for pair in pairs[1:]:
            if not all(_equivalent(table, *both) for both in zip(pairs[0], pair, strict=True)):
                options = " or ".join(f"source={a!r}, target={b!r}" for a, b in (pairs[0], pair))
                raise InputError(
                    f"Two pairs of columns in {table.name} could be the nodes. Give {options}."
                )
        # Of names and their numbers, side by side, the pair that comes first is the id.
        alike = [(a, b) for rank, a, b in ranked if best == 4 and rank == 5]
        alike = [
            p for p in alike if all(_equivalent(table, *c) for c in zip(pairs[0], p, strict=True))
        ]
        roles.source, roles.target = min(pairs + alike, key=lambda pair: free.index(pair[0]))


def _pair_rank(first: str, second: str) -> int:
    """1 for the surest pair of names, more for less sure ones, and 0 for no pair."""
    ours, theirs = names.gist(first), names.gist(second)
    if len(ours) != len(theirs):
        return 0
    differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
    if len(differing) != 1 or _TIME_WORDS.intersection(set(ours) & set(theirs)):
        return 0
    a, b = differing[0]
    if (a, b) == ("source", "target"):
        return 1 if len(ours) == 1 else 3
    if a in names.SOURCE and b in names.TARGET:
        return (2 if len(ours) == 1 else 3) + (a in ("user", "out"))
    if (a, b) == ("tail", "head") or ((a, b) == ("start", "end") and len(ours) > 1):
        return 5
    if (a, b) in _SUFFIX_PAIRS and ours[0] != "column":
        return 4 if len(ours) == 1 else 5
    return 0


def time_column(table: Table, columns: list[str], has_end: bool = False) -> Any:
    """The column of times by its name; a list if it is in parts, such as a date and an hour."""
    frame = table.frame
    plain = {names.plain(name): name for name in reversed(columns)}
    columns = [name for name in columns if not _is_bound(table, name, names.END)]
    starts = [name for name in columns if _is_bound(table, name, names.START)]
    exact = [name for name in columns if names.plain(name) in names.TIME]
    partly = [n for n in columns if _TIME_WORDS.intersection(names.words(n)) and n not in exact]
    periods = [name for name in partly if "".join(names.gist(name)) in names.PERIOD]
    dated = [name for name in partly if _is_dated(frame[name]) and name not in periods]
    found = (starts if has_end else []) or exact or starts or dated or periods
    clocks = [name for name in exact + partly if kind_of(frame[name]) == "clock"]
    dates = [name for name in exact + partly if _is_date(frame[name])]
    if len(clocks) == len(dates) == 1:
        return [dates[0], clocks[0]]
    if found == periods and {"year", "month"} <= plain.keys():
        parts = [plain[part] for part in ("year", "month", "day") if part in plain]
        if all(kind_of(frame[part]) == "number" for part in parts):
            return parts
    return _only_time(found, table)


def _only_time(found: list[str], table: Table) -> str | None:
    if not all(_equivalent(table, found[0], other) for other in found[1:]):
        options = " or ".join(f"time={name!r}" for name in found)
        raise InputError(f"More than one column of {table.name} could be the time. Give {options}.")
    return max(found, key=lambda name: _is_date(table.frame[name]), default=None)


def _weight_column(table: Table, columns: list[str]) -> str | None:
    for known in (names.WEIGHT, names.AMOUNT):
        found = [name for name in columns if names.plain(name) in known]
        if known is names.AMOUNT:
            found = [name for name in found if kind_of(table.frame[name]) == "number"]
        if len(found) == 1 or (found and known is names.WEIGHT):
            return found[0]
    return None


def _is_bound(table: Table, name: str, bounds: frozenset[str]) -> bool:
    """Whether the column is a start or an end in time: "end", "valid_to", but not "end_station"."""
    rest = [word for word in names.words(name) if word not in _TIME_WORDS]
    joined = names.plain(name).removesuffix("time").removesuffix("date")
    named = joined in bounds or (len(rest) == 1 and rest[0].removesuffix("ed") in bounds)
    return named and kind_of(table.frame[name]) != "text"


def end_column(table: Table, columns: list[str]) -> str | None:
    return next((name for name in columns if _is_bound(table, name, names.END)), None)


def _is_date(values: pd.Series) -> bool:
    return kind_of(values) == "date"


def _is_dated(values: pd.Series) -> bool:
    """Whether the values are dates or Unix times."""
    if kind_of(values) == "number":
        return unix_unit(pd.to_numeric(glance(values), errors="coerce")) is not None
    return _is_date(values)


def _equivalent(table: Table, first: str, second: str) -> bool:
    """Whether two columns are the same thing under different names, such as ids and names."""
    both = sample(table.frame[[first, second]], 100_000).astype(str).drop_duplicates()
    return bool(both[first].is_unique and both[second].is_unique)
