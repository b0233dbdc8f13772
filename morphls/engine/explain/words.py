"""Why a word grammar and its two-level rules do not make a word."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from itertools import islice
from unicodedata import name as unicode_name
from unicodedata import normalize

from morphls.engine.explain.alignment import best_objections, objections
from morphls.engine.explain.attempts import best_attempts, involved, on_short_paths, telling_attempts
from morphls.engine.explain.misses import MOST_MISSES, Miss, clash_reason, distinct, refusal, said, within_limits
from morphls.engine.explain.neighbours import names_like, neighbours
from morphls.engine.explain.relaxation import Arc, relaxation_of
from morphls.engine.explain.tableaux import deciding, is_ranked
from morphls.engine.parsing import WordParser
from morphls.features.graph import Clash
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import Word, finish, realise
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.network import variants
from morphls.lexicons.unification.parser import Parser, Sign, leaf
from morphls.lexicons.unification.readings import Names
from morphls.lexicons.unification.stretches import Misplaced
from morphls.limits import LimitError
from morphls.model.reasons import Reason

_MOST_READINGS = 24
_FEW_RULES = 30
"""With more, the feasible pairs are so many that a word which breaks any number of rules is no near miss."""


def _nearest(text: str, known: Iterable[str]) -> str:
    found = get_close_matches(text, list(known), 1)
    return f"; the nearest is `{found[0]}`" if found else ""


def _unknown_tags(stem: str, tags: str, known: Mapping[str, tuple[str, ...]]) -> str:
    for other in known:
        if tags and sorted(other.split("+")) == sorted(tags.split("+")):
            return f"no word has the tags `{tags}` in this order; did you mean `{stem}{other}`?"
    nearest = _nearest(tags, known) or (f"; there is `{min(known)}`" if known else "")
    return f"no word has the tags `{tags}`{nearest}" if tags else f"every word has tags{nearest}"


class WordMisses:
    """Takes a word to be what the two-level rules write, and a reading to be names and tags."""

    def __init__(self, parser: WordParser, with_all_stages: WordParser) -> None:
        self._whole = with_all_stages
        self._parser, self._relaxation = parser, relaxation_of(parser)
        self._grammar, self._machine, self._lexicon = parser.grammar, parser.machine, parser.entries
        self._symbols, self._paired = parser.machine.pairs.symbols, partial(self._relaxation.paired, parser)

    def _candidates(self, text: str, surface: str | None) -> list[Word]:
        try:
            return list(self._parser.candidates(text, surface, self._relaxation.by_pairs))
        except (NotRegularError, LimitError):  # Without the rules, morphs that can be deleted repeat without end.
            return list(self._parser.candidates(text, surface))

    def reading(self, surface: str | None, text: str) -> list[Miss]:
        """Why a reading does not give a word, or gives none at all."""
        reading = self._parser.names(text)
        if not reading.entries and reading.rest(0) not in self._parser.lexicon.network_for(reading).all_tags:
            return [self._unnamed(reading.pieces[0] if reading.pieces else "")]
        words = self._candidates(text, surface)
        misses = self._wordless(words) if surface is None else self._by_rules(words, surface)
        if not words:
            misses = self._misplaced(text)
        if misses:
            return misses
        names = reading.pieces[: max(reading.reached)]
        if surface is not None:
            misses = within_limits(lambda: self._by_word_grammar(surface, self._paired, text, names))
        try:
            tags, known = reading.rest(len(names)), self._tags_like(reading, len(names))
        except NotRegularError:
            return misses
        if tags not in known:
            return [said(_unknown_tags("+".join(names), tags, known)), *misses]
        spelled = [] if surface is None else distinct(self._other_spelling(word, surface) for word in words)
        if spelled:
            return [*spelled[: MOST_MISSES - 1], *misses]
        return misses or [said(f"the word grammar builds no word with the tags `{tags}` from `{'+'.join(names)}`")]

    def _tags_like(self, reading: Names, names: int) -> dict[str, tuple[str, ...]]:
        """Those of the words with a reading's names. Where they are too many to list, a few that are near its own."""
        lexicon = self._parser.lexicon
        found = dict(lexicon.network_for(reading).all_tags)
        for tags in lexicon.networks.tagged.mended(reading.pieces[names:]):
            found |= lexicon.network_for(self._parser.names("+".join(reading.pieces[:names]) + tags)).all_tags
        return found

    def _misplaced(self, text: str) -> list[Miss]:
        """The infixes and copies that find no place in the morphs which have a reading."""
        clashes: list[Clash] = []
        if self._parser.lexicon.morphotactics.has_placements:
            with suppress(NotRegularError):
                for entries in islice(self._parser.sequences(text), _MOST_READINGS):
                    list(self._parser.words_of(entries, clashes))
        place = self._parser.details.place
        faults = (clash for clash in clashes if isinstance(clash, Misplaced))
        return distinct(Miss(text, (Reason(one.reason, ((place(one.entries[0]), "its entry"),)),)) for one in faults)

    def _unnamed(self, name: str) -> Miss:
        if formless := self._parser.details.formless(name):
            place, failure = formless
            return Miss("", (Reason(f"`{name}` gets no form from its node: {failure}", ((place, "its entry"),)),))
        return said(f"no lexicon has an entry `{name}`{_nearest(name, names_like(self._parser, name))}")

    def _wordless(self, words: Sequence[Word]) -> list[Miss]:
        """Why the rules give some words no surface at all. Each way to spell them may break another rule."""
        misses = []
        for word in words:
            ways = best_objections(self._grammar, self._machine, word, None)
            reasons = dict.fromkeys(reason for way in ways[:MOST_MISSES] for reason in way)
            if not ways:
                reasons = {Reason("no declared pairs spell it"): None}
            if reasons:
                misses.append(Miss(word.reading, tuple(reasons), word))
        return distinct(sorted(misses, key=lambda miss: len(miss.reasons)))

    def word(self, surface: str) -> list[Miss]:
        """Why a word has no reading."""
        try:
            self._symbols.encode(surface)
        except UnknownSymbolError as error:
            if not any(error.character in text for text in self._symbols.texts):
                names = ", ".join(unicode_name(character, f"U+{ord(character):04X}") for character in error.character)
                return self._neighbours(f"`{error.character}` ({names}) is in no alphabet", surface)[:1]
        spelled = within_limits(
            lambda: self._by_word_grammar(surface, partial(self._relaxation.segments, self._parser))
        )
        misses = within_limits(lambda: self._forgiving(surface, 1))
        if misses:  # Morphs that spell the word by the rules come first, unless it takes more of them.
            clashes = [miss for miss in spelled if miss.word is None]
            fewest = min(_stem_count(miss.word) for miss in misses if miss.word)
            return [*clashes[:1], *misses] if clashes and fewest > 1 else [*misses[:2], *clashes]
        misses = spelled or within_limits(lambda: self._forgiving(surface, 2))
        if not misses and len(self._machine.rules) <= _FEW_RULES:
            everywhere = len(normalize("NFD", surface)) + 1
            misses = within_limits(lambda: self._forgiving(surface, everywhere)) or within_limits(
                lambda: self._by_word_grammar(surface, self._paired)
            )
        return misses or self._neighbours("no sequence of morphs spells it", surface)

    def _forgiving(self, surface: str, positions: int) -> list[Miss]:
        readings = self._relaxation.readings(self._parser, surface, positions)[:_MOST_READINGS]
        if not readings:  # No rule is forgiven where each word needs a network of its own, but it may be blocked.
            readings = sorted(self._parser.branch.analyze(surface, with_blocked=True))[:_MOST_READINGS]
        return self._by_rules([word for reading in readings for word in self._candidates(reading, surface)], surface)

    def _by_rules(self, words: Sequence[Word], surface: str) -> list[Miss]:
        """The words that could be paired with the surface, with the fewest lexicon entries and objections."""
        misses: dict[tuple[int, int], list[Miss]] = {}
        for word in words:
            reasons = objections(self._grammar, self._machine, word, surface)
            if reasons is not None and (stated := reasons or self._blockers(word)):
                misses.setdefault((_stem_count(word) + len(reasons), len(reasons)), []).append(
                    Miss(word.reading, tuple(stated), word)
                )
        return distinct(misses[min(misses)]) if misses else []

    def _blockers(self, word: Word) -> list[Reason]:
        if word.is_blocking or not self._parser.is_blocked(word.reading):
            return []
        rivals = self._parser.candidates(word.reading)
        for derivation in (one for rival in rivals if rival.is_blocking for one in realise(self._machine, rival)):
            for entry, *_ in derivation.word.morphs:
                if entry.entry_class.is_blocking:
                    message = f"it is blocked by `{derivation.surface}`, which has the same reading"
                    return [Reason(message, ((self._parser.details.place(entry), "the blocking entry"),))]
        return []

    def _forms(self, word: Word) -> str:
        return " ".join(f"`{self._symbols.decode(morph.form)}`" for morph in word.morphs if morph.form) or "nothing"

    def _other_spelling(self, word: Word, surface: str) -> Miss:
        place = self._parser.details.place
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
        structures = self._parser.details.structures
        leaves = [leaf(start, end, entry, one) for start, entry, end in arcs for one in structures(entry)]
        if not leaves:
            return []
        parser = Parser(self._grammar.signature, self._grammar.combinations, leaves, self._grammar.watched)
        whole = [sign for sign in parser.signs if (sign.start, sign.end) == (0, length)]
        misses = [miss for sign in whole[:50] for miss in self._as_word(sign, surface, reading)]
        if misses:
            return distinct(sorted(misses, key=lambda miss: (miss.word is None, len(miss.reasons))))
        if any(any(finish(self._grammar, self._machine.rules, self._grammar.words, sign)) for sign in whole[:50]):
            return []
        attempts = telling_attempts(parser)
        best = best_attempts(attempts, length)
        misses = distinct(refusal(one, [_morph_names(sign) for sign in involved(one)]) for one in best)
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
        places = tuple((self._parser.details.place(entry), f"`{entry.name}`") for entry in paths.get(length, ()))
        subject = " + ".join(entry.name for entry in paths.get(length, ()))
        message = "no `combine` rule makes a word of these morphs" if len(places) > 1 else "this morph alone is no word"
        return [Miss(subject, (Reason(message, places),))] if places else []

    def _neighbours(self, message: str, surface: str) -> list[Miss]:
        """Names the nearest words, and where rankings choose their forms, says why those are not this one."""
        near = neighbours(self._whole, surface)
        if near:
            lead = "the nearest words are" if len(near) > 1 else "the nearest word is"
            message += f"; {lead} " + ", ".join(f"`{word}` ({reading})" for word, reading in near)
        found = (self._whole.derivations(reading, word) for word, reading in near[:2] if self._grammar.constraints)
        words = (one.word for derivations in found for one in derivations[:1] if one.word)
        ranked = [self._other_spelling(word, surface) for word in words if any(map(is_ranked, word.morphs))]
        return [*ranked, said(message)]


def _stem_count(word: Word) -> int:
    return sum(not morph.entry.entry_class.is_affix for morph in word.morphs)


def _morph_names(sign: Sign[Entry]) -> str:
    return " + ".join(entry.name for entry in sign.leaves)
