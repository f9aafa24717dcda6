"""Cells that hold lists of times, such as <[2000, 2005]; [2008, 2010]>, as Gephi writes them."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ..formats.spell_tables import edge_network, node_tables
from ..formats.spells import Item, Spell, Timeline, parse_groups, parse_spells
from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values.names import plain
from ..values.numbers import TEXT
from ..values.times import NO_END, is_value

_TIME_COLUMNS = ("timeset", "interval", "intervals", "timeinterval", "timestamp", "timestamps")


def expand_edges(network: Network, reading: Reading) -> Network:
    """A row for each spell, if the table has any."""
    table = network.edges
    names = {plain(name): name for name in table.frame.columns}
    if not {"source", "target"} <= names.keys():
        return network
    items = _items(table, [names["source"], names["target"]], reading)
    if items is None:
        return network
    timed, origin = edge_network(items, Timeline(), table.name, reading)
    network = network.take(origin)
    edges = replace(timed.edges, locate=network.edges.locate)
    return replace(network, edges=edges, is_graph=True, open_starts=True, roles=timed.roles)


def expand_nodes(node_table: NodeTable, reading: Reading) -> list[NodeTable]:
    table = node_table.table
    ids = [name for key in ("id", "node", "name") for name in table.frame if plain(name) == key]
    items = _items(table, ids[:1], reading) if ids and not node_table.declares else None
    if items is None:
        return [node_table]
    parts = node_tables(items, Timeline(), table.name, reading, declares=False)
    return [replace(part, is_given=node_table.is_given) for part in parts]


def _items(table: Table, ids: list[str], reading: Reading) -> list[Item] | None:
    listed = [name for name in table.frame.columns if name not in ids and _is_listed(table, name)]
    if not listed:
        return None
    when = next((name for name in listed if plain(name) in _TIME_COLUMNS), None)
    groups = {name: table.frame[name].map(parse_groups, na_action="ignore") for name in listed}
    for name, parsed in groups.items():
        written = table.frame[name]
        problem = "{} is not a list of times such as <[2000, 2005]; [2008, 2010]>"
        table.reject(written.notna() & parsed.isna(), written, problem, reading)
    # Gephi writes instants as one list of any length, and intervals as pairs.
    lengths = {len(group) for cell in groups[when].dropna() for group in cell} if when else {2}
    pairs = {len(g) for name in listed if name != when for c in groups[name].dropna() for g in c}
    are_instants = bool(lengths - {2}) or "stamp" in plain(when) or pairs == {2}
    if when and not are_instants and plain(when) == "timeset":
        reading.note(
            f"each pair in {when!r} is an interval; call the column Timestamps for instants"
        )

    def item(row: dict[str, Any]) -> Item:
        row = {name: value for name, value in row.items() if not pd.isna(value)}
        spells = parse_spells(row.pop(when), are_instants) if when in row else []
        changing = {
            _title(name): [_valued(group) for group in parse_groups(row.pop(name)) or [] if group]
            for name in listed
            if name in row
        }
        keys = tuple(row.pop(name, None) for name in ids)
        return Item(keys, spells or [], {_title(k): v for k, v in row.items()}, changing)

    return [item(row) for row in table.frame.to_dict("records")]


def _is_listed(table: Table, name: str) -> bool:
    values = table.frame[name]
    if values.dtype.kind != "O":
        return False
    values = values.head(1000).dropna().astype(TEXT)
    if values.empty or values.str.match(r"<?[\[(]|<empty>").mean() <= 0.5:
        return False
    if plain(name) in _TIME_COLUMNS or values.str.startswith("<").mean() > 0.5:
        return True
    # Without angle brackets, one pair may be a position or a range, so it takes a run of them.
    cells = [parse_groups(cell) or [] for cell in values.head(100)]
    groups = [group for cell in cells for group in cell]
    are_timed = all(
        len(group) in (2, 3) and (is_value(group[0]) or group[0].lower() in NO_END)
        for group in groups
    )
    return bool(groups) and are_timed and (plain(name) == "weight" or max(map(len, cells)) > 1)


def _title(name: str) -> str:
    return "weight" if plain(name) == "weight" else name


def _valued(group: list[str]) -> Spell:
    """[start, end, value], or [time, value]."""
    return Spell(group[0], group[1] if len(group) > 2 else group[0], group[-1])
