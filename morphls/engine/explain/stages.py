"""The stage that drops a word, or that makes another of it. It is found by trying the grammar without that stage."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from unicodedata import normalize

from morphls.engine.branch import Branch
from morphls.engine.derivation import Derivation, Level, aligned, written
from morphls.engine.explain.misses import MOST_MISSES, Miss, distinct
from morphls.engine.morphology import Morphology
from morphls.engine.side import Side
from morphls.engine.speller import text_of
from morphls.engine.texts.readings import lemma_and_tags
from morphls.lexicons.continuation.strings import any_string
from morphls.limits import LimitError
from morphls.model.lexicon import Piece
from morphls.model.reasons import Reason
from morphls.model.stage import Folded, Ruled, Stage
from morphls.stages.cascade import IDENTITY, unfiltered
from morphls.stages.forgiving import loosened
from morphls.text.counting import quoted_list

_MOST_READINGS = 6
_MOST_SHOWN = 4
_MOST_LEARNT = 150_000
"""No further stage is tried once the tries have met so many states."""


def _about(stage: Stage, what: str, label: str) -> Reason:
    return Reason(f"the stage `{stage.name}` {what}", ((stage.place, label),) if stage.place else ())


def _dropping(stage: Stage, text: str, symbols: Sequence[str]) -> Reason:
    culprit = stage.culprit(symbols) if isinstance(stage, Folded) else None
    reason = _about(stage, f"drops `{text}`", "it lets nothing through")
    return reason._replace(message=f"the filter `{culprit}` drops `{text}`") if culprit else reason


def _shown(texts: Sequence[str]) -> str:
    more = " and more" if len(texts) > _MOST_SHOWN else ""
    return quoted_list([normalize("NFC", text) for text in texts[:_MOST_SHOWN]]) + more


def fate(side: Side, pieces: Sequence[Piece]) -> tuple[list[Level], list[Reason]]:
    """How far some morphs get through the stages of a side, and which stage then drops them, if one does."""
    levels: list[Level] = []
    text = normalize("NFC", "".join([text_of(symbol) for piece in pieces for symbol in piece.symbols]))
    for count in range(1, len(side.own_stages) + 1):
        start = side.first(count)
        texts = written(start, pieces)
        if not texts:
            stage, text = side.own_stages[count - 1], levels[-1].output if levels else text.removeprefix(side.joiner)
            symbols = (
                [one.output for one in levels[-1].columns] if levels else [s for one in pieces for s in one.symbols]
            )
            return levels, [_dropping(stage, text, [symbol for symbol in symbols if symbol])]
        levels = aligned(start, pieces, texts) or []
    return levels, []


def _may_become(raw: str, reading: str) -> bool:
    """Whether a reading of the lexicon has the lemma of another and more than half of its tags."""
    (raw_lemma, raw_tags), (lemma, tags) = lemma_and_tags(raw), lemma_and_tags(reading)
    shared = sum(tag in raw_tags for tag in tags)
    return raw_lemma.casefold() == lemma.casefold() and (2 * shared > len(tags) or not tags)


def _pieces(derivation: Derivation, level: Level, *, of_output: bool) -> list[Piece]:
    symbols = ((column.morph, column.output if of_output else column.input) for column in level.columns)
    word = derivation.word
    return [Piece(at, (symbol,), word.morphs[at].filter_bits if word else 0) for at, symbol in symbols if symbol]


class StageMisses:
    """Stages that are made of two-level rules are left to those who can say which rule objects."""

    def __init__(self, morphology: Morphology, branch: Branch) -> None:
        self._morphology, self._branch, self._parser = morphology, branch, morphology.parser(branch)

    def of(self, word: str | None, reading: str | None) -> list[Miss]:
        found = self._above(word, reading)
        if not found and (reading is None or self._parser or self._branch.has_morphs_for(reading)):
            found = self._dropped(reading or "") if word is None else self._below(word, reading)
        return distinct(found)[:MOST_MISSES]

    def _derived(self, branch: Branch, word: str | None, reading: str | None) -> list[Derivation]:
        readings = sorted(branch.analyze(word or ""), key=len) if reading is None else [reading]
        return self._one_of_each(branch, word, readings)

    def _one_of_each(self, branch: Branch, word: str | None, readings: Sequence[str]) -> list[Derivation]:
        return [one for text in readings[:_MOST_READINGS] for one in self._morphology.derive(branch, text, word)[:1]]

    def _above(self, word: str | None, reading: str | None) -> list[Miss]:
        """The words that the lexicon has, and that the stages above drop or read otherwise."""
        branch = self._branch
        if not branch.above:
            return []
        raw = branch.varied(above=())
        found = self._derived(raw, word, reading)
        if not found and word is not None and reading is not None and not branch.has_morphs_for(reading):
            meant = [one for one in raw.analyze(word) if _may_become(one, reading)]
            found = self._one_of_each(raw, word, sorted(meant, key=len))
        return [miss for derivation in found for miss in self._read_otherwise(derivation, word)]

    def _read_otherwise(self, derivation: Derivation, word: str | None) -> Iterator[Miss]:
        side, pieces = self._branch.upper, derivation.uppers
        levels, reasons = fate(side, pieces)
        if not reasons:
            changing = [level.stage for level in levels if level.input != level.output]
            if not changing:
                return
            places = tuple((stage.place, "this changes it") for stage in changing if stage.place)
            lead = f"`{word}` is `{derivation.reading}` in the lexicon, but the" if word else "the"
            outcome = "that" if word else f"`{derivation.reading}`"
            reasons = [Reason(f"{lead} stages above turn {outcome} into {_shown(written(side, pieces))}", places)]
        yield Miss(derivation.reading, tuple(reasons), None, replace(derivation, above=tuple(levels)))

    def _below(self, word: str, reading: str | None) -> list[Miss]:
        """The words that there would be if one stage did nothing or, failing that, did not heed its contexts."""
        return self._with_substitutes(lambda _: IDENTITY, word, reading) or self._with_substitutes(
            loosened, word, reading
        )

    def _with_substitutes(self, substitute: Callable[[Stage], Stage], word: str, reading: str | None) -> list[Miss]:
        below, found, learnt = self._branch.below, list[Miss](), 0
        for number, stage in enumerate(below):
            if isinstance(stage, Ruled) or (self._parser and not number):
                continue
            other = self._branch.varied(below=(*below[:number], substitute(stage), *below[number + 1 :]))
            try:
                derivations = self._derived(other, word, reading)
                found += [miss for one in derivations[:2] for miss in self._changed(one, number, stage)]
            except LimitError:  # The other tries would take as long.
                break
            learnt += len(other.lower.walks)
            if len(found) >= MOST_MISSES or learnt > _MOST_LEARNT:
                break
        return found

    def _changed(self, derivation: Derivation, number: int, stage: Stage) -> Iterator[Miss]:
        level = derivation.below[number]
        texts = written(Side(self._branch.given_lexicon, [stage], ""), _pieces(derivation, level, of_output=False))
        if not texts:
            reason = _dropping(stage, level.input, [column.input for column in level.columns if column.input])
        elif texts == [normalize("NFD", level.input)]:
            reason = _about(stage, f"does not apply to `{level.input}`", "if it did, this would be a word")
        else:
            reason = _about(stage, f"turns `{level.input}` into {_shown(texts)}", "but for this, it would be a word")
        real = self._morphology.derive(self._branch, derivation.reading, None)
        attempt = next((one for one in real if one.morphs == derivation.morphs), None)
        if attempt is None:
            attempt = replace(derivation, below=derivation.below[: max(number, 1)])
        yield Miss(derivation.reading, (reason,), None, attempt)

    def _dropped(self, reading: str) -> list[Miss]:
        """The later stage that leaves a reading of a word grammar without any word."""
        below = self._branch.below
        if self._parser is None or len(below) == 1:
            return []
        later, found = Side(self._branch.given_lexicon, below[1:], ""), []
        for derivation in islice(self._morphology.derive(self._branch.varied(below=below[:1]), reading, None), 2):
            levels, reasons = fate(later, _pieces(derivation, derivation.below[0], of_output=True))
            if reasons:
                found.append(
                    Miss(reading, tuple(reasons), None, replace(derivation, below=(*derivation.below, *levels)))
                )
        return found

    def other_words(self, word: str, reading: str | None) -> list[Miss]:
        """Where the two-level rules of a word grammar do spell a reading, the later stages decide its words."""
        before = self.before_later_stages(word)
        if reading:
            for derivation in self._morphology.derive(self._branch, reading, None)[:1]:
                if before is None or any(level.input != level.output for level in derivation.below[1:]):
                    message = f"the later stages turn `{derivation.below[0].output}` into `{derivation.surface}`"
                    return [Miss(derivation.reading, (Reason(message),), None, derivation)]
        return []

    def before_later_stages(self, word: str) -> str | None:
        """What the first stage must write for the others to make a word of it: for choice the word itself."""
        later = [unfiltered(stage) for stage in self._branch.below[1:]]
        found = Branch(any_string(later)).varied(below=later).analyze(word)
        return word if word in found else min(found, key=lambda text: (len(text), text), default=None)
