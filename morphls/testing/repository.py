"""The tests of GiellaLT and Apertium, judged as their own tools judge them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from morphls.compiler.compilation import Compilation
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome, TestCase
from morphls.tables.giella_yaml import YamlTest
from morphls.tables.regtest import RecordedLine, Unit, analysed_units, generated_units
from morphls.testing.summary import lemma_and_tags
from morphls.testing.words import ReadingTest, misses, sources
from morphls.text.counting import quoted_list
from morphls.text.place import Place


class YamlCase(ReadingTest):
    """A reading gives just its words, and each word has that reading, perhaps among others."""

    def __init__(
        self, compilation: Compilation, anchor: object, test: YamlTest, directions: Sequence[str], *, negated: bool
    ) -> None:
        words = test.refused if negated else test.words
        text = f"{'*' if negated else ''}{test.reading} <=> {', '.join(words)}"
        super().__init__(compilation, Place(anchor, test.start, test.end), text, test.reading, words, negated=negated)
        self._directions = directions

    def run(self) -> Outcome | None:
        outcome = self._generated() if "generation" in self._directions else Outcome(self.reading, ())
        if not outcome.failure and "analysis" in self._directions:
            analysed = self._analysed()
            if analysed.failure or "generation" not in self._directions:
                outcome = analysed
        if not outcome.failure:
            return outcome
        return None if self._may_lack_its_lemma() else _with_doubt(outcome, self.compilation)

    def _generated(self) -> Outcome:
        morphology, reading = self.morphology, self.reading
        outcome, missing, extra = self.compared(morphology.generate(reading))

        def reasons() -> Iterator[Reason]:
            for word in missing[:2]:
                yield from misses(morphology, word, reading)
            if extra and not missing:
                yield from sources(morphology.derivations(reading, extra[0])[:1])

        return outcome._replace(reasons=reasons())

    def _analysed(self) -> Outcome:
        readings: list[str] = []
        for word in self.words:
            readings = self.morphology.analyze(word)
            if self.negated and self.reading in readings:
                return Outcome(f"not {self.reading}", readings, f"`{word}` has `{self.reading}`, but should not")
            if not self.negated and self.reading not in readings:
                failure = f"`{word}` should have the reading `{self.reading}`, but has {quoted_list(readings)}"
                return Outcome(self.reading, readings, failure, misses(self.morphology, word, self.reading))
        return Outcome(self.reading, readings)

    def _may_lack_its_lemma(self) -> bool:
        """Whether the lemma is nowhere to be found while a file of the lexicon is absent."""
        if self.negated or not self.compilation.sources.is_incomplete:
            return False
        lemma, _ = lemma_and_tags(self.reading)
        return not any(lemma in self.compilation.sources.file(path).source.text for path in self._lexicons)

    @property
    def _lexicons(self) -> Iterator[str]:
        return (file.path for one in self.compilation.recipe.generator for file in one.lexicon)


class RecordedCase(TestCase):
    """A line of apertium-regtest, which must give the output last accepted or one that is wanted."""

    spells = True

    def __init__(self, compilation: Compilation, anchor: object, line: RecordedLine, *, analyses: bool) -> None:
        super().__init__(Place(anchor, line.start, line.end), line.text)
        self._compilation, self.analyses = compilation, analyses
        outputs = [analysed_units(one) if analyses else generated_units(line.text, one) for one in line.outputs]
        self._outputs = [units for units in outputs if units]
        if self._outputs:
            first = self._outputs[0][0]
            self.reading = next(iter(first.results), first.given) if analyses else first.given

    def run(self) -> Outcome | None:
        outcomes = []
        for units in self._outputs:
            judged = list(map(self._judged, units))
            outcomes.append(next((one for one in judged if one.failure), judged[0]))
        if not outcomes:
            return None
        passed = (one for one in outcomes if not one.failure)
        return next(passed, None) or _with_doubt(outcomes[0], self._compilation)

    def _judged(self, unit: Unit) -> Outcome:
        got = self._readings(unit.given) if self.analyses else self._words(unit.given)
        outcome = Outcome(", ".join(unit.results) or "nothing", got)
        missing, extra = (
            [one for one in unit.results if one not in got],
            [one for one in got if one not in unit.results],
        )
        verb = "has" if self.analyses else "gives"
        changes = [
            f"{how} {verb} {quoted_list(some)}" for how, some in (("no longer", missing), ("now", extra)) if some
        ]
        if not changes:
            return outcome
        return outcome._replace(
            failure=f"`{unit.given}` {', and '.join(changes)}", reasons=self._reasons(unit, missing)
        )

    def _reasons(self, unit: Unit, missing: list[str]) -> Iterator[Reason]:
        for result in missing[:2]:
            word, reading = (unit.given, result) if self.analyses else (result, unit.given)
            yield from misses(self._compilation.morphology, word, reading)

    def _readings(self, word: str) -> list[str]:
        """lt-proc and hfst-proc let a capital stand for its small letter."""
        spellings = dict.fromkeys([word, word[:1].lower() + word[1:], word.capitalize(), word.lower()])
        if word[:1].islower():
            spellings = dict.fromkeys([word, word.lower()])
        return sorted(set(chain.from_iterable(map(self._compilation.morphology.analyze, spellings))))

    def _words(self, reading: str) -> list[str]:
        generate = self._compilation.morphology.generate
        words = set(generate(reading))
        if reading[:1].isupper():
            words.update(word[:1].upper() + word[1:] for word in generate(reading[:1].lower() + reading[1:]))
        return sorted(words)


def _with_doubt(failure: Outcome, compilation: Compilation) -> Outcome:
    """Says so if the fault may be that morphls cannot follow the whole build."""
    faults = compilation.kept(_with_doubt, lambda: list(compilation.layout.diagnostics(compilation)))
    if not any(fault.code == "not-followed" for fault in faults):
        return failure
    doubt = Reason("this may pass in the real build, of which `morphls project` lists the steps that are left out")
    return failure._replace(reasons=chain([doubt], failure.reasons))
