"""JSON files: node-link data, signals on a graph, records, or several graphs."""

from ...base import InputError
from ..options import Reading
from ..sources.files import File
from ..tables import Network, Parts, Table
from .frames import as_table, is_flat
from .markup import parse_json
from .nodelink import is_node_link, read_node_link
from .signals import is_signal, read_signal


def read_json(file: File, reading: Reading) -> Network | Parts:
    """Not through `load`, which would open any path that the file names."""
    value, name = parse_json(file, reading), file.name
    if is_signal(value, reading):
        return read_signal(value, name, reading)
    if is_node_link(value):
        return read_node_link(value, name)
    if (table := as_table(value, name)) is not None:
        return Network(table)
    if isinstance(value, (list, dict)):
        items = value if isinstance(value, dict) else dict(enumerate(value))
        if all(map(is_node_link, items.values())):
            return Parts(
                [read_node_link(item, f"{name} at {key}") for key, item in items.items()],
                list(items),
            )
    raise InputError(f'{name} has neither "nodes" and "links", nor a list of edge records.')


def read_json_nodes(file: File, reading: Reading) -> Table:
    value = parse_json(file, reading)
    if isinstance(value, dict) and not all(map(is_flat, value.values())):
        value = [
            {"node": k, **(v if isinstance(v, dict) else {"value": v})} for k, v in value.items()
        ]
    if (table := as_table(value, file.name)) is None:
        raise InputError(f"{file.name} is not a table with a row for each node.")
    return table
