"""Glosses a stretch of a text, and counts the words that the grammar knows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from uuid import uuid4

from morphls.compiler.compilation import Compilation
from morphls.engine.texts.annotator import Annotator
from morphls.engine.texts.characters import spellings
from morphls.engine.texts.cutting import Cutter, Piece, Token
from morphls.engine.texts.sentences import sentences
from morphls.engine.texts.vocabulary import SourceVocabulary
from morphls.errors import MorphlsError
from morphls.limits import checkpoint
from morphls.text.names import nfc

_DAMAGED = "The grammar has errors or absent files, so some of its words may be missing."


class GlossedToken(NamedTuple):
    text: str
    unknown: bool = False
    morphs: str | None = None
    gloss: str | None = None
    readings: Sequence[str] | None = None
    joined: bool = False
    """Whether the next token follows with no space."""


class UnknownWord(NamedTuple):
    word: str
    times: int


class GlossedText(NamedTuple):
    version: str
    words: int
    known: int
    unknown: Sequence[UnknownWord]
    sentences: Sequence[Sequence[GlossedToken]] | None
    note: str | None


class _Vocabulary(SourceVocabulary):
    """One word may be too quick to reach a checkpoint, but the words of a long line are not."""

    def _analyze(self, word: str) -> Sequence[str]:
        checkpoint()
        return super()._analyze(word)


class Glosser:
    """Of one version of a grammar. It looks each word up once, however often it is cancelled or asked again."""

    def __init__(self, compilation: Compilation) -> None:
        self.version = uuid4().hex
        self._is_damaged = compilation.is_damaged
        self._errors: dict[str, MorphlsError] = {}
        self.vocabulary = _Vocabulary(compilation.morphology, self._errors.__setitem__)
        self._cutter, self._annotator = Cutter(self.vocabulary), Annotator(compilation.morphology)

    def read(self, text: str, *, with_glosses: bool) -> GlossedText:
        pieces: list[Piece] = []
        for line in nfc(text).replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").split("\n"):
            checkpoint()
            pieces += self._cutter.pieces(line + "\n")
        words = [token for piece in pieces for token in piece.tokens if token.is_word]
        unknown = Counter(token.text for token in words if not token.readings)
        glossed = [list(map(self._glossed, sentence)) for sentence in sentences(pieces)] if with_glosses else None
        commonest = [UnknownWord(word, times) for word, times in unknown.most_common()]
        known = len(words) - unknown.total()
        return GlossedText(self.version, len(words), known, commonest, glossed, self._note(commonest))

    def knows(self, word: str) -> bool:
        return any(self.vocabulary.readings(spellings(word)))

    def _glossed(self, token: Token) -> GlossedToken:
        checkpoint()
        is_joined = not token.has_space_after
        if not token.is_word or not token.readings:
            return GlossedToken(token.text, unknown=token.is_word, joined=is_joined)
        morphs, gloss = self._annotator.glossed(token)
        return GlossedToken(token.text, False, morphs, "".join(gloss), token.readings, is_joined)

    def _note(self, unknown: Sequence[UnknownWord]) -> str | None:
        for word, _ in unknown:
            if word in self._errors:
                return f"`{word}` counts as unknown, as {self._errors[word]}"
        return _DAMAGED if self._is_damaged else None


def glosser_of(compilation: Compilation) -> Glosser:
    return compilation.kept(Glosser, lambda: Glosser(compilation))
