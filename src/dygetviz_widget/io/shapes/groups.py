"""Groups, such as papers and gatherings, as ties between their members or as two modes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import counted
from ...graph.spans import ranges
from ..options import Reading
from ..sources.limits import check_expansion, check_limit, limits
from ..tables import Network, Table
from ..values.names import distinct_names


class Memberships(NamedTuple):
    groups: NDArray[np.intp]
    """For each membership, the position of its group's row, ascending."""
    members: pd.Series
    kinds: tuple[str, str]
    """What a member and a group are called."""
    origin: str
    """Where the members were."""


def tie_members(
    network: Network, found: Memberships, labels: pd.Series | None, reading: Reading
) -> Network:
    """`network` has a row for each group, with the columns that its events are to carry.

    `labels` name the groups, which with `bipartite` are nodes.
    """
    table, (member, group) = network.edges, found.kinds
    if reading.bipartite:
        if labels is None or labels.hasnans or not labels.is_unique:
            labels = pd.Series(
                [f"{group} {i + 1} of {table.name}" for i in range(len(table.frame))]
            )
        rows, sources, targets = found.groups, found.members, labels.take(found.groups)
        origins = {"source": found.origin, "target": f"each {group}"}
    else:
        first, second = _pairs(found, table, reading)
        rows, sources, targets = (
            found.groups[first],
            found.members.take(first),
            found.members.take(second),
        )
        origins = dict.fromkeys(("source", "target"), found.origin)
        reading.note(
            f"an event for each pair of {member}s of one {group}; "
            f"bipartite=True makes each {group} a node"
        )
    network = network.take(rows)
    frame = network.edges.frame
    frame.columns = distinct_names(frame.columns, ["source", "target"])
    frame.insert(0, "target", targets.array)
    frame.insert(0, "source", sources.array)
    network.edges.has_header = True
    sides = found.kinds if reading.bipartite else None
    return replace(
        network,
        is_graph=True,
        sides=sides,
        made_from=origins,
        roles=network.roles | {"weight": False},
    )


def _pairs(
    found: Memberships, table: Table, reading: Reading
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every two memberships of one group, counted before any pair is made."""
    member, group = found.kinds
    two_modes = f"Give bipartite=True to make each {group} a node"
    sizes = np.bincount(found.groups, minlength=len(table.frame))
    stops, is_huge = np.cumsum(sizes), sizes > limits.group_size
    if is_huge.any():
        size, place = int(sizes[is_huge][0]), table.place(table.frame.index[is_huge.argmax()])
        what = f"The {group} at {place} has {size:,} {member}s"
        if not reading.skip_bad_rows:
            advice = f"{two_modes}, or skip_bad_rows=True to leave it out"
            check_limit("group_size", size, what, advice)
        reading.warn(
            f"left out {counted(int(is_huge.sum()), group)} with more than dv.limits.group_size "
            f"{member}s, starting at {place}"
        )
    if alone := int((sizes < 2).sum()):
        reading.note(
            f"left out {counted(alone, group)} of {table.name} with fewer than two {member}s"
        )
    positions = np.flatnonzero(~is_huge[found.groups])
    stops = stops[found.groups[positions]]
    later = stops - positions - 1
    check_expansion(int(later.sum()), table.name, two_modes)
    return np.repeat(positions, later), ranges(positions + 1, stops)
