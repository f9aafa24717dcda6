"""What every stage needs: errors, argument checks, progress bars and the result base class."""

from .checks import check_choice, check_count, check_number, locate, preview
from .errors import InputError, InputWarning, warn
from .progress import one_bar, progress_bar, track
from .result import Result, counted, describe
from .text import text_dtype

__all__ = [
    "InputError",
    "InputWarning",
    "Result",
    "check_choice",
    "check_count",
    "check_number",
    "counted",
    "describe",
    "locate",
    "one_bar",
    "preview",
    "progress_bar",
    "text_dtype",
    "track",
    "warn",
]
