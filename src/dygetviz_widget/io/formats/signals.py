"""The JSON of pytorch_geometric_temporal: edges, fixed or by period, and signals on the nodes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, preview
from ..options import Reading
from ..sources.limits import check_declared_nodes, check_limit
from ..tables import Network, NodeTable, Table
from .graphs import attribute_table
from .matrices import is_mirrored
from .nodelink import is_node_link, read_node_link
from .objects import feature_columns

_STRUCTURE = ("edges", "weights", "edge_mapping", "node_ids", "time_periods", "index")
_DATE_PARTS = ("year", "month", "day")


def is_signal(data: Any, reading: Reading) -> bool:
    if not isinstance(data, Mapping):
        return False
    if reading.shape == "signal" or isinstance(data.get("edge_mapping"), Mapping):
        return True
    if is_node_link(data) and isinstance(nodes := data.get("nodes"), list) and nodes:
        return (
            isinstance(nodes[0], Mapping)
            and isinstance(nodes[0].get("y"), list)
            and "X" in nodes[0]
        )
    holders = [data, *_periods(data).values()]
    return any(_are_pairs(holder.get("edges")) for holder in holders)


def read_signal(data: Mapping[str, Any], name: str, reading: Reading) -> Network:
    try:
        return _network(_from_node_link(data, name) if "links" in data else data, name, reading)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{name} is not a whole data set of pytorch_geometric_temporal ({error!r}). It needs "
            '"edges" as pairs of positions, with as many "weights" if any.'
        ) from error


def _are_pairs(edges: Any) -> bool:
    return (
        isinstance(edges, list)
        and bool(edges)
        and isinstance(edges[0], (list, tuple))
        and len(edges[0]) == 2
    )


def _periods(data: Mapping[Any, Any]) -> dict[int, Mapping[str, Any]]:
    """The objects under "0", "1" and so on, in that order."""
    found = {int(k): v for k, v in data.items() if str(k).isdecimal() and isinstance(v, Mapping)}
    return dict(sorted(found.items()))


def _from_node_link(data: Mapping[str, Any], name: str) -> dict[str, Any]:
    """The form in which each node carries its own series, brought to the usual one."""
    graph = read_node_link(data, name)
    nodes, links = graph.node_tables[0].table.frame, graph.edges.frame
    ids = pd.Index(nodes["node"])
    return {
        "edges": np.c_[ids.get_indexer(links["source"]), ids.get_indexer(links["target"])].tolist(),
        "weights": links["weight"].tolist() if "weight" in links else None,
        "node_ids": {node: i for i, node in enumerate(ids)},
        "y": np.array(nodes["y"].tolist()).T.tolist(),
    } | {
        key: nodes[key].tolist() for key in nodes if nodes[key].dtype.kind in "if" and key != "node"
    }


def _network(data: Mapping[str, Any], name: str, reading: Reading) -> Network:
    periods = _periods(data)
    if "edge_mapping" in data:
        lists, weights = (
            data["edge_mapping"]["edge_index"],
            data["edge_mapping"].get("edge_weight", {}),
        )
        by_period = {int(key): _edges(pairs, weights.get(key)) for key, pairs in lists.items()}
    else:
        by_period = {
            t: _edges(p["edges"], p.get("weights")) for t, p in periods.items() if "edges" in p
        }
    if by_period:
        edges = pd.concat(
            [by_period[t].assign(time=t) for t in sorted(by_period)], ignore_index=True
        )
    else:
        edges = _edges(data["edges"], data.get("weights"))
    used = int(edges[["source", "target"]].to_numpy().max(initial=-1)) + 1
    fixed, signals = _signals(data, periods, used, name, reading)
    count = max([used, len(data.get("node_ids", ())), *(s.shape[1] for s in signals.values())])
    check_declared_nodes(count, name)
    ids = pd.Series(range(count))
    if "node_ids" in data:
        ids = pd.Series({int(i): node for node, i in data["node_ids"].items()}).loc[range(count)]
    steps = sorted(by_period or periods) or range(max(map(len, signals.values()), default=0))
    check_limit("snapshots", len(steps), f"{name} has {len(steps):,} periods")
    times = _times(steps, periods)

    mirrored = is_mirrored(edges)
    for end in ("source", "target"):
        edges[end] = ids.array.take(edges[end].to_numpy())
    if by_period:
        edges["time"] = times.loc[edges["time"]].array
    tables = [NodeTable(attribute_table({"node": ids.array}, fixed, name, "node"), declares=True)]
    tables += [
        _signal_table(key, signal, ids, times, name, reading) for key, signal in signals.items()
    ]
    return Network(
        Table(edges, name),
        tables,
        directed=not mirrored,
        is_graph=True,
        mirrored=mirrored,
        roles={"time": "time", "end": False} if by_period else {},
        marks=times.reset_index(drop=True) if by_period else None,
    )


def _edges(pairs: Any, weights: Any) -> pd.DataFrame:
    ends = np.array(pairs, dtype=np.int64).reshape(len(pairs), 2)
    if (ends < 0).any():
        raise ValueError("an edge names no node")
    frame = pd.DataFrame(ends, columns=["source", "target"])
    return frame.assign(weight=1.0 if weights is None else np.array(weights, dtype=np.float64))


def _signals(
    data: Mapping[str, Any],
    periods: dict[int, Mapping[str, Any]],
    used: int,
    name: str,
    reading: Reading,
) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """The arrays with a value for each node, and those with one for each period and node."""
    given = {k: v for k, v in data.items() if not (str(k).isdecimal() and int(k) in periods)}
    keys = dict.fromkeys(
        key for period in periods.values() for key in period if key not in _DATE_PARTS
    )
    given |= {key: [period.get(key) for period in periods.values()] for key in keys}
    fixed, signals, left = {}, {}, []
    for key, values in given.items():
        if key in _STRUCTURE:
            continue
        try:
            array = np.array(values)
        except ValueError:
            array = np.array(None)
        is_numbers = array.dtype.kind in "biuf"
        if is_numbers and array.ndim > 1 and array.shape[1] >= used:
            signals[key] = array
        elif (
            is_numbers
            and array.shape == (len(data.get("node_ids", range(used))),)
            and key not in keys
        ):
            fixed[key] = array
        else:
            left.append(key)
    if left:
        reading.note(
            f"left out of {name}, as they are no numbers for each node: {preview(left, 3)}"
        )
    return fixed, signals


def _times(steps: Sequence[int], periods: dict[int, Mapping[str, Any]]) -> pd.Series:
    """Each period's date if all have one of their own, or else its number."""
    times = pd.Series(steps, index=steps, dtype=np.int64)
    if periods and all(set(_DATE_PARTS) <= period.keys() for period in periods.values()):
        parts = pd.DataFrame(
            {part: [p[part] for p in periods.values()] for part in _DATE_PARTS}, index=list(periods)
        )
        dates = pd.to_datetime(parts, errors="coerce").reindex(steps)
        if dates.is_unique and not dates.hasnans:
            return dates
    return times


def _signal_table(
    key: str, signal: NDArray[Any], ids: pd.Series, times: pd.Series, name: str, reading: Reading
) -> NodeTable:
    steps, count = min(len(signal), len(times)), signal.shape[1]
    if len(signal) > steps:
        reading.note(
            f"{key!r} has {len(signal):,} periods, of which the first {steps:,} have edges"
        )
    period = np.repeat(np.arange(steps), count)
    keys = {
        "node": ids.array.take(np.tile(np.arange(count), steps)),
        "time": times.array.take(period),
        "end": times.array.take(period),
    }
    values = feature_columns({key: signal[:steps].reshape(steps * count, -1)}, len(period), reading)
    return NodeTable(attribute_table(keys, values, name, "value"), is_timed=True)
