"""The model of a graph and the changes of company in it, for the findings and the picture alike."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..archive.record import Record
from .model.blocks import Blocks
from .model.expectation import Expectation, fit_expectation
from .model.groups import find_groups
from .model.signatures import Signatures, find_signatures
from .model.ties import SIGN, Floats, Ints
from .scan import FEWEST_SNAPSHOTS
from .search import Cut, search, whole
from .selection import LEVEL
from .series.company import Company, steadiness
from .series.panel import SNAPSHOTS, UNITS
from .series.role import Role, roles_in
from .shared import NOTABLE, find_shared, states_of

COMPANY, GROUPS, RHYTHMS = "company", "groups", "rhythms"
_SAMPLE_ENTRIES = 1 << 19
# If the typical node has a smaller p-value than this, its partners are not independent evidence.
_MISFIT = 0.2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Record, kind="model"):
    """It is saved with `Changes` and with the default `Embeddings`."""

    settings: dict[str, Any]
    nulls: tuple[str, ...]
    """Those that a change of company was tested against; none if none fits."""
    signatures: Signatures
    expectation: Expectation
    states: Ints
    """By group and snapshot: equal numbers where the group's company is the same."""
    cycle: tuple[str, int]
    """The name and the length of the rhythm, if there is one."""
    unusual: np.ndarray
    trust: Floats
    """By snapshot, how much it counts as evidence of a move."""
    p_values: Floats
    """By node, for a move at any time. NaN if it was not tested."""
    tables: dict[str, Floats]
    """For each series, the fields of its cuts in rows."""

    def cuts(self, series: str) -> list[Cut]:
        types = list(Cut.__annotations__.values())
        rows = self.tables[series].tolist()
        return [Cut(*(kind(value) for kind, value in zip(types, row, strict=True))) for row in rows]

    @property
    def roles(self) -> list[str]:
        return [name for name in self.tables if name not in (COMPANY, GROUPS, RHYTHMS)]


def settings(seed: int, plain: bool, fdr: float = LEVEL) -> dict[str, Any]:
    """A model serves every call that has the same of these."""
    return {"seed": seed, "plain_ties": bool(plain), "kept": max(fdr, LEVEL)}


def fit(blocks: Blocks, times: pd.Index, chosen: dict[str, Any]) -> Model:
    """The seed draws only the resamples, so that it cannot move a date or a group."""
    ties, options = blocks.ties, (chosen["seed"], chosen["kept"])
    nulls = (UNITS, SNAPSHOTS) if np.count_nonzero(ties.volume) >= FEWEST_SNAPSHOTS else (UNITS,)
    signatures = find_signatures(blocks)
    groups = find_groups(signatures.own, ties.totals)
    shared = find_shared(ties, groups, times, nulls, *options)
    states = states_of(shared, ties, groups)
    expectation = fit_expectation(blocks, groups, states)

    used = signatures.own[:, signatures.own.any(axis=0)]
    # When everybody has lunch with others each day, no pupil has moved, whoever the others are.
    swing = sum(cut.size * np.mean(groups == cut.subject) for cut in shared.rhythms)
    trust: Floats = np.where(shared.unusual & (swing >= NOTABLE), 0, 1).astype(np.float32)
    company = Company(used / np.float32(signatures.scale), expectation, trust, nulls)
    sample = ties.part(ties.own[:: len(ties.times) // _SAMPLE_ENTRIES + 1])
    trust = trust * steadiness(sample, whole(sample.own, ties.snapshots), company)
    moves = search(replace(company, trust=trust), blocks.run, ties.count, ties.snapshots, *options)
    found = {COMPANY: moves.cuts, GROUPS: shared.cuts, RHYTHMS: shared.rhythms}
    for role in roles_of(blocks, signatures):
        series = replace(role, nulls=nulls)
        found[role.name] = search(series, blocks.run, ties.count, ties.snapshots, *options).cuts

    tested = moves.p[np.isfinite(moves.p)]
    if nulls == (UNITS,) and len(tested) and np.median(tested) < _MISFIT:
        found, states, nulls = {name: [] for name in found}, 0 * states, ()  # type: ignore[assignment]
    return Model(
        settings=chosen,
        nulls=nulls,
        signatures=signatures,
        expectation=expectation,
        states=states,
        cycle=shared.cycle,
        unusual=shared.unusual,
        trust=trust,
        p_values=moves.p,
        tables={name: np.reshape(cuts, (-1, len(Cut._fields))) for name, cuts in found.items()},
    )


def roles_of(blocks: Blocks, signatures: Signatures) -> list[Role]:
    return roles_in(blocks.ties, signatures.traits.get(SIGN))
