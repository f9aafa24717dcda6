"""The tables of a graph whose nodes, edges and attributes exist during spells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ...base import counted
from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values.names import distinct_names
from ..values.numbers import to_attribute
from .graphs import attribute_table
from .spell_times import during_both_nodes, fill_bounds, spell_frame, values_during
from .spells import Item, Spell, Timeline


def dynamic_network(
    nodes: Sequence[Item], edges: Sequence[Item], timeline: Timeline, name: str, reading: Reading
) -> Network:
    """An event for each spell of each edge."""
    tables = node_tables(nodes, timeline, name, reading, declares=True)
    ids = pd.Series([node.ids[0] for node in nodes], dtype=object)
    lives = spell_frame(
        [node.spells for node in nodes], Table(ids.to_frame(), name), timeline, reading
    )
    lives["node"] = ids.take(lives["item"]).array
    network, _ = edge_network(edges, timeline, name, reading, lives)
    return replace(network, node_tables=tables)


def node_tables(
    nodes: Sequence[Item], timeline: Timeline, name: str, reading: Reading, declares: bool
) -> list[NodeTable]:
    """Fixed attributes with each node's first and last time, then a table for each that changes."""
    nodes = _merged(nodes, name, reading)
    changing = dict.fromkeys(title for node in nodes for title in node.changing)
    fixed = [{k: v for k, v in node.fixed.items() if k not in changing} for node in nodes]
    table = attribute_table({"node": [node.ids[0] for node in nodes]}, fixed, name, "node", True)
    if any(node.spells for node in nodes):
        lives = spell_frame([node.spells for node in nodes], table, timeline, reading)
        for column, pick in (("start", "min"), ("end", "max")):
            bounds = lives.groupby("item")[column].agg(pick)
            bounds = bounds.mask(lives[column].isna().groupby(lives["item"]).any())
            if bounds.notna().any():
                table.frame[distinct_names([column], table.frame.columns)[0]] = bounds
    tables = [NodeTable(table, declares=declares)]
    for title, label in zip(
        changing, distinct_names(changing, ["node", "time", "end"]), strict=True
    ):
        always = [[Spell(None, None, n.fixed[title])] if title in n.fixed else [] for n in nodes]
        spells = [
            base + node.changing.get(title, []) for base, node in zip(always, nodes, strict=True)
        ]
        frame = spell_frame(spells, table, timeline, reading)
        frame = frame.rename(columns={"start": "time", "value": label})
        frame.insert(0, "node", table.frame["node"].take(frame.pop("item")).array)
        timed = Table(frame, name, is_text=True, decimal=".")
        tables.append(NodeTable(timed, declares=declares, is_timed=True))
    return tables


def edge_network(
    edges: Sequence[Item],
    timeline: Timeline,
    name: str,
    reading: Reading,
    lives: pd.DataFrame | None = None,
) -> tuple[Network, Any]:
    """A row for each spell, and the position of the edge that each row is from."""
    ends = {"source": [edge.ids[0] for edge in edges], "target": [edge.ids[1] for edge in edges]}
    table = attribute_table(ends, [edge.fixed for edge in edges], name, "edge", True)
    # An edge with no spells of its own exists while its weight has a value, or else always.
    spells = [e.spells or e.changing.get("weight") or [Spell(None, None)] for e in edges]
    events = spell_frame(spells, table, timeline, reading)
    if lives is not None:
        count = events["item"].nunique()
        events = during_both_nodes(events, table.frame, lives, timeline, name)
        if apart := count - events["item"].nunique():
            reading.warn(f"left out {counted(apart, 'edge')} whose two nodes never exist together")
    fill_bounds(events, table, timeline, reading)
    origin = events["item"].to_numpy()
    frame = table.frame.take(origin).reset_index(drop=True)
    for title in dict.fromkeys(title for edge in edges for title in edge.changing):
        values = spell_frame(
            [edge.changing.get(title, []) for edge in edges], table, timeline, reading
        )
        values["value"] = to_attribute(values["value"], table, reading)
        during = values_during(events, values, title, reading)
        if title in frame:
            # A fixed value serves where no changing one does.
            fixed = to_attribute(frame[title], table, reading).astype(object)
            during = during.astype(object).where(during.notna(), fixed).infer_objects()
        frame[title] = during
    roles: dict[str, Any] = {}
    if events["start"].notna().any() or events["end"].notna().any():
        frame.columns = distinct_names(frame.columns, ["time", "end"])
        frame["time"] = events["start"]
        roles = {"time": "time", "end": False}
        if not events["start"].equals(events["end"]):
            frame["end"], roles["end"] = events["end"], "end"
    spread = Table(
        frame, name, is_text=True, decimal=".", locate=lambda row: table.place(origin[row])
    )
    return Network(spread, is_graph=True, open_starts=True, roles=roles), origin


def _merged(nodes: Sequence[Item], name: str, reading: Reading) -> list[Item]:
    """Some programs list a node again when it returns."""
    merged: dict[Any, Item] = {}
    for node in nodes:
        if (known := merged.get(node.ids)) is not None:
            changing = {
                title: known.changing.get(title, []) + node.changing.get(title, [])
                for title in known.changing | node.changing
            }
            node = Item(node.ids, known.spells + node.spells, known.fixed | node.fixed, changing)
        merged[node.ids] = node
    if len(merged) < len(nodes):
        reading.note(f"{name} lists {len(nodes):,} nodes under {len(merged):,} ids; each id is one")
    return list(merged.values())
