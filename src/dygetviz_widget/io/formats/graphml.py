"""GraphML."""

from xml.etree.ElementTree import Element

from ...base import InputError
from ..options import Reading
from ..tables import Network, Parts
from .graphs import graph_network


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
            if child.tag == "data" and child.text and (text := child.text.strip()):
                key = child.get("key")
                values[titles.get(key, key)] = text
        return values

    def network(graph: Element) -> Network:
        if next(graph.iter("hyperedge"), None) is not None:
            raise InputError(f"{name} has hyperedges. Write each as edges between pairs of nodes.")
        default = "true" if graph.get("edgedefault") == "directed" else "false"
        edges = list(graph.iter("edge"))
        directed = {edge.get("directed", default) for edge in edges} or {default}
        return graph_network(
            ((node.get("id"), attributes(node)) for node in graph.iter("node")),
            ((edge.get("source"), edge.get("target"), attributes(edge)) for edge in edges),
            "true" in directed,
            name,
            is_text=True,
        )

    graphs = root.findall("graph")
    if not graphs:
        raise InputError(f"{name} is GraphML with no <graph> in it.")
    ids = [graph.get("id", "") for graph in graphs]
    ids = ids if len(set(ids)) == len(ids) else [str(i) for i in range(len(ids))]
    if len(graphs) == 1:
        return network(graphs[0])
    return Parts([network(graph) for graph in graphs], ids, are_files=True)
