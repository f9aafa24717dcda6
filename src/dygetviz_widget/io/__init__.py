"""Reading networks and embeddings, in stages: sources, formats, shapes, infer and assemble."""

from .formats.vectors.recognise import holds_embeddings
from .read import read, read_embeddings
from .sources.limits import check_limit, limits

__all__ = ["check_limit", "holds_embeddings", "limits", "read", "read_embeddings"]
