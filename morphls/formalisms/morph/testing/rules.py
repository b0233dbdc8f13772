"""`test rules`: a string is one morph, and goes through the rules alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from morphls.engine.derivation import Derivation
from morphls.engine.explain.alignment import objections
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.testing.suppression import Suppression
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.lexicons.unification.derivation import Word, as_one_morph, realise
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome
from morphls.testing.words import ReadingTest, places_used, sources
from morphls.text.finding import FindingError
from morphls.text.place import Place
from morphls.text.suggestions import undeclared_symbol


class RulesTest(ReadingTest):
    def __init__(
        self, compilation: MorphCompilation, place: Place, text: str, node: tree.PairTest, morphs: Sequence[Structure]
    ) -> None:
        words = [word.text for word in node.words]
        super().__init__(compilation.whole, place, text, node.reading.text, words, negated=node.negated)
        self._own, self._morphs = compilation, morphs

    def lone_words(self) -> list[Word]:
        """The string as words of one morph."""
        morphology = self.morphology
        try:
            return list(as_one_morph(morphology.grammar, morphology.machine.rules, self._morphs, self.reading))
        except UnknownSymbolError as error:
            finding = undeclared_symbol(error.character, self.place, self._own.scope.symbols, written=self.text)
            raise FindingError(finding) from None

    def _spelled(self, words: Sequence[Word], *, exact: bool) -> list[Derivation]:
        morphology = self.morphology
        ways = (way for word in words for way in realise(morphology.machine, word, exact=exact))
        return [derivation for way in ways for derivation in morphology.spelled(way)]

    def run(self) -> Outcome | None:
        if not self._morphs:
            return None
        morphology, words = self.morphology, self.lone_words()
        derivations = self._spelled(words, exact=True)
        outcome, missing, extra = self.compared(sorted({derivation.surface for derivation in derivations}))

        def reasons() -> Iterator[Reason]:
            for surface in missing[:2]:
                found = [objections(morphology.grammar, morphology.machine, word, surface) for word in words]
                none = [Reason(f"no declared pairs make it of `{self.reading}`")]
                if derivations and len(derivations[0].below) > 1:
                    none = [_steps_taken(derivation) for derivation in derivations[:2]]
                for reason in min((one for one in found if one), key=len, default=none):
                    yield reason._replace(message=f"not `{surface}`: {reason.message}")
            if not missing:
                yield from sources([one for one in derivations if one.surface in extra][:2])

        return outcome._replace(reasons=reasons(), is_suppressed=Suppression(self._own).for_words(words))

    def uses(self) -> dict[str, set[Place]]:
        return places_used(self.morphology, self._spelled(self.lone_words(), exact=False))

    def refusals(self) -> set[Place]:
        if not self.negated:
            return set()
        morphology, places = self.morphology, set[Place]()
        for lone, word in product(self.lone_words(), self.words):
            for reason in objections(morphology.grammar, morphology.machine, lone, word) or ():
                places.update(place for place, _ in reason.places)
        return places


def _steps_taken(derivation: Derivation) -> Reason:
    levels, first = [level for _, level in derivation.changes], derivation.below[0].output
    if not levels:
        return Reason(f"no step changes `{first}`")
    places = tuple((level.stage.place, f"gives `{level.output}`") for level in levels if level.stage.place)
    forms = ", then ".join(f"`{level.output}`" for level in levels)
    return Reason(f"the steps give {forms} from `{first}`", places)
