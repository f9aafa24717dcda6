"""Changes of role: from sender to receiver, from trusted to distrusted, or between camps.

The null hypothesis is that the direction and the sign of a tie are independent of its time. The
change has to be large against both the variance between partners and that between snapshots.
"""

from typing import Any, NamedTuple

import numpy as np

from .blocks import Blocks, appearances
from .course import Move
from .evidence import LEVEL, any_of, q_values, running, stretches, sums_by
from .signatures import Signatures
from .ties import FLOW, SIGN, SIGNED_FLOW, Floats, Ints, Ties

SENDING, TRUSTED, TRUSTING, FRIENDLY = "sending", "trusted", "trusting", "friendly"
SIDING = "siding"
_SMALLEST_CAMP = 0.15
# A share has to change by this much in the weights that the test uses, and by half as much in the
# user's own weights.
_NOTABLE = 0.25
_FEWEST_PARTNERS = 3
# A prior on the variance, worth this many partners, because a few partners can agree by chance.
_DOUBT = 2
_CELLS = 1 << 21
_EXACT_COLUMNS = 60


class RoleTurn(NamedTuple):
    role: str
    time: int
    stop: int
    """The first snapshot back in the earlier role, or the number of snapshots."""
    before: float
    after: float
    """The share of its weight that is sent, or positive: outside the stretch and within it."""
    p: float
    q: float = 1

    def as_moves(self, snapshots: int) -> list[Move]:
        """The change of role as moves of size 1, so that the picture draws it in full."""
        return [Move(t, 0, 1, self.p, self.q) for t in (self.time, self.stop) if t < snapshots]


def find_camps(ties: Ties, signatures: Signatures) -> Floats | None:
    """1 or -1 for each node, if the signs of the ties split the graph into two large camps."""
    if (places := signatures.traits.get(SIGN)) is None:
        return None
    camps = np.where(places @ np.linalg.eigh(places.T @ places)[1][:, -1] > 0, 1.0, -1.0)
    camps *= camps[ties.totals.argmax()]
    return (
        camps if abs(camps @ ties.totals) <= (1 - 2 * _SMALLEST_CAMP) * ties.totals.sum() else None
    )


def find_role_turns(blocks: Blocks, camps: Floats | None, fdr: float) -> dict[int, list[RoleTurn]]:
    channels, turns = blocks.ties.channels, dict[int, list[RoleTurn]]()
    roles = [SENDING] * (FLOW in channels)
    roles += [TRUSTED, TRUSTING] if SIGNED_FLOW in channels else [FRIENDLY] * (SIGN in channels)
    for role in roles + [SIDING] * (camps is not None):
        parts, counts = zip(*blocks.map(_test_block, role, camps), strict=True)
        found = [pair for part in parts for pair in part]
        q = q_values(np.array([turn.p for _, turn in found])) * sum(counts) / max(len(found), 1)
        for (node, turn), value in zip(found, q.tolist(), strict=True):
            # Distrust is often returned at once, so changes of sign at about one time are reported
            # as one.
            known = any(
                t.role != SENDING and abs(t.time - turn.time) < 2 for t in turns.get(node, [])
            )
            if value <= max(fdr, LEVEL) and not known:
                turns.setdefault(node, []).append(turn._replace(q=value))
    return turns


def _test_block(block: Ties, role: str, camps: Any) -> tuple[list[tuple[int, RoleTurn]], int]:
    """The notable turns, and how many nodes could have had one."""
    widest = len(_stretches(int(np.diff(block.appearance_starts).max()))[0])
    runs = np.array_split(block.own, min(len(block.own) * widest // _CELLS + 1, len(block.own)))
    parts, counts = zip(*(_test(block.part(run), role, camps) for run in runs), strict=True)
    return [pair for part in parts for pair in part], sum(counts)


def _shares(ties: Ties, role: str, camps: Any) -> tuple[Floats, Floats]:
    """For each entry, the share of its weight that the role concerns, and the share that fits it.

    For the role of being trusted, these are the weight received and the positive weight received.
    """
    whole = np.ones(len(ties.times))
    if role == SIDING:
        return whole, (1 + ties.channel(SIGN) * camps[ties.partners]) / 2
    if role in (SENDING, FRIENDLY):
        return whole, (1 + ties.channel(FLOW if role == SENDING else SIGN)) / 2
    side = -1 if role == TRUSTED else 1
    part = (whole + side * ties.channel(FLOW)) / 2
    return part, (part + (ties.channel(SIGN) + side * ties.channel(SIGNED_FLOW)) / 2) / 2


def _test(ties: Ties, role: str, camps: Any) -> tuple[list[tuple[int, RoleTurn]], int]:
    from scipy.special import ndtr, stdtr

    count, (part, favour) = len(ties.own), _shares(ties, role, camps)
    kept = np.flatnonzero(part > 1e-3)
    rows, times, values = ties.rows[kept], ties.times[kept], favour[kept] / part[kept]
    pairs = (
        np.cumsum(
            np.diff(rows.astype(np.int64) * ties.count + ties.partners[kept], prepend=-1) != 0
        )
        - 1
    )
    masses = (ties.company * part)[kept]
    # Down-weight frequent partners, whose ties are not independent observations.
    masses /= np.sqrt(sums_by(pairs, masses))[pairs]
    cells, slots = appearances(rows, times, count, ties.snapshots)
    firsts = np.searchsorted(cells // ties.snapshots, np.arange(count + 1))
    columns, lengths = slots - firsts[rows], np.diff(firsts)
    # Mail to everyone in one snapshot is not a new role, but distrust from many in one snapshot is.
    shortest = 2 if role == SENDING else 1
    if role == SENDING:
        masses /= np.sqrt(sums_by(slots, masses))[slots]
    if lengths.max() < 2 * shortest:
        return [], 0
    starts, stops = _best_stretches(rows, columns, masses, values, lengths, shortest)

    # Each node has two sides: 1 within its stretch, and 0 outside.
    sides = 2 * rows + ((starts[rows] <= columns) & (columns < stops[rows]))

    def by_side(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
        totals = sums_by(sides, weights, 2 * count).clip(min=1e-30)
        return sums_by(sides, weights * values, 2 * count) / totals, totals

    means, totals = by_side(values, masses)
    errors = masses * (values - means[sides]) / totals[sides] * (sides % 2 * 2 - 1)
    variance = np.maximum(
        *(_summed_squares(units, errors, rows, count) for units in (pairs, slots))
    )
    pair_sides = 2 * pairs + sides % 2
    witnesses = 1 / _summed_squares(pair_sides, masses / totals[sides], sides, 2 * count).clip(1e-9)
    means, totals, witnesses = (a.reshape(count, 2) for a in (means, totals, witnesses))
    overall = (means * totals).sum(axis=1) / totals.sum(axis=1)
    scatter = sums_by(rows, masses * (values - overall[rows]) ** 2, count) / totals.sum(axis=1)
    fewest, change = witnesses.min(axis=1), means[:, 1] - means[:, 0]
    variance = variance * (1 + 1 / fewest) + _DOUBT * scatter * (witnesses**-2).sum(axis=1)
    p = 2 * stdtr(fewest - 1 + _DOUBT, -np.abs(change) / np.sqrt(variance + 1e-12))
    # The split was chosen to separate the two sides, which biases the variance within them down.
    # The test must therefore also pass with the pooled variance.
    pooled = scatter * (1 / witnesses).sum(axis=1)
    p = np.maximum(p, 2 * ndtr(-np.abs(change) / np.sqrt(pooled + 1e-12)))
    p = any_of(p, np.where(stops < lengths, 2 * lengths, 2 * np.log1p(lengths)))

    real = by_side(values, (ties.weights * part)[kept])[0].reshape(count, 2)
    notable = (np.abs(change) >= _NOTABLE) & (np.diff(real)[:, 0] * np.sign(change) >= _NOTABLE / 2)
    found, when = [], (cells % ties.snapshots).tolist()
    for i in np.flatnonzero(notable & (starts > 0) & (fewest >= _FEWEST_PARTNERS)):
        stop = when[firsts[i] + stops[i]] if stops[i] < lengths[i] else ties.snapshots
        before, after = real[i].tolist()
        turn = RoleTurn(role, when[firsts[i] + starts[i]], stop, before, after, float(p[i]))
        found.append((int(ties.own[i]), turn))
    enough = np.bincount(rows[np.diff(pairs, prepend=-1) > 0], minlength=count) >= _FEWEST_PARTNERS
    return found, int((enough & (lengths >= 2 * shortest)).sum())


def _summed_squares(units: Ints, values: Floats, owners: Ints, count: int) -> Floats:
    """The values summed by unit, then squared and summed by the unit's owner."""
    sums = sums_by(units, values)
    owner_of = np.zeros(len(sums), np.intp)
    owner_of[units] = owners
    return sums_by(owner_of, sums**2, count)


def _stretches(count: int) -> tuple[Ints, Ints]:
    """The stretches to test.

    A short series gets all of them, so that both ends are dated exactly.
    """
    if count > _EXACT_COLUMNS:
        return stretches(count)
    starts, stops = np.triu_indices(count + 1, 1)
    return starts, stops


def _best_stretches(
    rows: Ints, columns: Ints, masses: Floats, values: Floats, lengths: Ints, shortest: int
) -> tuple[Ints, Ints]:
    """For each node, the columns whose mean differs most from the rest; a start of 0 if none."""
    shape = len(lengths), int(lengths.max())
    starts, stops = _stretches(shape[1])
    cells = rows.astype(np.int64) * shape[1] + columns
    mass, sums = (
        running(sums_by(cells, weights, shape[0] * shape[1]).reshape(shape), 1)
        for weights in (masses, masses * values)
    )
    share = (mass[:, stops] - mass[:, starts]) / mass[:, -1:].clip(min=1e-30)
    excess = sums[:, stops] - sums[:, starts] - share * sums[:, -1:]
    ends = np.minimum(stops, lengths[:, None])
    returns = ends < lengths[:, None]
    # There are more stretches with two change points than with one, so the former are penalised.
    gains = excess**2 / (share * (1 - share)).clip(min=1e-9) * np.where(returns, 0.8, 1)
    gains *= (starts >= shortest) & (ends - starts >= np.where(returns, 2, shortest))
    best, nodes = gains.argmax(axis=1), np.arange(len(lengths))
    return starts[best] * (gains[nodes, best] > 1e-12), ends[nodes, best]
