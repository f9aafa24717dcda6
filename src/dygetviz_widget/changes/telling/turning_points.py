"""Findings about what groups share: mergers, splits, trends, rhythms and other changes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...base import counted
from ..fit import GROUPS, RHYTHMS, Model
from ..model.ties import Floats, Ints, Ties
from ..search import Cut
from ..selection import LEVEL
from ..series.panel import divided
from ..shared import NOTABLE, is_trend
from .findings import TURNING_POINT, Calendar, Finding, Words, of_cut, percent, tolerance

IMPORTANCE = 3
"""That of a turning point in which every node takes part. A node's complete move has about 1."""
# A change in a smaller share of the network is no turning point, unless groups part or join.
_SMALLEST_SHARE = 0.05
# Two groups are one if the ties between them reach this share of those within each, and apart at
# half of it.
_JOINED = 0.6


def shared_findings(ties: Ties, model: Model, calendar: Calendar) -> Iterator[Finding]:
    groups, rhythms = model.expectation.groups, model.cuts(RHYTHMS)
    cuts = [cut for cut in model.cuts(GROUPS) if cut.is_notable or cut.size >= NOTABLE]
    # A group whose own change is in doubt can take part in a turning point, but makes none.
    cuts.sort(key=lambda cut: (not cut.is_notable, cut.p))
    table = _mixing(ties, groups) if cuts or rhythms else np.empty(0)
    if max((cut.size for cut in rhythms), default=0) >= NOTABLE:
        yield _rhythm(
            _Change(ties, groups, table, rhythms, ~model.unusual, model.unusual), model, calendar
        )
    times = np.arange(ties.snapshots)
    while cuts and cuts[0].is_notable:
        lead, together = cuts[0], dict[int, Cut]()
        for cut in cuts:
            near = (
                abs(cut.time - lead.time)
                <= tolerance(ties.snapshots) + max(cut.width, lead.width) // 2
            )
            if near and cut.q <= max(lead.q, LEVEL):
                together.setdefault(cut.subject, cut)
        cuts = [cut for cut in cuts if cut is not together.get(cut.subject)]
        # A trend is told by its first and its last quarter.
        since, until = lead.time - lead.width // 4, lead.time + lead.width // 4
        sides = (lead.start <= times) & (times < since), (until <= times) & (times < lead.stop)
        change = _Change(
            ties, groups, table, [*together.values()], *(s & ~model.unusual for s in sides)
        )
        if finding := _lasting(change, lead, calendar):
            yield finding


def without_members(turns: list[Finding], moves: list[Finding], model: Model) -> list[Finding]:
    """The moves, less those of members that only do what their large group does at the time."""
    follows = (model.states.max(axis=1) > 0)[model.expectation.groups]
    for turn in (turn for turn in turns if turn.q <= LEVEL and turn.form != "rhythm"):
        members = {node for node in turn.members if follows[node]}
        moves = [
            move
            for move in moves
            if move.node not in members
            or move.size > turn.size
            or not turn.earliest <= move.time <= turn.latest
        ]
    return moves


def _mixing(ties: Ties, groups: Ints) -> Floats:
    """The weight by group, group and snapshot."""
    shape = groups.max() + 1, groups.max() + 1, ties.snapshots
    table = np.zeros(np.prod(shape))
    for part in map(ties.part, ties.runs(1 << 20)):
        cells = groups[part.own][part.rows], groups[part.partners], part.times
        table += np.bincount(np.ravel_multi_index(cells, shape), part.weights, len(table))
    return table.reshape(shape)


class _Change:
    """Groups that changed between two sets of snapshots, and the pair that shows it best."""

    def __init__(
        self, ties: Ties, groups: Ints, table: Floats, cuts: list[Cut], *sides: np.ndarray
    ) -> None:
        self._ties, self._groups, self._sides = ties, groups, sides
        self.groups = [cut.subject for cut in cuts]
        self.best = min(cuts, key=lambda cut: cut.p)._replace(size=max(cut.size for cut in cuts))
        sums = np.array([table @ side for side in sides])
        self._shares = divided(sums, sums.sum(axis=2, keepdims=True))
        within = np.sqrt(sums.diagonal(axis1=1, axis2=2))
        self._closeness = divided(sums, within[:, None] * within[..., None])
        self.sizes = np.bincount(groups)
        # A share also rises when the other group merely grows, so the ties for each unit of both
        # groups' activity have to change the same way.
        activity = np.sqrt(sums.sum(axis=2))
        liking = divided(sums, activity[:, None] * activity[..., None]) * activity.all(axis=0)
        gaps = np.diff(self._shares, axis=0)[0] * np.diff(liking, axis=0)[0]
        np.fill_diagonal(gaps, -np.inf)
        gaps = gaps[self.groups] * self.sizes[self.groups, None]
        row, self.other = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
        self.one = self.groups[row]

    def form(self) -> str:
        old, new = self._closeness[:, self.one, self.other]
        if max(old, new) < _JOINED or min(old, new) > max(old, new) / 2:
            return "sudden"
        small, large = sorted(self.sizes[[self.one, self.other]])
        return "merge" if new > old else "breakaway" if small < large / 2 else "split"

    def leader(self, group: int) -> int:
        """A group is named by its busiest member."""
        return int(np.argmax(self._ties.totals * (self._groups == group)))

    def words(self, rises: str = "rises", falls: str = "falls") -> Words:
        old, new = self._shares[:, self.one, self.other]
        return [
            "in the group around ",
            self.leader(self.one),
            ", the share of ties with the group around ",
            self.leader(self.other),
            f" {rises if new > old else falls} from {percent(old)} to {percent(new)}.",
        ]

    def members(self) -> tuple[Ints, float]:
        """The groups' members that are active on either side, and their share of all such nodes."""
        active = self._ties.activity @ (self._sides[0] | self._sides[1]) > 0
        members = np.flatnonzero(active & np.isin(self._groups, self.groups))
        return members, len(members) / max(active.sum(), 1)

    def finding(self, form: str, cut: Cut, words: Words, passing: bool = False) -> Finding:
        (members, share), ties = self.members(), self._ties
        times = ties.times[ties.entries(members)[0]]
        amount = int(np.count_nonzero((self._sides[0] | self._sides[1])[times]))
        importance = IMPORTANCE * share**0.5 * (1 + min(cut.size, 1)) / 2
        found = of_cut(TURNING_POINT, form, cut, importance, words, amount, passing)
        return found._replace(node=-1, members=tuple(members.tolist()))


def _lasting(change: _Change, lead: Cut, calendar: Calendar) -> Finding | None:
    pair = [change.one, change.other]
    form = "trend" if is_trend(lead) else change.form()
    if form == "breakaway":
        change.one, change.other = sorted(pair, key=lambda group: change.sizes[group])
        change.groups = [change.one]
    elif form != "sudden":
        change.groups += pair
    members, share = change.members()
    if not len(members) or (form == "sudden" and share < _SMALLEST_SHARE):
        return None
    when = f"around {calendar.labels[lead.time]}" if lead.width else calendar.at(lead.time)
    what = {
        "merge": f"came together {when}",
        "split": f"split apart {when}",
        "breakaway": f"broke away {when}",
        "trend": f"changed company steadily {calendar.between(lead.earliest - 1, lead.latest)}",
        "sudden": f"changed company together {when}",
    }[form]
    words = [f"{counted(len(members), 'node')} {what}: ", *change.words()]
    return change.finding(
        "gradual" if form == "sudden" and lead.width else form, change.best, words
    )


def _rhythm(change: _Change, model: Model, calendar: Calendar) -> Finding:
    (name, length), unusual = model.cycle, model.unusual
    # The first occasion that is seen to begin.
    time = int(np.flatnonzero(unusual[1:] & ~unusual[:-1]).min(initial=len(unusual) - 2)) + 1
    stop = time + 1 + int(np.argmin(np.r_[unusual[time + 1 :], False]))
    when, passing = f"Every {name or counted(length, 'time step')}", stop < len(unusual)
    if name and isinstance(calendar.times, pd.DatetimeIndex) and passing:
        daily = (calendar.times == calendar.times.normalize()).all()
        pattern = {"day": "%H:%M", "week": "%A" if daily else "%A %H:%M", "year": "%B"}[name]
        when += " from {} until {}".format(*calendar.times[[time, stop]].strftime(pattern))
    else:
        when += f", first {calendar.at(time)}"
    count = counted(len(change.members()[0]), "node")
    words = [f"{when}, {count} keep other company, in a regular rhythm: ", *change.words()]
    cut = change.best._replace(time=time, earliest=time, latest=time, stop=stop)
    return change.finding("rhythm", cut, words, passing)
