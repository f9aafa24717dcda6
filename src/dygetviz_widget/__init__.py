"""See how a network changes over time, in a notebook."""

from . import datasets, metrics
from .archive import load
from .base import InputError, InputWarning
from .changes import Changes, changes
from .embedding import Embeddings, embed, knn_graph
from .graph import DynamicGraph
from .io import limits, read, read_embeddings
from .projection import Trajectories, project
from .structure.blocks import Chronoblox, chronoblox
from .structure.cube import SpaceTimeCube, spacetime
from .structure.motifs import Motifs, graphlets, motifs
from .structure.pixels import Dg2pix, dg2pix
from .widget import Explorer, explore, freeze_all

__version__ = "0.1.0"

__all__ = [
    "Changes",
    "Chronoblox",
    "Dg2pix",
    "DynamicGraph",
    "Embeddings",
    "Explorer",
    "InputError",
    "InputWarning",
    "Motifs",
    "SpaceTimeCube",
    "Trajectories",
    "changes",
    "chronoblox",
    "datasets",
    "dg2pix",
    "embed",
    "explore",
    "freeze_all",
    "graphlets",
    "knn_graph",
    "limits",
    "load",
    "metrics",
    "motifs",
    "project",
    "read",
    "read_embeddings",
    "spacetime",
]
