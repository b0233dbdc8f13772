"""What lexc files give to a grammar: together they are one lexicon."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial

from morphls.compiler.part import Part
from morphls.formalisms.lexc.checks.continuations import check_continuations
from morphls.formalisms.lexc.checks.symbols import check_against_rules, check_decomposed, check_entries, check_weights
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.reader import lexc_of
from morphls.formalisms.twolc.part import TwolcPart
from morphls.formalisms.twolc.rules import RuleSet
from morphls.lexicons.continuation.links import is_decomposed_letter
from morphls.limits import collector_paused
from morphls.text.diagnostic import Diagnostic


class LexcPart(Part):
    """The anchor of a place is a `LexcFile`."""

    @cached_property
    def network(self) -> Network:
        files, others = tuple(map(lexc_of, self.files)), self.whole.stage_symbols
        if not any(file.has_regex for file in files):  # Then a new symbol in the rules seldom concerns the lexicons.
            others = frozenset(filter(is_decomposed_letter, others))
        with collector_paused():
            return self.whole.memo((files, others), lambda: Network(files, others))

    @property
    def rules(self) -> RuleSet | None:
        """Those that read the lower side."""
        twolc = self.whole.part(TwolcPart)
        return twolc.rule_sets[0] if twolc else None

    @property
    def is_damaged(self) -> bool:
        return self.network.is_damaged

    def check(self) -> Iterator[Diagnostic]:
        for file in self.files:
            yield from lexc_of(file).diagnostics

    def check_grammar(self) -> Iterator[Diagnostic]:
        memo, network, is_incomplete = self.whole.memo, self.network, self.whole.sources.is_incomplete
        yield from memo(("checked", network, is_incomplete), partial(_check_lexicons, network, is_incomplete))
        yield from memo(("checked", network, self.rules), partial(_check_together, network, self.rules))


def _check_lexicons(network: Network, is_incomplete: bool) -> list[Diagnostic]:
    found = [*check_decomposed(network), *network.diagnostics]
    return [*found, *check_continuations(network, is_incomplete), *check_weights(network)]


def _check_together(network: Network, rules: RuleSet | None) -> list[Diagnostic]:
    found, spans = check_entries(network, rules)
    return [*found, *check_against_rules(network, rules, spans)] if rules and not rules.is_damaged else found
