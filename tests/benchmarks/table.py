"""The benchmark's rows, and their Markdown."""

from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float | None = None

    def __str__(self):
        if self.seconds < 0.9995:
            time = f"{self.seconds * 1000:.0f} ms"
        else:
            time = f"{self.seconds:.{0 if self.seconds >= 100 else 1}f} s"
        return time if self.megabytes is None else f"{time}, {self.megabytes:.0f} MB"


class Row(NamedTuple):
    measure: str
    morphls: Cost | str
    hfst: Cost | None = None
    foma: Cost | None = None
    earlier: Cost | None = None
    """That of another commit of morphls."""

    def markdown(self, has_earlier: bool) -> str:
        peers = [self.hfst, self.foma, self.earlier] if has_earlier else [self.hfst, self.foma]
        return _line([self.measure, str(self.morphls), *map(self._compared, peers)])

    def _compared(self, peer: Cost | None) -> str:
        if peer is None:
            return ""
        ratio = peer.seconds / self.morphls.seconds
        return f"{peer} ({ratio:,.0f}×)" if ratio >= 10 else f"{peer} ({ratio:.{1 if ratio >= 2 else 2}f}×)"


def heading(earlier: str | None) -> str:
    tools = ["morphls", "HFST", "foma"]
    if earlier:
        tools.append(f"commit {earlier}")
    return _line(["measure", *tools]) + "\n|---|" + "--:|" * len(tools)


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"
