"""Symbols in lexc entries that are probably not what was meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from unicodedata import normalize

from morphls.formalisms.lexc.network import Network, Splitter
from morphls.formalisms.lexc.tree import Entry, LexcFile, written
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tokens import unescape
from morphls.formalisms.xerox.characters import UNSEEN, Twins, difference, is_accent, script
from morphls.formalisms.xerox.wording import listed, warning
from morphls.lexicons.continuation.links import UNKNOWN, is_flag
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span
from morphls.text.suggestions import nearest, unicode_names

_MOST_SUGGESTIONS = 50
_WHOLE = re.compile(r"@[PNRDCU]\.[^@]+@|<[^<>\s]+>|\{[^{}\s]+\}|\[[^][\s]+\]")
_OPEN = re.compile(r"[+^][^\W_][\w/-]*")
_MAY_HOLD_TAG = re.compile(r"[@<{\[+^]").search
_MAY_DECEIVE = re.compile(
    f"{UNSEEN.pattern}|(?<![^\\W_])(?<![\u0300-\u036f])[\u0300-\u036f]|([\u0300-\u036f])\\1|(?<!%)>"
).finditer
_MIXED = re.compile(r"[A-Za-z][\u0300-\u036f]*[\u0370-\u052f]|[\u0370-\u052f][\u0300-\u036f]*[A-Za-z]").search
_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*)+")
_TWINS = Twins([*map(chr, range(0x41, 0x7B)), *map(chr, range(0x391, 0x460)), *"ӏһԁԛԝ"])

_Found = dict[tuple[str, str], list[Span]]
"""The places of each kind of fault and its text."""


def check_entries(network: Network, rules: RuleSet | None) -> tuple[list[Diagnostic], list[Span]]:
    """Tags that are not declared, and deceptive characters; and all the places of either."""
    splitter = network.splitter
    of_rules = frozenset(one for one in rules.alphabet.by_lexical if len(one) > 1) if rules else frozenset()
    found: _Found = {}
    for file in network.files:
        scan = _Scanner(file, splitter, of_rules - splitter.declared).scan
        for key, spans in file.kept("entries", (splitter, of_rules), scan).items():
            found.setdefault(key, []).extend(spans)
    diagnostics = [
        _undeclared(network, text, spans, kind == "ruled", number < _MOST_SUGGESTIONS)
        if kind in ("tag", "ruled")
        else _deceptive(kind, text, spans)
        for number, ((kind, text), spans) in enumerate(found.items())
    ]
    return diagnostics, [span for spans in found.values() for span in spans]


class _Scanner:
    def __init__(self, file: LexcFile, splitter: Splitter, of_rules: frozenset[str]) -> None:
        self._file, self._splitter = file, splitter
        self._of_rules = re.compile("|".join(map(re.escape, sorted(of_rules, key=len, reverse=True))) or "(?!)")
        styles = {symbol[0] for symbol in splitter.declared if len(symbol) > 1}
        self._styles = {*styles, *"@<{", *("" if styles & set("<[") else "+")}
        """The characters that begin tags in this grammar. Beside tags like `<n>`, a `+` joins words."""
        self._found: _Found = {}

    def scan(self) -> _Found:
        for lexicon in self._file.lexicons:
            checkpoint()
            for entry in lexicon.entries:
                for text, start in entry.sides():
                    is_lower = start == entry.lower_start and bool(entry.lower)
                    if _MAY_HOLD_TAG(text) or (is_lower and self._of_rules.search(unescape(text))):
                        self._tags(entry, text, start, is_lower)
                    if not text.isascii() or ">" in text:
                        self._characters(text, start)
        return self._found

    def _note(self, kind: str, text: str, start: int, end: int) -> None:
        self._found.setdefault((kind, text), []).append(self._file.source.span(start, end))

    def _tags(self, entry: Entry, side: str, start: int, is_lower: bool) -> None:
        symbols = [one or "0" for one in self._splitter.split(side)]
        loose = "".join([one if len(one) == 1 else "\n" for one in symbols])  # One character a symbol.
        found = {match.span(): "tag" for match in _WHOLE.finditer(loose) if match[0][0] in self._styles}
        for match in _OPEN.finditer(loose):
            is_tag = not is_lower and match[0][1:] not in entry.lower if match[0][0] == "+" else match[0][1].isupper()
            if is_tag and match[0][0] in self._styles:
                found[match.span()] = "tag"
        for match in re.finditer(r"\n[A-Za-z0-9]+(?=[\n+]|$)", loose) if not is_lower else ():
            head = symbols[match.start()]
            if head[0] == "+" and head[-1].isalnum() and match[0][1:] not in entry.lower:
                found[match.span()] = "tag"
        if is_lower:
            found |= {match.span(): "ruled" for match in self._of_rules.finditer(loose)}
        words = self._splitter.words(side, start) if found else []
        for (first, last), kind in found.items():
            self._note(kind, "".join(symbols[first:last]), words[first].start, words[last - 1].end)

    def _characters(self, side: str, start: int) -> None:
        for match in _MAY_DECEIVE(side):
            at, character = match.end() - 1, match[0][-1]
            is_escaped = (at - len(side[:at].rstrip("%"))) % 2
            if not is_escaped and not (is_accent(character) and not at):  # A suffix may begin with its stem's accent.
                kind = "bracket" if character == ">" else "accent" if is_accent(character) else "unseen"
                self._note(kind, character, start + at, start + at + 1)
        if not _MIXED(side):
            return
        words = self._splitter.words(side, start)
        for word in _WORD.finditer("".join([one.text if len(one.text) == 1 else "\n" for one in words])):
            (usual, count), *others = Counter(filter(None, map(script, word[0]))).most_common() or [("", 0)]
            odd = [one for one in words[word.start() : word.end()] if script(one.text) not in ("", usual)]
            twins = [twin for one in odd if (twin := _TWINS.of(one.text, usual))]
            if others and count > len(odd) == len(twins):
                for one, twin in zip(odd, twins, strict=True):
                    self._note("twin", one.text + twin, one.start, one.end)


def _deceptive(kind: str, text: str, spans: list[Span]) -> Diagnostic:
    if kind == "bracket":
        return warning("syntax", spans, "`hfst-lexc` takes `>` in a form only as `%>`", fix=("Write `%>`", "%>"))
    if kind == "twin":
        letter, twin = text[0], text[1]
        summary = f"this `{letter}` is {script(letter).title()}, in a word that is otherwise {script(twin).title()}"
        return warning(
            "suspicious-character", spans, summary, difference(letter, twin), fix=(f"Change to `{twin}`", twin)
        )
    if kind == "accent":
        summary, hint = f"this {unicode_names(text)} is on no letter, or is there twice", ""
    else:
        summary = f"this form holds a {unicode_names(text)}, which becomes part of the word"
        hint = "hint: if it is meant, put `%` before it"
    return warning("suspicious-character", spans, summary, hint, fix=("Remove it", ""))


def _undeclared(network: Network, symbol: str, spans: list[Span], is_ruled: bool, suggests: bool) -> Diagnostic:
    so = (
        "the rules do not see it as the symbol that they know"
        if is_ruled
        else "it is no flag but plain text"
        if is_flag(symbol)
        else "it is split into several symbols"
    )
    alike = [one for one in network.splitter.declared if one[0] == symbol[0]] if suggests and not is_ruled else []
    twin = Twins(alike).of(symbol)
    meant = twin or nearest(symbol, alike)
    hint = f"hint: declare it, or did you mean `{meant}`?" if meant else "hint: declare it there"
    summary = f"`{symbol}` is not in `Multichar_Symbols`, so {so}"
    fix = (f"Change to `{meant}`", written(meant)) if meant else None
    found = warning("undeclared-symbol", spans, summary, difference(symbol, twin) if twin else "", hint, fix=fix)
    return replace(found, fixes=(_declaration(network, symbol), *found.fixes))


def _declaration(network: Network, symbol: str) -> Fix:
    edit = network.files[0].source.span(0, 0), f"Multichar_Symbols {written(symbol)}\n\n"
    for file in reversed(network.files):
        for word in file.keywords:
            if word.text.lower() == "multichar_symbols":
                edit = file.source.span(word.end, word.end), f" {written(symbol)}"
    return Fix(f"Add `{symbol}` to `Multichar_Symbols`", (edit,))


def check_against_rules(network: Network, rules: RuleSet, reported: Collection[Span]) -> Iterator[Diagnostic]:
    """Symbols of the lower side that the rules do not know. Those inside a `reported` span have their warning."""
    alphabet = rules.alphabet
    strangers = frozenset(
        one for one in network.lower_symbols - {UNKNOWN} - alphabet.by_lexical.keys() if not is_flag(one)
    )
    covered = {(span.path, at) for span in reported for at in range(span.start, span.end)}
    uses: dict[str, list[Span]] = {}
    for file in network.files if strangers else ():
        for symbol, lexicon, span in file.kept(
            "strangers", (network.splitter, strangers), partial(_uses, file, network.splitter, strangers)
        ):
            if lexicon in network.reachable and (span.path, span.start) not in covered:
                uses.setdefault(symbol, []).append(span)
    twins, plain = Twins(alphabet.symbols), []
    for symbol, spans in uses.items():
        twin = twins.of(symbol)
        if symbol in alphabet.symbols:
            summary = f"the rules have `{symbol}` only on the surface side, so no word can be spelled with this entry"
            yield warning("undeclared-symbol", spans, summary, f"hint: list `{symbol}` by itself in the `Alphabet`")
        elif twin and (len(symbol) > 1 or normalize("NFC", twin) == normalize("NFC", symbol)):
            summary = f"`{symbol}` only looks like the `{twin}` of the rules, which do not know it"
            yield warning(
                "suspicious-character",
                spans,
                summary,
                difference(symbol, twin),
                fix=(f"Change to `{twin}`", written(twin)),
            )
        elif len(symbol) > 1:
            summary = f"the rules do not know `{symbol}`, so it stays in the word as it is"
            yield warning("undeclared-symbol", spans, summary, "hint: add a pair for it to their `Alphabet`")
        else:
            plain.append(symbol)
    if plain:
        plain.sort(key=lambda symbol: (not symbol.isalpha(), -len(uses[symbol])))
        it, stays = ("them", "they stay as they are") if plain[1:] else ("it", "it stays as it is")
        summary = f"the rules do not know {listed(map(_shown, plain), 20)}: {stays}, and no set matches {it}"
        related = [(uses[symbol][0], f"the first `{_shown(symbol)}`") for symbol in islice(plain, 1, 6)]
        yield warning(
            "undeclared-symbol", uses[plain[0]][:1], summary, f"hint: add {it} to the `Alphabet`", related=related
        )


def _shown(symbol: str) -> str:
    return "◌" + symbol if is_accent(symbol) else symbol if symbol.isprintable() else f"U+{ord(symbol):04X}"


def _uses(file: LexcFile, splitter: Splitter, symbols: frozenset[str]) -> list[tuple[str, str, Span]]:
    return [
        (word.text, lexicon.name.text, file.span(word))
        for lexicon in file.lexicons
        for entry in lexicon.entries
        if not symbols.isdisjoint(splitter.split(entry.lower))
        for word in splitter.words(entry.lower, entry.lower_start)
        if word.text in symbols
    ]


def check_decomposed(network: Network) -> Iterator[Diagnostic]:
    implied, splitter = network.implied, network.splitter
    uses = [
        use
        for file in (network.files if implied else ())
        for use in file.kept("decomposed", (splitter, implied), partial(_uses, file, splitter, implied))
    ]
    if uses:
        letter, letters = uses[0][0], listed(use[0] for use in uses)
        summary = f"`{letter}` is written as {unicode_names(letter)}, which `hfst-lexc` would split; morphls does not"
        hint = f"hint: save the files with composed letters (NFC), or add {letters} to `Multichar_Symbols`"
        yield warning("undeclared-symbol", [span for _, _, span in uses], summary, hint)


def check_weights(network: Network) -> Iterator[Diagnostic]:
    if spans := [file.span(weight) for file in network.files for weight in file.weights]:
        summary = "weights are not used: morphls gives all results, in alphabetical order"
        yield warning("unused-weight", spans[:1], summary, f"there are {len(spans):,} in all" if spans[1:] else "")
