"""Declares symbols and pairs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from morphls.formalisms.morph.checks.archiphonemes import is_plain_letter, named_pairs
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.keywords import MEANINGS
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.lost_letters import LOST_LETTER
from morphls.text.names import NAME
from morphls.text.quoting import quote
from morphls.text.source import Span

_SUBJECT = re.compile(r"`(.+?)` is not a declared symbol", re.DOTALL)


def declare_symbol(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    named = named_pairs(compilation)
    for symbol in _undeclared([diagnostic]):
        offers = [(f"Declare the symbol `{_written(symbol)}`", _written(symbol), False)]
        if pairs := " ".join(named.get(symbol, ())):
            offer = (f"Declare `{pairs}`", pairs, True)
            offers.insert(1 if is_plain_letter(symbol) else 0, offer)
        elif symbol.isascii() and _written(symbol) != symbol:
            pair = f"{_written(symbol)}:0"
            offers.append((f"Declare `{pair}`, a boundary that is not spelled", pair, True))
        for title, members, is_pair in offers:
            for edit in _added(compilation, file, members, is_pair=is_pair):
                yield Fix(title, (edit,))


def declare_all(compilation: MorphCompilation, file: File, diagnostics: Sequence[Diagnostic]) -> Iterator[Fix]:
    """Longer names are left out, as they are more often misspelled sets. An archiphoneme is declared by its pairs."""
    symbols = [symbol for symbol in _undeclared(diagnostics) if len(_written(symbol)) == 1]
    if len(symbols) < 2:
        return
    named, members = named_pairs(compilation), list[str]()
    for symbol in symbols:
        members += named[symbol] if symbol in named and not is_plain_letter(symbol) else [symbol]
    shown = " ".join(members[:12]) + (" …" if len(members) > 12 else "")
    for edit in _added(compilation, file, " ".join(members), is_pair=False):
        yield Fix(f"Declare all of `{shown}`", (edit,))


def _undeclared(diagnostics: Sequence[Diagnostic]) -> list[str]:
    found = (_SUBJECT.match(one.summary) for one in diagnostics if one.code == "undeclared-symbol")
    texts = dict.fromkeys(match[1] for match in found if match)
    return [text for text in texts if "\n" not in text and LOST_LETTER not in text]


def _written(text: str) -> str:
    """As an alphabet would have it."""
    return text if NAME.fullmatch(text) and text not in ("0", *MEANINGS) else quote(text)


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
