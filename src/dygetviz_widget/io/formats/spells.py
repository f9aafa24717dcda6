"""Gephi's model of time: nodes, edges and their attributes each exist during spells."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..options import Reading
from ..tables import Network, NodeTable, Table
from ..values.names import distinct_names
from ..values.numbers import TEXT, to_attribute
from ..values.times import NO_END, to_times
from .graphs import attribute_table

_GROUP = re.compile(r"\s*[\[(\]]((?:\"[^\"]*\"|[^\[\]()\"])*)[\])\[]\s*;?")
_PART = re.compile(r'\s*(?:"([^"]*)"|([^,]+))\s*,?')


class Spell(NamedTuple):
    start: str | None
    end: str | None
    value: str | None = None


class Item(NamedTuple):
    """A node or an edge."""

    ids: tuple[Any, ...]
    spells: list[Spell]
    fixed: dict[str, Any]
    changing: dict[str, list[Spell]]


def parse_groups(text: str) -> list[list[str]] | None:
    """ "<[1, 2]; [4, 5]>" as [["1", "2"], ["4", "5"]]; None if the text is not of that form."""
    inner = text.strip().removeprefix("<").removesuffix(">")
    if inner.strip() in ("", "empty"):
        return []
    if _GROUP.sub("", inner).strip():
        return None
    groups = _GROUP.findall(inner)
    return [[a or b.strip() for a, b in _PART.findall(group)] for group in groups]


def parse_spells(text: str, are_instants: bool) -> list[Spell] | None:
    groups = parse_groups(text)
    if groups is None or not (are_instants or all(len(group) == 2 for group in groups)):
        return None
    if are_instants:
        return [Spell(time, time) for group in groups for time in group]
    return [Spell(start, end) for start, end in groups]


def dynamic_network(
    nodes: Sequence[Item], edges: Sequence[Item], directed: bool | None, name: str, reading: Reading
) -> Network:
    """An event for each spell of each edge."""
    tables = node_tables(nodes, name, reading, declares=True)
    table, _ = edge_table(edges, name, reading, tables[0].table.frame)
    return Network(table, tables, directed, is_graph=True, open_starts=True)


def node_tables(
    nodes: Sequence[Item], name: str, reading: Reading, declares: bool
) -> list[NodeTable]:
    """Fixed attributes with each node's first and last time, then a table for each that changes."""
    nodes = _merged(nodes, name, reading)
    changing = dict.fromkeys(title for node in nodes for title in node.changing)
    fixed = [{k: v for k, v in node.fixed.items() if k not in changing} for node in nodes]
    table = attribute_table({"node": [node.ids[0] for node in nodes]}, fixed, name, "node", True)
    if any(node.spells for node in nodes):
        lives = _spell_frame([node.spells for node in nodes], table, reading)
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
        frame = _spell_frame(spells, table, reading)
        frame = frame.rename(columns={"start": "time", "value": label})
        frame.insert(0, "node", table.frame["node"].take(frame.pop("item")).array)
        timed = Table(frame, name, is_text=True, decimal=".")
        tables.append(NodeTable(timed, declares=declares, is_timed=True))
    return tables


def edge_table(
    edges: Sequence[Item], name: str, reading: Reading, nodes: pd.DataFrame | None = None
) -> tuple[Table, Any]:
    """A row for each spell, and the position of the edge that each row is from."""
    ends = {"source": [edge.ids[0] for edge in edges], "target": [edge.ids[1] for edge in edges]}
    table = attribute_table(ends, [edge.fixed for edge in edges], name, "edge", True)
    # An edge with no spells of its own exists while its weight has a value, or else always.
    spells = [e.spells or e.changing.get("weight") or [Spell(None, None)] for e in edges]
    events = _spell_frame(spells, table, reading)
    origin = events["item"].to_numpy()
    frame = table.frame.take(origin).reset_index(drop=True)
    if nodes is not None:
        _inherit_lifetimes(events, frame, nodes)
    for title in dict.fromkeys(title for edge in edges for title in edge.changing):
        values = _spell_frame([edge.changing.get(title, []) for edge in edges], table, reading)
        values["value"] = to_attribute(values["value"], table, reading)
        during = _values_during(events, values, title, reading)
        if title in frame:
            # A fixed value serves where no changing one does.
            fixed = to_attribute(frame[title], table, reading).astype(object)
            during = during.astype(object).where(during.notna(), fixed).infer_objects()
        frame[title] = during
    if events["start"].notna().any() or events["end"].notna().any():
        frame.columns = distinct_names(frame.columns, ["time", "end"])
        frame["time"] = events["start"]
        if not events["start"].equals(events["end"]):
            frame["end"] = events["end"]
    spread = Table(
        frame, name, is_text=True, decimal=".", locate=lambda row: table.place(origin[row])
    )
    return spread, origin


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


def _spell_frame(spells: Sequence[list[Spell]], table: Table, reading: Reading) -> pd.DataFrame:
    """Columns item, start, end and value, with the times parsed."""
    items = np.repeat(np.arange(len(spells)), [len(some) for some in spells])
    frame = pd.DataFrame([s for some in spells for s in some], columns=Spell._fields, dtype=TEXT)
    written = pd.concat([frame["start"], frame["end"]], ignore_index=True).rename("time")
    written = written.mask(written.str.lower().isin(NO_END))
    both = Table(written.to_frame(), table.name, decimal=".")
    both.locate = lambda row: table.place(items[row % len(items)])
    times = to_times(written, both, reading)
    both.reject(times.isna() & written.notna(), written, "{} is not a time", reading)
    frame["start"], frame["end"] = times[: len(frame)].array, times[len(frame) :].array
    frame = frame.assign(item=items)
    return frame[
        frame.index.isin(both.frame.index) & (frame.index + len(frame)).isin(both.frame.index)
    ].reset_index(drop=True)


def _inherit_lifetimes(events: pd.DataFrame, edges: pd.DataFrame, nodes: pd.DataFrame) -> None:
    """An edge with no times exists while both of its nodes do."""
    timeless = events["start"].isna() & events["end"].isna()
    lives = nodes.drop_duplicates("node").set_index("node")
    for column, pick in (("start", "max"), ("end", "min")):
        if timeless.any() and column in lives and lives[column].dtype.kind in "ifM":
            sides = {
                side: lives[column].reindex(edges[side]).array for side in ("source", "target")
            }
            bounds = getattr(pd.DataFrame(sides), pick)(axis=1)
            events[column] = bounds if timeless.all() else events[column].mask(timeless, bounds)
    if timeless.any() and events["start"].dtype.kind == events["end"].dtype.kind:
        apart = timeless & (events["end"] < events["start"])
        events["end"] = events["end"].mask(apart, events["start"])


def _values_during(
    events: pd.DataFrame, values: pd.DataFrame, title: str, reading: Reading
) -> pd.Series:
    """For each spell, the mean (of text, the last) of the values that it sees."""
    times = pd.concat([events["start"], events["end"], values["start"], values["end"]])
    ranks, distinct = pd.factorize(times, sort=True)
    start, end, since, until = np.split(ranks, np.cumsum([len(events)] * 2 + [len(values)]))
    # One sorted key for edge and time; a missing start ranks first, and a missing end last.
    stride = len(distinct) + 2
    end, until = (np.where(rank < 0, len(distinct), rank) for rank in (end, until))
    base = events["item"].to_numpy() * stride + 1
    keys = values["item"].to_numpy() * stride + 1 + since
    order = np.argsort(keys, kind="stable")
    keys, stops = keys[order], (keys - since + np.maximum(until, since + 1))[order]
    low = np.searchsorted(np.maximum.accumulate(stops), base + start, side="right")
    high = np.searchsorted(keys, base + np.maximum(end, start + 1), side="left")
    seen = values["value"].take(order).reset_index(drop=True)
    some = high > low
    if seen.dtype.kind not in "if":
        return seen.reindex(np.where(some, high - 1, -1)).reset_index(drop=True)
    if (high - low > 1).any():
        reading.note(f"where an edge's {title} changes within a spell, the spell has the mean")
    sums = np.add.reduceat(np.r_[seen.to_numpy(float), 0], np.c_[low, high].ravel())[::2]
    return pd.Series(sums / np.maximum(high - low, 1)).where(some)
