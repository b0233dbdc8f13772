"""What twolc files give to a grammar: each is one stage."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, partial

from morphls.compiler.part import Part
from morphls.formalisms.twolc.checks.conflicts import check_conflicts, check_dead_rules
from morphls.formalisms.twolc.checks.pairtests import common_failures, judge, rules_used
from morphls.formalisms.twolc.checks.symbols import check_set_members, check_symbols
from morphls.formalisms.twolc.parallel import ParallelTwolc
from morphls.formalisms.twolc.reader import twolc_of
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.stage import TwolcStage
from morphls.formalisms.twolc.tree import PairTest
from morphls.limits import collector_paused
from morphls.model.recipe import Ingredient, StageFile
from morphls.model.tests import Outcome, Testable, TestBlock, TestCase
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding, FindingError
from morphls.text.place import Place

PAIR_TESTS = "pair tests"


class TwolcPart(Part):
    """The anchor of a place is a `TwolcFile`."""

    @cached_property
    def rule_sets(self) -> list[RuleSet]:
        return [self._rules(file) for file in self.files]

    def _rules(self, file: File) -> RuleSet:
        twolc, resolves = twolc_of(file), file in self._resolved
        with collector_paused():
            return self.whole.memo((twolc, resolves), partial(RuleSet, twolc, resolves=resolves))

    @cached_property
    def _resolved(self) -> set[File]:
        """The files whose conflicts the build resolves."""
        recipe = self.whole.recipe
        steps = [step for chain in (*recipe.generator, *recipe.analyser) for step in (*chain.below, *chain.above)]
        paths = [step.path for step in steps if isinstance(step, StageFile) and step.resolves_conflicts]
        return set(map(self.whole.sources.file, paths))

    def ingredients(self, file: File) -> list[Ingredient]:
        return [Ingredient(StageFile(file.source.path, "twolc"))]

    def stages(self, step: StageFile) -> list[TwolcStage]:
        rules, is_inverted = self._rules(self.whole.sources.file(step.path)), step.is_inverted
        return [self.whole.memo(("stage", rules, is_inverted), partial(TwolcStage, rules, is_inverted))]

    def parallel_rules(self, step: StageFile) -> ParallelTwolc:
        return ParallelTwolc(self._rules(self.whole.sources.file(step.path)))

    @property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(rules.alphabet.symbols for rules in self.rule_sets))

    @property
    def is_damaged(self) -> bool:
        return any(rules.is_damaged for rules in self.rule_sets)

    def check(self) -> Iterator[Diagnostic]:
        for rules in self.rule_sets:
            yield from rules.file.diagnostics
            yield from self._symbol_faults(rules)[0]
            if rules.is_compiled:
                yield from rules.diagnostics

    def _may_be_spelt(self, letter: str) -> bool:
        """Without a lexicon, any letter may."""
        spelt = [part.lower_symbols for part in self.whole.parts.values()]
        return not any(spelt) or any(letter in symbols for symbols in (*spelt, self.whole.stage_symbols))

    def _symbol_faults(self, rules: RuleSet) -> tuple[list[Diagnostic], set[str]]:
        return self.whole.memo(("symbols", rules), partial(_symbols, rules))

    def check_grammar(self) -> Iterator[Diagnostic]:
        for rules in self.rule_sets:
            yield from check_set_members(rules, self._symbol_faults(rules)[1], self._may_be_spelt)
            yield from self.whole.memo(("conflicts", rules), partial(_conflicts, rules))

    def grammar_errors(self) -> Iterator[Diagnostic]:
        for rules in self.rule_sets:
            yield from rules.diagnostics

    def tests(self) -> Iterator[TestBlock]:
        for rules in self.rule_sets:
            if tests := rules.file.tests:
                first = Place(rules.file, tests[0].lexical.start, tests[0].lexical.end)
                common = self.whole.memo(("common failures", rules), partial(common_failures, rules))
                yield TestBlock(first, PAIR_TESTS, [_PairCase(rules, test, common.get(test.start)) for test in tests])

    def testables(self) -> Iterable[Testable]:
        return (
            Testable("rule", one.rule.title, rules.place(one.rule)) for rules in self.rule_sets for one in rules.written
        )


def _symbols(rules: RuleSet) -> tuple[list[Diagnostic], set[str]]:
    """With the symbols that they tell of."""
    reported: set[str] = set()
    return [*check_symbols(rules, reported), *rules.faults], reported


def _conflicts(rules: RuleSet) -> list[Diagnostic]:
    """With the rules that turn out too large on the way."""
    return [*check_dead_rules(rules), *check_conflicts(rules), *rules.diagnostics]


class _PairCase(TestCase):
    def __init__(self, rules: RuleSet, test: PairTest, common: Finding | None) -> None:
        """`common` is the one message for the many tests that fail as this does."""
        super().__init__(Place(rules.file, test.start, test.end), test.label)
        self._rules, self._test, self._common = rules, test, common

    def run(self) -> Outcome:
        if self._common:
            raise FindingError(self._common)
        states = ("rejected", "allowed")
        is_accepted, failure, reasons = judge(self._rules, self._test)
        return Outcome(states[self._test.positive], [states[is_accepted]], failure, reasons, self._rules.is_damaged)

    def uses(self) -> dict[str, set[Place]]:
        return {self.text: rules_used(self._rules, self._test)}
