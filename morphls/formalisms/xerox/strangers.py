"""Symbols that a lexicon writes and the two-level rules below it do not know."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from unicodedata import category, name, normalize

from morphls.formalisms.xerox.characters import Twins, difference, is_accent, is_one_letter
from morphls.formalisms.xerox.wording import listed, warning
from morphls.lexicons.continuation.links import is_flag
from morphls.model.stage import Ruled, Stage
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span

ENOUGH_USES = 100
"""More places of one letter need not be found."""
_RARE = 1000
"""A letter that fewer than one in so many entries have is taken to be from a foreign name."""


def strangers_to(stages: Sequence[Stage], symbols: Iterable[str]) -> frozenset[str]:
    """Those for which the first stage has no pair, if it has an alphabet, and that no later stage names.

    Digits, punctuation and the letters of other scripts are meant to pass as they are, and do not count.
    """
    if not stages or not isinstance(stages[0], Ruled):
        return frozenset()
    rules, *later = stages
    scripts = Counter(_script(symbol) for symbol in rules.symbols if is_one_letter(symbol) and symbol[0].isalpha())
    own_scripts = {script for script, count in scripts.items() if 4 * count >= scripts.total()}

    def is_strange(symbol: str) -> bool:
        if symbol in rules.symbols:
            return not rules.outputs(symbol)
        if not is_one_letter(symbol):
            return not any(symbol in stage.symbols for stage in later)
        return is_accent(symbol[0]) or (category(symbol[0])[0] in "LM" and _script(symbol) in own_scripts)

    return frozenset(symbol for symbol in symbols if not is_flag(symbol) and is_strange(symbol))


def _script(symbol: str) -> str:
    return name(symbol[0], "").partition(" ")[0]


def report_strangers(
    stages: Sequence[Stage], uses: Mapping[str, list[Span]], entries: int, written: Callable[[str], str]
) -> Iterator[Diagnostic]:
    """`entries` is the size of the lexicon, and `written` spells a symbol as the lexicon has to."""
    known = stages[0].symbols
    twins = Twins(known)
    letters: list[str] = []
    tags: list[str] = []
    for symbol, spans in uses.items():
        twin = twins.of(symbol)
        if symbol in known:
            summary = f"the rules have `{symbol}` only on the surface side, so no word can be spelled with this entry"
            yield warning("undeclared-symbol", spans, summary, f"hint: list `{symbol}` by itself in the `Alphabet`")
        elif twin and (len(symbol) > 1 or normalize("NFC", twin) == normalize("NFC", symbol)):
            summary = f"`{symbol}` only looks like the `{twin}` of the rules, which do not know it"
            fix = (f"Change to `{twin}`", written(twin))
            yield warning("suspicious-character", spans, summary, difference(symbol, twin), fix=fix)
        elif is_one_letter(symbol):
            if len(spans) >= min(entries / _RARE, ENOUGH_USES):
                letters.append(symbol)
        elif symbol[0] in "<+":
            tags.append(symbol)
        else:
            summary = f"the rules do not know `{symbol}`, so it stays in the word as it is"
            yield warning("undeclared-symbol", spans, summary, "hint: add a pair for it to their `Alphabet`")
    if tags:
        yield _of_tags(tags, uses)
    if letters:
        yield _of_letters(sorted(letters, key=lambda symbol: -len(uses[symbol])), uses)


def _of_tags(tags: list[str], uses: Mapping[str, list[Span]]) -> Diagnostic:
    spans = sorted((span for tag in tags for span in uses[tag]), key=lambda span: (span.path, span.start))
    one_a_line = {(span.path, span.source.line_start(span.start)): span for span in reversed(spans)}
    subject = f"the tags {listed(tags)} are" if tags[1:] else f"the tag `{tags[0]}` is"
    summary = f"{subject} on the lower side, and the rules do not know {'them' if tags[1:] else 'it'}"
    hint = "hint: a tag stays in the word unless it stands before a `:`"
    return warning("undeclared-symbol", list(reversed(one_a_line.values())), summary, hint)


def _of_letters(letters: list[str], uses: Mapping[str, list[Span]]) -> Diagnostic:
    it, stays = ("them", "they stay as they are") if letters[1:] else ("it", "it stays as it is")
    summary = f"the rules do not know {listed(map(_shown, letters), 20)}: {stays}, and no set matches {it}"
    related = [(uses[symbol][0], f"the first `{_shown(symbol)}`") for symbol in letters[1:6]]
    hint = f"hint: add {it} to the `Alphabet`"
    return warning("undeclared-symbol", uses[letters[0]][:1], summary, hint, related=related)


def _shown(symbol: str) -> str:
    return "◌" + symbol if is_accent(symbol[0]) else symbol
