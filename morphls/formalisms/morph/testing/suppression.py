"""Tells the test failures that may only follow from a fault that is reported elsewhere."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations

from morphls.formalisms.morph.checks.unbounded import check_insertions
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.fst.acceptors.dfa import mask_of
from morphls.lexicons.unification.derivation import Word
from morphls.limits import LimitError
from morphls.text.names import NAME, nfc


class Suppression:
    def __init__(self, compilation: MorphCompilation) -> None:
        self._compilation = compilation

    @cached_property
    def _lost_names(self) -> set[str]:
        lexicons = self._compilation.lexicons
        faulty = (kind for kind in lexicons.faulty_classes if kind not in lexicons.morphs)
        return lexicons.lost | {entry.name for kind in faulty for entry in lexicons.lexicon.of_class(kind)}

    @cached_property
    def _unruled(self) -> int:
        """The mask of the lexical symbols that a rule which is left out may be about."""
        scope, mask = self._compilation.scope, 0
        for unit in self._compilation.lost_rules:
            centre = re.search(rf":=\s*({STRING}|{NAME.pattern}):", unit.text)
            text = nfc(centre[1]).strip('"') if centre else ""
            number = scope.symbols.number(text)
            if re.search(rf"(?:where|,)\s*{re.escape(text)}\s+in\b", unit.text):
                return scope.symbols.all
            mask |= mask_of(scope.sets[text]) if text in scope.sets else 1 << number if number else scope.symbols.all
        return mask

    @cached_property
    def words_multiply(self) -> bool:
        """Whether they may for a fault that is reported: a lost rule, or an unruled insertion."""
        compilation = self._compilation
        if compilation.foreign:
            return compilation.foreign.is_damaged or bool(compilation.lost_rules)
        with suppress(LimitError):
            return bool(compilation.lost_rules) or any(check_insertions(compilation))
        return False

    def for_words(self, words: Iterable[Word]) -> bool:
        """Whether a rule that is left out may concern one of these words."""
        whole = self._compilation.whole
        others = (part for formalism, part in whole.parts.items() if formalism.info.name != "morph")
        if self._compilation.environment.is_damaged or any(part.is_damaged for part in others):
            return True
        forms = (morph.form for word in words for morph in word.morphs) if self._unruled else ()
        return any(mask_of(map(ord, form)) & self._unruled for form in forms)

    def for_reading(self, reading: str, got: Sequence[str]) -> bool:
        compilation = self._compilation
        if compilation.may_lose_words and not (got and compilation.has_all_constraints):
            return True
        cuts = [-1, *(at for at, one in enumerate(reading) if one in "+ "), len(reading)]  # A name may hold either.
        if not self._lost_names.isdisjoint(reading[start + 1 : end] for start, end in combinations(cuts, 2)):
            return True
        pieces = reading.split() if compilation.morphology.sentence_types else [reading]
        return self.for_words(word for piece in pieces for word in compilation.morphology.candidates(piece))

    def for_missing(self, word: str) -> bool:
        """For a word without analysis. Its entries are not known, so any that is left out and looks like it will do."""
        folded = word.casefold()
        starts = [folded, *folded.split()]
        return (
            self._compilation.may_lose_words
            or bool(self._unruled)
            or any(
                name in folded or any(one.startswith(name[: max(len(name) // 2, 2)]) for one in starts)
                for name in map(str.casefold, self._lost_names)
                if name
            )
        )
