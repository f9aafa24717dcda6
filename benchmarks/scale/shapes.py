"""Generated data in the shapes of the DyGETViz paper's largest sets."""

import numpy as np
import pandas as pd

import dygetviz_widget as dv

GROUPS = 16


def memberships(nodes, snapshots):
    """Each node's group in each snapshot. From one to the next, 1% of the nodes draw anew."""
    rng, history = np.random.default_rng(1), [np.arange(nodes) % GROUPS]
    while len(history) < snapshots:
        drawn = rng.integers(GROUPS, size=nodes)
        history.append(np.where(rng.random(nodes) < 0.01, drawn, history[-1]))
    return np.array(history)


def dense_edges(nodes, snapshots):
    """7.25 edges a node and snapshot, 85% of them inside a group."""
    rng, parts = np.random.default_rng(0), []
    for time, groups in enumerate(memberships(nodes, snapshots)):
        by_group = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[by_group], np.arange(GROUPS + 1))
        sources = rng.integers(nodes, size=int(7.25 * nodes))
        inside = by_group[rng.integers(starts[groups[sources]], starts[groups[sources] + 1])]
        targets = np.where(rng.random(len(sources)) < 0.85, inside, rng.permutation(sources))
        parts.append(pd.DataFrame({"source": sources, "target": targets, "time": time}))
    return pd.concat(parts, ignore_index=True)


def nested_edges(nodes, snapshots, movers=0):
    """Groups of 50 (60% of ties) inside groups of 1,000 (30%), and 4 edges a node and snapshot.

    Returns the edges, each node's first small group, and the nodes that change it halfway.
    """
    rng = np.random.default_rng(0)
    seats = rng.permutation(nodes).astype(np.int32)
    small = pd.Series(np.arange(nodes) // 50, seats)
    # Pairs of nodes trade seats within one large group.
    here = rng.choice(nodes // 100, movers // 2, replace=False) * 100
    there, parts = here + 50, []
    for time in range(snapshots):
        if time == snapshots // 2:
            seats[np.r_[here, there]] = seats[np.r_[there, here]]
        sources = np.arange(nodes).repeat(4)
        spans = rng.choice([50, 1000, nodes], len(sources), p=[0.6, 0.3, 0.1])
        targets = sources - sources % spans + rng.integers(spans)
        parts.append(
            pd.DataFrame({"source": seats[sources], "target": seats[targets], "time": time})
        )
    return pd.concat(parts, ignore_index=True), small, seats[np.r_[here, there]]


def short_lived_edges(nodes, snapshots=60):
    """A core of 0.5% that stays. Every other node is in one snapshot. 6.5 edges a node."""
    rng = np.random.default_rng(0)
    core = nodes // 200 // GROUPS * GROUPS
    sources = np.r_[np.arange(core, nodes), rng.integers(core, nodes, int(5.47 * nodes))]
    times = (sources - core) * snapshots // (nodes - core)
    hubs = rng.integers(core // GROUPS, size=len(sources)) * GROUPS + sources % GROUPS
    peers = (sources + GROUPS * rng.integers(1, 50, len(sources))).clip(max=nodes - 1)
    targets = np.where(rng.random(len(sources)) < 0.7, hubs, peers)
    return pd.DataFrame({"source": sources, "target": targets, "time": times})


def drifting_vectors(nodes, snapshots, dim=64):
    rng = np.random.default_rng(0)
    homes = rng.standard_normal((GROUPS, dim), np.float32)[np.arange(nodes) % GROUPS]
    homes += rng.standard_normal((nodes, dim), np.float32)
    vectors = [homes + 0.3 * rng.standard_normal(homes.shape, np.float32) for _ in range(snapshots)]
    return dv.Embeddings.from_array(np.stack(vectors))


def sparse_edges(nodes, snapshots):
    """A burst for each node and snapshot, on average. 4% of the nodes switch group.

    Returns the edges and the nodes that switch.
    """
    rng, parts = np.random.default_rng(0), []
    activity = rng.lognormal(-0.5, 1, nodes)
    groups = np.arange(nodes) % GROUPS
    busy = np.flatnonzero(activity > np.quantile(activity, 0.3))
    movers = rng.choice(busy, nodes // 25, replace=False)
    when = rng.integers(snapshots // 4, 3 * snapshots // 4, len(movers))
    for time in range(snapshots):
        now = movers[when == time]
        groups[now] = (groups[now] + rng.integers(1, GROUPS, len(now))) % GROUPS
        sources = np.arange(nodes).repeat(rng.poisson(activity))
        # A partner is the source of another burst, so that busy nodes are chosen more often.
        by_group = sources[np.argsort(groups[sources], kind="stable")]
        starts = np.searchsorted(groups[by_group], np.arange(GROUPS + 1))
        inside = by_group[rng.integers(starts[groups[sources]], starts[groups[sources] + 1])]
        targets = np.where(rng.random(len(sources)) < 0.8, inside, rng.permutation(sources))
        bursts = pd.DataFrame({"source": sources, "target": targets, "time": time})
        parts.append(bursts.loc[bursts.index.repeat(rng.geometric(0.5, len(bursts)))])
    return pd.concat(parts, ignore_index=True).query("source != target"), movers
