"""The part of a grammar that is written in twolc, lexc and DATR."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from morphls.compiler.compilation import Compilation
from morphls.engine.branch import Branch
from morphls.engine.morphology import Morphology
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Program
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.twolc.bridge import MachineWithTwolc, acceptors, feasible_pairs, unknown_pairs
from morphls.formalisms.twolc.part import TwolcPart
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.stage import TwolcStage
from morphls.fst.acceptors.alphabet import Pairs
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.strings import any_string
from morphls.limits import LimitError
from morphls.stages.twolevel import product as machine
from morphls.stages.twolevel import rules
from morphls.text.finding import Finding, of_limit


class Foreign:
    """The anchor of a place is a `TwolcFile`, a `LexcFile`, or for DATR the `File`."""

    def __init__(self, whole: Compilation, program: Program) -> None:
        self._program, self._memo = program, whole.memo
        self.findings: list[Finding] = []
        memo, lexc, twolc = whole.memo, whole.part(LexcPart), whole.part(TwolcPart)
        self.has_own_words = any(block.keyword in ("lexicon", "affixes") for block in program.blocks)
        """Whether a `.morph` file has entries."""
        self.rules = rule_set = twolc.rule_sets[0] if twolc else None
        self.network = lexc.network if lexc else None
        self._locate = whole.locate
        self._stages = [memo(("stage", one), partial(TwolcStage, one)) for one in twolc.rule_sets] if twolc else []
        self.pairs = memo(("pairs", self.network, rule_set), lambda: feasible_pairs(self.network, rule_set))
        self.is_damaged = bool(rule_set and rule_set.is_damaged) or bool(self.network and self.network.is_damaged)
        """Whether a rule or an entry is left out for a fault, so that a failing test proves nothing."""
        self._warn_of_idle_rules()

    def _warn_of_idle_rules(self) -> None:
        for block, node in self._program.declared(tree.Rule) if self.network and not self.has_own_words else ():
            summary = f"the rule `{node.name.text}` applies to no word: the words of lexc files obey only twolc rules"
            self.findings.append(Finding("dead-rule", block.header.place(), summary))

    def machine(self, pairs: Pairs, own: Sequence[rules.Rule]) -> machine.RuleProduct:
        """The rules of the `.morph` files together with the twolc rules."""
        rule_set = self.rules
        if rule_set is None:
            return self._memo(("machine", pairs, own), lambda: machine.RuleProduct(pairs, own))

        def work() -> tuple[machine.RuleProduct, list[Finding]]:
            further = unknown_pairs(rule_set, pairs) if self.spells_own_words else ()
            wider = RuleSet(rule_set.file, further) if further else rule_set
            found, findings = [], []
            for rule, made in acceptors(wider, pairs) if self.spells_own_words else ():
                if isinstance(made, LimitError):
                    findings.append(of_limit(made, wider.place(rule)))
                else:
                    found.append(made)
            return MachineWithTwolc(pairs, own, wider, found), findings

        result, findings = self._memo(("machine", pairs, own, rule_set, self.spells_own_words), work)
        self.findings += findings
        return result

    @cached_property
    def spells_own_words(self) -> bool:
        """Whether the twolc rules have strings from `.morph` files to spell."""
        return self.has_own_words or any(node.kind == "rules" for _, node in self._program.declared(tree.Test))

    def morphology(self, own: Morphology, environment: Environment) -> Morphology:
        """The words of the `.morph` files together with those of the lexc files."""
        stages, network, branches = tuple(self._stages), self.network, []
        if network is not None:
            lexicon = self._memo(("lexicon", network), lambda: ContinuationLexicon(network))
            branches.append(self._memo(("branch", lexicon, stages), lambda: Branch(lexicon, stages)))
        elif stages and not self.has_own_words:
            branches.append(self._memo(("branch", stages), lambda: Branch(any_string(stages), stages)))
        if own.lexicon.entry_classes or not branches:  # Its own stage has the rules of the first file within it.
            branches.append(Branch(own.own.given_lexicon, [*own.own.below, *stages[1:]]))
        return own.with_branches(branches, self._locate)
