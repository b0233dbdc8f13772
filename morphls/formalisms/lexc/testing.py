"""Runs the tests in the comments of lexc files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.formalisms.lexc.comments import CommentBlock, CommentTest, comment_tests, crowded_marks
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import LexcFile
from morphls.formalisms.xerox.characters import is_one_letter
from morphls.formalisms.xerox.wording import warning
from morphls.lexicons.continuation.links import is_flag
from morphls.model.tests import Outcome, TestBlock, TestCase
from morphls.testing.words import ReadingTest
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.names import nfc
from morphls.text.place import Place
from morphls.text.source import Span


class _CommentCase(ReadingTest):
    """A line passes if its reading gives its word. The first line of a reading fails too for a word that none lists."""

    def __init__(self, compilation: Compilation, file: LexcFile, test: CommentTest, block: CommentBlock) -> None:
        place = Place(file, test.start, test.end)
        super().__init__(compilation, place, test.label, test.reading, [test.word], negated=not test.is_positive)
        alike = [one for one in block.lines if one.reading == test.reading and one.is_positive]
        self._listed = {one.word for one in alike}
        self._is_first = alike[:1] == [test]

    def plain(self, word: str) -> str:
        """Outside a repository, the filter that takes GiellaLT's boundary marks out of words is not there."""
        listed = "".join([*self._listed, *self.words])
        return nfc(word.translate({ord(mark): None for mark in "<>«»#" if mark not in listed}))

    def run(self) -> Outcome | None:
        outcome = super().run()
        return outcome and outcome._replace(is_warning=True)

    def compared(self, got: Sequence[str]) -> tuple[Outcome, list[str], list[str]]:
        if self.negated or self.words[0] not in got:
            return super().compared(got)
        unlisted = [word for word in got if word not in self._listed and self._is_first]
        return super().compared([*self.words, *unlisted])


def blocks_of(compilation: Compilation, network: Network) -> Iterator[TestBlock]:
    for file in network.files:
        for block in comment_tests(file):
            tested = _tested(compilation, network, block)
            cases = [
                _CommentCase(tested, file, test, block)
                if tested
                else TestCase(Place(file, test.start, test.end), test.label)
                for test in block.lines
            ]
            yield TestBlock(Place(file, block.heading.start, block.heading.end), block.title, cases)


def _tested(compilation: Compilation, network: Network, block: CommentBlock) -> Compilation | None:
    """The transducer that some tests are for, if it is at hand."""
    if _lacks_rules(compilation, network):
        return None
    return compilation.variant(block.transducer) if block.transducer else compilation


def _lacks_rules(compilation: Compilation, network: Network) -> bool:
    """Whether the lower side has symbols such as archiphonemes, and nothing is there to turn them into letters."""

    def work() -> bool:
        has_stages = any(chain.below for chain in compilation.recipe.generator)
        return not has_stages and any(not is_one_letter(one) and not is_flag(one) for one in network.lower_symbols)

    return compilation.kept((_lacks_rules, network), work)


def check_tests(compilation: Compilation, network: Network) -> Iterator[Diagnostic]:
    """Says which tests are not run."""
    idle: dict[str, list[Span]] = {}
    for file in network.files:
        for block in comment_tests(file):
            if _lacks_rules(compilation, network):
                idle.setdefault("no rules are loaded", []).append(file.span(block.heading))
            elif _tested(compilation, network, block) is None:
                idle.setdefault(f"there is no transducer `{block.transducer}`", []).append(file.span(block.heading))
    marks = [file.span(mark) for file in network.files for mark in crowded_marks(file)]
    if marks:
        found = warning("syntax", marks, "this test is not run, here or by GiellaLT, as no space follows its mark")
        yield replace(found, fixes=(Fix("Add the space", tuple((mark, mark.text + " ") for mark in marks)),))
    for reason, spans in idle.items():
        yield warning("not-allowed", spans, f"these tests are not run, as {reason}")
