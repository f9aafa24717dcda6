"""The order in which shapes are tried: on each file or object, and then on the whole."""

from dataclasses import replace

from ...base import InputError
from ..options import MATRIX_SHAPES, TABLE_SHAPES, Reading
from ..tables import Network, NodeTable, Parts
from ..values.columns import rename_columns
from .codes import without_codes
from .direction import settle_direction
from .gatherings import from_gatherings
from .interactions import from_interactions
from .lifetimes import as_lifetimes, from_spells
from .margins import drop_margins
from .matrices import as_matrix
from .papers import from_papers
from .recipients import split_lists
from .series import join_parts, set_aside_node_tables
from .timed_cells import expand_edges, expand_nodes

# Shapes in which two columns hold the ends, which the cells of a matrix never are.
_OF_PAIRS = ("recipients", "matches", "trips")


def to_edge_list(raw: Network | Parts, given: list[NodeTable], reading: Reading) -> Network:
    """One table with a row for each event. `given` are the tables of `nodes=`."""
    network = _shape_parts(raw, reading)
    if network.is_matrix:
        network = without_codes(network, reading)
    if not network.is_graph and len(network.edges.frame):
        network = from_interactions(network, reading) or from_spells(network, reading)
    network = settle_direction(network, reading)
    network = network if network.is_graph else expand_edges(network, reading)
    network = network if network.is_graph else split_lists(network, reading)
    tables = network.node_tables + given
    if not reading.bipartite:
        tables = [as_lifetimes(table, reading) for table in tables]
    return replace(network, node_tables=shape_node_tables(tables, reading))


def shape_node_tables(tables: list[NodeTable], reading: Reading) -> list[NodeTable]:
    return [part for table in tables for part in expand_nodes(table, reading)]


def _shape_parts(raw: Network | Parts, reading: Reading) -> Network:
    if isinstance(raw, Network) and raw.stated_time is not None:
        raw = Parts([raw], [0])
    if isinstance(raw, Network):
        return _shape_one(_as_matrix_if_one(raw, reading), reading)
    parts = [
        _as_matrix_if_one(p, reading) if isinstance(p, Network) else _shape_parts(p, reading)
        for p in raw.networks
    ]
    raw, parts = set_aside_node_tables(raw, parts, reading)
    return join_parts(raw, [_shape_one(part, reading) for part in parts], reading)


def _as_matrix_if_one(network: Network, reading: Reading) -> Network:
    if network.is_graph or network.edges.frame.empty:
        return network
    drop_margins(network.edges, reading)
    if reading.shape in _OF_PAIRS and as_matrix(network.edges, replace(reading, shape=None)):
        raise InputError(
            f"shape={reading.shape!r} does not fit {network.edges.name}, which is an adjacency "
            "matrix. Leave it out, or name the nodes' columns with source= and target=."
        )
    matrix = as_matrix(network.edges, reading)
    return (
        network
        if matrix is None
        else replace(matrix, node_tables=matrix.node_tables + network.node_tables)
    )


def _shape_one(network: Network, reading: Reading) -> Network:
    table, shape = network.edges, reading.shape
    if table.frame.empty:
        return network
    if network.is_graph:
        if reading.columns is not None:
            raise InputError(f"columns= names a table's columns, but {table.name} is a graph.")
        if (
            shape in TABLE_SHAPES
            and shape != "edges"
            and not (network.is_matrix and shape in MATRIX_SHAPES)
        ):
            raise InputError(
                f"shape={shape!r} does not fit {table.name}, which is a graph already. Leave it "
                "out."
            )
        return network
    if shape in MATRIX_SHAPES:
        raise InputError(
            f"{table.name} is not a square of numbers, with or without the same labels on its rows "
            f"and columns: it has {len(table.frame):,} rows of {table.frame.shape[1]:,} cells. "
            "Mend it, or leave out shape=."
        )
    if shape not in (None, *TABLE_SHAPES):
        raise InputError(
            f"shape={shape!r} does not fit {table.name}, which is a table. Leave it out."
        )
    if reading.columns is not None:
        rename_columns(table, reading.columns, "columns")
    return from_papers(network, reading) or from_gatherings(network, reading) or network
