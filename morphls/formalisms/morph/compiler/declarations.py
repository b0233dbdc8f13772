"""The declarations that stand on an environment: rules, `combine`, `word`, rankings. Each is compiled by itself."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar
from weakref import WeakSet

from morphls.features.signature import Kept
from morphls.formalisms.morph.compiler import words
from morphls.formalisms.morph.compiler.bindings import Report
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Block, Program, Unit
from morphls.formalisms.morph.compiler.rewriting import KEYWORDS, Rewriting
from morphls.formalisms.morph.compiler.rules import CompiledRule, compile_rule, spelled_pairs
from morphls.formalisms.morph.compiler.scope import Scope, distinct, misspelt
from morphls.formalisms.morph.compiler.steps import CompiledStep
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.dfa import mask_of
from morphls.lexicons.unification.grammar import Combination, Condition, Constraint, WordGrammar, WordType
from morphls.query.files import File
from morphls.query.memo import Memo
from morphls.stages.rewrite import RewriteStage
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding

T = TypeVar("T")

_NAMESPACES = {
    "combine phrase": "a `combine` or `phrase` rule",
    "ranking": "a ranking",
    "node": "a node",
}
"""The keywords whose names may not repeat, other than rules, and what a message calls them."""


class NumberedRules(NamedTuple):
    filters: tuple[Condition, ...]
    """The distinct ones."""
    rules: tuple[Rule, ...]
    """With their filters' numbers."""


class Declarations:
    """A faulty one is left out, with a finding. Nothing is compiled until it is asked for."""

    def __init__(self, program: Program, scope: Scope, memo: Memo) -> None:
        self._program, self._scope, self._memo = program, scope, memo
        self._sound: WeakSet[Unit] = memo("sound units", WeakSet)
        """Those that had no finding when they were last compiled."""
        self._repeats: list[Finding] = []
        self._repeated: list[Block] = []
        """The blocks that are left out because an earlier one has their name."""
        for keywords, what in _NAMESPACES.items():
            blocks = [block for block in program.blocks if block.keyword in keywords.split()]
            kept = {block.header for block in distinct(blocks, what, self._repeats)}
            self._repeated += [block for block in blocks if block.header not in kept]
        rules = list(_rules_and_steps(program))
        kept = {block.header for block in distinct(rules, "a rule", self._repeats)}
        self._repeated += [block for block in rules if block.header not in kept]

    def _blocks(self, keyword: str) -> list[Block]:
        return [block for block in self._program.blocks if block.keyword == keyword and block not in self._repeated]

    @cached_property
    def environment(self) -> Environment:
        scope, memo = self._scope, self._memo
        rules = [block.header for block in self._blocks("rule")]
        symbols = memo(("symbols", scope.symbols, tuple(scope.sets.items()), frozenset(scope.broken)), object)
        spelled = [memo(("pairs", unit, symbols), partial(spelled_pairs, scope, unit)) for unit in rules]
        further = tuple(sorted({pair for pairs in spelled for pair in pairs} - scope.pairs.keys()))
        kept = memo("signatures", lambda: Kept(memo.log))
        return memo(
            ("environment", scope, further),
            lambda: Environment(scope, Pairs(scope.symbols, [*scope.pairs, *further]), kept),
        )

    # Findings.

    def findings(self, *, at_once: bool = False) -> list[Finding]:
        """With `at_once`, only of what was edited or had a fault: the rest can be wrong only by another's edit."""
        found = [*self._repeats, *self._lower_case_nodes()]
        for unit, work in self._checks():
            if not (at_once and unit in self._sound and unit not in self._program.tables):
                own = work()
                found += own
                if own:
                    self._sound.discard(unit)
                else:
                    self._sound.add(unit)
        return found

    def _checks(self) -> Iterator[tuple[Unit, Callable[[], list[Finding]]]]:
        """Each unit, with the work that finds its faults."""

        def of_rule(unit: Unit) -> list[Finding]:
            return list(self._rule(unit).findings)

        def of_unit(what: Hashable, unit: Unit, work: Callable[[Environment, Unit, Report], object]) -> list[Finding]:
            return self._compile(what, unit, work)[1].findings

        def of_step(work: Callable[[], CompiledStep]) -> list[Finding]:
            return list(work().findings)

        for unit in self._headers("rule"):
            yield unit, partial(of_rule, unit)
        for block in self.rewriting.blocks:
            yield from ((unit, partial(of_step, step)) for unit, step in self.rewriting.work(block))
        for keyword, work in _COMPILERS.items():
            for unit in self._headers(keyword):
                yield unit, partial(of_unit, keyword, unit, work)
        for ranking, node, unit in self._ranked():
            yield unit, partial(of_unit, ("constraint", ranking), unit, partial(words.constraint, ranking=node))

    def _lower_case_nodes(self) -> Iterator[Finding]:
        for unit in self._headers("node"):
            if (name := unit.parsed.name) and not name.text[0].isupper():
                summary = f"`{name.text}` would be read as an atom wherever it is used"
                yield Finding("not-allowed", unit.place(), summary, notes=("hint: start a node's name with a capital",))

    # Two-level rules.

    @cached_property
    def compiled_rules(self) -> list[CompiledRule]:
        return [self._rule(unit) for unit in self._headers("rule")]

    def _rule(self, unit: Unit) -> CompiledRule:
        assert isinstance(unit.node, tree.Rule)
        return compile_rule(self.environment, unit, unit.node)

    @cached_property
    def lost_rules(self) -> list[Unit]:
        """Those that are left out."""
        lost = [block.header for block in self._repeated if block.keyword == "rule"]
        lost += [one.unit for one in self.compiled_rules if not one.variants]
        lost += [block.header for block in self._blocks("rule") if block.header.node is None]
        return lost + misspelt(self._program.blocks, "rule") + self.rewriting.lost

    @cached_property
    def numbered_rules(self) -> NumberedRules:
        sound = [one for one in self.compiled_rules if one.variants]

        def work() -> NumberedRules:
            filters = tuple(dict.fromkeys(one.filter for one in sound if one.filter is not None))
            rules = []
            for one in sound:
                number = None if one.filter is None else filters.index(one.filter)
                rules += [replace(rule, filter=number) for rule in one.variants]
            return NumberedRules(filters, tuple(rules))

        return self._memo(("rules", self.environment, *(one.unit for one in sound)), work)

    # Ordered rules.

    @cached_property
    def rewriting(self) -> Rewriting:
        repeated = [block.header for block in self._repeated if block.keyword == "step"]
        return Rewriting(self._program, self.environment, self._memo, repeated)

    @cached_property
    def filters(self) -> tuple[Condition, ...]:
        """The distinct ones of the two-level rules, and then of the steps."""
        return tuple(dict.fromkeys([*self.numbered_rules.filters, *self.rewriting.filters]))

    def stages_of(self, file: File, number: int) -> list[RewriteStage]:
        """Those of one of a file's `rewrite` and `accept` blocks."""
        return self.rewriting.stages(self.rewriting.blocks_in(file)[number], self.filters)

    # The word grammar.

    @cached_property
    def word_grammar(self) -> WordGrammar:
        combinations, word_types = self._all("combine", words.combination), self._all("word", words.word_type)
        of_steps = mask_of(map(self.filters.index, self.rewriting.filters))
        signature = self.environment.signature
        grammar = WordGrammar(signature, combinations, word_types, self.constraints, self.filters, of_steps)
        return self._memo(grammar, lambda: grammar)  # The earlier one, with all that it has worked out.

    @cached_property
    def phrases(self) -> tuple[Combination, ...]:
        return self._all("phrase", words.combination)

    @cached_property
    def sentence_types(self) -> tuple[WordType, ...]:
        return self._all("sentence", words.word_type)

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        found = (
            self._compile(("constraint", ranking), unit, partial(words.constraint, ranking=node))[0]
            for ranking, node, unit in self._ranked()
        )
        return tuple(filter(None, found))

    @cached_property
    def has_all_constraints(self) -> bool:
        written = sum(len(block.items) for block in self._blocks("ranking"))
        return len(self.constraints) == written and not misspelt(self._program.blocks, "ranking")

    @cached_property
    def may_lose_words(self) -> bool:
        """Whether a declaration that makes words is left out for its name, or for a fault other than of syntax."""
        if any(block.keyword not in ("rule", "step") for block in self._repeated):
            return True
        if len(self.constraints) < len(self._ranked()):
            return True
        return any(len(self._all(keyword, work)) < len(self._headers(keyword)) for keyword, work in _COMPILERS.items())

    def _headers(self, keyword: str) -> list[Unit]:
        """Those without a syntax error."""
        return [block.header for block in self._blocks(keyword) if block.header.node]

    def _ranked(self) -> list[tuple[Unit, tree.Ranking, Unit]]:
        """Each constraint without a syntax error, after its ranking's header."""
        headed = ((block, block.header.node) for block in self._blocks("ranking"))
        return [
            (block.header, node, item)
            for block, node in headed
            if isinstance(node, tree.Ranking)
            for item in block.items
            if item.node
        ]

    def _all(self, keyword: str, work: Callable[[Environment, Unit, Report], T | None]) -> tuple[T, ...]:
        return tuple(filter(None, (self._compile(keyword, unit, work)[0] for unit in self._headers(keyword))))

    def _compile(
        self, what: Hashable, unit: Unit, work: Callable[[Environment, Unit, Report], T | None]
    ) -> tuple[T | None, Report]:
        return self.environment.ask(unit, what, partial(work, self.environment, unit))


def _rules_and_steps(program: Program) -> Iterator[Block]:
    """They share their names. A step is given as a block of its own."""
    for block in program.blocks:
        if block.keyword == "rule":
            yield block
        elif block.keyword in KEYWORDS:
            yield from (Block("step", item) for item in block.items)


_COMPILERS: dict[str, Callable[[Environment, Unit, Report], object]] = {
    "combine": words.combination,
    "phrase": words.combination,
    "word": words.word_type,
    "sentence": words.word_type,
}
