"""What `morphls propose` does for one lemma. It may run in a process of its own, so its answer is plain text."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from morphls.cli.grammars import open_source
from morphls.engine.propose.paradigm import Difference, Paradigm, Proposal
from morphls.limits import LimitError
from morphls.project.services import Proposing, proposing
from morphls.text.counting import counted
from morphls.text.quoting import quote

_SHOWN_CELLS = 8


class Settings(NamedTuple):
    cells: Collection[str]
    """Those of the whole table."""
    allowed_misses: int
    skips_known: bool


class Outcome(NamedTuple):
    verdict: Literal["exact", "near", "unfit", "known"]
    entries: list[tuple[str, str, str]]
    """Rows of a lexicon table."""
    remarks: list[list[str]]
    """The lines of each."""


class Job:
    def __init__(self, source: Proposing, settings: Settings) -> None:
        self._source, self._settings, self._proposer = source, settings, source.proposer(settings.cells)

    def __call__(self, task: tuple[str, Paradigm]) -> Outcome:
        lemma, paradigm = task
        entries: list[tuple[str, str, str]] = []
        misses: list[Difference] = []
        reasons: list[str] = []
        for cells in self._proposer.homographs(paradigm):
            part = {cell: paradigm[cell] for cell in cells}
            try:
                known = self._known(lemma, part)
                if len(known) == len(part):
                    continue
                proposal = self._proposer.propose(lemma, part, known)
            except LimitError as error:
                reasons.append(str(error))
                continue
            if proposal and len(proposal.differences) <= self._settings.allowed_misses:
                describe = self._source.describe
                entries += [(_cell(lemma), _cell(one.form), describe(one.entry_class)) for one in proposal.entries]
                misses += proposal.differences
            else:
                reasons += self._why_not(lemma, part, proposal)
        remarks = []
        if misses:
            remarks.append([f"proposed `{lemma}`, but for {counted(len(misses), 'cell')}", *_lines(lemma, misses)])
        if reasons:
            return Outcome("unfit", entries, [*remarks, [f"no entry fits `{lemma}`", *reasons]])
        if misses:
            return Outcome("near", entries, remarks)
        return Outcome("exact" if entries else "known", entries, remarks)

    def _known(self, lemma: str, paradigm: Paradigm) -> list[str]:
        """The cells to leave out."""
        if not self._settings.skips_known:
            return []
        return [cell for cell in paradigm if self._source.morphology.generate(lemma + cell)]

    def _why_not(self, lemma: str, paradigm: Paradigm, nearest: Proposal | None) -> list[str]:
        if nearest:
            reasons = [f'nearest: "{one.form}" {self._source.describe(one.entry_class)}' for one in nearest.entries]
            reasons += _lines(lemma, nearest.differences[:_SHOWN_CELLS])
            if (more := len(nearest.differences) - _SHOWN_CELLS) > 0:
                reasons.append(f"and {counted(more, 'more cell')}")
        else:
            reasons = ["no kind of entry in the lexicon gives any of its words"]
        if unknown := [cell for cell in paradigm if not self._proposer.has_cell(cell)]:
            reasons.append(f"the grammar has no reading with the tags `{unknown[0][1:]}`")
        if letter := self._proposer.unspellable(paradigm):
            reasons.append(f"no word of the grammar can hold `{letter}` (U+{ord(letter):04X}): see its `alphabet`")
        return reasons


def job_in_new_process(grammar: str, settings: Settings) -> Job:
    return Job(proposing(open_source(grammar)), settings)


def _cell(text: str) -> str:
    """A name or form as a table has it: plain, unless it would be read as syntax or trimmed."""
    return quote(text) if text == "_" or text.startswith(('"', "/", "$")) or text != text.strip() else text


def _lines(lemma: str, differences: Sequence[Difference]) -> list[str]:
    return [
        f"{lemma}{one.cell}: the table has {', '.join(one.wanted)}; it gives {', '.join(one.got) or 'nothing'}"
        for one in differences
    ]
