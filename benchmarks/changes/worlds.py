"""Small worlds with known changes. `WORLDS[name](seed, planted)` makes one.

In the null form nobody changes preferences. Unless a world says otherwise, it has 400 nodes in five
groups over 20 snapshots, and in the planted form 4% of them switch group in the middle half of the
period. A node's first group is its number modulo the number of groups.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

NODES, STEPS, GROUPS, SHARE = 400, 20, 5, 0.04
TIMES = np.arange(STEPS)[:, None]


class World(NamedTuple):
    edges: pd.DataFrame
    """`source`, `target`, `time` and perhaps `weight`."""
    changed: dict
    """For each node that changed, the first `time` of its new state; None if it changed slowly."""
    collective: bool = False
    """The planted change is one turning point, whose members are the changed nodes."""
    drifting: bool = False
    """Everybody drifts, in the null form too, so other nodes' moves are not wrong."""
    kind: str = "moved"
    """The right finding for a changed node, unless the change is collective."""


class Vectors(NamedTuple):
    array: np.ndarray
    """Snapshots by words by dimensions."""
    changed: dict


def plain(seed, planted, rate=2):
    """The control: independent contacts, 80% of them inside a group."""
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    return World(_contacts(rng, rate * _activity(rng), group), changed)


def hubs(seed, planted):
    """Activity has a Pareto tail of index 1.2, so a few nodes meet nearly everybody."""
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    return World(_contacts(rng, 1 + rng.pareto(1.2, NODES), group), changed)


def growth(seed, planted, staggered=False):
    """A quarter of the nodes are founders. The rest arrive evenly, or group after group."""
    rng = np.random.default_rng(seed)
    founder, turn = rng.random(NODES) < 0.25, rng.random(NODES)
    if staggered:
        turn = (np.arange(NODES) % GROUPS + turn) / GROUPS
    present = founder | (np.floor(turn * (STEPS - 2)) < TIMES)
    group, changed = _switches(rng, planted, founder)
    return World(_contacts(rng, 2 * _activity(rng) * present, group), changed)


def turnover(seed, planted, nodes=800):
    """A fifth of the nodes stay throughout. The rest live for 4 to 12 snapshots."""
    rng = np.random.default_rng(seed)
    lasting, age = rng.random(nodes) < 0.2, TIMES - rng.integers(-8, STEPS, nodes)
    present = lasting | ((age >= 0) & (age < rng.integers(4, 13, nodes)))
    group, changed = _switches(rng, planted, lasting)
    return World(_contacts(rng, 2 * _activity(rng, nodes) * present, group), changed)


def meetings(seed, planted):
    """Each snapshot has 50 independent meetings of 3 to 20 people, and each makes a clique."""
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    activity = _activity(rng)
    cliques = [
        _clique(_gather(rng, activity, group[time], min(size, 20)), time)
        for time in range(STEPS)
        for size in 2 + rng.geometric(0.25, 50)
    ]
    return World(_table(cliques), changed)


def teams(seed, planted):
    """Co-authorship: in each snapshot 40 teams of 2 to 10 form, and last for 1 to 4 snapshots.

    A team is a clique for as long as it lasts. A node that changes group leaves its teams.
    """
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    activity, cliques = _activity(rng), []
    for formed in np.arange(-3, STEPS).repeat(40):
        first, stop = max(formed, 0), min(formed + rng.integers(1, 5), STEPS)
        team = _gather(rng, activity, group[first], min(1 + rng.geometric(0.3), 10))
        for time in range(first, stop):
            cliques.append(_clique(team[group[time, team] == group[first, team]], time))
    return World(_table(cliques), changed)


def persistent(seed, planted):
    """Each node keeps five ties, a tenth of which are redrawn in each snapshot.

    All the ties of a node that changes group are redrawn at once.
    """
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    source = np.arange(NODES).repeat(5)
    target = _choose(rng, _affinity(group[0])[source])
    ties = [(source, target, 0)]
    for time in range(1, STEPS):
        moved = group[time] != group[time - 1]
        broken = moved[source] | moved[target] | (rng.random(len(source)) < 0.1)
        target = target.copy()
        target[broken] = _choose(rng, _affinity(group[time])[source[broken]])
        ties.append((source, target, time))
    return World(_table(ties), changed)


def two_mode(seed, planted, items=150):
    """Users choose among items, numbered from `NODES`, with 16 times the odds for one genre."""
    rng = np.random.default_rng(seed)
    taste, changed = _switches(rng, planted)
    liked = np.arange(GROUPS)[:, None] == np.arange(items) % GROUPS
    odds, activity = rng.lognormal(size=items) * (1 + 15 * liked), 3 * _activity(rng)
    ties = []
    for time in range(STEPS):
        users = np.arange(NODES).repeat(rng.poisson(activity))
        ties.append((users, NODES + _choose(rng, odds[taste[time, users]]), time))
    return World(_table(ties), changed)


def latent(seed, planted, slowly=False, wander=0):
    """Nodes lie in a unit square and meet those nearby, so there are no groups.

    Movers travel 0.5 through the centre, at once or `slowly` over the whole period. With `wander`,
    everybody also takes a random step of that size in each snapshot.
    """
    rng = np.random.default_rng(seed)
    home, changed = rng.random((NODES, 2)), _dates(rng, planted, np.ones(NODES, bool))
    places = home + rng.normal(0, wander, (STEPS, NODES, 2)).cumsum(axis=0)
    for node, date in changed.items():
        inward = 0.5 - home[node]
        done = TIMES / (STEPS - 1) if slowly else date <= TIMES
        places[:, node] += done * 0.5 * inward / np.hypot(*inward)
    activity = 2 * _activity(rng)
    ties = [
        _meet(rng, activity, np.exp(-np.hypot(x[:, None] - x, y[:, None] - y) / 0.06), time)
        for time, (x, y) in enumerate(places.transpose(0, 2, 1))
    ]
    return World(_table(ties), dict.fromkeys(changed) if slowly else changed, drifting=wander > 0)


def flows(seed, planted, memory=0, nodes=200, steps=12):
    """All ordered pairs trade by a gravity law, five times as much inside a bloc.

    The noise is lognormal, with correlation `memory` from one snapshot to the next.
    """
    rng = np.random.default_rng(seed)
    fine, dates = _switches(rng, planted, np.ones(nodes, bool))
    kept = np.arange(steps) * STEPS // steps
    changed = {node: int(kept.searchsorted(date)) for node, date in dates.items()}
    source, target = np.nonzero(1 - np.eye(nodes))
    mass, noise, ties = rng.lognormal(size=nodes), rng.normal(size=len(source)), []
    for time, bloc in enumerate(fine[kept]):
        noise = rng.normal(memory * noise, np.sqrt(1 - memory**2))
        pull = mass[source] * mass[target] * (1 + 4 * (bloc[source] == bloc[target]))
        ties.append((source, target, time, pull * np.exp(0.7 * noise)))
    return World(_table(ties), changed)


def seasons(seed, planted, by_node=False):
    """Activity swings ninefold in a cycle of ten snapshots, with a phase for each group or node."""
    rng = np.random.default_rng(seed)
    group, changed = _switches(rng, planted)
    cycles = TIMES / 10 + (rng.random(NODES) if by_node else group[0] / GROUPS)
    activity = 2 * _activity(rng) * (1 + 0.8 * np.sin(2 * np.pi * cycles))
    return World(_contacts(rng, activity, group), changed)


def spikes(seed, planted):
    """Nobody moves. The planted nodes are 15 times as active for one or two snapshots."""
    rng = np.random.default_rng(seed)
    group, _ = _switches(rng, False)
    changed = _dates(rng, planted, np.ones(NODES, bool))
    activity = np.tile(2 * _activity(rng), (STEPS, 1))
    for node, date in changed.items():
        activity[date : date + rng.integers(1, 3), node] *= 15
    return World(_contacts(rng, activity, group), changed, kind="surged")


def cumulative(seed, planted, counts=False):
    """Each snapshot lists every pair that has met so far, perhaps with its running count."""
    world = plain(seed, planted, rate=1)
    totals = world.edges.value_counts().unstack("time", fill_value=0).sort_index(axis=1)
    edges = totals.cumsum(axis=1).stack().rename("weight").reset_index().query("weight > 0")
    edges = edges.sort_values(["time", "source", "target"], ignore_index=True)
    return world._replace(edges=edges if counts else edges.drop(columns="weight"))


def duplicated(seed, planted):
    """A third of the rows appear 2 to 10 times, and snapshots 8 to 11 were loaded three times."""
    world, rng = plain(seed, planted), np.random.default_rng([seed, 1])
    rows = len(world.edges)
    copies = 1 + (rng.random(rows) < 1 / 3) * rng.integers(1, 10, rows)
    copies[world.edges["time"].isin(range(8, 12))] *= 3
    edges = world.edges.take(np.arange(rows).repeat(copies)).reset_index(drop=True)
    return world._replace(edges=edges)


def regroup(seed, planted, split):
    """Groups 0 and 1 are one until halfway, or from then on. The members of both are changed."""
    rng = np.random.default_rng(seed)
    home, half = np.arange(NODES) % GROUPS, STEPS // 2
    apart, joined = home, np.where(home == 1, 0, home)
    before, after = (joined, apart) if split else (apart, joined)
    group = np.where(planted & (half <= TIMES), after, before)
    changed = dict.fromkeys(np.flatnonzero(planted & (home < 2)).tolist(), half)
    return World(_contacts(rng, 2 * _activity(rng), group), changed, collective=True)


def breakaway(seed, planted):
    """Halfway through, 4% of the nodes leave group 0 together and found a group of their own."""
    rng = np.random.default_rng(seed)
    group, _ = _switches(rng, False)
    changed = dict.fromkeys(_dates(rng, planted, group[0] == 0), STEPS // 2)
    group[STEPS // 2 :, list(changed)] = GROUPS
    return World(_contacts(rng, 2 * _activity(rng), group), changed, collective=True)


def league(seed, planted, last=False, clubs=60, steps=15):
    """All play all once a season, and thrice within a conference of ten. A row is a match.

    Two pairs of teams exchange conferences, in the middle half or in the `last` season. One match
    in twenty is called off, so that the seasons differ.
    """
    rng = np.random.default_rng(seed)
    conference, changed = np.tile(np.arange(clubs) % 6, (steps, 1)), {}
    movers = rng.permutation(6)[:4] + 6 * rng.integers(clubs // 6, size=4)
    for pair in movers.reshape(2, 2).tolist() if planted else ():
        date = steps - 1 if last else int(rng.integers(steps // 4, 3 * steps // 4))
        conference[date:, pair] = conference[0, pair[::-1]]
        changed |= dict.fromkeys(pair, date)
    one, other = np.triu_indices(clubs, 1)
    played = rng.binomial(1 + 2 * (conference[:, one] == conference[:, other]), 0.95)
    ties = [(one.repeat(n), other.repeat(n), time) for time, n in enumerate(played)]
    return World(_table(ties), changed)


def legislature(seed, planted, polarise=False, seats=100, steps=25):
    """Two parties, whose members serve 4 to 12 sessions and are replaced by one of their own.

    A weight is the share of a session's 100 roll calls in which two members voted alike. Four
    members switch party, with three sessions or more on each side. With `polarise` nobody does, but
    the parties steadily move to three times their distance, and every member is changed.
    """
    rng = np.random.default_rng(seed)
    # The first terms began long ago, so that they do not end together.
    ends = rng.integers(4, 13, (seats, steps)).cumsum(axis=1) - rng.integers(24, 36, (seats, 1))
    term = (ends <= np.arange(steps)[:, None, None]).sum(axis=2)
    ids, member = np.unique(term * seats + np.arange(seats), return_inverse=True)
    member = member.reshape(steps, seats)
    side, changed = np.tile(np.arange(seats) % 2 * 2.0 - 1, (steps, 1)), {}
    if polarise:
        side *= np.linspace(0.5, 1.5 if planted else 0.5, steps)[:, None]
        changed = dict.fromkeys(range(len(ids) * planted))
    elif planted:
        for node in rng.choice(np.flatnonzero(np.bincount(member.ravel()) >= 6), 4, replace=False):
            served, seat = np.nonzero(member == node)
            at = rng.integers(3, len(served) - 2)
            side[served[at:], seat[at:]] *= -1
            changed[int(node)] = int(served[at])
    ideal = side + rng.normal(0, 0.4, len(ids))[member]
    one, other = np.triu_indices(seats, 1)
    ties = []
    for time in range(steps):
        votes = rng.normal(ideal[time, :, None], 0.5, (seats, 100)) > rng.normal(size=100)
        alike = (votes[one] == votes[other]).mean(axis=1)
        ties.append((member[time, one], member[time, other], time, alike))
    edges = _table(ties).query("weight > 0").reset_index(drop=True)
    return World(edges, changed, collective=polarise)


def complete_turnover(seed, planted, seats=50):
    """A complete graph in which two members are replaced in each step. Nothing can be planted."""
    rng = np.random.default_rng(seed)
    members, cliques = np.arange(seats), []
    for time in range(STEPS):
        cliques.append(_clique(members, time))
        members = np.r_[np.sort(rng.permutation(members)[2:]), seats + 2 * time + np.arange(2)]
    return World(_table(cliques), {})


WORLDS = {
    "plain": plain,
    "hubs": hubs,
    "growth": growth,
    "growth_staggered": partial(growth, staggered=True),
    "turnover": turnover,
    "meetings": meetings,
    "persistent": persistent,
    "two_mode": two_mode,
    "latent": latent,
    "flows": flows,
    "flows_memory": partial(flows, memory=0.9),
    "seasons": seasons,
    "seasons_by_node": partial(seasons, by_node=True),
    "cumulative": cumulative,
    "cumulative_counts": partial(cumulative, counts=True),
    "duplicated": duplicated,
    "slow_drift": partial(latent, slowly=True),
    "all_drift": partial(latent, wander=0.02),
    "split": partial(regroup, split=True),
    "merge": partial(regroup, split=False),
    "breakaway": breakaway,
    "league": league,
    "league_last": partial(league, last=True),
    "legislature": legislature,
    "polarisation": partial(legislature, polarise=True),
    "teams": teams,
    "complete_turnover": complete_turnover,
    "spikes": spikes,
}


def vectors(seed, planted, snapshots=10, drift=0, words=1000, dimensions=50, clusters=20):
    """Word vectors, trained anew for each snapshot and so turned at random. 2% change cluster.

    In each dimension, the clusters' centres scatter by 1, a cluster's words by 0.5, and a word's
    noise by about 0.3, which differs widely between words. With `drift`, every word also takes a
    random step of that size in each snapshot.
    """
    rng = np.random.default_rng(seed)
    cluster = np.tile(np.arange(words) % clusters, (snapshots, 1))
    movers = rng.permutation(words)[: planted * words // 50]
    dates = rng.integers(max(snapshots // 4, 1), max(3 * snapshots // 4, 2), len(movers))
    gone = np.arange(snapshots)[:, None] >= dates
    cluster[:, movers] = (movers + gone * rng.integers(1, clusters, len(movers))) % clusters
    array = rng.normal(size=(clusters, dimensions))[cluster]
    array += rng.normal(0, 0.5, (words, dimensions))
    array += rng.normal(0, drift, array.shape).cumsum(axis=0)
    array += rng.normal(0, 0.3 * rng.lognormal(0, 0.6, (words, 1)), array.shape)
    turns = np.linalg.qr(rng.normal(size=(snapshots, dimensions, dimensions))).Q
    changed = dict(zip(movers.tolist(), dates.tolist(), strict=True))
    return Vectors((array @ turns).astype(np.float32), changed)


def _dates(rng, planted, eligible):
    """When each of the nodes that change does so."""
    movers = rng.permutation(np.flatnonzero(eligible))[: planted * round(SHARE * len(eligible))]
    return {int(node): int(rng.integers(STEPS // 4, 3 * STEPS // 4)) for node in movers}


def _switches(rng, planted, eligible=None):
    """Each node's group, a row for each snapshot, and the dates of the switches."""
    eligible = np.ones(NODES, bool) if eligible is None else eligible
    group = np.tile(np.arange(len(eligible)) % GROUPS, (STEPS, 1))
    changed = _dates(rng, planted, eligible)
    for node, date in changed.items():
        group[date:, node] = (node + rng.integers(1, GROUPS)) % GROUPS
    return group, changed


def _activity(rng, nodes=NODES):
    rates = rng.lognormal(0, 0.6, nodes)
    return rates / rates.mean()


def _affinity(group):
    """Odds that keep about 80% of a node's choices in its group, whatever the group's size."""
    size = np.bincount(group)[group, None]
    return np.where(group[:, None] == group, 0.8 / size, 0.2 / (len(group) - size))


def _contacts(rng, activity, group):
    activity = np.broadcast_to(activity, group.shape)
    return _table([_meet(rng, activity[t], _affinity(group[t]), t) for t in range(STEPS)])


def _meet(rng, activity, affinity, time):
    """Each node starts a Poisson number of contacts, with partners by affinity and activity."""
    source = np.arange(len(activity)).repeat(rng.poisson(activity))
    odds = affinity[source] * activity
    odds[np.arange(len(source)), source] = 0
    return source, _choose(rng, odds), time


def _choose(rng, odds):
    """A column for each row, in proportion to the odds."""
    bounds = odds.cumsum(axis=1)
    return (bounds > rng.uniform(0, bounds[:, -1:])).argmax(axis=1)


def _gather(rng, activity, group, size):
    """People of whom about 80% are from one group."""
    odds = activity * np.where(group == rng.integers(GROUPS), 0.8, 0.2 / (GROUPS - 1))
    return rng.choice(len(odds), size, replace=False, p=odds / odds.sum())


def _clique(members, time):
    one, other = np.triu_indices(len(members), 1)
    return members[one], members[other], time


def _table(ties):
    """Edges without loops, from batches of (sources, targets, time) and perhaps weights."""
    columns = zip(*(np.broadcast_arrays(*batch) for batch in ties), strict=True)
    names = ["source", "target", "time", "weight"]
    edges = pd.DataFrame(dict(zip(names, map(np.concatenate, columns), strict=False)))
    return edges.query("source != target").sort_values("time", kind="stable", ignore_index=True)
