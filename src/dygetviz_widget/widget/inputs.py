"""From whatever was passed to results, reading the things that are not results yet."""

from collections.abc import Sequence
from inspect import signature
from typing import Any, NamedTuple

from ..archive import is_archive, load_mapped_if_large
from ..base import InputError
from ..changes import Changes
from ..embedding import Embeddings
from ..graph import DynamicGraph
from ..io import holds_embeddings, read, read_embeddings
from .view import view_types


class Inputs(NamedTuple):
    results: list[Any]
    """Graphs, embeddings, and anything that a view shows."""
    changes: Changes | None


def gather(things: Sequence[Any], reading: dict[str, Any], progress: bool) -> Inputs:
    for name in reading.keys() - signature(read).parameters.keys():
        raise TypeError(f"explore() got an unexpected keyword argument {name!r}")
    if not things:
        raise InputError("Give dv.explore a file, a table, a graph or a result to show.")
    results, unused = [], reading
    for thing in things:
        if is_archive(thing):
            thing = load_mapped_if_large(thing)
        if _is_result(thing) or (isinstance(thing, DynamicGraph) and not reading):
            results.append(thing)
        elif holds_embeddings(thing):
            if reading:
                raise InputError("These are embeddings; give their options to dv.read_embeddings.")
            results.append(read_embeddings(thing, progress=progress))
        else:
            results.append(read(thing, **reading, progress=progress))
            unused = {}
    if unused:
        raise InputError(f"{', '.join(unused)} is for reading a file or table; none was given.")
    found = [result for result in results if isinstance(result, Changes)]
    if len(found) > 1:
        raise InputError("An explorer has one list of findings; pass one Changes, not several.")
    others = [result for result in results if not isinstance(result, Changes)]
    return Inputs(others or [found[0]._tested], found[0] if found else None)


def _is_result(thing: object) -> bool:
    shown = any(kind.shows(thing) for kind in view_types().values())
    return shown or isinstance(thing, Embeddings | Changes)
