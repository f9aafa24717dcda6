"""Findings from a graph: who changed, when, and whether that stands out from chance."""

from .find import changes
from .result import Changes

__all__ = ["Changes", "changes"]
