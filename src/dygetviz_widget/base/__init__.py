"""What every stage needs: errors, argument checks, progress bars and wording."""

from .checks import check_choice, check_count, check_number, locate, preview
from .errors import InputError, InputWarning, warn
from .progress import one_bar, progress_bar, track
from .text import counted, describe, text_dtype

__all__ = [
    "InputError",
    "InputWarning",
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
