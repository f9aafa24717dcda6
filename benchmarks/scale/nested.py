"""Small groups inside large ones: fine structure, a million nodes, and a cluster."""

import time
from dataclasses import replace

import numpy as np
from measuring import duration, timed, versus
from scipy.spatial import KDTree
from shapes import nested_edges

import dygetviz_widget as dv

QUIET = {"progress": False}


def _purity(positions, small):
    """The share of a node's ten nearest that are in its small group, and in its large one."""
    rows = np.arange(0, len(positions), len(positions) // 5000 + 1)
    nearest = KDTree(positions).query(positions[rows], 11)[1][:, 1:]
    small = small.to_numpy()
    return ", ".join(f"{(g[nearest] == g[rows, None]).mean():.3f}" for g in (small, small // 20))


def _to_paths(graph, **options):
    return dv.project(dv.embed(graph, **options, **QUIET), **options, **QUIET)


def _found(found, movers):
    moves = found.to_frame().query("kind == 'moved'")["node"]
    return (
        "movers found; others",
        f"{moves.isin(movers).sum()} of {len(movers)}; {(~moves.isin(movers)).sum()}",
    )


def fine_structure(share):
    edges, small, movers = nested_edges(int(100_000 * share), 10, 100)
    paths, seconds = timed(lambda: _to_paths(dv.read(edges, **QUIET)))
    small, positions = small[paths.nodes], paths.to_array()
    ours = _purity(positions[0], small)
    travelled = paths.nodes[np.linalg.norm(positions[-1] - positions[0], axis=1) > 0]
    rows = [
        _found(dv.changes(paths, **QUIET), movers),
        (
            "movers that move on screen; others",
            f"{travelled.isin(movers).sum()}; {(~travelled.isin(movers)).sum()}",
        ),
    ]
    try:
        from openTSNE import TSNE
    except ImportError:
        return [("edges to paths", duration(seconds), "needs openTSNE"), ("purity", ours), *rows]
    tsne = TSNE(metric="cosine", n_jobs=-1, random_state=0)
    layout, peer = timed(tsne.fit, paths.embeddings.to_array()[0])
    return [
        versus("edges to paths", seconds, "openTSNE, one snapshot's vectors", peer),
        ("purity by small and large group", ours, f"openTSNE: {_purity(np.array(layout), small)}"),
        *rows,
    ]


def million(share):
    edges, small, movers = nested_edges(int(1_000_000 * share), 10, 100)
    times = {}
    graph, times["read"] = timed(dv.read, edges, **QUIET)
    found, times["changes"] = timed(dv.changes, graph, **QUIET)
    embeddings, times["embed"] = timed(dv.embed, graph, **QUIET)
    paths, times["project"] = timed(dv.project, embeddings, **QUIET)
    _, times["explore"] = timed(dv.explore, paths, found, **QUIET)
    return [
        *((name, duration(seconds)) for name, seconds in times.items()),
        ("all stages", duration(sum(times.values()))),
        ("purity by small and large group", _purity(paths.to_array()[0], small[paths.nodes])),
        _found(found, movers),
    ]


def cluster(share):
    """The calling process also runs the local cluster's scheduler, whose work counts as its own."""
    from distributed import Client, LocalCluster

    graph = dv.read(nested_edges(int(100_000 * share), 10, 100)[0], **QUIET)

    def run(graph, **options):
        # A copy has none of what an earlier run cached.
        paths = _to_paths(replace(graph), **options)
        return paths.to_array(), dv.changes(paths, **options, **QUIET).to_frame()

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    serial, alone = timed(run, graph)
    with LocalCluster(n_workers=2, **options) as workers, Client(workers) as client:
        run(dv.read(nested_edges(10_000, 10)[0], **QUIET), executor=client)
        clocks = time.process_time, lambda: sum(client.run(time.process_time).values())
        started = [clock() for clock in clocks]
        spread, seconds = timed(run, graph, executor=client)
        here, there = (clock() - start for clock, start in zip(clocks, started, strict=True))
    same = np.array_equal(serial[0], spread[0]) and serial[1].equals(spread[1])
    return [
        versus("embed, project and changes on two workers", seconds, "no executor", alone),
        (
            "CPU time outside the calling process",
            f"{there / (here + there):.0%} of {duration(here + there)}",
        ),
        ("the same positions and findings", "yes" if same else "no"),
    ]
