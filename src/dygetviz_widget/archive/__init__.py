"""The base class of results, and the file format that they are saved in."""

from .atomic import destination as destination
from .atomic import replacing as replacing
from .container import is_archive as is_archive
from .result import Result as Result
from .results import load
from .results import load_mapped_if_large as load_mapped_if_large
from .results import save as save

__all__ = ["load"]
