"""What every series gives to the scan: residuals by subject, snapshot and unit of evidence."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...graph.spans import ranges
from ..model.blocks import appearances
from ..model.ties import Floats, Ints, Ties

UNITS, SNAPSHOTS, NOISE = "units", "snapshots", "noise"
"""The nulls: units are exchangeable, snapshots are, or snapshots differ by Gaussian noise."""

COLUMNS = 96
"""A longer series is scanned in this many runs of snapshots, and then dated exactly."""
CELLS = 1 << 18
_DIMS = 8


class Panel(NamedTuple):
    """The series of a few subjects, padded with zero weights to one length."""

    times: Ints
    """By subject and column: the snapshot."""
    weights: Floats
    """By subject and column: how much evidence it holds."""
    sums: Floats
    """By subject, column and dimension: the weight times the departure from the subject's mean."""
    excess: Floats | None = None
    """By subject, unit and column. `sums` is its product with `loadings`."""
    loadings: Floats | None = None
    """By subject, unit and dimension."""
    expected: Floats | None = None
    """As `excess`: how each unit's weight is expected to be spread over the columns."""
    block: int = 1
    """This many units in a row are one piece of evidence."""

    def reduced(self) -> "Panel":
        """On each subject's leading axes, which depend on nothing that a resample changes."""
        points = self.sums if self.loadings is None else self.loadings
        if points.shape[2] <= _DIMS or self.block > 1:
            return self
        # Two steps of subspace iteration take a tenth of the time of a full decomposition.
        start = np.random.default_rng(0).standard_normal((points.shape[2], _DIMS))
        covariance = (points.mT @ points).astype(np.float64)
        axes = np.linalg.qr(covariance @ (covariance @ start))[0].astype(np.float32)
        loadings = None if self.loadings is None else self.loadings @ axes
        return self._replace(sums=self.sums @ axes, loadings=loadings)

    def binned(self) -> "Panel":
        """With at most `COLUMNS` columns, each of which adds up a run of snapshots."""
        if self.weights.shape[1] <= COLUMNS:
            return self
        counts = np.count_nonzero(self.weights, axis=1)[:, None]
        bins = np.arange(self.weights.shape[1]) * COLUMNS // counts
        runs = (bins[..., None] == np.arange(COLUMNS)).astype(np.float32)
        return self._replace(
            times=np.take_along_axis(self.times, runs.argmax(axis=1), 1),
            weights=(self.weights[:, None] @ runs)[:, 0],
            sums=runs.mT @ self.sums,
            excess=None if self.excess is None else self.excess @ runs,
        )


class Series(Protocol):
    spikes: bool
    """Whether one snapshot amid others can be a change. If not, it is damped as an outlier."""
    floor: float
    """The least scatter between snapshots that is believed."""

    @property
    def nulls(self) -> tuple[str, ...]:
        """A change has to stand out under each of these."""

    def panels(self, ties: Any, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        """For rows of subject, start and stop: positions among them, with their panel.

        A span that is too short or too thin to test is left out.
        """


def batches(columns: Ints, heights: Ints) -> Iterator[Ints]:
    """Positions of series with two or more columns, in batches that the scan can take at once.

    A batch has one number of columns to scan, and like heights, so that little of it is padding.
    """
    keys = np.minimum(columns, COLUMNS) * 64 + np.log2(heights.clip(min=32)).astype(int)
    order = np.lexsort([heights, keys])
    order = order[(columns[order] > 1) & (heights[order] > 0)]
    for alike in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else ():
        cells = len(alike) * int(columns[alike].max()) * max(int(heights[alike].max()), COLUMNS)
        yield from np.array_split(alike, min(cells // CELLS + 1, len(alike)))


class Tables(NamedTuple):
    """The ties of a few nodes, as a table of partners by snapshots for each."""

    rows: Ints
    """Their positions among the spans."""
    times: Ints
    partners: Ints
    """By node, padded with -1."""
    entries: Ints
    cells: Ints
    """Where each of the entries lies in the flattened tables."""

    def of(self, values: Floats) -> Floats:
        table = np.zeros((*self.partners.shape, self.times.shape[1]), np.float32)
        table.ravel()[self.cells] = values
        return table


def tables(ties: Ties, spans: Ints, counted: np.ndarray, fewest: int) -> Iterator[Tables]:
    """The tables of the `counted` entries, for the spans with the `fewest` partners or more."""
    entries, rows = ties.entries(spans[:, 0])
    times = ties.times[entries]
    kept = np.flatnonzero(counted[entries] & (spans[rows, 1] <= times) & (times < spans[rows, 2]))
    entries, rows, times = entries[kept], rows[kept], times[kept]
    partners, edges = ties.partners[entries], np.arange(len(spans) + 1)
    is_new = (np.diff(partners, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0)
    starts, unit_starts = rows.searchsorted(edges), rows[is_new].searchsorted(edges)
    seen, slots = appearances(rows, times, len(spans), ties.snapshots)
    column_starts = (seen // ties.snapshots).searchsorted(edges)
    units, columns = is_new.cumsum() - 1 - unit_starts[rows], slots - column_starts[rows]
    heights, widths = np.diff(unit_starts), np.diff(column_starts)
    for batch in batches(widths, heights * (heights >= fewest)):
        own = ranges(starts[batch], starts[batch + 1])
        row = np.arange(len(batch)).repeat(np.diff(starts)[batch])
        height, width = heights[batch].max(), widths[batch].max()
        when, who = np.zeros((len(batch), width), np.intp), np.full((len(batch), height), -1)
        when[row, columns[own]], who[row, units[own]] = times[own], partners[own]
        cells = (row * height + units[own]) * width + columns[own]
        yield Tables(batch, when, who, entries[own], cells)


def dense_panels(spans: Ints, values: Floats, weights: Floats) -> Iterator[tuple[Ints, Panel]]:
    """Panels from values by span, snapshot and dimension. A snapshot of no weight is left out."""
    times = np.arange(weights.shape[1])
    weights = weights * ((spans[:, 1:2] <= times) & (times < spans[:, 2:]))
    widths = np.count_nonzero(weights, axis=1)
    for batch in batches(widths, np.full(len(spans), values.shape[2])):
        when = np.argsort(weights[batch] == 0, axis=1, kind="stable")[:, : widths[batch].max()]
        own = weights[batch[:, None], when].astype(np.float32)
        yield batch, Panel(when, own, centred(values[batch[:, None], when] * own[..., None], own))


def centred(sums: Floats, weights: Floats) -> Floats:
    """The sums less each column's share of their total."""
    shares = weights / weights.sum(axis=-1, keepdims=True)
    return (sums - shares[..., None] * sums.sum(axis=-2, keepdims=True)).astype(np.float32)


def divided(top: Any, bottom: Any) -> Floats:
    return top / np.maximum(bottom, 1e-20)
