"""The part of a grammar that is written in twolc, lexc and DATR."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Morphology
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Program
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.twolc.bridge import MachineWithTwolc, acceptors, feasible_pairs, unknown_pairs
from morphls.formalisms.twolc.part import TwolcPart
from morphls.formalisms.twolc.product import Machine
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.alphabet import Pairs
from morphls.lexicons.continuation.analyser import Analyser
from morphls.lexicons.continuation.strings import any_string
from morphls.lexicons.continuation.words import LexcMorphology
from morphls.limits import LimitError
from morphls.stages.twolevel import product as machine
from morphls.stages.twolevel import rules
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Place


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
        self.analyser: Analyser | None = None
        """Of the lexc files or, in a grammar that has rules and no entries, of all lexical strings."""
        if self.network or (rule_set and not self.has_own_words):
            self.analyser = memo((self.network, rule_set), self._analyser)
        self.pairs = memo(("pairs", self.network, rule_set), lambda: feasible_pairs(self.network, rule_set))
        self.is_damaged = bool(rule_set and rule_set.is_damaged) or bool(self.network and self.network.is_damaged)
        """Whether a rule or an entry is left out for a fault, so that a failing test proves nothing."""
        for file in twolc.files[1:] if twolc else ():
            self.is_damaged, span = True, whole.sources.imported_at[file]
            summary = "a grammar can import only one twolc file, as each has an alphabet of its own"
            self.findings.append(Finding("not-allowed", Place(span, span.start, span.end), summary))
        self._warn_of_idle_rules()

    def _analyser(self) -> Analyser:
        if self.network is not None:
            return Analyser(self.network, self._memo(("machine", self.rules), lambda: Machine(self.rules)))
        assert self.rules is not None
        return Analyser(any_string(self.rules), Machine(self.rules))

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
        if self.analyser is None:
            return own
        return LexcMorphology(own, self.analyser, environment.clauses([environment.typed("sign")])[0])
