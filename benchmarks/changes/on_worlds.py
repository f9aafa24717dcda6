"""The sections on generated worlds: false alarms and recall, null p-values, and word vectors."""

from functools import cache

import bursty
from rivals import RIVALS
from scoring import (
    ACTIVITY,
    COMPANY,
    QUIET,
    average_precision,
    of_kind,
    p_values,
    pooled,
    read,
    show,
    table_of,
)
from worlds import WORLDS, vectors

import dygetviz_widget as dv

LEVELS = (0.05, 0.01, 0.001)
RIVAL_SEEDS = 3
# Snapshots, and the size of every word's random step.
CORPORA = [(2, 0), (4, 0), (10, 0), (10, 0.05)]
LEGEND = """
Company counts moves, hand-overs and turning points a network. Activity counts surges and fades,
which include true arrivals and departures. Precision and recall are for moves, or for surges in
`spikes`. Other kinds counts the findings of company that are not of the planted kind. Members are
those of turning points. Dates are judged for the changes that were found. * Everybody drifts."""


def worlds(options):
    """Findings in each world's null form, and what is found of the planted changes."""
    seeds = options.seeds or range(200, 220)
    rows = [
        {"world": name + " *" * _run(name, seeds[0], False)[2].drifting}
        | pooled([_in_null(name, seed) | _planted(name, seed) for seed in seeds])
        for name in options.worlds
    ]
    show(f"Worlds, {len(seeds)} seeds", rows)
    print(LEGEND)
    if options.rivals:
        seeds = seeds[:RIVAL_SEEDS]
        rows = [
            {"world": name} | pooled([_beside_rivals(name, seed) for seed in seeds])
            for name in options.worlds
        ]
        show(f"Nodes flagged as movers, beside the rivals, {len(seeds)} seeds", rows)


def calibration(options):
    """The share of the null p-values under each level."""
    seeds, rows = options.seeds or range(200, 220), []
    for name in ["bursty", *options.worlds]:
        samples = [_run(name, seed, False)[1] for seed in seeds]
        shares = pooled([{f"p < {level}": p < level for level in LEVELS} for p in samples])
        rows.append({"world": name, "p-values": sum(map(len, samples)) or None} | shares)
    show(f"Null p-values for moves, {len(seeds)} seeds", rows, digits=4)


def word_vectors(options):
    """Findings in vectors that have no graph, beside the untested `metrics.movers`."""
    seeds = options.seeds or range(200, 205)
    rows = [
        {"snapshots": snapshots, "drift": drift}
        | pooled([_in_vectors(seed, snapshots, drift) for seed in seeds])
        for snapshots, drift in CORPORA
    ]
    show(f"Word vectors, {len(seeds)} seeds", rows, digits=3)


@cache
def _run(name, seed, planted):
    """The findings, the p-values and the world, whose edges are dropped to save memory."""
    if name == "bursty":
        return None, p_values(dv.changes(read(bursty.planted("none", seed)[0]), **QUIET)), None
    world = WORLDS[name](seed, planted)
    found = dv.changes(read(world.edges), **QUIET)
    return table_of(found), p_values(found), world._replace(edges=None)


def _in_null(name, seed):
    table = _run(name, seed, False)[0]
    return {
        "null: company": len(of_kind(table, *COMPANY)),
        "null: activity": len(of_kind(table, *ACTIVITY)),
    }


def _planted(name, seed):
    table, _, world = _run(name, seed, True)
    changed, told = world.changed, of_kind(table, world.kind)
    right = "turning point" if world.collective else world.kind
    record = _agreement(told["node"], changed)
    record["other kinds"] = (of_kind(table, *COMPANY)["kind"] != right).sum()
    if not world.collective:
        return record | _dating(told, changed)
    turns = of_kind(table, right)
    members = {node for own in turns["members"] for node in own}
    date = next(iter(changed.values()))
    return (
        record
        | _dating(turns.assign(node=0), {0: date})
        | {"turning points": len(turns)}
        | _agreement(members, changed, "members: ")
    )


def _agreement(told, changed, prefix=""):
    told = list(told)
    return {
        f"{prefix}precision": [node in changed for node in told],
        f"{prefix}recall": [node in told for node in changed],
    }


def _dating(told, changed):
    """Whether each changed node's most important finding has the planted date."""
    first = told.drop_duplicates("node")
    first = first.assign(date=first["node"].map(changed).astype(float)).dropna(subset="date")
    bounded = first.dropna(subset="earliest")
    return {
        "date ±1": (first["time"] - first["date"]).abs() <= 1,
        "in interval": bounded["date"].between(bounded["earliest"], bounded["latest"]),
        "interval width": (bounded["latest"] - bounded["earliest"] + 1).astype(float),
    }


def _beside_rivals(name, seed):
    null, world = (WORLDS[name](seed, planted) for planted in (False, True))
    graphs = read(null.edges), read(world.edges)
    flagged = {
        "ours": [set(of_kind(_run(name, seed, p)[0], "moved")["node"]) for p in (False, True)]
    } | {title: [rival(graph).flagged for graph in graphs] for title, rival in RIVALS.items()}
    movers, record = world.changed if world.kind == "moved" else {}, {}
    for title, (false, told) in flagged.items():
        record |= {f"{title}: null": len(false)} | _agreement(told, movers, f"{title}: ")
    return record


def _in_vectors(seed, snapshots, drift):
    corpora = [vectors(seed, planted, snapshots, drift) for planted in (False, True)]
    still, moving = (dv.Embeddings.from_array(corpus.array) for corpus in corpora)
    changed, nodes = corpora[1].changed, moving.nodes
    steps = dv.metrics.movers(moving, **QUIET).groupby("node")["change"].max()
    record = {"AP, metrics.movers": average_precision(steps, changed, nodes)}
    try:
        null, found = (dv.changes(embeddings, **QUIET) for embeddings in (still, moving))
    except dv.InputError:
        # Earlier releases need a graph.
        return record | {key: [] for key in ("AP, scores", "null: findings", "precision", "recall")}
    moves = of_kind(table_of(found), "moved")
    record |= {
        "AP, scores": average_precision(found.scores, changed, nodes),
        "null: findings": len(null.to_frame()),
        "null: p < 0.05": p_values(null) < 0.05,
    }
    return record | _agreement(moves["node"], changed) | _dating(moves, changed)
