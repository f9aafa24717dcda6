"""From a table of edges to a widget."""

import tempfile
import tracemalloc
from dataclasses import is_dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from measuring import best_times, duration, isolated, timed
from shapes import GROUPS, dense_edges, memberships, nested_edges, short_lived_edges, sparse_edges

import dygetviz_widget as dv
from dygetviz_widget.widget.codec import encoded_bytes

STAGES = {"read": dv.read, "embed": dv.embed, "project": dv.project, "explore": dv.explore}


def through_stages(edges):
    """The result and the time of every stage, with default settings."""
    result, results, times = edges, {}, {}
    for name, stage in STAGES.items():
        result, times[name] = timed(stage, result, progress=False)
        results[name] = result
    return results, times


def dense(share):
    results, times = through_stages(dense_edges(int(100_000 * share), 20))
    paths, sent = results["project"], results["explore"]._scene
    weight = (encoded_bytes(sent) - encoded_bytes(sent["names"])) / len(paths._members)
    sample = paths.nodes[:: max(1, len(paths.nodes) // 500)]
    quality = paths.quality(list(paths.nodes % GROUPS), nodes=sample, progress=False)
    return [
        *((name, duration(seconds)) for name, seconds in times.items()),
        ("all stages", duration(sum(times.values()))),
        ("payload for a node and snapshot, beside names", f"{weight:.2f} bytes"),
        ("purity by first group, on a sample", f"{quality['purity']:.2f}"),
        ("switcher AUC on screen", f"{_switcher_auc(paths):.3f}"),
    ]


def findings(share):
    edges, movers = sparse_edges(int(100_000 * share), 20)
    graph = dv.read(edges, every=1, progress=False)
    found, seconds = timed(dv.changes, graph, progress=False)
    planted = found.to_frame().query("kind == 'moved'")["node"].isin(movers)
    return [
        ("changes", duration(seconds)),
        ("movers found; others", f"{planted.sum()} of {len(movers)}; {(~planted).sum()}"),
    ]


def neural(share):
    rows = []
    for model in ("gconv_gru", "gc_lstm", "evolve_gcn", "dysat"):
        (seconds, link_auc, auc), peak = isolated(_trained, model, int(100_000 * share))
        scores = f"link AUC {link_auc:.2f}, switcher AUC {auc:.3f}"
        rows.append((model, f"{duration(seconds)}, {peak / 1e9:.1f} GB, {scores}"))
    return rows


def _trained(model, nodes):
    graph = dv.read(dense_edges(nodes, 20), progress=False)
    embeddings, seconds = timed(dv.embed, graph, model, progress=False)
    return seconds, embeddings.scores["link_auc"], _switcher_auc(embeddings)


def _switcher_auc(result):
    """How well a node's longest step tells whether it ever changed group."""
    from sklearn.metrics import roc_auc_score

    groups = memberships(len(result.nodes), len(result.times))
    steps = np.linalg.norm(np.diff(result.to_array(), axis=0), axis=2)
    return roc_auc_score((groups != groups[0]).any(axis=0), np.nanmax(steps, axis=0))


def short_lived(share):
    graph, reading = timed(dv.read, short_lived_edges(int(4_300_000 * share)), every=1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "embeddings.dygetviz"
        _, embedding = timed(lambda: dv.embed(graph, progress=False).save(path))
        embeddings = dv.load(path, mmap=True)
        chosen = np.random.default_rng(0).choice(graph.nodes, int(30_000 * share), replace=False)
        paths, projecting = timed(dv.project, embeddings, nodes=chosen, progress=False)
        _, exploring = timed(dv.explore, paths, progress=False)
    return [
        (f"read {len(graph.nodes):,} nodes", duration(reading)),
        ("embed and save", duration(embedding)),
        (f"project {len(chosen):,} nodes, memory-mapped", duration(projecting)),
        ("explore", duration(exploring)),
    ]


def growth(share):
    """Each stage at three sizes, which take turns, as a shared machine's speed drifts.

    One node in a hundred moves at every size, because each mover takes time to trace.
    """
    nodes = int(10_000 * share)
    sizes = (nodes, 5), (10 * nodes, 5), (nodes, 50)
    inputs = [nested_edges(count, snapshots, count // 100)[0] for count, snapshots in sizes]
    rows = []
    for name, stage in ({"read": dv.read, "changes": dv.changes} | STAGES).items():
        calls = [partial(_anew, stage, given) for given in inputs]
        # First, so that imports and compiling count as neither time nor memory.
        calls[0]()
        results, (memory, *memories) = zip(*map(_traced, calls), strict=True)
        inputs = inputs if name == "changes" else results
        time, *times = best_times(*calls)
        base = f"{nodes:,} by 5: {duration(time)}, {memory / 1e6:.0f} MB"
        for label, seconds, peak in zip(("nodes", "snapshots"), times, memories, strict=True):
            ours = f"{duration(seconds)}, {peak / 1e6:.0f} MB"
            ratios = f"time {seconds / time:.1f}, memory {peak / memory:.1f}"
            rows.append((f"{name}, ten times the {label}", ours, base, ratios))
    return rows


def _anew(stage, given):
    # A copy has none of what an earlier run cached.
    return stage(replace(given) if is_dataclass(given) else given, progress=False)


def _traced(call):
    """The result, and the most memory that was allocated at once."""
    tracemalloc.start()
    result, peak = call(), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak
