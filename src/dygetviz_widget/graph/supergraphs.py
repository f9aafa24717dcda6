"""Snapshots as plain sets of edges, and their unions over stretches of time."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_choice, check_number, counted
from .dynamic import DynamicGraph

_CALENDAR = {
    "second": "s",
    "minute": "min",
    "hour": "h",
    "day": "D",
    "week": "W",
    "month": "M",
    "quarter": "Q",
    "year": "Y",
}


class SimpleGraph(NamedTuple):
    """A graph without weights, loops or repeats, on the nodes that have an edge in it."""

    members: NDArray[np.int64]
    """Their positions in `graph.nodes`, ascending."""
    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    """Positions in `members`."""


def simple_snapshot(graph: DynamicGraph, i: int, *, directed: bool = False) -> SimpleGraph:
    return _unpack(_edge_keys(graph, i, directed), len(graph.nodes))


def simplification_notes(graph: DynamicGraph, *, directed: bool = False) -> list[str]:
    """What `simple_snapshot` leaves out of this graph, for a repr."""
    loops = graph._sources == graph._targets
    weightless = int((graph._weights[~loops] == 0).sum())
    ignored = {
        "direction": graph.directed and not directed,
        "weights": bool((graph._weights != 1).any()),
        counted(int(loops.sum()), "self-loop"): loops.any(),
        f"{counted(weightless, 'event')} of weight 0": weightless,
    }
    found = [text for text, applies in ignored.items() if applies]
    return [f"ignored: {', '.join(found)}"] if found else []


def supergraphs(
    graph: DynamicGraph, levels: Sequence[NDArray[np.int64]]
) -> Iterator[tuple[int, SimpleGraph]]:
    """Every undirected union of every level, with its position when the levels are laid end to end.

    A level is the snapshots at which its intervals start, and each level nests in the next.
    The walk is depth first, so that only one branch of unions is in memory.
    """
    offsets = np.cumsum([0, *map(len, levels)])
    children = [np.r_[np.searchsorted(low, high), len(low)] for low, high in pairwise(levels)]

    def visit(level: int, i: int) -> Any:
        if level:
            parts = []
            for child in range(*children[level - 1][i : i + 2]):
                parts.append((yield from visit(level - 1, child)))
            keys = _distinct(np.concatenate(parts), "stable")
        else:
            keys = _edge_keys(graph, i, False)
        yield int(offsets[level] + i), _unpack(keys, len(graph.nodes))
        return keys

    for top in range(len(levels[-1])):
        yield from visit(len(levels) - 1, top)


def halving_levels(count: int) -> list[NDArray[np.int64]]:
    """Level l joins 2^l snapshots, up to the level that joins them all."""
    return [np.arange(0, count, 2**level) for level in range((count - 1).bit_length() + 1)]


class Calendar(NamedTuple):
    levels: list[NDArray[np.int64]]
    positions: dict[str, int]
    """The level of each unit. A unit that joins no more than the one below shares its level."""
    notes: list[str]


def calendar_levels(times: pd.Index, units: Sequence[Any]) -> Calendar:
    """The snapshots, a level for each unit from fine to coarse, and one that joins everything."""
    found = [(_starts(times, unit), unit) for unit in units]
    found.sort(key=lambda pair: -len(pair[0]))
    levels, positions, notes = [np.arange(len(times))], {}, []
    for at, (starts, unit) in enumerate(found):
        nested = np.unique(np.concatenate([coarser for coarser, _ in found[at:]]))
        if len(nested) > len(starts):
            notes.append(f"each {unit!r} interval is cut where a coarser one begins")
        if len(nested) < len(levels[-1]):
            levels.append(nested)
        positions[unit if isinstance(unit, str) else f"every {unit:.15g}"] = len(levels) - 1
    if len(levels[-1]) > 1:
        levels.append(np.zeros(1, dtype=np.int64))
    return Calendar(levels, positions, notes)


def _starts(times: pd.Index, unit: Any) -> NDArray[np.int64]:
    if isinstance(times, pd.DatetimeIndex):
        check_choice("levels", unit, list(_CALENDAR))
        bins = times.tz_localize(None).to_period(_CALENDAR[unit]).to_numpy()
    elif not pd.api.types.is_numeric_dtype(times):
        raise InputError("These times are neither dates nor numbers; leave levels out to halve.")
    elif isinstance(unit, str):
        raise InputError(
            f"levels={unit!r} needs dates, but the times are numbers. Give widths in their unit, "
            "such as levels=[3600, 86400] for seconds, or read the times as dates."
        )
    else:
        bins = times.to_numpy() // check_number("Each of levels", unit, 0, strict=True)
    return np.flatnonzero(np.r_[True, bins[1:] != bins[:-1]])


def _edge_keys(graph: DynamicGraph, i: int, directed: bool) -> NDArray[np.int64]:
    rows = graph._rows(i)
    sources, targets = graph._sources[rows].astype(np.int64), graph._targets[rows]
    kept = (sources != targets) & (graph._weights[rows] != 0)
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    return _distinct((sources * len(graph.nodes) + targets)[kept])


def _distinct(values: NDArray[np.int64], kind: Any = None) -> NDArray[np.int64]:
    """`np.unique`, which hashes, is several times slower on integers. Sorts `values` in place."""
    values.sort(kind=kind)
    first = np.ones(len(values), dtype=bool)
    first[1:] = values[1:] != values[:-1]
    return values[first]


def _unpack(keys: NDArray[np.int64], count: int) -> SimpleGraph:
    ends = np.concatenate(np.divmod(keys, count))
    if len(ends) > count // 8:
        present = np.bincount(ends, minlength=count) > 0
        members, local = np.flatnonzero(present), (np.cumsum(present) - 1)[ends]
    else:
        members = _distinct(ends.copy())
        local = members.searchsorted(ends)
    return SimpleGraph(members, local[: len(keys)], local[len(keys) :])
