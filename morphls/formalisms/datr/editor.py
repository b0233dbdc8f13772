"""The editor's answers in a .dtr file."""

from __future__ import annotations

import re
from functools import lru_cache

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.formalisms.datr.reader import STATEMENTS, datr_of
from morphls.formalisms.datr.tokens import tokenize
from morphls.ide.completion import declared_names, typed_at
from morphls.ide.nodes import views
from morphls.ide.nodes.cursor import AtNode, AtVariable, Cursor, Focus
from morphls.lexicons.datr import tree
from morphls.model.answers import Block, Completions, Hover, Line, Listing, Name, Occurrence, Topic
from morphls.query.files import File, beside
from morphls.text.names import nfc
from morphls.text.source import Span

_TYPED = re.compile(r"""[^\s:<>="'().]*$""")


class DatrEditor(Editor):
    def occurrences(self, compilation: Compilation, file: File) -> list[Occurrence]:
        return _occurrences(file)

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]:
        for name in datr_of(file).loads:
            loaded = compilation.sources.named.get(beside(file.source.path, name.text))
            if loaded and name.start <= offset <= name.end:
                return [loaded.source.span(0, 0)]
        return views.definition(compilation, _focus(file, offset))

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return views.hover(compilation, _focus(file, offset))

    def documentation(self, declaration: Span) -> str:
        source, lines = declaration.source, []
        start = source.line_start(declaration.start)
        while start and (line := source.line_at(start - 1).strip()).startswith("%"):
            lines.append(line.strip("% "))
            start = source.line_start(start - 1)
        return "\n".join(filter(None, reversed(lines)))

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        before, typed = typed_at(file, offset, _TYPED)
        is_value = "==" in before and before.count("<") == before.count(">") and not before.endswith(":")
        is_node = is_value and not typed[:1].islower() and "%" not in before + typed
        return declared_names(compilation, file, offset, typed, ("node",) if is_node else ())

    def outline(self, file: File) -> list[Topic]:
        return _outline(file)

    def listed_tests(self, file: File) -> list[Block]:
        spans = [file.source.span(test.start, test.end) for test in datr_of(file).tests]
        lines = [Line(" ".join(span.text.split()), span) for span in spans]
        return [Block(STATEMENTS, file.source.span(spans[0].start, spans[-1].end), lines)] if lines else []


def _focus(file: File, offset: int) -> Focus | None:
    theory, unit = datr_of(file), Cursor(file.source, 0, offset)
    if name := next((name for name in theory.names if name.start <= offset <= name.end), None):
        return AtNode(unit.span(name), name.text)
    if name := next(filter(unit.holds, theory.declarations.values()), None):
        return AtVariable(unit.span(name), name.text)
    for sentence in filter(unit.holds, theory.sentences):
        for equation in filter(unit.holds, sentence.equations):
            return unit.in_equation(equation, sentence.name.text)
    return unit.among([test.query for test in theory.tests], "")


@lru_cache(maxsize=8)
def _occurrences(file: File) -> list[Occurrence]:
    source, theory = file.source, datr_of(file)
    declaring = {name.start for name in (*(one.name for one in theory.sentences), *theory.declarations.values())}
    nodes = {name.start for name in theory.names}
    files = {offset for name in theory.loads for offset in range(name.start, name.end)}
    found = []
    for kind, text, start, end in tokenize(source.text):
        declares = start in declaring
        if start in nodes:
            space = "node"
        elif start in files or kind not in ("word", "quoted") or (text[0] == "#" and start == source.line_start(start)):
            continue
        elif text[0] == "$" and text[1:]:
            space, start = "variable", start + 1
        else:
            space, start, end = "atom", start + (kind == "quoted"), end - (kind == "quoted")
        found.append(Occurrence(Name(space, nfc(source.text[start:end])), source.span(start, end), declares))
    return found


def _outline(file: File) -> list[Topic]:
    source = file.source

    def topic(kind: str, whole: tree.Node, name: tree.Node, detail: str, children: tuple[Topic, ...] = ()) -> Topic:
        selection = source.span(name.start, name.end)
        text = " ".join(selection.text.split())
        return Topic(text, kind, source.span(whole.start, whole.end), selection, detail, children)

    def equation(one: tree.Equation) -> Topic:
        value = source.text[one.value[0].start : one.value[-1].end] if one.value else ""
        return topic("equation", one, one.path, " ".join(value.split()))

    return [topic("node", one, one.name, "", tuple(map(equation, one.equations))) for one in datr_of(file).sentences]
