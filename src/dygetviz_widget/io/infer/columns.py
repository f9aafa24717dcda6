"""Which column is the source, the target, the time, the end and the weight."""

from dataclasses import dataclass, fields
from typing import Any

from ...base import InputError, preview
from ..options import Reading
from ..tables import Network, Table
from ..values import names
from ..values.columns import find_column
from ..values.times import kind_of
from .ends_by_content import ends_by_content
from .ends_by_name import ends_by_name
from .time_columns import (
    departure_column,
    end_column,
    holds_dates,
    holds_moments,
    only_time,
    time_column,
)
from .unnamed_columns import guess_roles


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


def find_roles(network: Network, reading: Reading) -> Roles:
    """Take the roles from the user's arguments, then from the format, and infer the rest."""
    table, has_labels = network.edges, network.labels is not None
    roles = _stated_roles(network, reading)
    stated = roles.named()
    if table.frame.shape[1] < 2:
        raise InputError(
            f"{table.name} has one column, starting with {preview(table.frame.iloc[:, 0], 2)}; an "
            "edge needs two. If something unusual separates them, give it as sep=."
        )
    if table.has_header:
        _by_name(roles, table, reading)
    if not (roles.source and roles.target) and (
        (table.has_header and roles.named()) or reading.shape in ("matches", "trips")
    ):
        known = roles.source or roles.target
        if pair := ends_by_content(table, roles.unused(table), known, bool(roles.time), reading):
            roles.source, roles.target = pair[::-1] if roles.target else pair
    if not (roles.source and roles.target):
        found = guess_roles(table, roles.named(), roles.unused(table), reading, has_labels)
        for role, name in found.items():
            setattr(roles, role, name if getattr(roles, role) is None else getattr(roles, role))
    elif roles.time is None and not has_labels:
        dated = [name for name in roles.unused(table) if holds_moments(table.frame[name])]
        only = roles.unused(table) if not table.has_header and table.frame.shape[1] == 3 else []
        roles.time = only_time(dated or only, table)
    inferred = {r: n for r, n in roles.named().items() if r not in stated and str(n).lower() != r}
    if inferred and table.has_header:
        reading.note("inferred " + ", ".join(f"{r}={n!r}" for r, n in inferred.items()))
    elif inferred:
        by_column = {str(name): role for role, name in roles.named().items()}
        reading.note(f"inferred columns={[by_column.get(n, n) for n in table.frame.columns]}")
    return roles


def _stated_roles(network: Network, reading: Reading) -> Roles:
    table = network.edges
    roles = Roles(
        **({"source": "source", "target": "target"} if network.is_graph else {}) | network.roles
    )
    for role in (field.name for field in fields(roles)):
        value = getattr(reading, role)
        if value is None or role in network.made_from:
            continue
        if isinstance(value, (list, tuple)) and role == "time":
            value = [find_column(table, role, part) for part in value]
        elif value is not False or role in ("source", "target"):
            value = find_column(table, role, value)
        if role == "time" and value != roles.time:
            # The end column that the format declares applies only together with the format's own
            # time column.
            roles.end = False if roles.end and network.is_graph else None
        setattr(roles, role, value)
    if roles.source and roles.source == roles.target:
        raise InputError(f"source and target are both the column {roles.source!r}.")
    return roles


def _by_name(roles: Roles, table: Table, reading: Reading) -> None:
    if not (roles.source and roles.target):
        pair = ends_by_name(table, roles.unused(table), roles.source, roles.target, reading)
        roles.source, roles.target = pair or (roles.source, roles.target)
    if (
        roles.end is None
        and roles.time is not False
        and (roles.source or len(roles.unused(table)) > 3)
    ):
        roles.end = end_column(table, roles.unused(table))
    if roles.time is None and not roles.end:
        roles.time = departure_column(table, roles.unused(table))
    if roles.time is None:
        roles.time = time_column(table, roles.unused(table), bool(roles.end))
    if roles.time is None and not (roles.source and roles.target):
        dates = [name for name in roles.unused(table) if holds_dates(table.frame[name])]
        roles.time = dates[0] if len(dates) == 1 else None
    if roles.end and not roles.time and reading.end is None:
        roles.end = None
    if roles.weight is None:
        roles.weight = _weight_column(table, roles.unused(table))


def _weight_column(table: Table, columns: list[str]) -> str | None:
    for known in (names.WEIGHT, names.AMOUNT):
        found = [name for name in columns if names.plain(name) in known]
        if known is names.AMOUNT:
            found = [name for name in found if kind_of(table.frame[name]) == "number"]
        if len(found) == 1 or (found and known is names.WEIGHT):
            return found[0]
    return None
