"""What lexd files give to a grammar: together they are one lexicon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from morphls.compiler.part import Part
from morphls.engine.branch import Branch
from morphls.formalisms.lexd.checks import check_lines, check_whole
from morphls.formalisms.lexd.checks.rules import check_against_rules
from morphls.formalisms.lexd.network import LexdNetwork
from morphls.formalisms.lexd.reader import lexd_of
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.limits import collector_paused
from morphls.model.recipe import Ingredient, LexiconFile
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class LexdPart(Part):
    """The anchor of a place is a `LexdFile`. All files are checked whole, whatever lines a build leaves out."""

    @cached_property
    def network(self) -> LexdNetwork:
        return self._network(self.files)

    def _network(self, files: Sequence[File]) -> LexdNetwork:
        read = tuple(map(lexd_of, files))
        return self.whole.memo(("lexd", read), partial(LexdNetwork, read))

    def ingredients(self, file: File) -> list[Ingredient]:
        return [Ingredient(LexiconFile(file.source.path))]

    def branches(self, files: Sequence[LexiconFile]) -> list[Branch]:
        network = self._network([self.whole.sources.cut(one) for one in files])
        return [Branch(self.whole.memo(("lexicon", network), partial(ContinuationLexicon, network)))]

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
