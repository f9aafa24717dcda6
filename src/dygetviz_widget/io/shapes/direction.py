"""Whether the graph is directed, and what that makes of the edges that run both ways."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import counted
from ..options import Reading
from ..tables import BOTH_WAYS, Network, Table
from ..values.end_names import SURE, named_pairs
from ..values.names import plain
from ..values.numbers import TEXT, holds_text

_TYPES = {"directed", "undirected", "mixed", "mutual"}


def settle_direction(network: Network, reading: Reading) -> Network:
    table, directed = network.edges, reading.directed
    both_ways = table.frame.pop(BOTH_WAYS).notna() if BOTH_WAYS in table.frame else None
    types = _types(table)
    has_arrows = types is not None and bool((types == "directed").any())
    if types is not None and has_arrows and both_ways is None:
        both_ways = types.isin(["undirected", "mutual"])
    if directed is None:
        directed = bool(network.directed or has_arrows)
        if directed:
            reading.note("the data says that it is directed; directed=False overrides that")
    elif directed and network.directed is False and not network.mirrored and both_ways is None:
        reading.warn(
            "the graph is undirected, so with directed=True each edge points as it is stored"
        )
    if network.mirrored and not directed:
        table.frame = table.frame[table.frame["source"] <= table.frame["target"]]
    if directed and both_ways is not None and both_ways.any():
        network = _with_reverses(network, both_ways.to_numpy(dtype=bool), reading)
    return replace(network, directed=bool(directed))


def _types(table: Table) -> pd.Series | None:
    """A Type column of "Directed" and "Undirected", in small letters."""
    for name, values in table.frame.items():
        if plain(name) == "type" and holds_text(values):
            kinds = {kind.lower() for kind in values.dropna().unique()}
            if kinds and kinds <= _TYPES:
                return values.astype(TEXT).str.lower()
    return None


def _with_reverses(network: Network, both_ways: NDArray[np.bool_], reading: Reading) -> Network:
    frame = network.edges.frame
    pairs = named_pairs(list(frame.columns[:100]))
    if not pairs or pairs[0].rank > SURE:
        return network
    source, target = pairs[0].source, pairs[0].target
    both_ways = both_ways & (frame[source].to_numpy() != frame[target].to_numpy())
    rows = np.repeat(np.arange(len(frame)), 1 + both_ways)
    network = network.take(rows)
    frame, is_reverse = network.edges.frame, np.r_[False, rows[1:] == rows[:-1]]
    frame[source], frame[target] = (
        frame[source].mask(is_reverse, frame[target]),
        frame[target].mask(is_reverse, frame[source]),
    )
    reading.note(
        "an edge with no direction runs both ways, which adds "
        f"{counted(int(both_ways.sum()), 'event')}"
    )
    return network
