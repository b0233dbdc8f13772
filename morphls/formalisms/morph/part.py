"""What the `.morph` files give to a grammar."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from morphls.compiler.part import Part
from morphls.engine.branch import Branch
from morphls.formalisms.morph.checks.suite import check_declarations, check_grammar
from morphls.formalisms.morph.compiler.compilation import MorphCompilation, morph_of
from morphls.formalisms.morph.compiler.nodes import theory_of
from morphls.formalisms.morph.compiler.program import program_of
from morphls.formalisms.morph.ingredients import ingredients_of
from morphls.formalisms.morph.testing.blocks import blocks_of, check_queries, testables
from morphls.formalisms.morph.testing.suppression import Suppression
from morphls.lexicons.datr.inheritance import Theory
from morphls.model.recipe import Ingredient, LexiconFile, StageFile, Step
from morphls.model.stage import Stage
from morphls.model.tests import Testable, TestBlock
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class MorphPart(Part):
    @property
    def _compiled(self) -> MorphCompilation:
        return morph_of(self.whole)

    def ingredients(self, file: File) -> Iterable[Ingredient]:
        return ingredients_of(file)

    def branches(self, files: Sequence[LexiconFile]) -> Sequence[Branch]:
        """All the entries make one lexicon, whichever files are asked for."""
        return [self._compiled.own_morphology.own]

    def stages(self, step: StageFile) -> Sequence[Stage]:
        return self._compiled.declarations.stages_of(self.whole.sources.file(step.path), int(step.name))

    def applies_itself(self, step: Step) -> bool:
        foreign = self._compiled.foreign
        return foreign is not None and step == foreign.step

    def own_nodes(self) -> Theory:
        blocks = tuple(block for block in program_of(self.whole).blocks if block.keyword == "node")
        return self.whole.memo(("theory", blocks), lambda: theory_of(blocks))

    @property
    def is_damaged(self) -> bool:
        return self._compiled.may_lose_words or bool(self._compiled.lost_rules)

    def check(self) -> Iterable[Diagnostic]:
        return [*check_declarations(self._compiled), *check_queries(self._compiled)]

    def check_grammar(self) -> Iterable[Diagnostic]:
        return check_grammar(self._compiled)

    def grammar_errors(self) -> Iterable[Diagnostic]:
        return check_grammar(self._compiled, warns=False)

    def tests(self) -> Iterable[TestBlock]:
        return blocks_of(self._compiled)

    def testables(self) -> Iterable[Testable]:
        return testables(self._compiled)

    @cached_property
    def _suppression(self) -> Suppression:
        return Suppression(self._compiled)

    def suppresses_reading(self, reading: str, got: Sequence[str]) -> bool:
        return self._suppression.for_reading(reading, got)

    def suppresses_missing(self, word: str) -> bool:
        return self._suppression.for_missing(word)

    def suppresses_limits(self) -> bool:
        return self._suppression.words_multiply
