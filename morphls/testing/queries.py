"""Tests of default inheritance: a query, and perhaps the atoms that it should give."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from morphls.compiler.compilation import Compilation
from morphls.lexicons.datr import tree
from morphls.lexicons.datr.checks import loop_diagnostic
from morphls.lexicons.datr.inheritance import Answer, show_atoms, show_query
from morphls.limits import LimitError
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome, TestCase
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place
from morphls.text.suggestions import undefined


class QueryTest(TestCase):
    def __init__(self, compilation: Compilation, place: Place, text: str, test: tree.NodeTest) -> None:
        super().__init__(place, text)
        self._compilation, self._test = compilation, test
        node, path = test.query.node, test.query.path
        self._node = node.text if node else ""
        self._path = tuple(part.text for part in (path.parts if path else ()) if isinstance(part, tree.Atom))

    def faults(self) -> Iterator[Diagnostic]:
        """That there is no such node, or that the query loops."""
        compilation, name = self._compilation, self._test.query.node
        theory = compilation.theory
        if name is not None and name.text not in theory.nodes:
            if not compilation.sources.is_incomplete:
                place = Place(self.place.anchor, name.start, name.end)
                yield undefined("node", name.text, place, theory.nodes).diagnostic(compilation.locate)
            return
        with suppress(LimitError):
            answer = theory.query(self._node, self._path)
            if answer.loop:
                yield loop_diagnostic(answer, compilation.locate)

    def run(self) -> Outcome | None:
        theory, test = self._compilation.theory, self._test
        if self._node not in theory.nodes:
            return None
        answer = theory.query(self._node, self._path)
        wanted = None if test.expected is None else tuple(atom.text for atom in test.expected)
        if wanted is None:
            expected, should = "no answer" if test.negated else "an answer", "should have one"
        else:
            expected = ("not " if test.negated else "") + show_atoms(wanted)
            should = f"should give `{expected}`"
        outcome = Outcome(expected, () if answer.atoms is None else [show_atoms(answer.atoms)])
        if (answer.atoms is not None and wanted in (None, answer.atoms)) != test.negated:
            return outcome
        got = "has no answer" if answer.atoms is None else f"gives `{outcome.actual[0]}`"
        failure = f"`{show_query(self._node, self._path)}` {got}, but {'should not' if test.negated else should}"
        is_faulty = bool(answer.loop) or not answer.visited <= theory.nodes.keys()
        is_suppressed = is_faulty or not answer.visited.isdisjoint(theory.broken)
        return outcome._replace(failure=failure, reasons=self._reasons(answer), is_suppressed=is_suppressed)

    def _reasons(self, answer: Answer) -> list[Reason]:
        if answer.atoms is None:
            return [Reason(answer.failure)]
        step = self._compilation.theory.trace(self._node, self._path).supplier
        if step is None or step.placed is None:
            return []
        equation, anchor = step.placed
        place = Place(anchor, equation.start, equation.end)
        return [Reason(f"the value comes from `{step.node}`", ((place, "this equation wins"),))]
