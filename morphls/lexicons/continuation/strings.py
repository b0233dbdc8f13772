"""The lexicon of stages that have none: every lexical string is a reading."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.links import END, IN_LOOP, UNKNOWN, Continuations, Link, is_flag
from morphls.limits import checkpoint
from morphls.model.stage import Stage
from morphls.stages.cascade import cascade
from morphls.text.place import Place

_ROOT = "Root"


def any_string(stages: Sequence[Stage]) -> ContinuationLexicon:
    """For the stages below it. Its entries have no place."""
    whole = cascade(stages)
    lexical = sorted(symbol for symbol in whole.symbols if symbol and not is_flag(symbol) and whole.outputs(symbol))
    return _any_string(tuple(lexical), whole.symbols)


@dataclass(slots=True, eq=False)
class _SymbolLink(Link):
    @property
    def place(self) -> Place:
        return Place(None, 0, 0)


def _link(symbols: tuple[str, ...], target: str) -> Link:
    return _SymbolLink(symbols, symbols, (), target, _ROOT, 0.0)


class _AnyString(Continuations[Link]):
    """Spells each string in one way, by longest match."""

    def __init__(self, lexical: tuple[str, ...], known: frozenset[str]) -> None:
        classes = {_ROOT: [_link((), IN_LOOP)]}
        self.root, self.links = _ROOT, classes
        letters = {letter for symbol in known for letter in symbol} - known
        self.wildcard = {*known, *letters, UNKNOWN}
        symbols = list(dict.fromkeys([*lexical, *sorted(letters), UNKNOWN]))
        longer = {one: {other[len(one) :] for other in symbols if other.startswith(one)} - {""} for one in symbols}
        # A class stands for the texts that must not come next, since each would make a longer symbol.
        queue: list[frozenset[str]] = [frozenset()]
        names = {queue[0]: IN_LOOP}
        for barred in queue:
            checkpoint()
            links = classes[names[barred]] = [_link((), END)]
            for symbol in symbols:
                if symbol.startswith(tuple(barred)):
                    continue
                after = frozenset(longer[symbol] | {text[len(symbol) :] for text in barred if text.startswith(symbol)})
                if after not in names:
                    names[after] = f"{IN_LOOP}{len(names)}"
                    queue.append(after)
                links.append(_link((symbol,), names[after]))


@lru_cache(2)
def _any_string(lexical: tuple[str, ...], known: frozenset[str]) -> ContinuationLexicon:
    return ContinuationLexicon(_AnyString(lexical, known), is_all_strings=True)
