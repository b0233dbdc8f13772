"""One version of one grammar, compiled. Each stage is reused from the last version where its input is the same."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Engine, Morphology
from morphls.formalisms.morph.compiler import words
from morphls.formalisms.morph.compiler.bindings import Report, within_limits
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.lexicons import ChunkCache, Lexicons
from morphls.formalisms.morph.compiler.observed import ObservedFeatures, of_grammar
from morphls.formalisms.morph.compiler.program import Block, Program, Unit, program_of
from morphls.formalisms.morph.compiler.rules import CompiledRule, compile_rule, spelled_pairs
from morphls.formalisms.morph.compiler.scope import SCOPE_KEYWORDS, Scope, declares_names, distinct, misspelt
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.fst.acceptors.alphabet import Pairs
from morphls.lexicons.unification.grammar import Condition, Constraint, WordGrammar
from morphls.lexicons.unification.network import Forests, Morphotactics, Unranked
from morphls.limits import checkpoint
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding
from morphls.text.suggestions import nearest

if TYPE_CHECKING:
    from morphls.project.foreign import Foreign

T = TypeVar("T")

_SHAPES_WORDS = {"lexicon", "affixes", "combine", "phrase", "word", "sentence", "ranking", "node", "import"}


class MorphCompilation:
    """Faulty declarations are left out, with a finding each. The network of words is built only when first needed."""

    def __init__(self, whole: Compilation) -> None:
        self.whole, self.program, self.locate = whole, program_of(whole), whole.locate
        program = self.program
        self.memo = memo = whole.memo
        chunk_cache = memo("chunks", ChunkCache)
        self.findings: list[Finding] = []
        self.may_lose_words = program.is_incomplete or any(map(_breaks_words, program.blocks))
        """Whether something that makes words is left out, so that a missing word proves nothing."""
        self.lost_rules: list[Unit] = []
        """The two-level rules that are left out."""
        declaring = tuple(block for block in program.blocks if declares_names(block))
        self.foreign = foreign = _foreign(whole, program)
        """What twolc, lexc and DATR files bring, if there are any. It is part of `theory` and `morphology`."""
        pairs = foreign.pairs if foreign else ()
        self.scope: Scope = memo(("scope", declaring, pairs), lambda: Scope(declaring, pairs))
        rule_units = [block.header for block in self._distinct("rule", "a rule")]
        self.environment = self._environment(rule_units)
        self.compiled_rules = [self._rule(unit, unit.node) for unit in rule_units if isinstance(unit.node, tree.Rule)]
        self.lost_rules += [unit for unit in rule_units if unit.node is None] + misspelt(program.blocks, "rule")
        filters, rules = memo(("rules", *(one.unit for one in self.compiled_rules), self.environment), self._numbered)
        self.theory = whole.theory
        self._check_nodes()
        both = self._distinct("combine phrase", "a `combine` or `phrase` rule")
        combinations, phrases = (
            self._each("combination", [block.header for block in both if block.keyword == keyword], words.combination)
            for keyword in ("combine", "phrase")
        )
        word_types, sentence_types = (
            self._each("word", [block.header for block in program.blocks if block.keyword == keyword], words.word_type)
            for keyword in ("word", "sentence")
        )
        signature = self.environment.signature
        grammar = WordGrammar(signature, combinations, word_types, self._constraints(), filters)
        grammar = memo(grammar, lambda: grammar)  # The earlier one, with all that it has worked out.
        forests = memo(Forests.key(grammar), lambda: Forests(grammar))
        base = self._observed(grammar)
        self.lexicons = Lexicons(program, self.environment, self.theory, base, memo, chunk_cache)
        morphs = self.lexicons.morphs
        unranked = memo((forests, *morphs), lambda: Unranked(forests, morphs))
        morphotactics = memo((grammar, unranked), lambda: Morphotactics(grammar, unranked))
        if foreign:
            machine = foreign.machine(self.environment.pairs, rules)
        else:
            machine = memo(
                ("machine", self.environment.pairs, rules), lambda: RuleProduct(self.environment.pairs, rules)
            )
        engine = memo((morphotactics, machine), lambda: Engine(morphotactics, machine))
        self.morphology = Morphology(engine, self.lexicons.lexicon, self.lexicons, phrases, sentence_types)
        if foreign:
            self.morphology = foreign.morphology(self.morphology, self.environment)
            self.findings += foreign.findings
        self.may_lose_words |= self.lexicons.is_damaged or self.environment.is_damaged
        self.findings += [*program.findings, *self.scope.findings, *self.environment.findings, *self.lexicons.findings]

    def _distinct(self, keywords: str, what: str) -> list[Block]:
        blocks = [block for block in self.program.blocks if block.keyword in keywords.split()]
        found = list(distinct(blocks, what, self.findings))
        if len(found) < len(blocks) and keywords == "rule":
            self.lost_rules += [block.header for block in blocks if block not in found]
        elif len(found) < len(blocks):
            self.may_lose_words = True
        return found

    def _environment(self, rules: list[Unit]) -> Environment:
        scope = self.scope
        spelled = [self.memo(("pairs", unit, scope), partial(spelled_pairs, scope, unit)) for unit in rules]
        further = tuple(sorted({pair for pairs in spelled for pair in pairs} - scope.pairs.keys()))
        return self.memo((scope, further), lambda: Environment(scope, Pairs(scope.symbols, [*scope.pairs, *further])))

    def _rule(self, unit: Unit, node: tree.Rule) -> CompiledRule:
        checkpoint()
        compiled = self.memo(("rule", unit, self.environment), lambda: compile_rule(self.environment, unit, node))
        self.findings += compiled.findings
        self.lost_rules += [] if compiled.variants else [unit]
        return compiled

    def _numbered(self) -> tuple[tuple[Condition, ...], tuple[Rule, ...]]:
        """The distinct filters, and the rules with their filters' numbers."""
        sound = [one for one in self.compiled_rules if one.variants]
        filters = tuple(dict.fromkeys(one.filter for one in sound if one.filter is not None))
        numbers = [None if one.filter is None else filters.index(one.filter) for one in sound]
        return filters, tuple(
            replace(rule, filter=n) for one, n in zip(sound, numbers, strict=True) for rule in one.variants
        )

    def _each(
        self, key: Hashable, units: list[Unit], work: Callable[[Environment, Unit, Report], T | None]
    ) -> tuple[T, ...]:
        """Compile the sound units, and return the results of those that have no fault."""

        def reported(unit: Unit) -> tuple[T | None, list[Finding]]:
            checkpoint()
            report, result = Report(), None
            with within_limits(report, unit.place()):
                result = work(self.environment, unit, report)
            return result, report.findings

        outcomes = [self.memo((key, unit, self.environment), partial(reported, unit)) for unit in units if unit.node]
        self.findings += [finding for _, findings in outcomes for finding in findings]
        self.may_lose_words |= any(result is None for result, _ in outcomes)
        return tuple(result for result, _ in outcomes if result is not None)

    def _constraints(self) -> tuple[Constraint, ...]:
        found: tuple[Constraint, ...] = ()
        self.has_all_constraints = not misspelt(self.program.blocks, "ranking")
        for block in self._distinct("ranking", "a ranking"):
            sound: tuple[Constraint, ...] = ()
            if isinstance(node := block.header.node, tree.Ranking):
                sound = self._each(block.header, list(block.items), partial(words.constraint, ranking=node))
            self.has_all_constraints &= len(sound) == len(block.items)
            found += sound
        return found

    def _check_nodes(self) -> None:
        for unit in (block.header for block in self._distinct("node", "a node")):
            if unit.node and (name := unit.parsed.name) and not name.text[0].isupper():
                summary = f"`{name.text}` would be read as an atom wherever it is used"
                hint = "hint: start a node's name with a capital"
                self.findings.append(Finding("not-allowed", unit.place(), summary, notes=(hint,)))

    def _observed(self, grammar: WordGrammar) -> ObservedFeatures:
        units = tuple(
            unit
            for block in self.program.blocks
            if block.keyword not in ("test", "node", "import", "automaton")
            for unit in (block.header, *block.items)
        )
        nodes = (unit.node for unit in units if unit.node)
        return self.memo(("distinctions", units, grammar), lambda: of_grammar(grammar, list(nodes)))


def morph_of(whole: Compilation) -> MorphCompilation:
    return whole.kept(MorphCompilation, lambda: MorphCompilation(whole))


def _foreign(whole: Compilation, program: Program) -> Foreign | None:
    if all(formalism.info.name in ("morph", "datr") for formalism in whole.parts):
        return None
    from morphls.project.foreign import Foreign

    return Foreign(whole, program)


def _breaks_words(block: Block) -> bool:
    if block.keyword in _SHAPES_WORDS:
        return any(unit.node is None for unit in (block.header, *block.items))
    return block.keyword not in DECLARATIONS and nearest(block.keyword, DECLARATIONS) not in SCOPE_KEYWORDS | {"test"}
