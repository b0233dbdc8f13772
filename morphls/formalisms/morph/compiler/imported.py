"""What imported lexicons and rules mean for the declarations of `.morph` files."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from morphls.compiler.compilation import Compilation
from morphls.compiler.part import ParallelRules
from morphls.formalisms.morph.compiler.program import Program
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import Pairs
from morphls.lexicons.continuation.links import spelt
from morphls.model.recipe import StageFile
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding


class Imported:
    """Their symbols count as declared, and two-level rules that come first hold together with our own."""

    def __init__(self, whole: Compilation, program: Program) -> None:
        self._whole, self._program = whole, program
        self._parts = [part for formalism, part in whole.parts.items() if formalism.info.name != "morph"]
        self.step: StageFile | None = None
        """Where `rules` stand in the recipe."""
        self.rules: ParallelRules | None = None
        chains = (*whole.recipe.generator, *whole.recipe.analyser)
        first, *others = {chain.below[:1] for chain in chains}
        if first and not others and isinstance(step := first[0], StageFile):
            self.rules = whole.part_of(step.path).parallel_rules(step)
            self.step = step if self.rules else None
        self.has_lexicon = any(whole.part_of(file.path) in self._parts for chain in chains for file in chain.lexicon)
        self.has_own_words = any(block.keyword in ("lexicon", "affixes", "paradigm") for block in program.blocks)
        """Whether a `.morph` file has entries."""
        self.findings = self._idle_rules() if self.has_lexicon and not self.has_own_words else []

    @cached_property
    def pairs(self) -> tuple[tuple[str, str], ...]:
        """Those of the rules, and each other symbol that the lexicons spell, standing for itself."""
        spelled = frozenset[str]().union(*(part.lower_symbols for part in self._parts))
        return self._whole.memo(("pairs", self.rules, spelled), partial(_pairs, self.rules, spelled))

    @property
    def is_damaged(self) -> bool:
        """Whether a rule or an entry is left out for a fault, so that a failing test proves nothing."""
        return any(part.is_damaged for part in self._parts)

    @cached_property
    def spells_own_words(self) -> bool:
        """Whether the rules have strings from `.morph` files to spell."""
        return self.has_own_words or any(node.kind == "rules" for _, node in self._program.declared(tree.Test))

    def _idle_rules(self) -> list[Finding]:
        reason = "the words of lexc files obey only twolc rules"
        return [
            Finding("dead-rule", block.header.place(), f"the rule `{node.name.text}` applies to no word: {reason}")
            for block, node in self._program.declared(tree.Rule)
        ]

    def machine(self, pairs: Pairs, own: Sequence[Rule]) -> RuleProduct:
        """The rules of the `.morph` files, with the imported ones if there is anything for both to spell."""
        memo = self._whole.memo
        if self.rules is None or not self.spells_own_words:
            return memo(("machine", pairs, own), lambda: RuleProduct(pairs, own))
        machine, findings = memo(("machine", pairs, own, self.rules), partial(self.rules.joined, pairs, own))
        self.findings += findings
        return machine


def _pairs(rules: ParallelRules | None, spelled: frozenset[str]) -> tuple[tuple[str, str], ...]:
    others = spelled - rules.symbols if rules else spelled
    return (*(rules.pairs if rules else ()), *((symbol, symbol) for symbol in sorted(others) if spelt((symbol,))))


def imported_by(whole: Compilation, program: Program) -> Imported | None:
    """None unless `.morph` files stand beside lexicons or rules in another formalism."""
    names = {formalism.info.name for formalism in whole.parts}
    return Imported(whole, program) if "morph" in names and names - {"morph", "datr"} else None
