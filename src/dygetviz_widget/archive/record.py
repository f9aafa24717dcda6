"""What the file format knows of a result: a dataclass that is registered under a kind."""

from dataclasses import dataclass
from typing import Any, ClassVar


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """A dataclass that is saved field by field, and found again by the `kind` that it names."""

    _kinds: ClassVar[dict[str, type["Record"]]] = {}
    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if kind is not None:
            cls._kind = kind
            Record._kinds[kind] = cls
