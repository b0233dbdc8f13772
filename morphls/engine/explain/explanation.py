"""Why a word is, or is not, derived."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from unicodedata import normalize

from morphls.engine.branch import Branch
from morphls.engine.derivation import Derivation
from morphls.engine.explain.attempts import best_attempts, involved
from morphls.engine.explain.directions import only_analysed, only_generated
from morphls.engine.explain.misses import MOST_MISSES, Miss, distinct, refusal, said, within_limits
from morphls.engine.explain.misses import clash_reason as clash_reason
from morphls.engine.explain.paths import PathMisses
from morphls.engine.explain.stages import StageMisses
from morphls.engine.explain.words import WordMisses
from morphls.engine.morphology import Morphology, Sentence
from morphls.features.graph import Clash, Graph
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import LimitError

_HAS_TAGS = re.compile(r"[^+<]+(?:\+[^+]|<[^<>]+>)|[^+<]*[+<][A-Z]").match
"""`cat+N`, `cat<n>` or `+Pl`."""


@dataclass(frozen=True)
class Explanation:
    derivations: tuple[Derivation, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    misses: tuple[Miss, ...] = ()
    """Only where there is neither of the others. Then there is at least one."""


def explain(morphology: Morphology, word: str | None, reading: str | None = None) -> Explanation:
    """How a word or sentence is analysed; how a reading is generated; or how the reading generates the word.

    Failing that, the nearest misses.
    """
    word, reading = word and normalize("NFC", word), reading and normalize("NFC", reading)
    derivations = morphology.analyses(word or "") if reading is None else morphology.derivations(reading, word)
    is_sentence = " " in (word or reading or "") and bool(morphology.sentence_types)
    sentences = []
    if is_sentence:
        found = morphology.sentences(word) if word else morphology.sentences(reading or "", True)
        sentences = [one for one in found if reading in (None, one.reading)]
    if derivations or sentences:
        return Explanation(tuple(derivations), tuple(sentences))
    try:
        if is_sentence and word:
            misses = _of_sentence(morphology, word, reading)
        elif reading is None:
            misses = within_limits(lambda: list(only_generated(morphology, word or "")))
            misses += _of_word(morphology, morphology.analysing, word or "", None)
        else:
            misses = _of_word(morphology, morphology.generating, word, reading)
            if _has_other_entries(morphology):
                misses = within_limits(lambda: list(only_analysed(morphology, word, reading))) + misses
    except (LimitError, NotRegularError) as error:
        misses = [said(f"no reason could be found, as {error}")]
    return Explanation(misses=tuple(misses[:MOST_MISSES]) or (said("no sequence of morphs comes near it"),))


def is_reading(morphology: Morphology, text: str) -> bool:
    """Whether a text that is no word was rather meant as a reading.

    It was if some morphs have it, or if it has tags, and it holds a `+` or a character that no word can.
    """
    for branch in morphology.generating:
        is_foreign = "+" in text or not branch.letters.issuperset(normalize("NFD", branch.input(text).text))
        if is_foreign and branch.has_morphs_for(text):
            return True
    if not _HAS_TAGS(text):
        return False
    letters = frozenset[str]().union(*(branch.letters for branch in morphology.analysing))
    return not letters.issuperset(normalize("NFD", text)) or morphology.place_of(re.split("[+<]", text)[0]) is not None


def lacks_rules(morphology: Morphology) -> bool:
    """Whether the words are only the lower sides of entries, as when a lexicon is opened without its rules."""
    return not any(branch.below for branch in morphology.branches)


def _has_other_entries(morphology: Morphology) -> bool:
    """Whether analysis has a lexicon of its own. Where only the stages differ, the one at fault can be named."""
    generating = {branch.given_lexicon for branch in morphology.generating}
    return any(branch.given_lexicon not in generating for branch in morphology.analysing)


def _of_word(morphology: Morphology, branches: Sequence[Branch], word: str | None, reading: str | None) -> list[Miss]:
    """Those of the first branch that comes near, or else what the last has to say."""
    misses: list[Miss] = []
    for branch in sorted(branches, key=lambda branch: (branch.is_fallback, morphology.parser(branch) is not None)):
        if branch.is_fallback and misses:
            break
        misses = _of_branch(morphology, branch, word, reading)
        if any(miss.attempt for miss in misses):
            break
    return misses


def _of_branch(morphology: Morphology, branch: Branch, word: str | None, reading: str | None) -> list[Miss]:
    parser, by_stages = morphology.parser(branch), StageMisses(morphology, branch)
    if parser and not parser.grammar.words:
        return [said("the grammar has no sound `word` declaration, so it makes no words")]
    misses = within_limits(lambda: by_stages.of(word, reading))
    if parser is None:
        return misses if _stems(misses) <= 1 else _nearer(_by_paths(branch, word, reading), misses)
    if misses:
        return misses
    by_words = WordMisses(morphology.own_parser, parser)
    if word is not None and len(branch.below) > 1:
        if misses := by_stages.other_words(word, reading):
            return misses
        before = by_stages.before_later_stages(word)
        if before is None:
            return [said(f"no string becomes `{word}` in the stages after the two-level rules")]
        word = before
    if reading is None:
        return by_words.word(word or "")
    return by_words.reading(word, next(iter(parser.upper_sides(reading)), reading))


def _by_paths(branch: Branch, word: str | None, reading: str | None) -> list[Miss]:
    return PathMisses(branch).word(word or "") if reading is None else PathMisses(branch).reading(word, reading)


def _stems(misses: Sequence[Miss]) -> float:
    """The fewest in any attempt."""
    attempts = (miss.attempt for miss in misses if miss.attempt)
    return min((sum(morph.is_stem for morph in attempt.morphs) for attempt in attempts), default=inf)


def _nearer(by_paths: list[Miss], by_stages: list[Miss]) -> list[Miss]:
    """A compound that some stage would have to let through is far-fetched, and comes second."""
    if not by_stages or _stems(by_paths) <= _stems(by_stages):
        return by_paths
    return [*by_paths[:1], *by_stages[:1]]


def _of_sentence(morphology: Morphology, text: str, reading: str | None) -> list[Miss]:
    """Why words make no sentence."""
    words = text.split()
    readings = reading.split() if reading and len(reading.split()) == len(words) else None
    parser, length = morphology.phrase_parser(reading if reading and readings else text, readings is not None)
    spaced = {
        at
        for sign in parser.signs
        if len(sign.leaves) == 1 < sign.end - sign.start
        for at in range(sign.start, sign.end)
    }
    for index, word in enumerate(words):
        misses = () if index in spaced else explain(morphology, word, readings[index] if readings else None).misses
        if misses:
            return [replace(miss, subject=f"{word}: {miss.subject}".rstrip(": ")) for miss in misses]
    clashes: list[Clash] = []
    for sign in parser.signs:
        if (sign.start, sign.end) == (0, length):
            for sentence_type in morphology.sentence_types:
                list(sentence_type.finish(Graph.of(morphology.grammar.signature, sign.structure), clashes))
    misses_here = [Miss(text, (clash_reason("it is a phrase but no sentence", clash, None, ""),)) for clash in clashes]
    best = best_attempts(parser.attempts, length)
    # The word that the longest phrase refuses may rather belong with a part of that phrase, by another rule.
    inner = [
        one
        for one in parser.attempts
        if best and one.taken and one.refused is best[0].refused and all(one.rule is not top.rule for top in best)
    ]
    for attempt in [*best[:2], *best_attempts(inner, length)]:
        misses_here.append(refusal(attempt, [" ".join(words[sign.start : sign.end]) for sign in involved(attempt)]))
    return distinct(misses_here) or [said("no `phrase` rule joins these words")]
