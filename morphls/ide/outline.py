"""What a file holds: its outline, the stretches that fold, and the names that match a search. None of it compiles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple
from unicodedata import combining, normalize

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.editor.mentions import entry_mentions, mentions
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.layout import Declaration
from morphls.formalisms.morph.syntax.parser import parse, tokens
from morphls.ide.languages import language_of
from morphls.limits import checkpoint
from morphls.model.answers import Topic
from morphls.query.files import GRAMMAR_SUFFIXES, File
from morphls.text.source import Source, Span

MOST_ITEMS = 2_000
"""So many of a file's entries and other items are in its outline. A search finds every entry."""
MOST_FOUND = 200
_ITEM_KINDS = {"entry": "entry", "segment": "symbol", "constraint": "constraint", "equation": "equation"}


class Fold(NamedTuple):
    span: Span
    is_comment: bool = False


def outline(file: File, most_items: int = MOST_ITEMS) -> list[Topic]:
    if language := language_of(file):
        return language.outline(file)
    topics = []
    for declaration in _declarations(file):
        checkpoint()
        if declaration.keyword in DECLARATIONS:
            items = tuple(islice(_items(file.source, declaration), most_items))
            most_items -= len(items)
            topics.append(_topic(file.source, declaration, items))
    return topics


def _declarations(file: File) -> tuple[Declaration, ...]:
    return file.document.declarations if file.source.path.lower().endswith(".morph") else ()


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
    for start, text in declaration.items() if mode in (*_ITEM_KINDS, "automaton") else ():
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


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 60 else line[:59] + "…"


def folds(file: File) -> list[Fold]:
    """The declarations, items and comments that have several lines."""
    source = file.source
    if language := language_of(file):
        spans = [one.span for topic in language.outline(file) for one in (topic, *topic.children)]
        return [Fold(span) for span in spans if "\n" in span.text.rstrip()]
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


def search(files: Iterable[File], grammars: Iterable[Compilation], query: str) -> list[tuple[Topic, str]]:
    """The declarations in some files, and the entries of some grammars, whose names hold a text.

    Case and accents do not count. Each comes with the name of what it is part of, and the best come first.
    """
    wanted, found = _folded(query.strip()), dict[Span, tuple[Topic, str]]()
    for file in (file for file in files if file.source.path.lower().endswith(GRAMMAR_SUFFIXES)):
        for topic in outline(file):
            for one, within in ((topic, ""), *((child, topic.name) for child in topic.children)):
                is_named = one.kind not in ("constraint", "equation") and not one.name.startswith(f"{one.kind} ")
                if is_named and wanted in _folded(one.name):
                    found[one.selection] = one, within

    def rank(name: str) -> tuple[bool, int, str]:
        return not _folded(name).startswith(wanted), len(name), name

    places = {(span.path, span.end) for span in found}
    for compilation in grammars if wanted else ():
        checkpoint()
        morphology = compilation.morphology
        names = {name for name in morphology.lexicon.names if wanted in _folded(name)}
        for name in sorted(names, key=rank)[:MOST_FOUND]:
            for span in (compilation.locate(morphology.details.place(one)) for one in morphology.lexicon.named(name)):
                if places.isdisjoint([(span.path, span.end), (span.path, span.end - 1)]):
                    found[span] = Topic(name, "entry", span, span), ""
    return sorted(found.values(), key=lambda one: rank(one[0].name))[:MOST_FOUND]


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join([character for character in normalize("NFD", text.casefold()) if not combining(character)])
