"""Grammars as text, with `‸` for the cursor."""

import os
from textwrap import dedent

from morphls.query.files import identity
from morphls.testing.tests import check
from tests.compiling import compiled, path_of

CURSOR = "‸"

NOUNS = """\
alphabet a d e h i k l m n r s t ä A:a A:ä "+":0
set Dental := d t

/// Grammatical number.
enum num := sg | pl
enum case := nom | dat

type agr := [CASE case, NUM num]
type inflected := sign & [AGR agr]
type stem := morph & inflected & [STRONG bool]
type ending := morph & inflected
type noun := inflected
template plural := [AGR.NUM pl]

lexicon stem default [STRONG -]
  /// A man.
  Mann "mAnn" [STRONG +]
  kind

affixes ending
  none "" [AGR.NUM sg]
  er "+er" plural & [AGR.CASE nom]
  ern "+ern" plural & [AGR.CASE dat]

combine suffixing := noun & [AGR #agr] -> stem & [AGR #agr], ending & [AGR #agr]
word noun tags "N" AGR.CASE AGR.NUM

rule umlaut := A:ä <=> _  if plural

test words
  Mann+N+dat+pl <=> männern
  kind+N+nom+sg <=> kind
  *manner
"""


def mark(text, snippet):
    """Put the cursor where it is in a snippet, at that snippet's first occurrence."""
    assert snippet.replace(CURSOR, "") in text
    return text.replace(snippet.replace(CURSOR, ""), snippet, 1)


class Marked:
    """`text` is main.morph, and `files` has the others by their names."""

    def __init__(self, text, files=None):
        texts = {"main.morph": dedent(text), **(files or {})}
        self.name = next((name for name, one in texts.items() if CURSOR in one), "main.morph")
        self.offset = texts[self.name].find(CURSOR)
        self.texts = {name: one.replace(CURSOR, "") for name, one in texts.items()}
        self.compilation = compiled(self.texts["main.morph"], self.texts)
        self.file = self.compilation.files[identity(path_of(self.name))]

    @property
    def editor(self):
        return self.compilation.editor_of(self.file)

    @property
    def cursor(self):
        return self.compilation, self.file, self.offset

    @property
    def diagnostics(self):
        return check(self.compilation)

    @property
    def codes(self):
        return [one.code for one in self.diagnostics]

    def edited(self, edits):
        texts = dict(self.texts)
        for span, new in sorted(edits, key=lambda edit: (edit[0].start, edit[0].end), reverse=True):
            name = name_of(span)
            texts[name] = texts[name][: span.start] + new + texts[name][span.end :]
        return Marked(texts["main.morph"], texts)


def name_of(span):
    return os.path.relpath(span.path, path_of("")).replace(os.sep, "/")


def shown(span):
    """A span as its line, with the span in «»."""
    source = span.source
    before, after = (
        source.text[source.line_start(span.start) : span.start],
        source.text[span.end : source.line_end(span.end)],
    )
    return f"{before}«{span.text}»{after}".strip()
