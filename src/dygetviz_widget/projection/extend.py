"""Append snapshots, and the nodes that they bring, to embeddings and their graph."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, counted, preview
from ..embedding import Embeddings
from ..graph import DynamicGraph, Snapshot, in_zone
from ..graph.vectors import pack


def extended(old: Embeddings, vectors: Any, nodes: Any, time: Any) -> tuple[Embeddings, list[str]]:
    """`old` followed by the snapshots given to `Trajectories.add`, and notes on how."""
    new = _as_embeddings(vectors, nodes, old)
    if new.dim != old.dim:
        raise InputError(f"The new vectors have {new.dim} dimensions; they need {old.dim}.")
    skip, notes = 0, []
    if time is not None:
        times = pd.Index(time if pd.api.types.is_list_like(time) else [time])
    elif not isinstance(vectors, Embeddings):
        times = _following(old.times, len(new.times))
    else:
        if len(new.times) > len(old.times) and new.times[: len(old.times)].equals(old.times):
            skip = len(old.times)
            notes.append(f"add() passed over {counted(skip, 'snapshot')} already placed.")
        times = new.times[skip:]
    if len(times) != len(new.times) - skip:
        raise InputError(f"time has {len(times)} labels for {counted(len(new.times), 'snapshot')}.")
    times = _appended(old.times, times)

    nodes = old.nodes.append(new.nodes[~new.nodes.isin(old.nodes)]).rename(old.nodes.name)
    position = nodes.get_indexer(new.nodes).astype(np.int32)
    snapshots = old._snapshots()
    for members, values in new._snapshots()[skip:]:
        order = np.argsort(position[members])
        snapshots.append(Snapshot(position[members][order], values[order]))
    graph = old.graph
    if graph is not None:
        graph = _grown(graph, nodes, times)
        if new.graph is None or new.graph.directed != graph.directed:
            notes.append("The graph has no edges in snapshots that were added as vectors alone.")
        else:
            graph = _with_events(graph, new.graph, skip)
            earlier, later = getattr(old.graph, "_time_ends", None), new.graph._time_ends
            if time is None and earlier is not None and later is not None:
                graph = replace(graph, _time_ends=earlier.append(later[skip:]))
    support = old._support
    if support is not None:
        added = np.zeros(len(new._members), np.uint8) if new._support is None else new._support
        times_of = np.arange(len(new.times)).repeat(np.diff(new._offsets))
        order = np.lexsort((position[new._members], times_of))
        support = np.r_[support, added[order][new._offsets[skip] :]]
    grown = replace(
        old, nodes=nodes, times=times, graph=graph, _support=support, _model=None, **pack(snapshots)
    )
    return grown, notes


def _as_embeddings(vectors: Any, nodes: Any, old: Embeddings) -> Embeddings:
    if isinstance(vectors, (Embeddings, pd.DataFrame)) and nodes is not None:
        raise InputError(f"{type(vectors).__name__} name their own nodes; leave nodes unset.")
    if isinstance(vectors, Embeddings):
        return vectors
    if isinstance(vectors, pd.DataFrame):
        vectors, nodes = vectors.to_numpy(), vectors.index
    vectors = vectors.detach().cpu() if hasattr(vectors, "detach") else vectors
    try:
        array = np.asarray(vectors)
    except ValueError as error:
        raise InputError(f"vectors must be a regular array of numbers: {error}") from error
    if array.ndim not in (2, 3):
        raise InputError(
            "add takes Embeddings, a DataFrame, or an array of shape (nodes, dimensions); "
            f"got {type(vectors).__name__} of shape {array.shape}."
        )
    if nodes is None and array.shape[-2] != len(old.nodes):
        raise InputError(
            f"The array has {array.shape[-2]} rows for {len(old.nodes)} known nodes. "
            "Say whose they are with nodes=."
        )
    array = array[None] if array.ndim == 2 else array
    return Embeddings.from_array(array, nodes=old.nodes if nodes is None else nodes)


def _following(times: pd.Index, count: int) -> pd.Index:
    if isinstance(times, pd.DatetimeIndex) and len(times) > 2:
        frequency = pd.DatetimeIndex(times, freq="infer").freq
        if frequency is not None:
            return pd.date_range(times[-1], periods=count + 1, freq=frequency)[1:]
    if times.dtype.kind in "iuf" or (times.dtype.kind in "mM" and len(times) > 1):
        step = times[-1] - times[-2] if len(times) > 1 else 1
        return pd.Index([times[-1] + step * (i + 1) for i in range(count)])
    raise InputError(f"What follows time {times[-1]!r} is not clear. Name it with time=.")


def _appended(old: pd.Index, new: pd.Index) -> pd.Index:
    if isinstance(old, pd.DatetimeIndex) and new.dtype.kind not in "iuf":
        try:
            new = pd.DatetimeIndex(new)
        except (TypeError, ValueError) as error:
            raise InputError(f"time must be a date like the others, not {preview(new)}.") from error
        new = in_zone(new, old.tz, "time")
    times = old.append(new).rename(old.name)
    ordered = old.dtype.kind in "iufmM" and old.is_monotonic_increasing
    if not times.is_unique or (ordered and not times.is_monotonic_increasing):
        raise InputError(
            f"New snapshots must come after {preview(old[-1:])}, but are labelled {preview(new)}. "
            "Label them with time=."
        )
    return times


def _grown(graph: DynamicGraph, nodes: pd.Index, times: pd.Index) -> DynamicGraph:
    node_data = graph.node_data.reindex(nodes)
    sides = (
        None if graph._sides is None else pd.Series(graph._sides, graph.nodes).reindex(nodes).array
    )
    return replace(
        graph, nodes=nodes, times=times, node_data=node_data, _time_ends=None, _sides=sides
    )


def _with_events(graph: DynamicGraph, source: DynamicGraph, skip: int) -> DynamicGraph:
    """Fill the last snapshots of `graph` with those of `source` from `skip` on."""
    shift = len(graph.times) - len(source.times)
    position = graph.nodes.get_indexer(source.nodes).astype(np.int32)
    first = source._first.clip(min=skip)
    rows = np.flatnonzero(source._last >= first)
    history = graph.node_history
    if source.node_history is not None:
        labels = pd.Series(graph.times[skip + shift :], source.times[skip:])
        later = source.node_history[source.node_history["time"].isin(labels.index)]
        later = later.assign(time=later["time"].map(labels))
        history = pd.concat([history, later], ignore_index=True)
    sides = graph._sides
    if sides is not None and source._sides is not None:
        known = (pd.Series(g._sides, g.nodes).astype(object) for g in (source, graph))
        sides = pd.Categorical(next(known).reindex(graph.nodes).fillna(next(known)))
    return replace(
        graph,
        _sides=sides,
        node_data=graph.node_data.combine_first(source.node_data).reindex(graph.nodes),
        node_history=history,
        _sources=np.r_[graph._sources, position[source._sources[rows]]],
        _targets=np.r_[graph._targets, position[source._targets[rows]]],
        _event_data=pd.concat(
            [graph._event_data, source._event_data.iloc[rows]], ignore_index=True
        ),
        _first=np.r_[graph._first, first[rows] + shift],
        _last=np.r_[graph._last, source._last[rows] + shift],
    )
