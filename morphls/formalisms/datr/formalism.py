"""DATR as a formalism."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism, Import
from morphls.compiler.part import Part
from morphls.formalisms.datr.reader import STATEMENTS, DatrFile, Sentence, datr_of
from morphls.lexicons.datr.equations import NodeDefinition
from morphls.lexicons.datr.inheritance import Theory
from morphls.model.tests import TestBlock
from morphls.query.files import File, beside
from morphls.testing.queries import QueryTest
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place


class Datr(Formalism):
    def imports(self, file: File) -> Iterator[Import]:
        """What `#load` names is DATR, whatever its suffix."""
        for name in datr_of(file).loads:
            span = file.source.span(name.start, name.end)
            yield Import(beside(file.source.path, name.text), name.text, span, self.info.name)

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return DatrPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.formalisms.datr.editor import DatrEditor

        return DatrEditor()


class DatrPart(Part):
    """The anchor of a place is the `File`."""

    def own_nodes(self) -> Theory:
        return self.whole.memo(("theory", *self.files), lambda: _theory(self.files))

    def check(self) -> Iterable[Diagnostic]:
        for file in self.files:
            yield from datr_of(file).diagnostics
        for block in self.tests():
            for line in block.lines:
                assert isinstance(line, QueryTest)
                yield from line.faults()

    def tests(self) -> Iterator[TestBlock]:
        for file in self.files:
            lines = []
            for test in datr_of(file).tests:
                text = " ".join(file.source.text[test.start : test.end].split())
                lines.append(QueryTest(self.whole, Place(file, test.start, test.end), text, test))
            if lines:
                yield TestBlock(lines[0].place, STATEMENTS, lines)


def _theory(files: Sequence[File]) -> Theory:
    read = [datr_of(file) for file in files]
    sentences: dict[str, list[tuple[File, Sentence]]] = {}
    for file in files:
        for sentence in datr_of(file).sentences:
            sentences.setdefault(sentence.name.text, []).append((file, sentence))
    shown = tuple(path for one in read for path in one.shown)
    hidden = {name.text for one in read for name in one.hidden}
    nodes = {}
    for name, found in sentences.items():
        equations = tuple((equation, file) for file, sentence in found for equation in sentence.equations)
        file, first = found[0]
        place = Place(file, first.name.start, first.name.end)
        nodes[name] = NodeDefinition(name, equations, place, is_lenient=True, shown=() if name in hidden else shown)
    variables = {name: atoms for one in read for name, atoms in one.variables.items()}
    variables |= {name: one.variables[name] for one in read for name in one.declarations}
    return Theory(nodes, variables, frozenset(name for one in read for name in _broken_nodes(one)))


def _broken_nodes(read: DatrFile) -> Iterator[str]:
    """For each fault, the last node that starts before it."""
    for fault in read.diagnostics[:1000]:
        before = [one.name.text for one in read.sentences if one.start <= fault.span.start]
        if fault.severity == "error" and before:
            yield before[-1]


FORMALISM = Datr()
