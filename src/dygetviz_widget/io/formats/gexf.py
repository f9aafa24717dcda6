"""GEXF 1.1 to 1.3, static or dynamic."""

import re
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from ...base import InputError
from ..options import Reading, is_zone
from ..tables import BOTH_WAYS, Network
from .graphs import with_default_weight
from .spell_tables import dynamic_network
from .spells import Item, Spell, Timeline, parse_spells

_BOUNDS = {"start", "startopen", "end", "endopen", "timestamp"}


def read_gexf(root: Element, name: str, reading: Reading) -> Network:
    graph = root.find("graph")
    if graph is None:
        raise InputError(f"{name} is GEXF with no <graph> in it.")
    titles: dict[str, dict[Any, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for group in graph.findall("attributes"):
        kind = "edge" if group.get("class") == "edge" else "node"
        for attribute in group.findall("attribute"):
            title = attribute.get("title") or attribute.get("id", "")
            title = "weight" if kind == "edge" and title.lower() == "weight" else title
            titles[kind][attribute.get("id")] = title
            if default := attribute.findtext("default", "").strip():
                defaults[kind][title] = default

    def item(element: Element, *ids: str) -> Item:
        fixed = {key: element.get(key) for key in ("label", "weight", "kind") if element.get(key)}
        changing: dict[str, list[Spell]] = {}
        for value in element.iterfind("attvalues/attvalue"):
            key = value.get("for") or value.get("id", "")
            title = titles[element.tag].get(key, key)
            if _BOUNDS.isdisjoint(value.attrib):
                fixed[title] = value.get("value")
            else:
                changing.setdefault(title, []).append(_spell(value))
        fixed = {k: v for k, v in defaults[element.tag].items() if k not in changing} | fixed
        return Item(tuple(map(element.get, ids)), _spells(element), fixed, changing)

    edges = list(graph.iter("edge"))
    default = graph.get("defaultedgetype", "undirected")
    directed = "directed" in ({edge.get("type", default) for edge in edges} or {default})
    nodes = [item(node, "id") for node in graph.iter("node")]
    for node in nodes:
        if "label" in node.fixed and node.fixed["label"] == node.ids[0]:
            del node.fixed["label"]
    items = [item(edge, "source", "target") for edge in edges]
    with_default_weight([edge.fixed for edge in items], any("weight" in e.changing for e in items))
    for edge, element in zip(items, edges, strict=True):
        if directed and element.get("type", default) != "directed":
            edge.fixed[BOTH_WAYS] = True
    network = dynamic_network(nodes, items, _timeline(graph, name), name, reading)
    moment = graph.get("timestamp") if "time" not in network.roles else None
    return replace(network, directed=directed, stated_time=moment, open_starts=not moment)


def _timeline(graph: Element, name: str) -> Timeline:
    zone = graph.get("timezone") or None
    if zone is not None and not is_zone(zone):
        raise InputError(
            f"{name} has the time zone {zone!r}, which is not known. "
            "Write a name such as 'Europe/Paris' there."
        )
    is_discrete = graph.get("timeformat", "").lower() in ("integer", "int", "long", "date")
    bounds = Spell(None, None) if "timestamp" in graph.attrib else _spell(graph)
    return Timeline(is_discrete, zone, bounds)


def _spell(element: Element) -> Spell:
    get = element.get
    start = get("start") or get("startopen") or get("timestamp")
    end = get("end") or get("endopen") or get("timestamp")
    return Spell(
        start, end, get("value"), not get("start") and bool(get("startopen")), bool(get("end"))
    )


def _spells(element: Element) -> list[Spell]:
    inner = [*element.iterfind("spells/spell"), *element.iterfind("slices/slice")]
    if inner:
        return [_spell(spell) for spell in inner]
    if listed := element.get("timestamps") or element.get("intervals"):
        listed = re.sub(r"^\s*<?|>?\s*$", "", listed)
        return parse_spells(f"<{listed}>", are_instants="timestamps" in element.attrib) or []
    return [] if _BOUNDS.isdisjoint(element.attrib) else [_spell(element)]
