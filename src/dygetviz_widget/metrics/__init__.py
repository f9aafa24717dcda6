"""How much nodes and the whole network change between consecutive snapshots."""

from .agreement import agreement
from .change import arc, jaccard, movement, narc, rbo, rbo_macro
from .shift import movers

__all__ = ["agreement", "arc", "jaccard", "movement", "movers", "narc", "rbo", "rbo_macro"]
