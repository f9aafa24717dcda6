"""Adding node attributes, fixed or changing, to the events read so far."""

import numpy as np
import pandas as pd

from ...base import preview
from ..infer.events import Events
from ..options import Reading
from ..tables import Table
from ..values import names
from ..values.numbers import to_attribute

_RESERVED = ("node", "time", "end")


def typed(table: Table, other: list[str], reading: Reading) -> pd.DataFrame:
    """The columns but `other`, each as the type that it holds."""
    frame = table.frame.drop(columns=other)
    columns = {name: to_attribute(values, table, reading) for name, values in frame.items()}
    return pd.DataFrame(columns, index=frame.index)


def _forget(events: Events, attributes: pd.Index, reading: Reading) -> None:
    """A later table's attribute replaces an earlier one of that name."""
    known = [*events.node_data, *(n for r in events.records for n in r if n not in _RESERVED)]
    if again := [name for name in attributes if name in known]:
        reading.note(f"a later node table replaces {preview(again)}")
        events.node_data = events.node_data.drop(columns=again, errors="ignore")
        again = [name for name in again if name not in _RESERVED]
        events.records = [
            records.drop(columns=again, errors="ignore") for records in events.records
        ]


def add_fixed(events: Events, values: pd.DataFrame, nodes: pd.Series, reading: Reading) -> None:
    values = values.groupby(nodes).first() if not nodes.is_unique else values.set_axis(nodes)
    flags = [name for name in values if values[name].dtype == bool]
    values = values.reindex(range(len(events.nodes))).set_axis(events.nodes)
    # Gaps would turn booleans into objects.
    values = values.astype({name: "boolean" for name in flags if values[name].hasnans})
    if events.prefixes:
        # Each side has a table of its own, and they may share a column such as "name".
        for name in values.columns.intersection(events.node_data.columns):
            events.node_data[name] = values.pop(name).combine_first(events.node_data[name])
    _forget(events, values.columns, reading)
    events.node_data = pd.concat([events.node_data, values], axis=1)


def add_records(
    events: Events,
    values: pd.DataFrame,
    nodes: pd.Series,
    times: pd.Series,
    ends: pd.Series | None,
    reading: Reading,
) -> None:
    if values.shape[1]:
        values = values.set_axis(names.distinct_names(values.columns, _RESERVED), axis=1)
        _forget(events, values.columns, reading)
        when = {"time": times} if ends is None else {"time": times, "end": ends}
        events.records.append(values.assign(node=nodes, **when).reset_index(drop=True))


def declared_sides(events: Events, reading: Reading) -> pd.Categorical | None:
    """The two sides, if an attribute marks them as networkx, igraph or Pajek does.

    Every edge must cross between them.
    """
    for name in ("bipartite", "side", "type"):
        values = events.node_data.get(name)
        if values is None or values.hasnans or values.nunique() != 2:
            continue
        if name == "type" and values.dtype.kind != "b" and not reading.bipartite:
            continue
        codes, labels = pd.factorize(values, sort=True)
        if (codes[events.sources] != codes[events.targets]).all():
            return pd.Categorical.from_codes(codes, [str(label) for label in labels])
    if not reading.bipartite:
        return None
    is_target = np.bincount(events.targets, minlength=len(events.nodes)) > 0
    if not is_target[events.sources].any():
        return pd.Categorical.from_codes(is_target.astype(np.int8), ["source", "target"])
    reading.note("bipartite=True changes nothing, as the graph has one id for each node")
    return None
