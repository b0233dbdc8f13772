"""Tests of words and readings: what was expected, what came, and why."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from morphls.compiler.compilation import Compilation
from morphls.engine.derivation import Derivation
from morphls.engine.morphology import Morphology, Sentence
from morphls.features.display import difference
from morphls.features.graph import Graph
from morphls.features.solver import cases
from morphls.features.subsumption import Test
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome, TestCase
from morphls.text.counting import quoted_list
from morphls.text.place import Place


class ReadingTest(TestCase):
    """A reading gives just these words, each of which is analysed as it; or, negated, it gives none of them."""

    spells = True

    def __init__(
        self, compilation: Compilation, place: Place, text: str, reading: str, words: Iterable[str], *, negated: bool
    ) -> None:
        super().__init__(place, text)
        self.compilation, self.reading, self.negated = compilation, reading, negated
        self.words = list(dict.fromkeys(words))

    @property
    def morphology(self) -> Morphology:
        return self.compilation.morphology

    def plain(self, word: str) -> str:
        """A generated word as it is compared."""
        return word

    def compared(self, got: Sequence[str]) -> tuple[Outcome, list[str], list[str]]:
        """The outcome, with the words that are missing and those that are too many."""
        missing = [] if self.negated else [word for word in self.words if word not in got]
        extra = [word for word in got if (word in self.words) == self.negated]
        failure = ""
        if self.negated and extra:
            failure = f"`{self.reading}` gives {quoted_list(extra)}, but should not"
        elif missing or extra:
            failure = f"`{self.reading}` should give {quoted_list(self.words)}, but gives {quoted_list(got)}"
        return Outcome(("not " if self.negated else "") + ", ".join(self.words), got, failure), missing, extra

    def run(self) -> Outcome | None:
        morphology, reading = self.morphology, self.reading
        words = {self.plain(word): word for word in morphology.generate(reading)}
        outcome, missing, extra = self.compared(list(words))
        if not outcome.failure and not self.negated:
            lost = [word for word in outcome.actual if reading not in morphology.analyze(words[word])]
            return outcome._replace(failure=f"{quoted_list(lost)} is not analysed as `{reading}`" if lost else "")

        def reasons() -> Iterator[Reason]:
            if missing and all(plain == word for plain, word in words.items()):
                for word in missing[:2]:
                    yield from misses(morphology, word, reading)
                return
            for word in extra[:2]:
                yield from sources(morphology.derivations(reading, words[word])[:1])

        parts = self.compilation.parts.values()
        is_suppressed = bool(outcome.failure) and any(
            part.suppresses_reading(reading, outcome.actual) for part in parts
        )
        return outcome._replace(reasons=reasons(), is_suppressed=is_suppressed)

    def uses(self) -> dict[str, set[Place]]:
        if self.negated:
            return {}
        morphology = self.morphology
        sentences = morphology.sentences(self.reading, True) if morphology.phrases else []
        return places_used(morphology, morphology.derivations(self.reading), sentences)

    def refusals(self) -> set[Place]:
        if not self.negated:
            return set()
        return {place for word in self.words for place in _stopping(self.morphology, word, self.reading)}


class WordTest(TestCase):
    """A word has an analysis, perhaps one that a description subsumes; or, negated, it has none."""

    spells = True

    def __init__(
        self, compilation: Compilation, place: Place, text: str, word: str, wanted: Test | None, *, negated: bool
    ) -> None:
        super().__init__(place, text)
        self.compilation, self.word, self.wanted, self.negated = compilation, word, wanted, negated

    def run(self) -> Outcome:
        morphology, word, parts = self.compilation.morphology, self.word, self.compilation.parts.values()
        readings = morphology.analyze(word)
        fitting, reasons = self._fitting(readings)
        what = "an analysis" if self.wanted is None else "an analysis that fits"
        outcome = Outcome(what.replace("an ", "no ") if self.negated else what, readings)
        if self.negated and fitting:
            made = (reason for one in fitting[:2] for reason in sources(morphology.analyses(word, one)[:1]))
            failure = f"`{word}` should have {outcome.expected}, but has {quoted_list(fitting)}"
            is_suppressed = any(part.suppresses_reading(reading, [word]) for part in parts for reading in fitting)
            return outcome._replace(failure=failure, reasons=made, is_suppressed=is_suppressed)
        if not self.negated and not fitting:
            failure = f"`{word}` has no analysis"
            if readings:
                failure = f"no analysis of `{word}` fits: it has {quoted_list(readings)}"
            is_suppressed = any(part.suppresses_missing(word) for part in parts)
            return outcome._replace(
                failure=failure, reasons=reasons or misses(morphology, word), is_suppressed=is_suppressed
            )
        return outcome

    def _fitting(self, readings: list[str]) -> tuple[list[str], list[Reason]]:
        """The readings that the description subsumes; or, if there is none, how the first few differ from it."""
        morphology, wanted = self.compilation.morphology, self.wanted
        if wanted is None or not readings:
            return readings, []
        found = [(one.reading, morphology.structure(one)) for one in morphology.analyses(self.word)]
        sentences = morphology.sentences(self.word) if morphology.sentence_types else []
        found += [(one.reading, one.structure) for one in sentences if one.phrases]
        graphs = [(reading, Graph.of(morphology.grammar.signature, structure)) for reading, structure in found]
        if fitting := sorted({reading for reading, graph in graphs if any(holds(graph, wanted))}):
            return fitting, []
        return [], [Reason(f"in `{reading}`, {difference(wanted, graph)}") for reading, graph in graphs[:4]]

    def uses(self) -> dict[str, set[Place]]:
        if self.negated:
            return {}
        morphology = self.compilation.morphology
        sentences = morphology.sentences(self.word) if morphology.phrases else []
        return places_used(morphology, morphology.analyses(self.word), sentences)

    def refusals(self) -> set[Place]:
        return _stopping(self.compilation.morphology, self.word, None) if self.negated else set()


def holds(graph: Graph, wanted: Test) -> list[bool]:
    """For each alternative that a graph stands for, whether a description subsumes its first root."""
    return [bool(outcome) for _, outcome in cases(graph, graph.roots[0], [wanted], undecided=False)]


def misses(morphology: Morphology, word: str, reading: str | None = None) -> Iterator[Reason]:
    """Why a word is not derived."""
    from morphls.engine.explain.explanation import explain

    for miss in explain(morphology, word, reading).misses[: 1 if reading else 2]:
        subject = f" as `{miss.subject}`" if miss.subject and miss.subject not in (reading, word) else ""
        for reason in miss.reasons[:3]:
            yield reason._replace(message=f"not `{word}`{subject}: {reason.message}")


def _stopping(morphology: Morphology, word: str, reading: str | None) -> set[Place]:
    from morphls.engine.explain.explanation import explain

    reasons = (reason for miss in explain(morphology, word, reading).misses for reason in miss.reasons)
    return {place for reason in reasons for place, _ in reason.places}


def sources(derivations: Sequence[Derivation]) -> Iterator[Reason]:
    """How words come about that should not."""
    for derivation in derivations:
        rules = {use.name: use.place for level in derivation.below for use in level.uses}
        changing = (level.stage for level in derivation.below if not level.has_rules and level.input != level.output)
        rules |= {stage.name: stage.place for stage in changing if stage.place}
        morphs = {number: morph.place for number, morph in enumerate(derivation.morphs) if morph.place}
        names = " + ".join(f"`{derivation.morphs[number].name}`" for number in morphs)
        made = f"is made of {names} and " if morphs else "is "
        by = f"by {quoted_list(rules)}" if rules else "which no rule forbids"
        places = [(place, f"in `{derivation.surface}`") for place in morphs.values()]
        places += [(at, "applies") for at in rules.values()]
        spelled = " ".join(column.shown for column in derivation.below[0].columns)
        yield Reason(f"`{derivation.surface}` {made}spelled {spelled}, {by}", tuple(places))


def places_used(
    morphology: Morphology, derivations: Iterable[Derivation], sentences: Iterable[Sentence] = ()
) -> dict[str, set[Place]]:
    found: dict[str, set[Place]] = {}
    for derivation in derivations:
        found.setdefault(derivation.surface, set()).update(_used(morphology, derivation))
    for sentence in sentences:
        places = found.setdefault(sentence.surface, set())
        places.update(rule.place for rule in sentence.phrases)
        places.update(place for word in sentence.words for place in _used(morphology, word))
    return found


def _used(morphology: Morphology, derivation: Derivation) -> Iterator[Place]:
    yield from derivation.places
    yield from (morph.place for morph in derivation.morphs if morph.place and not morph.is_stem)
    if derivation.two_level is not None:
        word = derivation.two_level.word
        yield from (rule.place for rules in derivation.two_level.rules_at(morphology.machine.rules) for rule in rules)
        yield from (rule.place for rule in word.combinations)
        yield from (row.constraint.place for morph in word.morphs for row in morph.tableau if row.outcome == "applied")
