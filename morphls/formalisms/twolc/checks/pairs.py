"""Pairs that change the alphabet by merely being written in a context."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from morphls.formalisms.twolc.alphabet import Atom, show_pair
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import HASH, ZERO, written
from morphls.formalisms.xerox.wording import listed, warning
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span

_MOST_APART = 3


def check_bare_zeros(rules: RuleSet) -> Iterator[Diagnostic]:
    """They do harm only beside a rule that demands or forbids."""
    spans = [rules.file.span(pair) for pair in rules.expansion.places.get(Atom(ZERO, ZERO), ())]
    if spans and any(rule.arrow != "=>" for rule in rules.file.rules):
        is_spelt_out = all(span.text in ("0", "0:0") for span in spans)
        yield warning(
            "suspicious-character",
            spans,
            "this is the pair `0:0`, which lets HFST's analyser slip past the `<=` of any rule; morphls skips it",
            "hint: write `[]` for nothing, or `:0` for a deleted symbol",
            fix=("Change to `[]`", "[]") if is_spelt_out else None,
        )


def check_implicit_pairs(rules: RuleSet, reported: Collection[str]) -> Iterator[Diagnostic]:
    """Those that are not declared, and that no rule is about. A `reported` symbol has its warning."""
    if rules.unsound:
        return
    file, alphabet = rules.file, rules.alphabet
    declared = {Atom(pair.lexical.text, pair.surface.text).concrete for pair in file.alphabet}
    ruled = 0
    for draft in rules.drafts:
        for _, centre in draft.centres:
            ruled |= centre.used
    found: dict[tuple[str, str], list[Span]] = {}
    for atom, places in rules.expansion.places.items():
        pair = atom.concrete
        if pair is None or pair in declared or pair not in alphabet.numbers or HASH in atom:
            continue
        is_ruled = ruled >> alphabet.numbers[pair] & 1 or pair[0] in alphabet.diacritics
        if not is_ruled and _is_surprising(rules, pair) and not any(symbol in reported for symbol in pair):
            found.setdefault(pair, []).extend(map(file.span, places))
    if len(found) > _MOST_APART:
        pairs = listed(_shown(pair) for pair in found)
        summary = f"{pairs} are not in the `Alphabet` and in no rule's centre, so these contexts allow them"
        summary += " wherever no rule demands otherwise"
        hint = "hint: `a:` matches each pair of `a` without adding one"
        yield warning("undeclared-symbol", [spans[0] for spans in found.values()], summary, hint)
        return
    for pair, spans in found.items():
        summary = f"`{_shown(pair)}` is not in the `Alphabet` and in no rule's centre, so this context {_effect(*pair)}"
        hint = f"hint: `{written(pair[0])}:` matches each of its pairs without adding one" if pair[0] else ""
        yield warning("undeclared-symbol", spans, summary, hint)


def _is_surprising(rules: RuleSet, pair: tuple[str, str]) -> bool:
    """A letter may well stand for itself. An archiphoneme, which has other pairs, is not meant to."""
    lexical, surface = pair
    if lexical != surface:
        return True
    return len(lexical) > 1 and not lexical.isalpha() and len(rules.alphabet.choices(lexical)) > 1


def _shown(pair: tuple[str, str]) -> str:
    return f"{written(pair[0])}:{written(pair[1])}" if pair[0] == pair[1] else show_pair(*pair)


def _effect(lexical: str, surface: str) -> str:
    if lexical == ZERO:
        return f"lets `{written(surface)}` be inserted anywhere"
    change = "vanish" if surface == ZERO else "stay as it is" if surface == lexical else f"become `{written(surface)}`"
    return f"lets `{written(lexical)}` {change} wherever no rule demands otherwise"
