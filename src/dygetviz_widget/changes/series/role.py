"""A node's role: the share of its ties that it sends, that are positive, or that favour one camp.

The unit is the partner. Under the null, the time of a tie says nothing about its direction or sign.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.ties import FLOW, SIGN, SIGNED_FLOW, Floats, Ints, Ties
from .panel import Panel, divided, tables

SENDING, TRUSTED, TRUSTING, FRIENDLY = "sending", "trusted", "trusting", "friendly"
SIDING = "siding"
_SMALLEST_CAMP = 0.15
_FEWEST_PARTNERS = 3


@dataclass(frozen=True)
class Role:
    name: str
    camps: Floats | None
    nulls: tuple[str, ...] = ()
    spikes = False
    floor = 1e-2

    def shares(self, ties: Ties, entries: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """For each entry, the share of its weight that the role concerns, and that which fits it.

        For the role of being trusted, these are the weight received and the positive part of that.
        """
        trait = dict(zip(ties.channels, ties.traits[entries].T, strict=True))
        whole = np.ones(len(ties.traits[entries]), np.float32)
        if self.name in (SENDING, FRIENDLY):
            return whole, (1 + trait[FLOW if self.name == SENDING else SIGN]) / 2
        if self.name == SIDING:
            assert self.camps is not None
            return whole, (1 + trait[SIGN] * self.camps[ties.partners[entries]]) / 2
        side = -1 if self.name == TRUSTED else 1
        part = (whole + side * trait[FLOW]) / 2
        return part, (part + (trait[SIGN] + side * trait[SIGNED_FLOW]) / 2) / 2

    def panels(self, ties: Ties, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        part, favour = self.shares(ties)
        for table in tables(ties, spans, part > 1e-3, _FEWEST_PARTNERS):
            masses, sums = (
                table.of(ties.company[table.entries] * v[table.entries]) for v in (part, favour)
            )
            # The ties of a frequent partner, or of one mail to many, are not independent.
            says = divided(masses > 0, np.sqrt(masses.sum(axis=2, keepdims=True)))
            says = divided(says, np.sqrt((masses * says).sum(axis=1, keepdims=True)))
            masses, sums = masses * says, sums * says
            mean = sums.sum(axis=(1, 2), keepdims=True) / masses.sum(axis=(1, 2), keepdims=True)
            excess, loadings = sums - masses * mean, (table.partners >= 0)[..., None].astype("f4")
            panel = Panel(table.times, masses.sum(axis=1), excess.mT @ loadings, excess, loadings)
            yield table.rows, panel


def roles_in(ties: Ties, places: Floats | None) -> list[Role]:
    """The roles that this graph has. `places` are the nodes' in its pattern of signs, if any."""
    names, camps = [SENDING] * (FLOW in ties.channels), None
    both = SIGNED_FLOW in ties.channels
    names += [TRUSTED, TRUSTING] if both else [FRIENDLY] * (SIGN in ties.channels)
    if places is not None:
        # The camp that counts as 1 is that of the busiest node.
        camps = np.where(places @ np.linalg.eigh(places.T @ places)[1][:, -1] > 0, 1.0, -1.0)
        camps *= camps[ties.totals.argmax()]
        names += [SIDING] * bool(
            abs(camps @ ties.totals) <= (1 - 2 * _SMALLEST_CAMP) * ties.totals.sum()
        )
    return [Role(name, camps) for name in names]
