"""`dv.changes`."""

from typing import Any

import pandas as pd

from ..base import InputError, check_count, check_number
from ..graph import DynamicGraph, NodeVectors
from ..graph.names import given_names
from ..kernels import Executor, Workers, one_blas_thread
from .advice import limits_of
from .blocks import Blocks
from .crowds import with_crowds
from .findings import MOVED, Calendar
from .handovers import with_handovers
from .history import history_of
from .node_findings import ActivityFindings, move_findings, role_finding
from .result import Changes
from .ties import without_overlap
from .turning_points import shared_findings


@one_blas_thread()
def changes(
    graph: Any,
    *,
    fdr: float = 0.05,
    plain_ties: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> Changes:
    """Find who changed and when, and tell that from chance.

    It reports moves to other company, surges and fades in activity, hand-overs to a successor, and
    turning points of the whole network. A turn from sender to receiver, or from trusted to
    distrusted, is a move too.

    Parameters
    ----------
    graph
        From `dv.read`; or embeddings or trajectories that were made from a graph.
    fdr
        The false discovery rate: the share of the findings of each kind that may be chance.
    plain_ties
        Count ties as undirected, by the size of their weight, so that no such turns are sought.
    seed
        For the permutations. Another seed changes only findings that are near the threshold.
    executor
        A `concurrent.futures` executor or a Dask client, for the passes over blocks of nodes.
    progress
        Show a progress bar on a large graph.

    Returns
    -------
    Changes
        `to_frame()` lists the findings, `scores` ranks all nodes as movers, and `partners` gives
        the ties behind a finding.

    Examples
    --------
    >>> found = dv.changes(dv.datasets.load("demo"))
    >>> found.to_frame()["summary"]
    """
    graph = _graph_of(graph)
    fdr, seed = check_number("fdr", fdr, 0, 1, strict=True), check_count("seed", seed, 0)
    blocks, calendar = (
        Blocks(without_overlap(graph), Workers(executor), progress, plain_ties),
        Calendar(graph.times),
    )
    ties = blocks.ties
    signatures, activity, shared, moves, turns = history_of(graph, blocks, seed, progress, fdr)

    findings = list(shared_findings(ties, shared, calendar))
    findings += blocks.for_each(move_findings, moves.courses, signatures.own, calendar)
    findings += blocks.for_each(ActivityFindings(ties, calendar), activity.steps)
    findings += [role_finding(ties, calendar, n, turn) for n, own in turns.items() for turn in own]
    scores = moves.scores.copy()
    for found in findings:
        if found.kind == MOVED:
            scores[found.node] = max(scores[found.node], found.importance)
    names = pd.factorize(pd.Series(given_names(graph.node_data, graph.nodes), dtype=object))[0]
    findings = with_crowds(ties, calendar, with_handovers(blocks, calendar, findings, names, fdr))
    findings = sorted((f for f in findings if f.q <= fdr), key=lambda f: -f.importance)
    return Changes(
        graph=graph,
        parameters={"fdr": fdr, "plain_ties": bool(plain_ties), "seed": seed},
        _notes=tuple(limits_of(graph, ties, moves.testable)),
        _scores=scores,
        _records=[finding._asdict() for finding in findings],
    )


def _graph_of(thing: Any) -> DynamicGraph:
    if isinstance(thing, DynamicGraph):
        return thing
    if not isinstance(thing, NodeVectors):
        raise InputError(
            f"dv.changes needs a graph, embeddings or trajectories, not {type(thing).__name__}. "
            "Make a graph with dv.read."
        )
    vectors: Any = getattr(thing, "embeddings", thing)
    graph = vectors.graph
    if graph is None:
        raise InputError(
            "dv.changes tests ties, and these vectors came without a graph. "
            "dv.metrics.movers ranks their changes, but cannot tell them from chance."
        )
    return graph
