"""`dv.motifs`: how much more often than by chance each small subgraph occurs in each snapshot."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...archive import Result
from ...base import InputError, check_choice, check_count, counted, describe, preview
from ...graph import DynamicGraph, check_graph
from ...graph.supergraphs import SimpleGraph, simple_snapshot, simplification_notes
from ...kernels import Executor, map_snapshots
from ...metrics.clusters import cluster
from .shapes import TRIADS, UNDIRECTED


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Motifs(Result, kind="motifs"):
    """A census of each snapshot. Made by `dv.motifs`.

    Each table has a row for each snapshot and a column for each motif.

    Attributes
    ----------
    counts
        How many sets of nodes induce the motif.
    expected
        The mean of that count over the null models.
    z
        The difference of the two, over the null models' standard deviation; 0 where that is 0.
    profile
        Each row of `z` at unit length: the significance profile.
    """

    graph: DynamicGraph
    parameters: dict[str, Any]
    _notes: tuple[str, ...] = ()
    _counts: NDArray[np.int64]
    _means: NDArray[np.float64]
    _deviations: NDArray[np.float64]

    @property
    def times(self) -> pd.Index:
        return self.graph.times

    @property
    def counts(self) -> pd.DataFrame:
        return self._table(self._counts)

    @property
    def expected(self) -> pd.DataFrame:
        return self._table(self._means)

    @property
    def z(self) -> pd.DataFrame:
        return self._table(_ratio(self._counts - self._means, self._deviations))

    @property
    def profile(self) -> pd.DataFrame:
        z = self.z.to_numpy()
        return self._table(_ratio(z, np.linalg.norm(z, axis=1, keepdims=True)))

    def clusters(self, *, eps_time: int | None = 10, min_cluster_size: int = 5) -> pd.Series:
        """Snapshots with similar profiles, by HDBSCAN on cosine distance; -1 is no cluster.

        Parameters
        ----------
        eps_time
            Only snapshots at most this many places apart can be neighbours, so a cluster is one
            stretch of time. None finds states that come back after any pause.
        min_cluster_size
            The fewest snapshots that make a cluster.

        Returns
        -------
        Series
            The cluster number of each snapshot, or -1 for a snapshot in no cluster.

        Examples
        --------
        >>> census = dv.motifs(dv.datasets.load("demo", directed=True), nulls=10)
        >>> census.clusters(eps_time=None, min_cluster_size=3)
        """
        labels = cluster(self.z.to_numpy(), eps_time=eps_time, min_cluster_size=min_cluster_size)
        return pd.Series(labels, index=self.times, name="cluster")

    @property
    def _directed(self) -> bool:
        return self.parameters["motifs"][0] in TRIADS

    def _table(self, values: NDArray[Any]) -> pd.DataFrame:
        names = pd.Index(self.parameters["motifs"], name="motif")
        return pd.DataFrame(values, index=self.times, columns=names, copy=True)

    def __repr__(self) -> str:
        given = self.parameters
        facts = [
            counted(len(self.times), "snapshot"),
            counted(len(given["motifs"]), "triad" if self._directed else "undirected motif"),
            counted(given["nulls"], f"{given['null_model']} null"),
        ]
        return describe(self, facts, self._notes)


def motifs(
    graph: DynamicGraph,
    nulls: int = 100,
    *,
    motifs: str | Iterable[str] | None = None,
    null_model: str = "configuration",
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> Motifs:
    """Count small subgraphs in each snapshot, and compare with random graphs of the same degrees.

    A pair is linked if it has an event of non-zero weight. Self-loops are left out.

    Parameters
    ----------
    graph
        A directed graph gets the 13 connected triads, "021D" to "300". An undirected one gets
        "3-path", "triangle", "4-path", "4-star", "4-cycle", "paw", "diamond" and "4-clique".
    nulls
        How many random graphs each snapshot is compared with. 0 only counts.
    motifs
        The names of the motifs to keep, in order; the profile has unit length over these.
        Undirected names on a directed graph ignore its direction.
    null_model
        "configuration" pairs the edge ends at random and merges parallel edges. It destroys
        reciprocity, and thins out dense graphs. "swap" exchanges the ends of edges, and keeps each
        node's numbers of incoming, outgoing and mutual ties exactly; it takes longer.
    seed
        Fixes the random graphs, wherever they are drawn.
    executor
        A `concurrent.futures` executor or a dask `Client` to spread the snapshots over.
    progress
        Whether to show a progress bar.

    Returns
    -------
    Motifs
        The tables `counts`, `expected`, `z` and `profile`, each with a row for each snapshot
        and a column for each motif. `dv.explore` draws the profiles.

    Examples
    --------
    >>> census = dv.motifs(dv.datasets.load("demo", directed=True), nulls=10)
    >>> census.profile.shape
    (12, 13)
    """
    check_graph(graph, "dv.motifs")
    nulls, seed = check_count("nulls", nulls, 0), check_count("seed", seed, 0)
    check_choice("null_model", null_model, ["configuration", "swap"])
    names = _chosen(motifs, graph.directed)
    directed, count = names[0] in TRIADS, len(graph.times)
    seeds = np.random.SeedSequence(seed).generate_state(count, np.uint64)
    # A long history is batched into a few hundred tasks, because a small snapshot takes longer to
    # send than to count.
    batches = np.array_split(np.arange(count), min(count, 256))
    settings = directed, null_model == "swap", nulls
    tasks = (
        ([simple_snapshot(graph, i, directed=directed) for i in batch], seeds[batch], *settings)
        for batch in batches
    )
    parts = map_snapshots(
        _survey, tasks, total=len(batches), label="Motifs", executor=executor, progress=progress
    )
    kept = [list(TRIADS if directed else UNDIRECTED).index(name) for name in names]
    counts, means, deviations = (np.concatenate(part)[:, kept] for part in zip(*parts, strict=True))
    notes = simplification_notes(graph, directed=directed)
    if not graph.directed:
        notes.insert(0, "the graph is undirected; for the 13 triads, read it with directed=True")
    if flat := int((~((counts != means) & (deviations > 0)).any(axis=1)).sum()):
        reason = "nothing varies in the nulls" if nulls > 1 else "it takes at least 2 nulls"
        notes.append(f"the profile is 0 in {counted(flat, 'snapshot')}: {reason}")
    if nulls > 1 and (unseen := int(((counts > 0) & (means == 0)).any(axis=1).sum())):
        notes.append(
            f"in {counted(unseen, 'snapshot')} a motif occurs that no null has, so its z is 0, "
            "though it is drawn as over-represented; more nulls make this rarer"
        )
    return Motifs(
        graph=graph,
        parameters={"nulls": nulls, "motifs": names, "null_model": null_model, "seed": seed},
        _notes=tuple(notes),
        _counts=counts,
        _means=means,
        _deviations=deviations,
    )


def _chosen(wanted: Any, directed: bool) -> tuple[str, ...]:
    if wanted is None:
        return tuple(TRIADS if directed else UNDIRECTED)
    names = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
    # Three of the codes look like numbers.
    names = list(dict.fromkeys(map(str, names)))
    triads = [name for name in names if name in TRIADS]
    if triads and not directed:
        raise InputError(
            f"Triads ({preview(triads)}) need direction, but the graph is undirected. Read it with "
            f"directed=True, or choose among {preview(UNDIRECTED, 8)}."
        )
    for name in names:
        check_choice("motifs", name, [*(TRIADS if directed else ()), *UNDIRECTED])
    if not names:
        raise InputError("motifs is empty; name at least one, or leave it out.")
    if 0 < len(triads) < len(names):
        raise InputError("Triads and undirected motifs have different nulls; ask for each in turn.")
    return tuple(names)


def _survey(
    snapshots: list[SimpleGraph], seeds: NDArray[np.uint64], directed: bool, swap: bool, nulls: int
) -> tuple[NDArray[Any], ...]:
    """Each snapshot's counts, and their means and deviations over its nulls."""
    from .census import census
    from .nulls import with_nulls

    found = np.zeros((len(snapshots), nulls + 1, len(TRIADS if directed else UNDIRECTED)), np.int64)
    for (members, *ends), seed, counts in zip(snapshots, seeds, found, strict=True):
        if len(members):
            graphs = with_nulls(np.concatenate(ends), nulls, directed, swap, seed)
            counts[:] = census(len(members), graphs, directed)
    if not nulls:
        return found[:, 0], np.full(found[:, 0].shape, np.nan), np.zeros(found[:, 0].shape)
    # Counts are taken relative to the first null, so that equal counts have a deviation of exactly
    # 0 however large they are.
    offsets = found[:, 1:] - found[:, 1:2]
    return found[:, 0].copy(), found[:, 1] + offsets.mean(axis=1), offsets.std(axis=1)


def _ratio(above: NDArray[Any], below: NDArray[Any]) -> NDArray[np.float64]:
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 0)
