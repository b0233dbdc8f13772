"""Declares symbols and pairs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.keywords import MEANINGS
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.names import NAME
from morphls.text.quoting import quote
from morphls.text.source import Span

_SUBJECT = re.compile(r"`(.+?)` is not a declared symbol", re.DOTALL)


def declare_symbol(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    for symbol in _undeclared([diagnostic]):
        for edit in _added(compilation, file, symbol, is_pair=False):
            yield Fix(f"Declare the symbol `{symbol}`", (edit,))
        for edit in (
            _added(compilation, file, f"{symbol}:0", is_pair=True) if symbol.isascii() and symbol[0] == '"' else ()
        ):
            yield Fix(f"Declare `{symbol}:0`, a boundary that is not spelled", (edit,))


def declare_all(compilation: MorphCompilation, file: File, diagnostics: Sequence[Diagnostic]) -> Iterator[Fix]:
    """Longer names are left out, as they are more often misspelled sets."""
    symbols = [symbol for symbol in _undeclared(diagnostics) if len(symbol) == 1]
    for edit in _added(compilation, file, " ".join(symbols), is_pair=False) if len(symbols) > 1 else ():
        yield Fix(f"Declare all of `{' '.join(symbols[:12])}{' …' * (len(symbols) > 12)}`", (edit,))


def _undeclared(diagnostics: Sequence[Diagnostic]) -> list[str]:
    """As an alphabet would have them."""
    found = (_SUBJECT.match(one.summary) for one in diagnostics if one.code == "undeclared-symbol")
    texts = dict.fromkeys(match[1] for match in found if match and "\n" not in match[1])
    return [text if NAME.fullmatch(text) and text not in ("0", *MEANINGS) else quote(text) for text in texts]


def declare_pair(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    written = diagnostic.span.text.strip("()")
    node, symbols = parse("declaration", f"alphabet {written}").node, compilation.scope.symbols
    pair = node.members[0] if isinstance(node, tree.Alphabet) else None
    if isinstance(pair, tree.Pair) and ", with " not in diagnostic.summary:
        named = [side for side in (pair.lexical, pair.surface) if isinstance(side, tree.Name | tree.String)]
        if named and all(symbols.number(side.text) and side.text not in compilation.scope.sets for side in named):
            for edit in _added(compilation, file, written, is_pair=True):
                yield Fix(f"Declare the pair `{written}`", (edit,))


def _added(compilation: MorphCompilation, file: File, members: str, *, is_pair: bool) -> Iterator[tuple[Span, str]]:
    """The edit that adds to the alphabet whose members are most alike, or that starts one."""
    alphabets = list(compilation.program.declared(tree.Alphabet))

    def likeness(node: tree.Alphabet) -> tuple[float, int]:
        alike = [one for one in node.members if isinstance(one, tree.Pair) == is_pair]
        same_case = sum(getattr(one, "text", "").islower() == members.islower() for one in alike)
        return same_case, len(alike)

    if alphabets:
        block, node = max(alphabets, key=lambda one: likeness(one[1]))
        last = compilation.locate(block.header.place(node.members[-1]))
        yield last.source.span(last.end, last.end), " " + members
        return
    morphs = (one for one in (file, *compilation.whole.files.values()) if one.source.path.lower().endswith(".morph"))
    if home := next(morphs, None):
        source, declarations = home.source, document_of(home).declarations
        above = re.search(r"(?m)(?:^///.*\n)*\Z", source.text[: declarations[0].start]) if declarations else None
        start = above.start() if above else 0
        yield source.span(start, start), f"alphabet {members}\n\n"
