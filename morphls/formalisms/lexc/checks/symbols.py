"""Symbols in lexc entries that are probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from morphls.formalisms.lexc.checks.scan import Kind, Scanner, twin_of
from morphls.formalisms.lexc.links import weight_in
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import written
from morphls.formalisms.xerox.characters import difference, is_one_letter, script
from morphls.formalisms.xerox.wording import listed, suggestion, warning
from morphls.lexicons.continuation.links import is_flag
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span
from morphls.text.suggestions import unicode_names

_MOST_SUGGESTIONS = 50
_SIGNS = "+^@<>{}[]"

Found = dict[tuple[Kind, str], list[Span]]
"""The places of each kind of fault and its text."""


def found_in_entries(network: Network, scanner: Scanner) -> Found:
    found: Found = {}
    for file in network.files:
        for kind, text, start, end in scanner.notes(file):
            found.setdefault((kind, text), []).append(file.source.span(start, end))
    return found


def check_entries(network: Network, found: Found) -> Iterator[Diagnostic]:
    """Tags that are not declared, deceptive characters, and flags and weights that are not what they seem."""
    for number, ((kind, text), spans) in enumerate(found.items()):
        if kind in ("tag", "ruled"):
            yield _undeclared(network, text, spans, kind == "ruled", number < _MOST_SUGGESTIONS)
        elif kind == "flag":
            yield _one_sided(text, spans)
        elif kind == "twin":
            yield _of_other_script(text, spans)
        elif kind == "weight":
            weight = weight_in(text)
            summary = f"this is read as the weight {weight:g}" if weight else "this gives the entry no weight"
            yield warning("unused-weight", spans, summary, 'hint: write a weight as `"weight: 1.5"`')
        elif kind != "lone form":
            yield _deceptive(kind, text, spans)


def _one_sided(side: str, spans: list[Span]) -> Diagnostic:
    work = "analyse" if side == "upper" else "generate"
    return warning(
        "one-sided-flag",
        spans,
        f"the flag `{spans[0].text}` is on the {side} side only, so HFST and foma do not obey it when they {work}",
        "morphls obeys it both ways, so its words may differ from theirs",
        "hint: write the flag on both sides of the colon",
    )


def _of_other_script(usual: str, spans: list[Span]) -> Diagnostic:
    """One for all the letters, as they come from one wrong keyboard."""
    edits = tuple((span, twin_of(span.text[-1], usual) or span.text) for span in dict.fromkeys(spans))
    letter, twin = spans[0].text[-1], edits[0][1]
    summary = f"this `{letter}` is {script(letter).title()}, in a word that is otherwise {usual.title()}"
    letters = {span.text[-1] for span in spans}
    others = f"in other places it is {listed(sorted(letters - {letter}))}" if len(letters) > 1 else ""
    title = f"Change to {usual.title()} letters" if others else f"Change to `{twin}`"
    found = warning("suspicious-character", spans, summary, others, difference(letter, twin))
    return replace(found, fixes=(Fix(title, edits),))


def _deceptive(kind: Kind, text: str, spans: list[Span]) -> Diagnostic:
    if kind == "bracket":
        return warning("syntax", spans, "`hfst-lexc` 3.16 takes `>` in a form only as `%>`", fix=("Write `%>`", "%>"))
    if kind == "zero":
        summary = "this `0` stands for nothing, so the number loses a digit"
        return warning("suspicious-character", spans, summary, "hint: the digit is `%0`", fix=("Write `%0`", "%0"))
    if kind == "accent":
        summary, hint = f"this {unicode_names(text)} is on no letter, or is there twice", ""
    else:
        summary = f"this form holds a {unicode_names(text)}, which becomes part of the word"
        hint = "hint: if it is meant, put `%` before it"
    return warning("suspicious-character", spans, summary, hint, fix=("Remove it", ""))


@lru_cache(256)
def _meant_tag(symbol: str, declared: frozenset[str]) -> tuple[str | None, str]:
    """The signs round a tag are not compared, as they would make any two short tags alike."""
    alike = {one.strip(_SIGNS): one for one in sorted(declared) if one[0] == symbol[0]}
    meant, note = suggestion(symbol.strip(_SIGNS), frozenset(alike) - {""})
    return (alike[meant], note and difference(symbol, alike[meant])) if meant else (None, "")


def _undeclared(network: Network, symbol: str, spans: list[Span], is_ruled: bool, suggests: bool) -> Diagnostic:
    if is_ruled:
        effect = "the rules do not see it as the symbol that they know"
    else:
        effect = "it is no flag but plain text" if is_flag(symbol) else "it is split into several symbols"
    meant, note = _meant_tag(symbol, network.splitter.declared) if suggests and not is_ruled else (None, "")
    hint = f"hint: declare it, or did you mean `{meant}`?" if meant else "hint: declare it there"
    summary = f"`{symbol}` is not in `Multichar_Symbols`, so {effect}"
    fix = (f"Change to `{meant}`", written(meant)) if meant else None
    found = warning("undeclared-symbol", spans, summary, note, hint, fix=fix)
    return replace(found, fixes=(_declaration(network, symbol), *found.fixes))


def _declaration(network: Network, symbol: str) -> Fix:
    edit = network.files[0].source.span(0, 0), f"Multichar_Symbols {written(symbol)}\n\n"
    for file in reversed(network.files):
        for word in file.keywords:
            if word.text.lower() == "multichar_symbols":
                edit = file.source.span(word.end, word.end), f" {written(symbol)}"
    return Fix(f"Add `{symbol}` to `Multichar_Symbols`", (edit,))


def check_expressions(network: Network) -> Iterator[Diagnostic]:
    """Any word in a regular expression is one symbol. So only one that resembles a declared name is suspect."""
    declared = network.splitter.declared
    uses: dict[str, list[Span]] = {}
    for file in network.files:
        for node in file.words_in_expressions:
            if node.text not in declared and node.text not in network.definitions and not is_one_letter(node.text):
                uses.setdefault(node.text, []).append(file.source.span(node.start, node.end))
    for symbol, spans in list(uses.items())[:_MOST_SUGGESTIONS]:
        is_name = symbol[0].isalpha()
        meant, note = suggestion(symbol, frozenset(network.definitions)) if is_name else _meant_tag(symbol, declared)
        if meant and not is_flag(symbol):
            summary = f"`{symbol}` is no definition and is not in `Multichar_Symbols`, so it is a new symbol"
            fix = (f"Change to `{meant}`", meant if meant in network.definitions else f'"{meant}"')
            yield warning("undeclared-symbol", spans, summary, note, f"hint: did you mean `{meant}`?", fix=fix)
