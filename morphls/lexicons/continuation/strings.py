"""The lexicon of rules that have none: every lexical string is a reading."""

from __future__ import annotations

from functools import lru_cache

from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import END, ROOT, Entry, LexcFile
from morphls.formalisms.twolc.rules import RuleSet
from morphls.lexicons.continuation.links import IN_LOOP, UNKNOWN, is_flag
from morphls.limits import checkpoint
from morphls.text.source import Source


def any_string(rules: RuleSet) -> Network:
    return _any_string(tuple(rules.alphabet.by_lexical), rules.alphabet.symbols)


class _AnyString(Network):
    """Spells each string in one way, by longest match."""

    def __init__(self, lexical: tuple[str, ...], known: frozenset[str]) -> None:
        super().__init__([])
        self.wildcard = {*known, UNKNOWN}
        letters = {letter for symbol in self.wildcard for letter in symbol} - self.wildcard
        symbols = [*(symbol for symbol in lexical if symbol and not is_flag(symbol)), *sorted(letters), UNKNOWN]
        file, entry = LexcFile(Source("", "")), Entry("", "", END, 0, 0, 0, 0)
        longer = {one: {other[len(one) :] for other in symbols if other.startswith(one)} - {""} for one in symbols}
        # A lexicon stands for the texts that must not come next, since each would make a longer symbol.
        queue: list[frozenset[str]] = [frozenset()]
        names = {queue[0]: IN_LOOP}
        self.links[ROOT] = [Link((), (), (), IN_LOOP, ROOT, 0.0, file, entry)]
        for barred in queue:
            checkpoint()
            links = self.links[names[barred]] = [Link((), (), (), END, ROOT, 0.0, file, entry)]
            for symbol in symbols:
                if not symbol.startswith(tuple(barred)):
                    after = frozenset(longer[symbol] | {t[len(symbol) :] for t in barred if t.startswith(symbol)})
                    if after not in names:
                        names[after] = f"{IN_LOOP}{len(names)}"
                        queue.append(after)
                    links.append(Link((symbol,), (symbol,), (), names[after], ROOT, 0.0, file, entry))


_any_string = lru_cache(2)(_AnyString)
