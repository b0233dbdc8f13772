"""What lexc files give to a grammar: together they are one lexicon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from morphls.compiler.part import Part
from morphls.engine.branch import Branch
from morphls.formalisms.lexc.checks.continuations import check_lost_semicolons, check_names, check_paths
from morphls.formalisms.lexc.checks.rules import check_against_rules, check_decomposed
from morphls.formalisms.lexc.checks.scan import scanner_of
from morphls.formalisms.lexc.checks.silence import check_silence
from morphls.formalisms.lexc.checks.symbols import Found, check_entries, check_expressions, found_in_entries
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.reader import lexc_of
from morphls.formalisms.lexc.testing import blocks_of, check_tests
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.links import is_decomposed_letter
from morphls.limits import collector_paused
from morphls.model.recipe import Ingredient, LexiconFile
from morphls.model.stage import UNKNOWN, Ruled, Stage
from morphls.model.tests import TestBlock
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class LexcPart(Part):
    """The anchor of a place is a `LexcFile`. All files are checked whole, whatever lines a build leaves out."""

    @cached_property
    def network(self) -> Network:
        return self._network(self.files)

    def _network(self, files: Sequence[File]) -> Network:
        read, others = tuple(map(lexc_of, files)), self.whole.stage_symbols
        if not any(file.has_regex for file in read):  # Then a new symbol in the rules seldom concerns the lexicons.
            others = frozenset(filter(is_decomposed_letter, others))
        with collector_paused():
            return self.whole.memo((read, others), lambda: Network(read, others))

    def ingredients(self, file: File) -> list[Ingredient]:
        return [Ingredient(LexiconFile(file.source.path))]

    def branches(self, files: Sequence[LexiconFile]) -> list[Branch]:
        network = self._network([self.whole.sources.cut(one) for one in files])
        return [Branch(self.whole.memo(("lexicon", network), partial(ContinuationLexicon, network)))]

    @property
    def lower_symbols(self) -> frozenset[str]:
        return frozenset(self.network.lower_symbols) - {UNKNOWN}

    @property
    def is_damaged(self) -> bool:
        return self.network.is_damaged

    @cached_property
    def _stages(self) -> Sequence[Stage]:
        return self.whole.stages_below

    @cached_property
    def _found(self) -> Found:
        """What is suspicious in the entries."""
        splitter = self.network.splitter
        rules = [stage for stage in self._stages[:1] if isinstance(stage, Ruled)]
        lexical = frozenset(one for stage in rules for one in stage.symbols if len(one) > 1 and stage.outputs(one))
        with collector_paused():
            return found_in_entries(self.network, scanner_of(splitter, lexical - splitter.declared))

    def check(self) -> Iterator[Diagnostic]:
        network = self.network
        for file in network.files:
            yield from file.diagnostics
        yield from network.diagnostics
        yield from check_names(network, self.whole.sources.is_incomplete)
        yield from check_entries(network, self._found)
        yield from check_lost_semicolons(network, self._found)
        yield from check_expressions(network)

    def check_grammar(self) -> Iterator[Diagnostic]:
        network, is_incomplete = self.network, self.whole.sources.is_incomplete
        yield from self.whole.memo(("paths", network, is_incomplete), partial(self._check_paths, is_incomplete))
        yield from check_tests(self.whole, network)
        if not any(part.is_damaged for part in self.whole.parts.values() if part is not self):
            reported = [span for (kind, _), spans in self._found.items() if kind != "lone form" for span in spans]
            yield from check_against_rules(network, self._stages, reported)

    def _check_paths(self, is_incomplete: bool) -> list[Diagnostic]:
        found = [*check_decomposed(self.network), *check_silence(self.network)]
        return found if is_incomplete else [*found, *check_paths(self.network, self._found)]

    def tests(self) -> Iterator[TestBlock]:
        return blocks_of(self.whole, self.network)
