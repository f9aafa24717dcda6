"""Sparse, bursty networks whose true changes are known, for the tests of `dv.changes`."""

import numpy as np
import pandas as pd

import dygetviz_widget as dv

NODES, GROUPS, SNAPSHOTS = 240, 4, 20


def homes(snapshots=SNAPSHOTS, nodes=NODES):
    """Snapshots by nodes: node i is in group i % 4. Edit it to plant a change."""
    return np.tile(np.arange(nodes) % GROUPS, (snapshots, 1))


def mail(groups, seed=0, rate=2.0, activity=1.0):
    """Events with uneven activity, favourite partners, bursts and quiet weekends.

    The first eight nodes are busy, so that what is planted on them can be seen. `activity`
    multiplies how much each node sends and receives, by snapshot and node.
    """
    rng = np.random.default_rng(seed)
    count = groups.shape[1]
    levels = rng.lognormal(-0.3, 0.8, count)
    levels[:8] = 2
    liking = rng.gamma(0.3, size=(count, count)) * (1 - np.eye(count))
    tables = []
    for time, (group, level) in enumerate(zip(groups, levels * activity + 0 * groups, strict=True)):
        odds = liking * level * np.where(group[:, None] == group, 1, 0.04)
        pace = rate * level * rng.gamma(2, 0.5, count) * (0.3 if time % 7 > 4 else 1.3)
        counts = rng.poisson(pace[:, None] * odds / odds.sum(axis=1, keepdims=True))
        source, target = np.repeat(
            counts.nonzero(), rng.geometric(0.5, counts.astype(bool).sum()), 1
        )
        tables.append(pd.DataFrame({"source": source, "target": target, "time": time}))
    return pd.concat(tables, ignore_index=True)


def league(seed, divisions, moves):
    """Twenty teams that all meet, more often within a division. Team 0 may change at time 6."""
    rng = np.random.default_rng(seed)
    division = np.tile(np.arange(20) % divisions, (12, 1))
    division[6:, 0] = int(moves)
    games = np.triu(rng.poisson(np.where(division[:, :, None] == division[:, None], 12, 2)), 1)
    time, source, target = games.nonzero()
    return pd.DataFrame(
        {"source": source, "target": target, "time": time, "weight": games[games > 0]}
    )


def found_in(events, **options):
    return dv.changes(dv.read(events, **{"every": 1} | options), progress=False)


def of_kind(found, kind):
    return found.to_frame().query("kind == @kind")
