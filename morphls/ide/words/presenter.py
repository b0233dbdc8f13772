"""Turns derivations, near misses and paradigms into the word panel's records."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress

from morphls.compiler.compilation import Compilation
from morphls.engine.derivation import Derivation, Level
from morphls.engine.explain.misses import Miss
from morphls.engine.explain.tableaux import show_forms
from morphls.engine.morphology import Sentence
from morphls.features.display import Matrix, matrix
from morphls.features.structure import Structure
from morphls.fst.acceptors.alphabet import Symbols
from morphls.ide.words.glossary import cells_of, glossary_of
from morphls.ide.words.grids import arranged
from morphls.lexicons.unification.derivation import Morph
from morphls.lexicons.unification.tableau import Row
from morphls.limits import LimitError
from morphls.model import report
from morphls.model.answers import Topic
from morphls.model.report import (
    Analysis,
    Cell,
    Change,
    Feature,
    FeatureNode,
    Link,
    Pair,
    Paradigm,
    Rejection,
    TableauRow,
)
from morphls.model.stage import RuleUse
from morphls.query.files import identity
from morphls.text.names import nfc
from morphls.text.place import Place
from morphls.text.source import Span

_MOST_CELLS = 600
_DEEPEST = 60
"""So many levels of a feature structure are shown."""
_UNNAMED = ("constraint", "equation", "feature", "state", "symbol")
"""The topics that go by the name of the declaration that holds them."""


class Presenter:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._morphology = compilation, compilation.morphology
        self._glossary = glossary_of(compilation)

    def analysis(self, derivation: Derivation) -> Analysis:
        word = derivation.word
        is_listed = word is None or all(morph.place for morph in derivation.morphs)
        morphs = [self._morph(derivation, number) for number in range(len(derivation.morphs))]
        found = Analysis(
            derivation.reading if is_listed else "",
            derivation.surface,
            morphs if is_listed else (),
            self._alignment(derivation),
            stages=self._stages(derivation) or None,
        )
        if word is None:
            return found
        tableaux = [tableau for morph in word.morphs if (tableau := self._tableau(morph))]
        return found._replace(features=self._features(word.structure), tableaux=tableaux)

    def sentence(self, sentence: Sentence) -> Analysis:
        morphs: list[report.Morph] = []
        pairs: list[Pair] = []
        words = [self.analysis(derivation) for derivation in sentence.words]
        for word in words:
            if pairs:
                pairs.append(Pair(" ", " "))
            pairs += [pair._replace(morph=len(morphs) + (pair.morph or 0)) for pair in word.alignment]
            morphs += word.morphs
        tableaux = [tableau for word in words for tableau in word.tableaux or ()]
        stages = [change for word in words for change in word.stages or ()] or None
        features = self._features(sentence.structure)
        return Analysis(sentence.reading, sentence.surface, morphs, pairs, features, tableaux, stages)

    def rejection(self, miss: Miss, surface: str | None) -> Rejection:
        sentences = [f"{reason.message[:1].upper()}{reason.message[1:]}." for reason in miss.reasons]
        attempt = miss.attempt or (self._morphology.own_parser.attempt(miss.word, surface) if miss.word else None)
        lead = [f"As `{miss.subject}`:"] if miss.subject and attempt is None else []
        causes: dict[tuple[str, str, int], Link] = {}
        for place in (place for reason in miss.reasons for place, _ in reason.places):
            span = self._compilation.locate(place)
            name = self._name_at(span)
            causes.setdefault((name, span.path, span.line), Link(name, span))
        return Rejection(
            "\n".join(lead + sentences), list(causes.values()), self.analysis(attempt) if attempt else None
        )

    def _name_at(self, span: Span) -> str:
        """That of the entry or the declaration that holds a span, or else its file and line."""
        file = self._compilation.files.get(identity(span.path))
        topics: Sequence[Topic] = ()
        if file in self._compilation.sources.formalism_of:
            topics = self._compilation.kept(("outline", file), lambda: self._compilation.editor_of(file).outline(file))
        name = None
        while topic := next((one for one in topics if one.span.start <= span.start < one.span.end), None):
            name, topics = name if topic.kind in _UNNAMED else topic.name, topic.children
        return name or f"{os.path.basename(span.path)}, line {span.line}"

    def paradigm(self, lemma: str) -> Paradigm | None:
        """Where there are too many cells, the first."""
        place = self._morphology.place_of(lemma)
        if place is None:
            return None
        cells: list[Cell] = []
        with nullcontext() if self._morphology.lexicon.named(lemma) else suppress(LimitError):
            cells = cells_of(self._compilation, lemma, self._morphology.paradigm(lemma))
        if not cells:
            return None
        shown = cells[:_MOST_CELLS]
        return Paradigm(self._link(lemma, place), shown, len(cells) > _MOST_CELLS, arranged(shown))

    def _locate(self, place: Place | None) -> Span | None:
        return self._compilation.locate(place) if place and place.anchor is not None else None

    def _link(self, name: str, place: Place | None) -> Link:
        return Link(name, self._locate(place))

    def _declared(self, name: str, otherwise: Place | None = None) -> Link:
        place = self._glossary.value_place(self._compilation, name) if self._glossary else None
        return self._link(name, place or otherwise)

    def _morph(self, derivation: Derivation, number: int) -> report.Morph:
        morph, own = derivation.morphs[number], self._morphology.own_features(derivation, number)
        kind = self._link(morph.category, morph.category_place) if own is None else self._declared(morph.category)
        features = self._node(own) if own and own.features else None
        return report.Morph(morph.name, self._locate(morph.place), morph.form, kind, features)

    def _rules(self, uses: Iterable[RuleUse]) -> list[Link]:
        return list(dict.fromkeys(self._link(use.name, use.place) for use in uses))

    def _broken(self, level: Level, position: int, *, is_gap: bool) -> list[Link]:
        uses = (use for objection in level.objections if objection.is_gap == is_gap for use in objection.rules)
        return self._rules(use for use in uses if use.position == position)

    def _alignment(self, derivation: Derivation) -> list[Pair]:
        """A rule is shown where it applies and its centre stands. A missing insertion gets a column of its own."""
        level, pairs = derivation.below[0], []
        columns = level.columns
        if not derivation.has_spelling:
            return [Pair(column.input, column.input, column.morph) for column in columns if column.input]
        for position in range(len(columns) + 1):
            if missing := self._broken(level, position, is_gap=True):
                pairs.append(Pair("", "", columns[max(position - 1, 0)].morph if columns else None, (), missing))
            if position < len(columns):
                lexical, surface, morph = columns[position]
                shaping = self._rules(use for use in level.uses if use.position == position)
                violated = self._broken(level, position, is_gap=False)
                pairs.append(Pair(nfc(lexical), nfc(surface), morph, shaping, violated or None))
        return pairs

    def _stages(self, derivation: Derivation) -> list[Change]:
        found = []
        for side, level in derivation.changes:
            violated = self._rules(use for objection in level.objections for use in objection.rules)
            stage = self._link(level.stage.name, level.stage.place)
            found.append(Change(stage, side, level.input, level.output, self._rules(level.uses), violated or None))
        return found

    def _features(self, structure: Structure) -> FeatureNode:
        return self._node(matrix(self._morphology.grammar.signature, structure))

    def _node(self, whole: Matrix) -> FeatureNode:
        shared: dict[int, Link] = {}

        def feature(name: str) -> Link:
            return self._link(name, self._glossary.feature_place(self._compilation, name) if self._glossary else None)

        def node(shown: Matrix, depth: int) -> FeatureNode:
            value = self._declared(shown.text, shown.origin.place if shown.origin else None)
            if shown.tag is not None:
                value = shared.setdefault(shown.tag, value)
            if depth == _DEEPEST and shown.features:
                return FeatureNode(value._replace(name=f"{value.name} …"), shown.tag)
            features = [Feature(feature(name), node(child, depth + 1)) for name, child in shown.features.items()]
            return FeatureNode(value, shown.tag, features or None)

        return node(whole, 0)

    @property
    def _symbols(self) -> Symbols:
        return self._morphology.machine.pairs.symbols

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
