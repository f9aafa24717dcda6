"""Sparse, bursty contacts with known changes, and two ways to plant a truth in real events."""

import numpy as np
import pandas as pd

KINDS = ("none", "switch", "gradual", "visit", "handover", "merge")
ENDS = ["source", "target"]


def planted(kind, seed, *, nodes=600, groups=6, steps=24, rate=1.0, share=0.04, loyalty=0.8):
    """Events with heavy-tailed activity, favourite partners, bursts and quiet weekends.

    Returns the events, and the truth as a table of `node`, `time` and `other`. A node's group is
    its number modulo `groups`. A switch is sudden, a gradual change takes ten snapshots around
    `time`, and a visit lasts five. In a hand-over the node goes on under the name `other`. In a
    merge, groups 0 and 1 are one for the middle third.
    """
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {KINDS}, not {kind!r}")
    rng = np.random.default_rng(seed)
    activity = rng.lognormal(size=nodes)
    activity /= activity.mean()
    visible = np.flatnonzero(activity > np.quantile(activity, 0.3))
    movers = rng.permutation(visible)[: 0 if kind in ("none", "merge") else int(share * nodes)]
    dates = rng.integers(steps // 4, 3 * steps // 4, len(movers))

    membership = _membership(rng, kind, movers, dates, nodes, groups, steps)
    week = np.where(np.arange(steps) % 7 < 5, 1.3, 0.3)
    starts = rng.poisson(rate * np.outer(week, activity) * rng.gamma(2, 0.5, (steps, nodes)))
    contacts = np.array([*_contacts(rng, starts, membership, activity, loyalty)]).reshape(-1, 3)
    bursts = contacts.repeat(rng.geometric(0.5, len(contacts)), axis=0)
    events = pd.DataFrame(bursts, columns=[*ENDS, "time"])

    truth = pd.DataFrame({"node": movers, "time": dates, "other": None})
    if kind == "handover":
        truth["other"] = movers + nodes
        for end in ENDS:
            events[end] += nodes * (events["time"] >= events[end].map(pd.Series(dates, movers)))
    return events, truth


def trade_names(events, labels, seed, pairs=4):
    """Let pairs of nodes with different labels exchange names in the middle third of the period.

    Each is seen in two snapshots or more on both sides. Returns the events and the truth.
    """
    rng = np.random.default_rng(seed)
    times = np.unique(events["time"])
    seen = pd.concat([events.set_index(end)["time"] for end in ENDS]).groupby(level=0).unique()
    traded, dates = events.copy(), {}
    while len(dates) < 2 * pairs:
        date = rng.choice(times[len(times) // 3 : 2 * len(times) // 3])
        free = [
            node
            for node, own in seen.items()
            if node not in dates and 2 <= (own < date).sum() <= len(own) - 2
        ]
        one, other = rng.choice(free, 2, replace=False)
        if labels[one] == labels[other]:
            continue
        for old, new in ((one, other), (other, one)):
            dates[old] = date
            for end in ENDS:
                traded.loc[(events[end] == old) & (events["time"] >= date), end] = new
    return traded, pd.DataFrame(dates.items(), columns=["node", "time"])


def shuffle_timelines(events, seed):
    """Deal the timelines out anew among each 50 pairs that are about as busy.

    Bursts and rhythms stay, and moves go.
    """
    rng = np.random.default_rng(seed)
    low, high = np.sort(events[ENDS].to_numpy(), axis=1).T
    pair, pairs = pd.MultiIndex.from_arrays([low, high]).factorize()
    by_size = np.argsort(np.bincount(pair) + rng.random(len(pairs)))
    heir = np.arange(len(pairs))
    for alike in np.array_split(by_size, max(len(pairs) // 50, 1)):
        heir[alike] = rng.permutation(alike)
    return pairs[heir[pair]].to_frame(index=False, name=ENDS).assign(time=events["time"].to_numpy())


def _membership(rng, kind, movers, dates, nodes, groups, steps):
    """Each node's group, a row for each snapshot."""
    membership = np.tile(np.arange(nodes) % groups, (steps, 1))
    since = np.arange(steps)[:, None] - dates
    chance_away = {
        "switch": since >= 0,
        "gradual": (since + 5.5) / 10,
        "visit": (since >= 0) & (since < 5),
    }.get(kind, 0)
    away = rng.random(since.shape) < chance_away
    membership[:, movers] = (movers + away * rng.integers(1, groups, len(movers))) % groups
    if kind == "merge":
        middle = membership[steps // 3 : 2 * steps // 3]
        middle[middle == 1] = 0
    return membership


def _contacts(rng, starts, membership, activity, loyalty):
    """Half of a node's contacts go to one of its last ten partners that is in its group."""
    history, everyone = [[] for _ in activity], activity.cumsum()
    for time, group in enumerate(membership):
        inside = {g: (activity * (group == g)).cumsum() for g in np.unique(group)}
        for node in np.arange(len(activity)).repeat(starts[time]):
            habit, loyal, which = rng.random(3)
            friends = [other for other in history[node][-10:] if group[other] == group[node]]
            if friends and habit < 0.5:
                partner = friends[int(which * len(friends))]
            else:
                pool = inside[group[node]] if loyal < loyalty else everyone
                partner = pool.searchsorted(which * pool[-1], side="right")
            if partner != node:
                history[node].append(partner)
                yield node, partner, time
