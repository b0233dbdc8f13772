"""Turns derivations, near misses and paradigms into the word panel's records."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.engine.explain.alignment import alignments
from morphls.engine.explain.explanation import Miss
from morphls.engine.explain.tableaux import show_forms
from morphls.engine.morphology import Sentence
from morphls.features.display import Matrix, matrix
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.editor.readings import Tags
from morphls.lexicons.unification.derivation import Derivation, Morph, Word, realise
from morphls.lexicons.unification.tableau import Row
from morphls.model import report
from morphls.model.report import Analysis, Cell, Feature, FeatureNode, Link, Pair, Paradigm, Rejection, TableauRow
from morphls.stages.twolevel.rules import Rule, Violation
from morphls.text.place import Place
from morphls.text.source import Span

_MOST_CELLS = 600
_MOST_ALIGNMENTS = 200
_DEEPEST = 60
"""So many levels of a feature structure are shown."""


def _is_lexc(morph: Morph) -> bool:
    """Such a morph has no features, and its `LEXICON` for a type."""
    return hasattr(morph.entry, "lexicon")


class Presenter:
    def __init__(self, compilation: Compilation) -> None:
        self._whole, self._morphology = compilation, compilation.morphology
        self._compilation = morph_of(compilation)
        self._machine, self._signature = self._morphology.machine, self._compilation.environment.signature
        self._symbols = self._machine.pairs.symbols
        self._tags = Tags(self._compilation)

    def analysis(self, derivation: Derivation, faults: Sequence[Violation] = ()) -> Analysis:
        word = derivation.word
        is_listed = all(morph.entry.chunk is not None for morph in word.morphs)
        return Analysis(
            word.reading if is_listed else "",
            derivation.surface,
            [self._morph(derivation, morph) for morph in word.morphs] if is_listed else (),
            self._alignment(derivation, faults),
            None if any(map(_is_lexc, word.morphs)) else self._features(word.structure),
            [tableau for morph in word.morphs if (tableau := self._tableau(morph))],
        )

    def sentence(self, sentence: Sentence) -> Analysis:
        morphs: list[report.Morph] = []
        pairs: list[Pair] = []
        words = [self.analysis(derivation) for derivation in sentence.words]
        for word in words:
            pairs += [Pair(" ", " ")] if pairs else []
            pairs += [pair._replace(morph=len(morphs) + (pair.morph or 0)) for pair in word.alignment]
            morphs += word.morphs
        tableaux = [tableau for word in words for tableau in word.tableaux or ()]
        return Analysis(sentence.reading, sentence.surface, morphs, pairs, self._features(sentence.structure), tableaux)

    def rejection(self, miss: Miss, surface: str | None) -> Rejection:
        sentences = [f"{reason.message[:1].upper()}{reason.message[1:]}." for reason in miss.reasons]
        attempt = self._attempt(miss.word, surface) if miss.word else None
        lead = [f"As `{miss.subject}`:"] if miss.subject and attempt is None else []
        places = dict.fromkeys(place for reason in miss.reasons for place, _ in reason.places)
        return Rejection("\n".join(lead + sentences), [self._cause(place) for place in places], attempt)

    def paradigm(self, lemma: str) -> Paradigm | None:
        entries = self._morphology.lexicon.named(lemma)
        if not entries and self._compilation.foreign:
            from morphls.formalisms.lexc.words import paradigm

            return paradigm(self._whole, lemma)
        words: dict[str, list[str]] = {}
        for reading, word in self._morphology.paradigm(lemma) if entries else ():
            words.setdefault(reading, []).append(word)
        if not words:
            return None
        cells = [Cell(reading, self._tags_of(reading, lemma), spelled) for reading, spelled in words.items()]
        cells.sort(key=lambda cell: self._tags.order(cell.tags))
        place = self._morphology.details.place(entries[0])
        return Paradigm(self._link(lemma, place), cells[:_MOST_CELLS], len(cells) > _MOST_CELLS)

    def _tags_of(self, reading: str, lemma: str) -> list[str]:
        """A bound stem's readings have other names beside its own."""
        pieces = reading.split("+")
        ends = (pieces[start:] for start in range(lemma.count("+") + 1, len(pieces) + 1))
        return next((end for end in ends if self._tags.match(end) is not None), pieces[1:])

    def _locate(self, place: Place | None) -> Span | None:
        return self._compilation.locate(place) if place and place.anchor is not None else None

    def _link(self, name: str, place: Place | None) -> Link:
        return Link(name, self._locate(place))

    def _declared(self, name: str, otherwise: Place | None = None) -> Link:
        definition = self._compilation.scope.values.get(name)
        return self._link(name, (definition and definition.place) or otherwise)

    def _cause(self, place: Place) -> Link:
        """Named by the name that it declares, or else by its line."""
        span = self._compilation.locate(place)
        is_name = isinstance(place.anchor, Unit) and place == place.anchor.place()
        text = " ".join((span.text if is_name else span.source.line_at(span.start)).split())
        return Link(text if len(text) <= 48 else text[:47] + "…", span)

    def _morph(self, derivation: Derivation, morph: Morph) -> report.Morph:
        entry, structure = morph.entry, derivation.word.structure
        if _is_lexc(morph):
            kind = self._link(getattr(entry, "lexicon", ""), getattr(entry, "lexicon_place", None))
        else:
            kind = self._declared(self._signature.hierarchy.show(structure.nodes[structure.roots[morph.root]][0]))
        place, form = self._morphology.details.place(entry), derivation.pairs.symbols.decode(morph.form)
        return report.Morph(entry.name, self._locate(place), form, kind)

    def _rules(self, rules: Iterable[Rule]) -> list[Link]:
        return list(dict.fromkeys(self._link(rule.name, rule.place) for rule in rules))

    def _alignment(self, derivation: Derivation, faults: Sequence[Violation]) -> list[Pair]:
        """A rule is shown where it applies and its centre stands. A missing insertion gets a column of its own."""
        owners = [index for index, owned in enumerate(derivation.alignment) for _ in owned]
        applying, pairs = derivation.rules_at(self._machine.rules), []
        for position, pair in enumerate((*derivation.string, None)):
            here = [fault for fault in faults if fault.position == position]
            if missing := self._rules(rule for fault in here if fault.kind == "missing" for rule in fault.rules):
                pairs.append(Pair("", "", owners[max(position - 1, 0)] if owners else None, (), missing))
            if pair is not None:
                lexical, surface = (derivation.pairs.symbols.texts[side] for side in derivation.pairs.sides[pair])
                shaping = self._rules(rule for rule in applying[position] if rule.centre >> pair & 1)
                violated = self._rules(rule for fault in here if fault.kind != "missing" for rule in fault.rules)
                pairs.append(Pair(lexical, surface, owners[position], shaping, violated or None))
        return pairs

    def _attempt(self, word: Word, surface: str | None) -> Analysis | None:
        """The way to spell a word as a surface that breaks the fewest rules; if there is none, how it is spelled."""
        if any(ord(symbol) >= len(self._symbols.texts) for morph in word.morphs for symbol in morph.form):
            return None  # In twolc, `?` matches symbols that the grammar has no pairs for.
        ways = [
            (way, list(self._machine.breaches(way.string, [morph.filter_bits for morph in way.owners])))
            for way in islice(alignments(self._machine.pairs, word, surface), _MOST_ALIGNMENTS)
        ] or [(way, []) for way in realise(self._machine, word)[:1]]
        return self.analysis(*min(ways, key=lambda way: len(way[1]))) if ways else None

    def _features(self, structure: Structure) -> FeatureNode:
        introductions = self._compilation.environment.introductions
        shared: dict[int, Link] = {}

        def node(shown: Matrix, depth: int) -> FeatureNode:
            value = self._declared(shown.text, shown.origin.place if shown.origin else None)
            if shown.tag is not None:
                value = shared.setdefault(shown.tag, value)
            if depth == _DEEPEST and shown.features:
                return FeatureNode(value._replace(name=f"{value.name} …"), shown.tag)
            features = [
                Feature(self._link(name, introductions[name][1]), node(child, depth + 1))
                for name, child in shown.features.items()
            ]
            return FeatureNode(value, shown.tag, features or None)

        return node(matrix(self._signature, structure), 0)

    def _tableau(self, morph: Morph) -> report.Tableau | None:
        if not morph.tableau or morph.tableau[-1].form == morph.own:
            return None
        return report.Tableau(
            morph.entry.name, show_forms(self._symbols, morph.own), [self._row(row) for row in morph.tableau]
        )

    def _row(self, row: Row) -> TableauRow:
        link, left = self._link(row.constraint.text, row.constraint.place), show_forms(self._symbols, row.form)
        if row.outcome == "no match":
            return TableauRow(link, "unmatched", left)
        return TableauRow(link, "applied" if row.outcome == "applied" else "skipped", left)
