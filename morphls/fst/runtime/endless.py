"""The error for an input that has no end of results."""

from __future__ import annotations

from morphls.limits import EndlessError


class RepetitionError(EndlessError):
    """A loop writes `repeated` and reads nothing. `results` is "readings" or "words"."""

    def __init__(self, repeated: str, results: str) -> None:
        super().__init__()
        self.args = (repeated, results)

    def __str__(self) -> str:
        repeated, results = self.args
        return f"this has infinitely many {results}, as `{repeated}` can repeat in them without end"
