"""Node-link data, as D3 and networkx write it in JSON."""

from collections.abc import Mapping
from typing import Any

from ...base import InputError
from ..tables import Network
from .graphs import graph_network

_ENDS = (("source", "target"), ("from", "to"))


def is_node_link(data: Any) -> bool:
    if not isinstance(data, Mapping):
        return False
    links = data.get("links", data.get("edges"))
    return isinstance(links, list) and all(isinstance(link, Mapping) for link in links[:1])


def read_node_link(data: Mapping[str, Any], name: str) -> Network:
    links, nodes = data.get("links", data.get("edges")), data.get("nodes", [])
    if not isinstance(nodes, list) or not all(isinstance(link, Mapping) for link in links):
        raise InputError(f'In {name}, "nodes" must be a list, and "links" a list of objects.')
    nodes = [node if isinstance(node, Mapping) else {"id": node} for node in nodes]
    key = next((k for k in ("id", "key", "name", "label") if all(k in n for n in nodes)), None)
    key = key or _key_that_links_use(nodes, links)
    ids = [_hashable(node[key]) for node in nodes] if key else list(range(len(nodes)))
    if key != "id" and len(set(ids)) < len(ids):
        key, ids = None, list(range(len(nodes)))
    pair = next((pair for pair in _ENDS if links and pair[0] in links[0]), _ENDS[0])
    ends = [_end(link.get(side), key) for link in links for side in pair]

    known = {str(node) for node in ids}
    numbered = bool(nodes) and all(type(end) is int for end in ends)
    if numbered and not all(str(end) in known for end in ends):
        beyond = [i for i, end in enumerate(ends) if not 0 <= end < len(ids)]
        if not beyond:
            ends = [ids[end] for end in ends]
        elif key != "id":
            raise InputError(
                f"Link {beyond[0] // 2 + 1} of {name} names node {ends[beyond[0]]}, "
                f"but the nodes are numbered 0 to {len(ids) - 1}."
            )
    return graph_network(
        zip(ids, (_without(node, (key,)) for node in nodes), strict=True),
        zip(ends[::2], ends[1::2], (_without(link, pair) for link in links), strict=True),
        bool(data["directed"]) if "directed" in data else None,
        name,
    )


def _key_that_links_use(nodes: list[Any], links: list[Any]) -> str | None:
    """An attribute such as "bus_stop", if the links name nodes by it and not by position."""
    ends = {_hashable(link.get(side)) for link in links for side in _ENDS[0]}
    if not nodes or ends <= set(range(len(nodes))):
        return None
    shared = [key for key in nodes[0] if all(key in node for node in nodes)]
    return next((key for key in shared if ends <= {_hashable(node[key]) for node in nodes}), None)


def _end(value: Any, key: str | None) -> Any:
    """D3 replaces the ends of a link by the nodes themselves once it has run."""
    return _hashable(value.get(key or "index") if isinstance(value, Mapping) else value)


def _hashable(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_hashable, value))
    return str(value) if isinstance(value, Mapping) else value


def _without(values: Mapping[str, Any], names: tuple[str | None, ...]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
