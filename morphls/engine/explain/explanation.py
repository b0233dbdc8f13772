"""Why a word is, or is not, derived."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import TypeVar
from unicodedata import name as unicode_name
from unicodedata import normalize

from morphls.engine.explain.alignment import Reason, objections
from morphls.engine.explain.attempts import best_attempts, involved, on_short_paths, telling_attempts
from morphls.engine.explain.neighbours import names_like, neighbours
from morphls.engine.explain.relaxation import Arc, leniency_of
from morphls.engine.explain.tableaux import deciding, is_ranked
from morphls.engine.generator import Reading, variants
from morphls.engine.morphology import Morphology, Sentence
from morphls.features.display import describe
from morphls.features.graph import Clash, Graph
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import Derivation, Word, finish, realise
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.parser import Attempt, Parser, Sign, leaf
from morphls.limits import LimitError
from morphls.text.place import Place

_MOST_MISSES = 3
_MOST_READINGS = 24
_FEW_RULES = 30
"""With more, the feasible pairs are so many that a word which breaks any number of rules is no near miss."""
T = TypeVar("T")


@dataclass(frozen=True)
class Miss:
    """Something that comes near to being the word, and what stopped it."""

    subject: str
    """A reading or a sequence of morphs; may be empty."""
    reasons: tuple[Reason, ...]
    word: Word | None = None


@dataclass(frozen=True)
class Explanation:
    derivations: tuple[Derivation, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    misses: tuple[Miss, ...] = ()
    """Only where there is neither of the others. Then there is at least one."""


def explain(morphology: Morphology, word: str, reading: str | None = None) -> Explanation:
    """How a word or sentence is derived, with this reading if one is given, or else the nearest misses."""
    word, reading = normalize("NFC", word), reading and normalize("NFC", reading)
    derivations = morphology.analyses(word) if reading is None else morphology.derivations(reading, word)
    is_sentence = " " in word and bool(morphology.sentence_types)
    sentences = [one for one in morphology.sentences(word) if reading in (None, one.reading)] if is_sentence else []
    if derivations or sentences:
        return Explanation(tuple(derivations), tuple(sentences))
    misses: list[Miss] = []
    explainer = _Explainer(morphology)
    try:
        if is_sentence:
            misses = explainer.sentence(word, reading)
        elif not (misses := morphology.foreign_misses(word, reading)):
            if not morphology.grammar.words:
                misses = [_said("the grammar has no sound `word` declaration, so it makes no words")]
            else:
                misses = explainer.word(word) if reading is None else explainer.reading(word, reading)
    except (LimitError, NotRegularError) as error:
        misses = [_said(f"no reason could be found, as {error}")]
    return Explanation(misses=tuple(misses[:_MOST_MISSES]) or (_said("no sequence of morphs comes near it"),))


def _said(message: str, subject: str = "") -> Miss:
    return Miss(subject, (Reason(message),))


def _nearest(text: str, known: Iterable[str]) -> str:
    found = get_close_matches(text, list(known), 1)
    return f"; the nearest is `{found[0]}`" if found else ""


def _distinct(misses: Iterable[Miss]) -> list[Miss]:
    found: dict[tuple[str, ...], Miss] = {}
    for miss in misses:
        found.setdefault(tuple(reason.message for reason in miss.reasons), miss)
    return list(found.values())


def clash_reason(lead: str, clash: Clash, place: Place | None, label: str) -> Reason:
    mismatch = describe(clash)
    sides = tuple((origin.place, text) for origin, text in mismatch.sides if origin.place)
    return Reason(f"{lead}: {mismatch.sentence}", (*(((place, label),) if place else ()), *sides))


class _Explainer:
    def __init__(self, morphology: Morphology) -> None:
        self._morphology = morphology
        self._grammar, self._machine, self._lexicon = morphology.grammar, morphology.machine, morphology.lexicon
        self._symbols, self._leniency = morphology.machine.pairs.symbols, leniency_of(morphology.engine)

    def reading(self, surface: str, text: str) -> list[Miss]:
        """Why a reading does not give a word."""
        reading = Reading(text, self._lexicon)
        if not reading.entries and reading.rest(0) not in self._morphology.network_for(reading).all_tags:
            name = reading.pieces[0] if reading.pieces else ""
            if formless := self._morphology.details.formless(name):
                place, failure = formless
                return [Miss("", (Reason(f"`{name}` gets no form from its node: {failure}", ((place, "its entry"),)),))]
            return [_said(f"no lexicon has an entry `{name}`{_nearest(name, names_like(self._morphology, name))}")]
        words = list(self._morphology.candidates(text, surface))
        misses = self._by_rules(words, surface)
        if misses:
            return misses
        names = reading.pieces[: max(reading.reached)]
        misses = _if_within_limits(lambda: self._by_word_grammar(surface, self._morphology.segments, text, names))
        try:
            tags, known = reading.rest(len(names)), self._morphology.network_for(reading).all_tags
        except NotRegularError:
            return misses
        if tags not in known:
            nearest = _nearest(tags, known) or (f"; there is `{min(known)}`" if known else "")
            return [
                _said(f"no word has the tags `{tags}`{nearest}" if tags else f"every word has tags{nearest}"),
                *misses,
            ]
        spelled = _distinct(self._other_spelling(word, surface) for word in words)
        if spelled:
            return [*spelled[: _MOST_MISSES - 1], *misses]
        return misses or [_said(f"the word grammar builds no word with the tags `{tags}` from `{'+'.join(names)}`")]

    def word(self, surface: str) -> list[Miss]:
        """Why a word has no reading."""
        try:
            self._symbols.encode(surface)
        except UnknownSymbolError as error:
            if not any(error.character in text for text in self._symbols.texts):
                names = ", ".join(unicode_name(character, f"U+{ord(character):04X}") for character in error.character)
                return self._neighbours(f"`{error.character}` ({names}) is in no alphabet", surface)[:1]
        spelled = _if_within_limits(
            lambda: self._by_word_grammar(surface, lambda text: self._leniency.segments(text, self._lexicon))
        )
        misses = _if_within_limits(lambda: self._forgiving(surface, 1))
        if misses:  # Morphs that spell the word by the rules come first, unless it takes more of them.
            clashes = [miss for miss in spelled if miss.word is None]
            fewest = min(_stem_count(miss.word) for miss in misses if miss.word)
            return [*clashes[:1], *misses] if clashes and fewest > 1 else [*misses[:2], *clashes]
        misses = spelled or _if_within_limits(lambda: self._forgiving(surface, 2))
        if not misses and len(self._machine.rules) <= _FEW_RULES:
            everywhere = len(normalize("NFD", surface)) + 1
            misses = _if_within_limits(lambda: self._forgiving(surface, everywhere)) or _if_within_limits(
                lambda: self._by_word_grammar(surface, self._morphology.segments)
            )
        return misses or self._neighbours("no sequence of morphs spells it", surface)

    def _forgiving(self, surface: str, positions: int) -> list[Miss]:
        orders = self._machine.pairs.orders(surface)
        found = (reading for text in orders for reading in self._leniency.readings(text, self._lexicon, positions))
        readings = islice(dict.fromkeys(found), _MOST_READINGS)
        return self._by_rules(
            [word for reading in readings for word in self._morphology.candidates(reading, surface)], surface
        )

    def _by_rules(self, words: Sequence[Word], surface: str) -> list[Miss]:
        """The words that could be paired with the surface, with the fewest lexicon entries and objections."""
        misses: dict[tuple[int, int], list[Miss]] = {}
        for word in words:
            reasons = objections(self._grammar, self._machine, word, surface)
            if reasons is not None and (stated := reasons or self._blockers(word)):
                misses.setdefault((_stem_count(word) + len(reasons), len(reasons)), []).append(
                    Miss(word.reading, tuple(stated), word)
                )
        return _distinct(misses[min(misses)]) if misses else []

    def _blockers(self, word: Word) -> list[Reason]:
        rivals = self._morphology.candidates(word.reading) if self._morphology.is_blocked_word(word) else ()
        for derivation in (one for rival in rivals if rival.is_blocking for one in realise(self._machine, rival)):
            for entry, *_ in derivation.word.morphs:
                if entry.entry_class.is_blocking:
                    message = f"it is blocked by `{derivation.surface}`, which has the same reading"
                    return [Reason(message, ((self._morphology.details.place(entry), "the blocking entry"),))]
        return []

    def _forms(self, word: Word) -> str:
        return " ".join(f"`{self._symbols.decode(morph.form)}`" for morph in word.morphs if morph.form) or "nothing"

    def _other_spelling(self, word: Word, surface: str) -> Miss:
        place = self._morphology.details.place
        places = [
            (place(morph.entry), f"gives `{self._symbols.decode(morph.form)}`") for morph in word.morphs if morph.form
        ]
        message = f"its morphs are {self._forms(word)}, and no declared pairs make `{surface}` of them"
        reasons = [Reason(message, tuple(places))]
        absent = [morph for morph in word.morphs if self._symbols.decode(morph.form) not in surface]
        for morph in absent or word.morphs:
            row = deciding(morph.tableau)
            if row is not None and len(variants(row.form)) == 1:
                constraint, form = row.constraint, self._symbols.decode(morph.form)
                chosen = f"the form `{form}`" if form else "the empty form"
                message = f"the ranking `{constraint.ranking}` chose {chosen} for `{morph.entry.name}`"
                reasons.append(Reason(message, ((constraint.place, "this constraint decided it"),)))
        if not realise(self._machine, word):
            reasons += objections(self._grammar, self._machine, word, None) or []
        return Miss(word.reading, tuple(reasons), word)

    def _by_word_grammar(
        self,
        surface: str,
        segments: Callable[[str], Sequence[Arc]],
        reading: str | None = None,
        names: Sequence[str] | None = None,
    ) -> list[Miss]:
        """Morphs that spell the word but do not make this word."""
        length, orders = len(normalize("NFD", surface)), self._machine.pairs.orders(surface)
        found = [
            (start, entry, end)
            for start, morph, end in dict.fromkeys(arc for text in orders for arc in segments(text))
            if isinstance(morph, Entry) or morph.form.is_finite  # An open form would pass for anything.
            for entry in (
                [morph] if isinstance(morph, Entry) else islice(self._lexicon.of_class(morph.entry_class), 20)
            )
            if entry.entry_class.is_affix or names is None or entry.name in names
        ]
        arcs = on_short_paths(found, length)
        structures = self._morphology.details.structures
        leaves = [leaf(start, end, entry, one) for start, entry, end in arcs for one in structures(entry)]
        if not leaves:
            return []
        parser = Parser(self._grammar.signature, self._grammar.combinations, leaves)
        whole = [sign for sign in parser.signs if (sign.start, sign.end) == (0, length)]
        misses = [miss for sign in whole[:50] for miss in self._as_word(sign, surface, reading)]
        if misses:
            return _distinct(sorted(misses, key=lambda miss: (miss.word is None, len(miss.reasons))))
        if any(any(finish(self._grammar, self._machine.rules, self._grammar.words, sign)) for sign in whole[:50]):
            return []
        attempts = telling_attempts(parser)
        best = best_attempts(attempts, length)
        misses = _distinct(_refusal(one, [_morph_names(sign) for sign in involved(one)]) for one in best)
        stems = {start for start, entry, _ in arcs if not entry.entry_class.is_affix}
        is_apart = not best or any(
            start < involved(best[0])[0].start or start >= best[0].refused.end for start in stems
        )
        return [*self._uncombined(arcs, length), *misses] if is_apart else misses

    def _as_word(self, sign: Sign[Entry], surface: str, reading: str | None) -> Iterator[Miss]:
        clashes: list[Clash] = []
        words = list(finish(self._grammar, self._machine.rules, self._grammar.words, sign, clashes))
        if not words and clashes:
            yield Miss(_morph_names(sign), (clash_reason("it is no word", clashes[0], None, ""),))
        others = []
        for word in words:
            reasons = objections(self._grammar, self._machine, word, surface)
            if reasons == [] and reading is not None:
                others.append(word)
            elif reading is None and reasons:
                yield Miss(word.reading, tuple(reasons), word)
        if others:
            listed = ", ".join(dict.fromkeys(f"`{word.reading}`" for word in others))
            yield Miss(_morph_names(sign), (Reason(f"these morphs give `{surface}`, but as {listed}"),), others[0])

    def _uncombined(self, arcs: Sequence[tuple[int, Entry, int]], length: int) -> list[Miss]:
        paths: dict[int, tuple[Entry, ...]] = {0: ()}
        for start, entry, end in sorted(arcs, key=lambda arc: arc[0]):
            if start in paths and (end not in paths or len(paths[start]) + 1 < len(paths[end])):
                paths[end] = (*paths[start], entry)
        places = tuple((self._morphology.details.place(entry), f"`{entry.name}`") for entry in paths.get(length, ()))
        subject = " + ".join(entry.name for entry in paths.get(length, ()))
        message = "no `combine` rule makes a word of these morphs" if len(places) > 1 else "this morph alone is no word"
        return [Miss(subject, (Reason(message, places),))] if places else []

    def _neighbours(self, message: str, surface: str) -> list[Miss]:
        """Names the nearest words, and where rankings choose their forms, says why those are not this one."""
        near = neighbours(self._morphology, surface)
        if near:
            lead = "the nearest words are" if len(near) > 1 else "the nearest word is"
            message += f"; {lead} " + ", ".join(f"`{word}` ({reading})" for word, reading in near)
        found = (self._morphology.derivations(reading, word) for word, reading in near[:2] if self._grammar.constraints)
        words = (one.word for derivations in found for one in derivations[:1])
        ranked = [self._other_spelling(word, surface) for word in words if any(map(is_ranked, word.morphs))]
        return [*ranked, _said(message)]

    def sentence(self, text: str, reading: str | None) -> list[Miss]:
        """Why words make no sentence."""
        morphology, words = self._morphology, text.split()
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
                return [Miss(f"{word}: {miss.subject}".rstrip(": "), miss.reasons, miss.word) for miss in misses]
        clashes: list[Clash] = []
        for sign in parser.signs:
            for sentence_type in morphology.sentence_types if (sign.start, sign.end) == (0, length) else ():
                list(sentence_type.finish(Graph.of(self._grammar.signature, sign.structure), clashes))
        misses_here = [
            Miss(text, (clash_reason("it is a phrase but no sentence", clash, None, ""),)) for clash in clashes
        ]
        best = best_attempts(parser.attempts, length)
        # The word that the longest phrase refuses may rather belong with a part of that phrase, by another rule.
        inner = [
            one
            for one in parser.attempts
            if best and one.taken and one.refused is best[0].refused and all(one.rule is not top.rule for top in best)
        ]
        for attempt in [*best[:2], *best_attempts(inner, length)]:
            misses_here.append(
                _refusal(attempt, [" ".join(words[sign.start : sign.end]) for sign in involved(attempt)])
            )
        return _distinct(misses_here) or [_said("no `phrase` rule joins these words")]


def _if_within_limits(search: Callable[[], list[Miss]]) -> list[Miss]:
    """Where one way of finding misses is too long, another may not be."""
    try:
        return search()
    except LimitError:
        return []


def _stem_count(word: Word) -> int:
    return sum(not morph.entry.entry_class.is_affix for morph in word.morphs)


def _morph_names(sign: Sign[Entry]) -> str:
    return " + ".join(entry.name for entry in sign.leaves)


def _refusal(attempt: Attempt[T], texts: Sequence[str]) -> Miss:
    rule: Combination = attempt.rule
    after = f" after `{' + '.join(texts[:-1])}`" if attempt.taken else ""
    lead = f"the rule `{rule.name}` does not take `{texts[-1]}`{after}"
    reason = clash_reason(lead, attempt.clash, rule.daughters[len(attempt.taken)], "this daughter")
    return Miss(" + ".join(texts), (reason,))
