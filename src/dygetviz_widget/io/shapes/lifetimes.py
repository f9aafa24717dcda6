"""Node tables that say when each node exists."""

from dataclasses import replace

from ..options import Reading
from ..tables import NodeTable
from ..values import names


def as_lifetimes(source: NodeTable, reading: Reading) -> NodeTable:
    """A table of only node, start and end says who exists, so its nodes need no events."""
    frame = source.table.frame
    plain = [names.plain(name) for name in frame.columns]
    if source.declares or plain[1:] != ["start", "end"] or plain[0] not in names.NODE:
        return source
    reading.note(f"{source.table.name} lists lifetimes, so each of its rows is a node")
    table = replace(source.table, frame=frame.rename(columns={frame.columns[0]: "node"}))
    return replace(source, table=table, declares=True)
