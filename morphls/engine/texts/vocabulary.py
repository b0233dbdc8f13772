"""What cutting a text asks of a grammar, from source or compiled."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from morphls.engine.texts.spaces import after_spaces, ending_after_spaces
from morphls.errors import MorphlsError
from morphls.fst.runtime.finder import Finder
from morphls.fst.runtime.symbols import OUTPUT
from morphls.fst.runtime.transducer import Transducer

if TYPE_CHECKING:
    from morphls.engine.relation import Relation

Readings = tuple[str, ...]
OnError = Callable[[str, MorphlsError], None]
"""Is told of a word that passes a limit, which then counts as unknown."""

_NO_WORD = "\u2603\u2604"
_MANY_TEXTS = 1_000


class Vocabulary:
    letters: frozenset[str]
    """At least all the characters of its decomposed words."""

    def __init__(self, on_error: OnError) -> None:
        self._on_error = on_error

    def _analyze(self, word: str) -> Sequence[str]:
        raise NotImplementedError

    def readings(self, words: Sequence[str]) -> list[Readings]:
        return [self._guarded(word) for word in words]

    def _guarded(self, word: str) -> Readings:
        try:
            return tuple(self._analyze(word))
        except MorphlsError as error:
            self._on_error(word, error)
            return ()

    def go_on(self, texts: Sequence[str]) -> list[bool]:
        """For each text, whether it and a space may be the beginning of a word."""
        raise NotImplementedError

    def may_follow(self, texts: Sequence[str]) -> list[bool]:
        """For each text, False only if no word has it after a space, and before another or its end."""
        return [True] * len(texts)

    @cached_property
    def has_spaces(self) -> bool:
        """Whether some words hold spaces. A guesser that takes any string would swallow whole lines."""
        return " " in self.letters and not self.go_on([_NO_WORD])[0]


class SourceVocabulary(Vocabulary):
    def __init__(self, relation: Relation, on_error: OnError) -> None:
        super().__init__(on_error)
        self._relation = relation
        self.letters = frozenset().union(*(branch.letters for branch in relation.analysing))

    def _analyze(self, word: str) -> Sequence[str]:
        return self._relation.analyze_word(word)

    def go_on(self, texts: Sequence[str]) -> list[bool]:
        return list(map(self._goes_on, texts))

    def _goes_on(self, text: str) -> bool:
        try:
            return any(branch.may_begin(text + " ") for branch in self._relation.analysing)
        except MorphlsError:
            return False


class CompiledVocabulary(Vocabulary):
    def __init__(self, transducer: Transducer, on_error: OnError) -> None:
        super().__init__(on_error)
        self._finder, self._packed = transducer.analyser, transducer.permissive.packed
        self._is_text_long = False
        self.letters = frozenset(
            "".join([lower for _, lower in self._packed.pairs if lower[:1] != "@" or lower == "@"])
        )

    def _analyze(self, word: str) -> Sequence[str]:
        return self._finder.texts(word)

    def readings(self, words: Sequence[str]) -> list[Readings]:
        return _in_bulk(self._finder, words, self._guarded)

    def go_on(self, texts: Sequence[str]) -> list[bool]:
        return list(map(bool, _in_bulk(self._beginnings, [text + " " for text in texts], self._begins)))

    def _begins(self, text: str) -> Readings:
        try:
            return tuple(self._beginnings.texts(text))
        except MorphlsError:
            return (text,)

    @cached_property
    def _beginnings(self) -> Finder:
        """Through the same arcs, but ending after any space."""
        return Finder(ending_after_spaces(self._packed, bytes(len(self._packed))), OUTPUT)

    def may_follow(self, texts: Sequence[str]) -> list[bool]:
        self._is_text_long |= len(texts) > _MANY_TEXTS
        if not self._is_text_long or self._followers is None:
            return super().may_follow(texts)
        return [found != () for found in self._followers.many(texts)]

    @cached_property
    def _followers(self) -> Finder | None:
        """Making it repays only a long text."""
        followers = after_spaces(self._packed)
        return None if followers is None else Finder(followers, OUTPUT)


def _in_bulk(finder: Finder, words: Sequence[str], alone: Callable[[str], Readings]) -> list[Readings]:
    """What the kernel declines is looked up alone."""
    return [alone(word) if found is None else found for word, found in zip(words, finder.many(words), strict=True)]
