"""A small layout in which every position is known, for tests of the widget."""

from dataclasses import replace

import numpy as np
import pandas as pd

import dygetviz_widget as dv
from dygetviz_widget.figures.palette import CATEGORICAL
from dygetviz_widget.graph.vectors import pack

HOMES = {"east": (4, -2), "north": (0, 2), "west": (-4, -2)}
MEMBERS = {group: [f"{group}{i:02}" for i in range(16)] for group in HOMES}
TIMES = pd.date_range("2021-01-01", periods=4, freq="MS")
COLOR = dict(zip(["east", "north", "west", "x-late", "x-walker"], CATEGORICAL, strict=False))


def staged(dims=2):
    """Three rings stand still. "walker" goes from west to east between the second snapshot and
    the third, and "late" appears in the north in the third."""
    rng = np.random.default_rng(0)
    rows = []
    for t, time in enumerate(TIMES):
        for names in MEMBERS.values():
            rows += [(a, b, time) for a in names for b in rng.choice(names, 5) if a != b]
        rows += [("walker", other, time) for other in MEMBERS["west" if t < 2 else "east"][:6]]
        rows += [("late", other, time) for other in MEMBERS["north"][:6] if t >= 2]
    groups = {name: group for group, names in MEMBERS.items() for name in names}
    nodes = pd.DataFrame({"group": groups | {"walker": "x-walker", "late": "x-late"}})
    nodes["age"] = np.linspace(20, 60, len(nodes))
    edges = pd.DataFrame(rows, columns=["source", "target", "time"])
    graph = dv.read(edges, nodes=nodes.rename_axis("node").reset_index())
    embeddings = dv.embed(graph, "spectral", dim=8, progress=False)
    paths = dv.project(embeddings, "pca", align="paper", dims=dims, progress=False)
    snapshots = [
        snapshot._replace(
            values=np.array([_place(node, t)[:dims] for node in paths.nodes[snapshot.members]])
        )
        for t, snapshot in enumerate(paths._snapshots())
    ]
    anchors = pd.DataFrame([(0, -3.0, 0)[:dims]], paths.nodes[:1], paths.anchors.columns)
    solid = replace(embeddings, _support=None)
    return replace(paths, embeddings=solid, anchors=anchors, **pack(snapshots))


def _place(node, t):
    if node in ("walker", "late"):
        return (*HOMES["north" if node == "late" else "west" if t < 2 else "east"], 0.0)
    (x, y), angle = HOMES[node[:-2]], int(node[-2:]) * np.pi / 8
    return x + np.cos(angle), y + np.sin(angle), x / 2
