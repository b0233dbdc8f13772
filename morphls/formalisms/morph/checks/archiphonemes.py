"""`undeclared-symbol` for a symbol whose pairs the grammar already names, as `C` in a rule for `C:k`.

Declaring it by itself would make `C:C` feasible, and so let it reach the surface. The cure is to declare the pairs.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.scope import Scope
from morphls.formalisms.morph.syntax import tree
from morphls.text.counting import counted
from morphls.text.finding import Finding
from morphls.text.lost_letters import LOST_LETTER
from morphls.text.source import Span
from morphls.text.suggestions import skeleton

_USES_SHOWN = 4

_Side = tuple[str, str]
"""A symbol, and how it is written."""


def is_plain_letter(symbol: str) -> bool:
    """Whether a symbol looks like an ordinary letter, which is more likely to stand for itself as well."""
    return len(symbol) == 1 and symbol.isalpha() and not symbol.isupper()


def named_pairs(compilation: MorphCompilation) -> dict[str, list[str]]:
    """For each undeclared symbol, the pairs that rules and patterns write with it on the lexical side."""
    scope, found = compilation.scope, dict[str, list[str]]()
    for block in compilation.program.blocks:
        for unit in (block.header, *block.items):
            for (symbol, lexical), (other, surface) in _pairs_in(scope, unit):
                is_undeclared = symbol and scope.symbols.number(symbol) is None
                if is_undeclared and other != symbol and f"{lexical}:{surface}" not in found.get(symbol, ()):
                    found.setdefault(symbol, []).append(f"{lexical}:{surface}")
    return found


def _pairs_in(scope: Scope, unit: Unit) -> Iterator[tuple[_Side, _Side]]:
    node = unit.node
    if node is None:
        return
    variables = {}
    if isinstance(node, tree.Rule):
        variables = {variable.name.text: variable.values for variable in node.variables}

    def sides(side: tree.Node) -> list[_Side]:
        values = variables.get(side.text, [side]) if isinstance(side, tree.Name) else [side]
        return [one for value in values for one in _symbols(scope, unit, value, is_member=value is not side)]

    for pair in node.walk():
        if isinstance(pair, tree.Pair):
            lexical, surface = sides(pair.lexical), sides(pair.surface)
            if isinstance(node, tree.Rule) and node.arrow == "/<=" and pair is node.centre:
                continue
            if isinstance(node, tree.Rule) and node.matched and len(lexical) == len(surface):
                yield from zip(lexical, surface, strict=True)
            else:
                yield from ((upper, lower) for upper in lexical for lower in surface)


def _symbols(scope: Scope, unit: Unit, node: tree.Node, *, is_member: bool) -> list[_Side]:
    """A set names its symbols only where a variable ranges over it."""
    if isinstance(node, tree.Zero):
        return [("", "0")]
    if isinstance(node, tree.Name) and (definition := scope.values.get(node.text)) and definition.kind != "value":
        if not (is_member and definition.block and isinstance(definition.node, tree.Set)):
            return []
        header, members = definition.block.header, definition.node.members
        return [one for member in members for one in _symbols(scope, header, member, is_member=False)]
    return [(node.text, unit.source_of(node))] if isinstance(node, tree.Name | tree.String) else []


def with_archiphonemes_merged(compilation: MorphCompilation, findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with one in place of all those for the uses of such a symbol."""
    findings = list(dict.fromkeys(findings))
    if not any(finding.code == "undeclared-symbol" for finding in findings):
        return findings
    declared_shapes = set(map(skeleton, compilation.scope.symbols.texts))
    named = {
        symbol: pairs
        for symbol, pairs in named_pairs(compilation).items()
        if LOST_LETTER not in symbol and skeleton(symbol) not in declared_shapes
    }
    kept, uses = [], dict[str, list[Finding]]()
    for finding in findings:
        symbol = None
        if finding.code == "undeclared-symbol":
            symbol = _symbol_of(finding, compilation.locate(finding.place), named)
        if symbol is None:
            kept.append(finding)
        else:
            uses.setdefault(symbol, []).append(finding)
    return kept + [_merged(compilation, symbol, named[symbol], found) for symbol, found in uses.items()]


def _symbol_of(finding: Finding, span: Span, symbols: Iterable[str]) -> str | None:
    """In a form, the finding for a longer symbol such as `{A}` is about its first character."""
    for symbol in sorted(symbols, key=len, reverse=True):
        if finding.subject == symbol:
            return symbol
        if len(finding.subject) == 1 and span.source.text.startswith(symbol, span.start):
            return symbol
    return None


def _merged(compilation: MorphCompilation, symbol: str, pairs: Sequence[str], uses: Sequence[Finding]) -> Finding:
    files = [file.source.path for file in compilation.whole.files.values()]

    def position(finding: Finding) -> tuple[int, int]:
        span = compilation.locate(finding.place)
        return files.index(span.path), span.start

    first, *others = sorted({use.place: use for use in uses}.values(), key=position)
    listed = " ".join(pairs)
    hint = f"hint: add `{listed}` to an `alphabet`; `{symbol}` by itself would let it be spelled `{symbol}` too"
    if is_plain_letter(symbol):
        hint = f"hint: add `{symbol}` to an `alphabet`, or only `{listed}` if it is never spelled `{symbol}`"
    notes = [note for note in first.notes if not note.startswith("hint: add")]
    if len(others) > _USES_SHOWN:
        notes.insert(0, f"it is also used in {counted(len(others), 'more place')}")
    return replace(
        first,
        summary=f"`{symbol}` is not a declared symbol",
        related=tuple((use.place, "also used here") for use in others[:_USES_SHOWN]),
        notes=(*notes, hint),
        subject=symbol,
    )
