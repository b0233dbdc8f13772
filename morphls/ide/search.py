"""Finds the names in a workspace that hold a text."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import combining, normalize

from morphls.compiler.compilation import Compilation
from morphls.ide.index import declarations
from morphls.limits import checkpoint
from morphls.model.answers import Name, Topic
from morphls.text.source import Span

MOST_FOUND = 200


def search(topics: Iterable[Topic], grammars: Iterable[Compilation], query: str) -> list[tuple[Topic, str]]:
    """The topics of some outlines, and the entries of some grammars, whose names hold a text.

    Case and accents do not count. Each comes with the name of what it is part of, and the best come first.
    """
    wanted, found = _folded(query.strip()), dict[Span, tuple[Topic, str]]()
    for topic in topics:
        for one, within in ((topic, ""), *((child, topic.name) for child in topic.children)):
            is_named = one.kind not in ("constraint", "equation") and not one.name.startswith(f"{one.kind} ")
            if is_named and wanted in _folded(one.name):
                found[one.selection] = one, within

    def rank(name: str) -> tuple[bool, int, str]:
        return not _folded(name).startswith(wanted), len(name), name

    places = {(span.path, span.end) for span in found}
    if wanted:
        for compilation in grammars:
            checkpoint()
            names = {
                name for editor in compilation.editors for name in editor.lemmas(compilation) if wanted in _folded(name)
            }
            for name in sorted(names, key=rank)[:MOST_FOUND]:
                for span in declarations(compilation, Name("lemma", name)):
                    if places.isdisjoint([(span.path, span.end), (span.path, span.end - 1)]):
                        found[span] = Topic(name, "entry", span, span), ""
    return sorted(found.values(), key=lambda one: rank(one[0].name))[:MOST_FOUND]


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join([character for character in normalize("NFD", text.casefold()) if not combining(character)])
