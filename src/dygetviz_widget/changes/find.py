"""`dv.changes`."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, check_count, check_number, warn
from ..graph import DynamicGraph, NodeVectors
from ..graph.names import given_names
from ..kernels import Executor, one_blas_thread, threads_unless
from .fit import COMPANY, Model, fit, roles_of, settings
from .model.blocks import Blocks
from .model.events import as_tested
from .model.ties import Floats
from .result import Changes
from .scan import FEWEST_SNAPSHOTS
from .search import Cut, here, search
from .selection import LEVEL
from .series.activity import Activity
from .series.role import SENDING
from .series.vector import Vectors
from .telling.advice import limits_of, nulls_in_words
from .telling.crowds import with_crowds
from .telling.findings import MOVED, Calendar, Finding
from .telling.handovers import with_handovers
from .telling.moves import among_partners, among_vectors, move_findings, move_score, role_findings
from .telling.surges import surge_findings
from .telling.turning_points import shared_findings, without_members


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
        From `dv.read`; or embeddings or trajectories. If these were made from a graph, its ties are
        tested, and otherwise the vectors themselves, for moves.
    fdr
        The false discovery rate: the share of the findings of each kind that may be chance.
    plain_ties
        Count ties as undirected, by the size of their weight, so that no such turns are sought.
    seed
        For the resamples. Another seed changes only findings that are near the threshold.
    executor
        A `concurrent.futures` executor or a Dask client, for the passes over blocks of nodes.
        Without one they run on threads.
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
    if not isinstance(graph, (DynamicGraph, NodeVectors)):
        raise InputError(
            f"dv.changes needs a graph, embeddings or trajectories, not {type(graph).__name__}. "
            "Make a graph with dv.read."
        )
    fdr, seed = check_number("fdr", fdr, 0, 1, strict=True), check_count("seed", seed, 0)
    parameters, model = {"fdr": fdr, "plain_ties": bool(plain_ties), "seed": seed}, None
    if isinstance(graph, NodeVectors):
        embeddings: Any = getattr(graph, "embeddings", graph)
        if embeddings.graph is None:
            return _of_vectors(embeddings, parameters)
        graph, model = embeddings.graph, embeddings._model

    (tested, warnings), chosen = as_tested(graph), settings(seed, plain_ties, fdr)
    with threads_unless(executor) as workers:
        blocks = Blocks(tested, workers, progress, plain_ties)
        if model is None or model.settings != chosen:
            for warning in warnings:
                warn(warning)
            model = fit(blocks, graph.times, chosen)
        findings = _findings(graph, blocks, model, fdr)
    testable = int(np.isfinite(model.p_values).sum())
    notes = *warnings, nulls_in_words(model.nulls), *limits_of(graph, blocks.ties, testable)
    scores = _scores(model.p_values, model.cuts(COMPANY), model.trust, findings)
    return _result(findings, parameters, graph=graph, _model=model, _notes=notes, _scores=scores)


def _findings(graph: DynamicGraph, blocks: Blocks, model: Model, fdr: float) -> list[Finding]:
    ties, calendar, level = blocks.ties, Calendar(graph.times), max(fdr, LEVEL)

    def within(cuts: list[Cut]) -> list[Cut]:
        return [cut for cut in cuts if cut.q <= level]

    told = partial(among_partners, ties, model.signatures.own, model.expectation)
    findings = [*shared_findings(ties, model, calendar)]
    moves = [*move_findings(within(model.cuts(COMPANY)), calendar, model.trust, told)]
    findings += without_members(findings, moves, model)
    turned = set[tuple[int, int]]()
    for role in roles_of(blocks, model.signatures):
        for found in role_findings(ties, role, within(model.cuts(role.name)), calendar):
            # Distrust is often returned at once, so changes of sign at about one time are one.
            if role.name == SENDING or (found.node, found.time) not in turned:
                findings.append(found)
            if role.name != SENDING:
                turned |= {(found.node, found.time + step) for step in (-1, 0, 1)}
    options = model.settings["seed"], level
    surges = search(Activity(ties), blocks.run, ties.count, ties.snapshots, *options).cuts
    findings += surge_findings(ties, within(surges), calendar)
    names = pd.factorize(pd.Series(given_names(graph.node_data, graph.nodes), dtype=object))[0]
    return with_crowds(ties, calendar, with_handovers(blocks, calendar, findings, names, level))


@one_blas_thread()
def _of_vectors(vectors: NodeVectors, parameters: dict[str, Any]) -> Changes:
    series, trust, fdr = Vectors(vectors), np.ones(len(vectors.times)), parameters["fdr"]
    cuts, p = search(series, here, len(vectors.nodes), len(trust), parameters["seed"], fdr)
    clear = [cut for cut in cuts if cut.q <= max(fdr, LEVEL)]
    findings = [
        *move_findings(clear, Calendar(vectors.times), trust, partial(among_vectors, series))
    ]
    notes = ["With no graph, the vectors were tested for moves, against exchangeable snapshots."]
    if untested := int(np.isnan(p).sum()):
        notes = notes * (untested < len(p)) + [
            f"No null fits a node with vectors in fewer than {FEWEST_SNAPSHOTS} snapshots, so "
            f"{untested:,} of {len(p):,} were not tested. dv.metrics.movers ranks them without a q."
        ]
    scores = _scores(p, cuts, trust, findings)
    return _result(findings, parameters, _vectors=vectors, _notes=tuple(notes), _scores=scores)


def _scores(p: Floats, cuts: list[Cut], trust: Floats, findings: list[Finding]) -> Floats:
    """Nodes with no sign of a move rank last, in the order of their p-values."""
    scores = np.nan_to_num(1e-3 * (1.001 - p))
    np.maximum.at(scores, [c.subject for c in cuts], [move_score(c, trust) for c in cuts])
    moves = [found for found in findings if found.kind == MOVED]
    np.maximum.at(scores, [found.node for found in moves], [found.importance for found in moves])
    return scores


def _result(findings: list[Finding], parameters: dict[str, Any], **fields: Any) -> Changes:
    findings = sorted(
        (f for f in findings if f.q <= parameters["fdr"]), key=lambda f: -f.importance
    )
    return Changes(parameters=parameters, _records=[f._asdict() for f in findings], **fields)
