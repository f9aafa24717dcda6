"""What the encoders and decoders of values share.

An encoder gives a node: a JSON object with a `type` and that type's parts. The decoder listed
under the type is called with the parts, already decoded, as keywords.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Node = dict[str, Any]
Encode = Callable[[Any], Any]
Decoders = dict[str, Callable[..., Any]]


class Unsavable(Exception):
    """A value that the format has no type for."""

    place: tuple[str, ...] = ()


class FromLaterVersion(Exception):
    """Something in a file that only a later version of the package can have written."""


def node(name: str, /, encode: Encode, **parts: Any) -> Node:
    return {"type": name} | {key: encode(part) for key, part in parts.items()}


@contextmanager
def inside(name: str) -> Iterator[None]:
    """Add `name` to the place of an unsavable value met in the block."""
    try:
        yield
    except Unsavable as error:
        error.place = (name, *error.place)
        raise
