"""One version of one grammar, compiled. Each stage is reused from the last version where its input is the same."""

from __future__ import annotations

from functools import cached_property

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Engine, Morphology
from morphls.formalisms.morph.compiler.declarations import Declarations
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.imported import imported_by
from morphls.formalisms.morph.compiler.lexicons import ChunkCache, Lexicons
from morphls.formalisms.morph.compiler.observed import ObservedFeatures, of_grammar
from morphls.formalisms.morph.compiler.program import Block, Unit, program_of
from morphls.formalisms.morph.compiler.rules import CompiledRule
from morphls.formalisms.morph.compiler.scope import SCOPE_KEYWORDS, Scope, declares_names
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.lexicons.datr.inheritance import Theory
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.lexicons.unification.network import Forests, Morphotactics, Unranked
from morphls.stages.twolevel.product import RuleProduct
from morphls.text.finding import Finding
from morphls.text.suggestions import nearest

_SHAPES_WORDS = {"lexicon", "affixes", "paradigm", "combine", "phrase", "word", "sentence", "ranking", "node", "import"}


class MorphCompilation:
    """Faulty declarations are left out, with a finding each. Each part is compiled when it is first asked for."""

    def __init__(self, whole: Compilation) -> None:
        self.whole, self.program, self.memo, self.locate = whole, program_of(whole), whole.memo, whole.locate
        self.foreign = imported_by(whole, self.program)
        """What the lexicons and rules of other formalisms bring, if there are any."""
        declaring = tuple(block for block in self.program.blocks if declares_names(block))
        pairs = self.foreign.pairs if self.foreign else ()
        self.scope: Scope = self.memo(("scope", declaring, pairs), lambda: Scope(declaring, pairs))
        self.declarations = Declarations(self.program, self.scope, self.memo)
        self._chunk_cache = self.memo("chunks", ChunkCache)

    @property
    def environment(self) -> Environment:
        return self.declarations.environment

    @property
    def theory(self) -> Theory:
        return self.whole.theory

    @property
    def compiled_rules(self) -> list[CompiledRule]:
        return self.declarations.compiled_rules

    @property
    def lost_rules(self) -> list[Unit]:
        """The two-level rules that are left out."""
        return self.declarations.lost_rules

    @property
    def has_all_constraints(self) -> bool:
        return self.declarations.has_all_constraints

    @cached_property
    def may_lose_words(self) -> bool:
        """Whether something that makes words is left out, so that a missing word proves nothing."""
        return (
            self.program.is_incomplete
            or any(map(_breaks_words, self.program.blocks))
            or self.declarations.may_lose_words
            or self.lexicons.is_damaged
            or self.environment.is_damaged
        )

    @cached_property
    def findings(self) -> list[Finding]:
        """Of every declaration and entry."""
        return self._findings(self.declarations.findings(), self.lexicons.findings)

    def first_findings(self) -> list[Finding]:
        """Leaves out what was sound and has not been edited, unless that has been compiled already."""
        if "findings" in vars(self):
            return self.findings
        of_lexicons = self.lexicons.findings if self.lexicons_are_due else []
        return self._findings(self.declarations.findings(at_once=True), of_lexicons)

    def _findings(self, of_declarations: list[Finding], of_lexicons: list[Finding]) -> list[Finding]:
        found = [*of_declarations, *(self.foreign.findings if self.foreign else ()), *self.program.findings]
        return [*found, *self.scope.findings, *self.environment.findings, *of_lexicons]

    @property
    def lexicons_are_due(self) -> bool:
        """Whether they have been edited, or had a fault, or are at hand."""
        return "lexicons" in vars(self) or self._chunk_cache.sound_text != self._lexicon_text

    @cached_property
    def _lexicon_text(self) -> object:
        blocks = [block for block in self.program.blocks if block.keyword in ("lexicon", "affixes", "paradigm")]
        return blocks, [self.program.tables.get(block.header) for block in blocks], self.theory

    @cached_property
    def lexicons(self) -> Lexicons:
        base, cache = self._observed(self.declarations.word_grammar), self._chunk_cache
        lexicons = Lexicons(self.program, self.environment, self.theory, base, self.memo, cache)
        has_loops = any(chunk.loops for chunk in lexicons.compiled_chunks)
        is_sound = not (lexicons.findings or lexicons.diagnostics or has_loops)
        cache.sound_text = self._lexicon_text if is_sound else None
        return lexicons

    @cached_property
    def morphotactics(self) -> Morphotactics:
        memo, grammar, morphs = self.memo, self.declarations.word_grammar, self.lexicons.morphs
        forests = memo(Forests.key(grammar), lambda: Forests(grammar))
        unranked = memo((forests, *morphs), lambda: Unranked(forests, morphs))
        return memo((grammar, unranked), lambda: Morphotactics(grammar, unranked))

    @property
    def morphology(self) -> Morphology:
        return self.whole.morphology

    @cached_property
    def own_morphology(self) -> Morphology:
        """The entries of the `.morph` files with their two-level rules, before a recipe adds anything."""
        memo, foreign, declarations, morphotactics = self.memo, self.foreign, self.declarations, self.morphotactics
        pairs, rules = self.environment.pairs, declarations.numbered_rules.rules
        if foreign:
            machine = foreign.machine(pairs, rules)
        else:
            machine = memo(("machine", pairs, rules), lambda: RuleProduct(pairs, rules))
        engine = memo((morphotactics, machine), lambda: Engine(morphotactics, machine))
        return Morphology(
            engine, self.lexicons.lexicon, self.lexicons, declarations.phrases, declarations.sentence_types
        )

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


def _breaks_words(block: Block) -> bool:
    if block.keyword in _SHAPES_WORDS:
        return any(unit.node is None for unit in (block.header, *block.items))
    return block.keyword not in DECLARATIONS and nearest(block.keyword, DECLARATIONS) not in SCOPE_KEYWORDS | {"test"}
