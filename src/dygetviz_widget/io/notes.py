"""What a read has to tell the user: what was inferred, warnings, and bad rows."""

from dataclasses import dataclass, field

from ..base import InputError, counted, warn


@dataclass
class Notes:
    notes: list[str] = field(default_factory=list)
    skip_bad_rows: bool = False

    def note(self, message: str) -> None:
        """Say this in the result's repr."""
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        """Say this in the repr, and now."""
        if message not in self.notes:
            warn(message + ".")
        self.note(message)

    def reject(
        self, count: int, total: int, place: str, problem: str, fix: str = "Mend it"
    ) -> None:
        """Stop at the first of `count` bad rows among `total`, or warn that they are left out."""
        if self.skip_bad_rows:
            self.warn(f"left out {counted(count, 'bad row')}, starting at {place}: {problem}")
            return
        more = f" ({counted(count - 1, 'more row')} too)" if count > 1 else ""
        if count > max(1, total / 2):
            # Too many rows are bad: what would be left is not the network that the user meant.
            rest = ". As most rows are like this, check the file's format and its columns' roles"
        else:
            rest = ", or leave such rows out with skip_bad_rows=True"
        raise InputError(f"At {place}, {problem}{more}. {fix}{rest}.")
