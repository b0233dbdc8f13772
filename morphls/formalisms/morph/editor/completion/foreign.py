"""Offers the names that twolc, lexc and DATR files declare."""

from __future__ import annotations

import re

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.editor.completion.items import Completions, Offer
from morphls.ide.index import Index
from morphls.query.files import File, language_of

_TYPED = {
    "twolc": re.compile(r'(?:%.|[^\s!"%:;_=<>()\[\]|&*+?~\\/^$-])*%?$'),
    "lexc": re.compile(r"[+@]?(?:%.|[^\s!%:;+@])*%?$"),
    "datr": re.compile(r"""[^\s:<>="'().]*$"""),
}
_COMMENT = {"twolc": "!", "lexc": "!", "datr": "%"}
_LONGEST_NAME = 100


def complete(compilation: Compilation, file: File, offset: int) -> Completions:
    source, language = file.source, language_of(file.source.path)
    before = source.text[source.line_start(offset) : offset]
    found = _TYPED[language].search(before[-_LONGEST_NAME:])
    typed = found[0] if found else ""
    span = source.span(offset - len(typed), offset)
    if _COMMENT[language] in (before if language == "datr" else re.sub("%.", "", before)):
        return Completions(span, [])
    spaces = _spaces(language, before.removesuffix(typed), typed)
    index, offers = Index(compilation), dict[str, Offer]()
    for other in {**{one.source.path: one for one in compilation.program.files.values()}, source.path: file}.values():
        if spaces and language_of(other.source.path) == language:
            for one in index.within(other, 0, len(other.source.text)):
                if one.declares and one.name.space in spaces and (other is not file or one.span.end != offset):
                    offers.setdefault(one.span.text, Offer(one.span.text, one.name.space, one.name.space))
    return Completions(span, sorted(offers.values(), key=lambda offer: spaces.index(offer.kind)))


def _spaces(language: str, before: str, typed: str) -> tuple[str, ...]:
    """The kinds of name that can follow the start of a line, the likeliest first."""
    if not typed and before.endswith(('"', ".", ";", "+", "/")):
        return ()  # A list that opened now would take the Enter that ends the line.
    if language == "datr":
        is_value = "==" in before and before.count("<") == before.count(">") and not before.endswith(":")
        return ("node",) if is_value and not typed[:1].islower() else ()
    if language == "twolc":
        return () if re.sub("%.", "", before).count('"') % 2 else ("set", "definition", "symbol")
    if typed.startswith(("+", "@", "%")):
        return ("symbol",)
    return ("lexicon",) if not before[-1:].strip() and ";" not in before and before.split()[:1] != ["LEXICON"] else ()
