"""Whether the graph is directed, and what that makes of the edges that are listed both ways."""

from dataclasses import replace

from ..options import Reading
from ..tables import Network, Table
from ..values.names import plain
from ..values.numbers import holds_text


def settle_direction(network: Network, reading: Reading) -> Network:
    directed = reading.directed
    if directed is None:
        directed = bool(network.directed or _declared_direction(network.edges))
        if directed:
            reading.note("the data says that it is directed; directed=False overrides that")
    elif directed and network.directed is False and network.is_graph and not network.mirrored:
        reading.warn(
            "the graph is undirected, so with directed=True each edge points as it is stored"
        )
    if network.mirrored and not directed:
        frame = network.edges.frame
        network.edges.frame = frame[frame["source"] <= frame["target"]]
    return replace(network, directed=bool(directed))


def _declared_direction(table: Table) -> bool | None:
    """What a Type column of "Directed" and "Undirected" says."""
    for name in table.frame.columns:
        if plain(name) == "type" and holds_text(table.frame[name]):
            kinds = {kind.lower() for kind in table.frame[name].dropna().unique()}
            if kinds and kinds <= {"directed", "undirected", "mixed"}:
                return "directed" in kinds
    return None
