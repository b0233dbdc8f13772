"""What a file holds: its outline, its tests and the stretches that fold. None of it compiles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.steps import step_name
from morphls.formalisms.morph.editor.mentions import entry_mentions, mentions
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.layout import Declaration, document_of
from morphls.formalisms.morph.syntax.parser import parse, tokens
from morphls.limits import checkpoint
from morphls.model.answers import Block, Fold, Line, Topic
from morphls.query.files import File
from morphls.text.source import Source, Span

MOST_ITEMS = 2_000
"""So many of a file's entries and other items are in its outline. A search finds every entry."""
_ITEM_KINDS = {"entry": "entry", "segment": "symbol", "constraint": "constraint", "equation": "equation"}


def outline(file: File, most_items: int = MOST_ITEMS) -> list[Topic]:
    topics = []
    for declaration in _declarations(file):
        checkpoint()
        if declaration.keyword in DECLARATIONS:
            items = tuple(islice(_items(file.source, declaration), most_items))
            most_items -= len(items)
            topics.append(_topic(file.source, declaration, items))
    return topics


def _declarations(file: File) -> tuple[Declaration, ...]:
    return document_of(file).declarations if file.source.path.lower().endswith(".morph") else ()


def _topic(source: Source, declaration: Declaration, items: tuple[Topic, ...]) -> Topic:
    start, text, keyword = declaration.start, declaration.text, declaration.keyword
    parsed, read = parse("declaration", text), tokens("declaration", text)
    node = parsed.node

    def span(part: tree.Node) -> Span:
        return source.span(start + part.start, start + part.end)

    def topic(part: tree.Name, kind: str) -> Topic:
        return Topic(part.text, kind, span(part), span(part))

    named = parsed.name or (node.title if isinstance(node, tree.Test) else None)
    if isinstance(node, tree.Enum):
        items = tuple(topic(value, "value") for value in node.values)
    elif isinstance(node, tree.Type):
        items = tuple(topic(name, "feature") for name in _own_features(node.body))
    whole = source.span(start, declaration.end)
    if named and named.text.strip():
        return Topic(named.text, keyword, whole, span(named), keyword, items)
    end = read[-1].end if read else len(keyword)
    return Topic(_short(text[:end]), keyword, whole, source.span(start, start + end), "", items)


def _own_features(node: tree.Node) -> Iterable[tree.Name]:
    parts = node.parts if isinstance(node, tree.And) else (node,)
    firsts = [item.path.features[0] for part in parts if isinstance(part, tree.Structure) for item in part.features]
    return sorted({name.text: name for name in reversed(firsts)}.values(), key=lambda name: name.start)


def _items(source: Source, declaration: Declaration) -> Iterator[Topic]:
    mode, states = declaration.item_mode, set()
    if mode == "step":
        yield from _steps(source, declaration)
    if mode in (*_ITEM_KINDS, "automaton"):
        for start, text in declaration.items():
            whole = source.span(start, start + len(text))
            if mode in ("constraint", "equation"):
                read = tokens(mode, text)
                last = next((before for before, token in pairwise(read) if token.text == "=="), None)
                if read:
                    end = (last or read[-1]).end
                    yield Topic(_short(text[:end]), mode, whole, source.span(start, start + end))
                continue
            assert mode is not None
            for one in entry_mentions(text, by_node=False)[0][1] if mode == "entry" else mentions(mode, text):
                span = source.span(start + one.start, start + one.end)
                if one.declares and one.text.strip():
                    yield Topic(one.text, _ITEM_KINDS[mode], whole, span)
                elif one.role == "state" and one.text not in states:
                    states.add(one.text)
                    yield Topic(one.text, "state", span, span)


def _steps(source: Source, declaration: Declaration) -> Iterator[Topic]:
    for start, text in declaration.items():
        unit = Unit(text, parse("step", text))
        if named := unit.parsed.name or unit.node:
            name = step_name(unit) if unit.node else unit.source_of(named)
            whole, selection = (
                source.span(start, start + len(text)),
                source.span(start + named.start, start + named.end),
            )
            yield Topic(name, "rule", whole, selection)


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 60 else line[:59] + "…"


def folds(file: File) -> list[Fold]:
    """The declarations, items and comments that have several lines."""
    source = file.source
    found = []
    for declaration in _declarations(file):
        if declaration.runs or "\n" in declaration.text:
            found.append(Fold(source.span(declaration.start, declaration.end)))
        for base, run in declaration.runs:
            if run.text.count("\n") >= len(run.items):
                long = ((base + start, text) for start, text in run.items if "\n" in text)
                found += [Fold(source.span(start, start + len(text))) for start, text in long]
    comments = re.finditer(r"\n[ \t]*//.*(?:\n[ \t]*//.*)+", "\n" + source.text) if found or _declarations(file) else ()
    found += [Fold(source.span(comment.start(), comment.end() - 1), True) for comment in comments]
    return sorted(found, key=lambda fold: fold.span.start)


def test_declarations(file: File) -> Iterator[Declaration]:
    if file.source.path.lower().endswith(".morph"):
        yield from (declaration for declaration in document_of(file).declarations if declaration.keyword == "test")


def listed_tests(file: File) -> list[Block]:
    """Without results, and without the rows of tables. Nothing is compiled."""
    source, blocks = file.source, []
    for declaration in test_declarations(file):
        checkpoint()
        header = Unit(declaration.text, parse("declaration", declaration.text))
        title = declaration.text
        if isinstance(node := header.node, tree.Test):
            title = node.title.text if node.title else header.source_of(node)
        lines = []
        for start, text in declaration.items():
            unit = Unit(text, parse(declaration.item_mode or "word-test", text))
            _, first, last = unit.place(unit.parsed.node)
            lines.append(
                Line(unit.source_of(unit.node) if unit.node else text, source.span(start + first, start + last))
            )
        blocks.append(Block(title, source.span(declaration.start, declaration.end), lines))
    return blocks
