"""Print the results of one folder's methods on fixed inputs, so that `mutate.py` can compare them.

python scripts/mutation_probe.py FOLDER
"""

import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

import dygetviz_widget as dv


def network(**options: Any) -> dv.DynamicGraph:
    """Three groups over 12 days, with movers, a renamed node and a few signed, lasting events."""
    rng = np.random.default_rng(0)
    source, day = rng.integers(90, size=5000), rng.integers(12, size=5000)
    group = (source + (source < 3) * (day >= 6)) % 3
    target = np.where(rng.random(5000) < 0.9, 3 * rng.integers(1, 30, 5000) + group, source[::-1])
    ends = np.array([source, target])
    ends[(ends == 7) & (day >= 5)] = 99
    time = pd.Timestamp("2024-01-01") + pd.to_timedelta(day * 24 + source % 24, "h")
    events = pd.DataFrame({"source": ends[0], "target": ends[1], "time": time})
    return dv.read(events.assign(weight=rng.choice([1, 2, 5], 5000)), **{"every": "1D"} | options)


def graph() -> Iterable[Any]:
    period = "2024-01-02", "2024-01-09"
    for options in ({"window": "3D"}, {"cumulative": True}, {"period": period}, {"every": None}):
        sliced = network(**options)
        yield from (sliced, sliced.edges(), sliced.adjacency(1).toarray())


def metrics() -> Iterable[Any]:
    e, m = dv.embed(network(), "spectral"), dv.metrics
    yield from (f(e) for f in (m.jaccard, m.rbo, m.arc, m.narc, m.movement, m.movers))
    yield from (repr(m.rbo_macro(e, sample=20)), m.agreement(e, dv.embed(e.graph)))
    yield dv.project(e, "pca", align="paper").quality(list(e.nodes % 3), per_node=True)


def changes() -> Iterable[Any]:
    for given in (network(directed=True), dv.datasets.load("demo")):
        yield dv.changes(given).to_frame()


def projection() -> Iterable[Any]:
    for model, options in (("auto", {}), ("spectral", {}), ("spectral", {"align": "paper"})):
        e = dv.embed(network(), model)
        yield dv.project(e, **options).add(e.to_array()[0]).to_frame()


def embedding() -> Iterable[Any]:
    for model in ("auto", "spectral"):
        yield dv.embed(dv.datasets.load("demo"), model).to_array()


def neural() -> Iterable[Any]:
    for model in ("gconv_gru", "gc_lstm", "evolve_gcn", "dysat"):
        e = dv.embed(network(directed=True), model, epochs=1, edge_target="weight")
        yield from (e.to_array(), list(e.scores.values()))


def cube() -> Iterable[Any]:
    events = network().events[:150]
    small = dv.read(events.assign(source=events["source"] % 12, target=events["target"] % 12))
    for refine in (True, False):
        laid_out = dv.spacetime(small, refine=refine)
        yield from (laid_out.to_frame(), laid_out.quality())


PROBES: dict[str, Callable[[], Iterable[Any]]] = {
    **{probe.__name__: probe for probe in (graph, metrics, changes, projection, embedding)},
    **{"neural": neural, "cube": cube},
    "blocks": lambda: [(blocks := dv.chronoblox(network())).groups, blocks.links, blocks.events],
    "motifs": lambda: [dv.motifs(network(directed=d), nulls=5).z for d in (True, False)],
    "pixels": lambda: [dv.dg2pix(network(), epochs=2).vectors()],
}


def main() -> None:
    warnings.simplefilter("ignore")
    np.set_printoptions(precision=3, threshold=sys.maxsize)
    for result in PROBES.get(sys.argv[1].rpartition("/")[2], list)():
        is_table = isinstance(result, pd.DataFrame | pd.Series)
        print(result.to_csv(float_format="%.3g") if is_table else result)


if __name__ == "__main__":
    main()
