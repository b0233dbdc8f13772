"""Makes test cases of the lines of `test` blocks."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.checks.testlines import CompiledBlock, GiellaLine, Line, compiled_blocks
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.testing.rules import RulesTest
from morphls.formalisms.morph.testing.types import TypesTest
from morphls.model.tests import Outcome, Testable, TestBlock, TestCase
from morphls.testing.queries import QueryTest
from morphls.testing.words import ReadingTest, WordTest
from morphls.text.diagnostic import Diagnostic
from morphls.text.names import nfc


class _GiellaTest(ReadingTest):
    """GiellaLT's builds take morph boundaries out of the words after the rules."""

    def plain(self, word: str) -> str:
        listed = "".join(self.words)
        return nfc(word.translate({ord(mark): None for mark in "<>«»#" if mark not in listed}))


class _AnalysisTest(_GiellaTest):
    """A line of a `.ana.yaml` file, whose reading may give other words too."""

    def run(self) -> Outcome | None:
        made = set(map(self.plain, self.morphology.generate(self.reading)))
        found = [word for word in self.words if word in made or self.reading in self.morphology.analyze(word)]
        outcome, _, _ = self.compared(found)
        return super().run() if outcome.failure and not found else outcome


def blocks_of(compilation: MorphCompilation) -> Iterator[TestBlock]:
    for block in compiled_blocks(compilation):
        yield TestBlock(block.place, block.title, [case_of(compilation, block, line) for line in block.lines])


def case_of(compilation: MorphCompilation, block: CompiledBlock, line: Line) -> TestCase:
    whole, node, place, text = compilation.whole, line.node, line.place, line.text
    match node:
        case tree.PairTest() if block.kind == "rules":
            return RulesTest(compilation, place, text, node, block.morphs)
        case tree.PairTest():
            kind: type[ReadingTest] = ReadingTest
            if isinstance(node, GiellaLine):
                kind = _AnalysisTest if whole.locate(place).path.endswith(".ana.yaml") else _GiellaTest
            return kind(whole, place, text, node.reading.text, [one.text for one in node.words], negated=node.negated)
        case tree.WordTest():
            return WordTest(whole, place, text, node.word.text, line.wanted, negated=node.negated)
        case tree.TypeTest():
            return TypesTest(compilation.environment, line, negated=node.negated)
        case tree.NodeTest():
            return QueryTest(whole, place, text, node)
    return TestCase(place, text)


def check_queries(compilation: MorphCompilation) -> Iterator[Diagnostic]:
    blocks = (block for block in compiled_blocks(compilation) if block.kind == "nodes")
    for case in (case_of(compilation, block, line) for block in blocks for line in block.lines):
        if isinstance(case, QueryTest):
            yield from case.faults()


def testables(compilation: MorphCompilation) -> Iterator[Testable]:
    morphology, lexicons = compilation.morphology, compilation.lexicons
    for rule in (variant for one in compilation.compiled_rules for variant in one.variants):
        yield Testable("rule", rule.name, rule.place)
    for step in filter(None, (one.step for one in compilation.declarations.rewriting.steps)):
        yield Testable("rule", step.name, step.place)
    yield from (Testable("combine", one.name, one.place) for one in morphology.grammar.combinations)
    yield from (Testable("phrase", one.name, one.place) for one in morphology.phrases)
    yield from (Testable("constraint", one.text, one.place) for one in morphology.grammar.constraints)
    for entry_class in lexicons.lexicon.entry_classes:
        if entry_class.is_affix:
            yield from (
                Testable("affix", one.name, lexicons.place(one)) for one in lexicons.lexicon.of_class(entry_class)
            )
