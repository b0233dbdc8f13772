"""`test types`: a description is consistent, or another subsumes it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from morphls.features.display import difference
from morphls.features.graph import Clash, Graph
from morphls.features.solver import expansions
from morphls.formalisms.morph.checks.testlines import Line
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.limits import LimitError
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome, TestCase
from morphls.testing.words import holds


class TypesTest(TestCase):
    def __init__(self, environment: Environment, line: Line, *, negated: bool) -> None:
        super().__init__(line.place, line.text)
        self._environment, self._line, self._negated = environment, line, negated

    def run(self) -> Outcome:
        line = self._line
        assert line.left is not None
        clashes: list[Clash] = []
        is_consistent, counter = False, None
        for graph in _complete(self._environment.graphs([line.left], clashes), clashes, self._negated):
            is_consistent = True
            if line.wanted is None or not all(holds(graph, line.wanted)):
                counter = graph if line.wanted is not None else None
                break
        states = ("inconsistent", "consistent") if line.wanted is None else ("not subsumed", "subsumed")
        is_true = is_consistent and counter is None
        outcome = Outcome(states[not self._negated], [states[is_true] if is_consistent else "inconsistent"])
        if is_true != self._negated:
            return outcome
        reasons = []
        if counter is not None and line.wanted is not None:
            reasons = [Reason(difference(line.wanted, counter))]
        elif not is_consistent and clashes:
            from morphls.engine.explain.misses import clash_reason

            reasons = [clash_reason("it clashes", max(clashes, key=lambda clash: len(clash.path()[1])), None, "")]
        failure = f"this should be {outcome.expected}, but is {outcome.actual[0]}"
        if line.wanted is not None:
            said = "subsumes the left, but should not" if self._negated else "does not subsume the left"
            failure = f"the right side {said}" if is_consistent else "the left side is inconsistent"
        suppressed = self._environment.is_damaged or (not is_consistent and any(one.is_inherited for one in clashes))
        return outcome._replace(failure=failure, reasons=reasons, is_suppressed=suppressed)


def _complete(graphs: Iterable[Graph], clashes: list[Clash], none_expected: bool) -> Iterator[Graph]:
    """The expansions of any graph. That there are none within the depth is a limit, unless it is what a line says."""
    cut, is_found = None, False
    for graph in graphs:
        try:
            for done in expansions(graph, clashes):
                is_found = True
                yield done
        except LimitError as error:
            if error.name != "depth":
                raise
            cut = error
    if cut and not is_found and not none_expected:
        raise cut
