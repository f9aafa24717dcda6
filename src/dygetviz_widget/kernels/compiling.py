"""numba's `njit`, with a cache wherever one can be written."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError as error:
            # Neither the package's folder nor the user's is writable, as in a locked container.
            if "cannot cache" not in str(error):
                raise
            return njit(**options)(function)

    return decorate
