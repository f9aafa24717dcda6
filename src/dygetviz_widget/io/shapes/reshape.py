"""The order in which shapes are tried: each part on its own, and then the whole."""

from dataclasses import replace

from ..options import Reading
from ..tables import Network, NodeTable, Parts
from .direction import settle_direction
from .lifetimes import as_lifetimes
from .matrices import table_network
from .series import join_parts
from .timed_cells import expand_edges, expand_nodes


def to_edge_list(raw: Network | Parts, given: list[NodeTable], reading: Reading) -> Network:
    """One table with a row for each event. `given` are the tables of `nodes=`."""
    network = settle_direction(_shape_parts(raw, reading), reading)
    network = network if network.is_graph else expand_edges(network, reading)
    tables = network.node_tables + given
    if not reading.bipartite:
        tables = [as_lifetimes(table, reading) for table in tables]
    return replace(network, node_tables=shape_node_tables(tables, reading))


def shape_node_tables(tables: list[NodeTable], reading: Reading) -> list[NodeTable]:
    return [part for table in tables for part in expand_nodes(table, reading)]


def _shape_parts(raw: Network | Parts, reading: Reading) -> Network:
    if isinstance(raw, Parts):
        return join_parts(raw, [_shape_parts(part, reading) for part in raw.networks], reading)
    if raw.is_graph:
        return raw
    network = table_network(raw.edges, reading)
    return replace(network, node_tables=network.node_tables + raw.node_tables)
