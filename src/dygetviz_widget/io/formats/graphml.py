"""GraphML."""

from xml.etree.ElementTree import Element

from ...base import InputError
from ..options import Reading
from ..tables import BOTH_WAYS, Network, Parts
from .graphs import as_snapshots, graph_network


def read_graphml(root: Element, name: str, reading: Reading) -> Network | Parts:
    """Several top-level graphs are a snapshot each."""
    titles: dict[str | None, str | None] = {}
    defaults: dict[str, dict[str | None, str]] = {"node": {}, "edge": {}}
    for key in root.findall("key"):
        title = titles[key.get("id")] = key.get("attr.name") or key.get("id")
        for kind, values in defaults.items():
            if key.get("for", "all") in (kind, "all") and key.findtext("default", "").strip():
                values[title] = key.findtext("default", "").strip()

    def attributes(element: Element) -> dict[str | None, str]:
        values = defaults[element.tag].copy()
        for child in element:
            if child.tag != "data":
                continue
            key = child.get("key")
            if child.text and (text := child.text.strip()):
                values[titles.get(key, key)] = text
            elif len(child) and (drawn := child.findtext(".//NodeLabel", "").strip()):
                values.setdefault("label", drawn)  # where yEd keeps a node's name
        return values

    def network(graph: Element) -> Network:
        if next(graph.iter("hyperedge"), None) is not None:
            raise InputError(f"{name} has hyperedges. Write each as edges between pairs of nodes.")
        # A graph inside a node has a default of its own.
        points = {
            edge: _is_directed(edge, inner)
            for inner in graph.iter("graph")
            for edge in inner.findall("edge")
        }
        directed = any(points.values()) if points else graph.get("edgedefault") == "directed"
        edges = [
            (
                edge.get("source"),
                edge.get("target"),
                attributes(edge)
                | ({BOTH_WAYS: True} if directed and not points.get(edge, True) else {}),
            )
            for edge in graph.iter("edge")
        ]
        return graph_network(
            ((node.get("id"), attributes(node)) for node in graph.iter("node")),
            edges,
            directed,
            name,
            is_text=True,
        )

    graphs = root.findall("graph")
    if not graphs:
        raise InputError(f"{name} is GraphML with no <graph> in it.")
    return as_snapshots(list(map(network, graphs)), [graph.get("id", "") for graph in graphs])


def _is_directed(edge: Element, graph: Element) -> bool:
    if (stated := edge.get("directed")) is None:
        return graph.get("edgedefault") == "directed"
    return stated.strip().lower() in ("true", "1")
