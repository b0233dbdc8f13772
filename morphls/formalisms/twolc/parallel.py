"""The rules of a twolc file, as they hold together with the two-level rules of `.morph` files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from morphls.formalisms.twolc.bridge import MachineWithTwolc, acceptors, unknown_pairs
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.alphabet import Pairs
from morphls.lexicons.continuation.links import spelt
from morphls.limits import LimitError
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding, of_limit


@dataclass(frozen=True)
class ParallelTwolc:
    rules: RuleSet

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return [(lexical, spelt((surface,))) for lexical, surface in self.rules.alphabet.numbers]

    @property
    def symbols(self) -> frozenset[str]:
        return self.rules.alphabet.symbols

    def joined(self, pairs: Pairs, own: Sequence[Rule]) -> tuple[RuleProduct, list[Finding]]:
        """All the rules over the pairs of both, and the findings of those that are too large for that."""
        further = unknown_pairs(self.rules, pairs)
        wider = RuleSet(self.rules.file, further) if further else self.rules
        found, findings = [], []
        for rule, made in acceptors(wider, pairs):
            if isinstance(made, LimitError):
                findings.append(of_limit(made, wider.place(rule)))
            else:
                found.append(made)
        return MachineWithTwolc(pairs, own, wider, found), findings
