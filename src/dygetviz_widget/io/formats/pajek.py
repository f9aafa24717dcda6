"""Pajek's networks and projects, with their time marks."""

import re
from dataclasses import replace

import pandas as pd

from ...base import InputError
from ...graph import spans
from ..options import Reading
from ..sources.encodings import to_text
from ..sources.files import File
from ..tables import BOTH_WAYS, Network, Parts
from ..values.names import distinct_names
from .graphs import as_snapshots, graph_network, labels_as_ids, with_default_weight
from .pajek_sections import NumberedNetwork, Ranges, read_links, read_vertices, split_sections
from .spell_tables import dynamic_network
from .spells import Item, Spell, Timeline

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OF_NODES = ("partition", "vector", "permutation")
_PASSED_OVER = ("cluster", "hierarchy", "description")
# With more times than this, they are cut like any others.
_MOST_MARKS = 1000


def read_pajek(file: File, reading: Reading) -> Network | Parts:
    """Several networks in one project are a snapshot each."""
    drafts: list[NumberedNetwork] = []
    sections = iter(split_sections(to_text(file, reading.encoding, reading.warn)))
    for section in sections:
        kind, place = section.kind, f"line {section.line:,} of {file.name}"
        if kind == "network" or (kind == "vertices" and (not drafts or drafts[-1].count)):
            drafts.append(NumberedNetwork(section.title if kind == "network" else ""))
        if kind == "vertices":
            read_vertices(drafts[-1], section, place, file.name, reading)
        elif kind in _LINKS and drafts:
            read_links(drafts[-1], section, file.name, reading)
        elif kind in _OF_NODES + _PASSED_OVER:
            # Their values follow a *Vertices line of their own.
            body = section if section.rows or kind not in _OF_NODES else next(sections, section)
            values = " ".join(text for _, text in body.rows).split()
            owner = next((d for d in reversed(drafts) if d.count == len(values)), None)
            if kind in _OF_NODES and owner:
                title = re.sub(r"(?i)\.(clu|vec|per)\b.*", "", section.title.strip('"')) or kind
                owner.columns[distinct_names([title], owner.columns)[0]] = values
            else:
                reading.note(f"passed over the *{kind.title()} at {place}")
        elif kind != "network":
            raise InputError(
                f"At {place}, Pajek's *{kind.title()} is not read here. Save the file from Pajek "
                "as a network of *Vertices and *Arcs or *Edges, with time marks such as [1-3]."
            )
    if not any(draft.links for draft in drafts):
        raise InputError(f"There are no edges: the Pajek file {file.name} has no arcs or edges.")
    networks = [_network(draft, file.name, reading) for draft in drafts]
    return as_snapshots(networks, [draft.title for draft in drafts])


def _network(draft: NumberedNetwork, name: str, reading: Reading) -> Network:
    first = 0 if 0 in draft.vertices else 1
    linked = (number for link in draft.links for number in link[:2])
    numbers = range(first, max([first + draft.count - 1, *draft.vertices, *linked]) + 1)
    nodes = {number: dict(draft.vertices.get(number, ({}, []))[0]) for number in numbers}
    for title, column in draft.columns.items():
        for values, value in zip(nodes.values(), column, strict=False):
            values[title] = value
    for number, values in nodes.items() if draft.first_mode else ():
        values["side"] = "first" if number < first + draft.first_mode else "second"
    labels = {number: values.get("label") or str(number) for number, values in nodes.items()}
    if ids := labels_as_ids(labels):
        for values in nodes.values():
            values.pop("label", None)
    else:
        reading.note(f"labels repeat in {name}, so its vertices go by their numbers")
        ids = {number: str(number) for number in nodes}
    attributes = [values for _, _, values, _ in draft.links]
    with_default_weight(attributes)
    directed = not all(BOTH_WAYS in values for values in attributes)

    lives = {number: ranges for number, (_, ranges) in draft.vertices.items() if ranges}
    marks = [r for ranges in (*lives.values(), *(link[3] for link in draft.links)) for r in ranges]
    if not marks:
        edges = ((ids[a], ids[b], values) for a, b, values, _ in draft.links)
        return graph_network(((ids[n], v) for n, v in nodes.items()), edges, directed, name, True)
    start, end = min(r[0] for r in marks), max(r[0] if r[1] is None else r[1] for r in marks)

    def spells(ranges: Ranges) -> list[Spell]:
        return [Spell(str(a), str((end if b is None else b) + 1)) for a, b in ranges]

    network = dynamic_network(
        [Item((ids[n],), spells(lives.get(n, [(start, end)])), v, {}) for n, v in nodes.items()],
        [
            Item((ids[a], ids[b]), spells(ranges), values, {})
            for a, b, values, ranges in draft.links
        ],
        Timeline(is_discrete=True),
        name,
        reading,
    )
    if not lives:
        vertices = network.node_tables[0].table
        vertices.frame = vertices.frame.drop(columns=["start", "end"])
    reading.note("a time mark includes its last time, so .events ends each spell one step later")
    return replace(network, directed=directed, marks=_times_covered(network.edges.frame))


def _times_covered(events: pd.DataFrame) -> pd.Series | None:
    """Each whole time within a range is a snapshot, although nothing may start or end at it."""
    if events.empty:
        return None
    starts, stops = spans.covered_runs(events["time"].to_numpy(), events["end"].to_numpy() - 1)
    return pd.Series(spans.ranges(starts, stops)) if (stops - starts).sum() <= _MOST_MARKS else None
