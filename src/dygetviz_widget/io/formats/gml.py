"""GML, through networkx."""

import re
from typing import Any

import numpy as np

from ...base import InputError
from ..options import Reading
from ..sources.encodings import to_text
from ..sources.files import File
from ..sources.limits import check_limit
from ..tables import Network
from .graphs import graph_network, labels_as_ids

_STRING_OR_COMMENT = r'"[^"]*"|#[^\n]*'
# What igraph and others write, and networkx does not take.
_REPAIRS = (
    (r"\b(?i:nan)\b(?![ \t]+[^\s\]])", "NAN"),
    (r"\bInf\b(?![ \t]+[^\s\]])", "INF"),
    (r"(?<![\w.])(\d+)(?=[eE][-+]?\d)", r"\1.0"),
    (r"\b(multigraph)\s+\d", ""),
    (r"\bgraph\s*\[", "graph [ multigraph 1 "),
)


def read_gml(file: File, reading: Reading) -> Network:
    import networkx as nx

    pieces = re.split(f"({_STRING_OR_COMMENT})", to_text(file, reading.encoding, reading.warn))
    brackets = re.findall(r"[\[\]]", "".join(pieces[::2]))
    depth = int(np.cumsum([1 if bracket == "[" else -1 for bracket in brackets]).max(initial=0))
    check_limit("nesting", depth, f"{file.name} nests lists {depth:,} deep")
    bare = "\0".join(pieces[::2])
    for pattern, replacement in _REPAIRS:
        bare = re.sub(pattern, replacement, bare)
    pieces[::2] = bare.split("\0")
    pieces[1::2] = ["" if p[0] == "#" else p.replace("\n", " ") for p in pieces[1::2]]
    try:
        graph = nx.parse_gml("".join(pieces).split("\n"), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{file.name} is not valid GML: {error}.") from error

    ids = {node: node for node in graph}
    for key in ("label", "name"):
        if labels := labels_as_ids(dict(graph.nodes(data=key))):
            ids = labels
            for _, values in graph.nodes(data=True):
                del values[key]
            break
    edges = [(ids[a], ids[b], _plain(values)) for a, b, values in graph.edges(data=True)]
    if any("weight" in values for *_, values in edges):
        edges = [(a, b, {"weight": 1} | values) for a, b, values in edges]
    nodes = ((ids[node], _plain(values)) for node, values in graph.nodes(data=True))
    return graph_network(nodes, edges, graph.is_directed(), file.name, is_text=True)


def _plain(values: dict[str, Any]) -> dict[str, Any]:
    """Without the lists that say how to draw a node or an edge."""
    return {key: value for key, value in values.items() if not key.lower().endswith("graphics")}
