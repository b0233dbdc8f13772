"""The names and the outline of a .dtr file."""

from __future__ import annotations

from functools import lru_cache

from morphls.formalisms.datr.tokens import tokenize
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import nfc
from morphls.model.answers import Name, Occurrence, Topic
from morphls.project.sources import datr_of
from morphls.query.files import File, language_of


def is_dtr(file: File) -> bool:
    return language_of(file.source.path) == "datr"


def occurrences(compilation: Compilation, file: File) -> list[Occurrence]:
    return _occurrences(file)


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


def outline(file: File) -> list[Topic]:
    source = file.source

    def topic(kind: str, whole: tree.Node, name: tree.Node, detail: str, children: tuple[Topic, ...] = ()) -> Topic:
        selection = source.span(name.start, name.end)
        text = " ".join(selection.text.split())
        return Topic(text, kind, source.span(whole.start, whole.end), selection, detail, children)

    def equation(one: tree.Equation) -> Topic:
        value = source.text[one.value[0].start : one.value[-1].end] if one.value else ""
        return topic("equation", one, one.path, " ".join(value.split()))

    return [topic("node", one, one.name, "", tuple(map(equation, one.equations))) for one in datr_of(file).sentences]
