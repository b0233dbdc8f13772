"""What lexd files give to a grammar: together they are one lexicon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from morphls.compiler.continuation_part import ContinuationPart
from morphls.formalisms.lexd.checks import check_lines, check_whole
from morphls.formalisms.lexd.checks.rules import check_against_rules
from morphls.formalisms.lexd.network import LexdNetwork
from morphls.formalisms.lexd.reader import lexd_of
from morphls.limits import collector_paused
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class LexdPart(ContinuationPart):
    """The anchor of a place is a `LexdFile`."""

    @cached_property
    def network(self) -> LexdNetwork:
        return self.classes_of(self.files)

    def classes_of(self, files: Sequence[File]) -> LexdNetwork:
        read = tuple(map(lexd_of, files))
        return self.whole.memo(("lexd", read), partial(LexdNetwork, read))

    @property
    def lower_symbols(self) -> frozenset[str]:
        return frozenset(self.network.lower_symbols)

    @property
    def is_damaged(self) -> bool:
        return any(one.severity == "error" for one in self.check())

    def check(self) -> list[Diagnostic]:
        network, is_incomplete = self.network, self.whole.sources.is_incomplete
        return self.whole.memo(("checked", network, is_incomplete), partial(check_lines, network, is_incomplete))

    def check_grammar(self) -> Iterator[Diagnostic]:
        network, is_incomplete = self.network, self.whole.sources.is_incomplete
        work = partial(check_whole, network, self.check(), is_incomplete)
        with collector_paused():
            found = self.whole.memo(("whole", network, is_incomplete), work)
        yield from found
        if not self.whole.is_damaged:
            yield from check_against_rules(self.network, self.whole.stages_below)
