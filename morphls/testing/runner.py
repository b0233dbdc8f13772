"""Runs one test line, and says what was expected, what came, and why."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from morphls.engine.explain.alignment import Reason, objections, show_string
from morphls.features.display import difference
from morphls.features.graph import Clash, Graph
from morphls.features.solver import cases, expansions
from morphls.features.subsumption import Test
from morphls.formalisms.morph.checks.testlines import GiellaLine, Line, PairLine, TestBlock, query_of
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.datr.inheritance import show_atoms, show_query
from morphls.lexicons.unification.derivation import Derivation, Word, as_one_morph, realise
from morphls.limits import LimitError
from morphls.testing.suppression import Excuses
from morphls.text.place import Place


class Outcome(NamedTuple):
    expected: str
    actual: Sequence[str]
    failure: str = ""
    reasons: Iterable[Reason] = ()
    """Worked out only if they are read."""
    is_excused: bool = False


def _listed(texts: Iterable[str]) -> str:
    found = [f"`{text}`" for text in texts]
    return ", ".join(found[:8]) + (f" and {len(found) - 8} more" if len(found) > 8 else "") if found else "nothing"


class Runner:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._morphology = compilation, compilation.morphology
        self._signature = compilation.environment.signature
        self.excuses = Excuses(compilation)

    def run(self, block: TestBlock, line: Line) -> Outcome | None:
        """None if the test is faulty."""
        match line.node:
            case tree.PairTest() if block.kind == "rules":
                return self._rules(block, line.node) if block.morphs else None
            case tree.PairTest():
                return self._pair(line.node)
            case tree.WordTest():
                return self._word(line.node, line)
            case tree.TypeTest():
                return self._types(line.node, line)
            case tree.NodeTest():
                return self._nodes(line.node)
            case PairLine():
                return self._pair_line(line.node)
        return None

    def _pair_line(self, node: PairLine) -> Outcome:
        from morphls.formalisms.twolc.checks.pairtests import judge

        assert self._compilation.foreign and self._compilation.foreign.rules
        rules, states = self._compilation.foreign.rules, ("rejected", "allowed")
        is_accepted, failure, reasons = judge(rules, node.test)
        return Outcome(states[node.test.positive], [states[is_accepted]], failure, reasons, rules.is_damaged)

    @staticmethod
    def _compared(node: tree.PairTest, got: Sequence[str]) -> tuple[Outcome, list[str], list[str]]:
        """The outcome of a `<=>` line, with the words that are missing and those that are too many."""
        listed = list(dict.fromkeys(word.text for word in node.words))
        missing = [] if node.negated else [word for word in listed if word not in got]
        extra = [word for word in got if (word in listed) == node.negated]
        failure = ""
        if node.negated and extra:
            failure = f"`{node.reading.text}` gives {_listed(extra)}, but should not"
        elif missing or extra:
            failure = f"`{node.reading.text}` should give {_listed(listed)}, but gives {_listed(got)}"
        return Outcome(("not " if node.negated else "") + ", ".join(listed), got, failure), missing, extra

    def _pair(self, node: tree.PairTest) -> Outcome:
        morphology, reading = self._morphology, node.reading.text
        words = {
            node.plain(word) if isinstance(node, GiellaLine) else word: word for word in morphology.generate(reading)
        }
        outcome, missing, extra = self._compared(node, list(words))
        if not outcome.failure and not node.negated:
            lost = [word for word in outcome.actual if reading not in morphology.analyze(words[word])]
            return outcome._replace(failure=f"{_listed(lost)} is not analysed as `{reading}`" if lost else "")

        def reasons() -> Iterator[Reason]:
            is_marked = any(plain != word for plain, word in words.items())
            for word in missing[: 0 if is_marked else 2]:
                yield from self._misses(word, reading)
            for word in extra[: 0 if missing and not is_marked else 2]:
                yield from self._sources(morphology.derivations(reading, words[word])[:1])

        excused = bool(outcome.failure) and self.excuses.for_reading(reading, outcome.actual)
        return outcome._replace(reasons=reasons(), is_excused=excused)

    def _misses(self, word: str, reading: str | None) -> Iterator[Reason]:
        from morphls.engine.explain.explanation import explain

        for miss in explain(self._morphology, word, reading).misses[: 1 if reading else 2]:
            subject = f" as `{miss.subject}`" if miss.subject and miss.subject not in (reading, word) else ""
            for reason in miss.reasons[:3]:
                yield reason._replace(message=f"not `{word}`{subject}: {reason.message}")

    def _sources(self, derivations: Sequence[Derivation]) -> Iterator[Reason]:
        """How words come about that should not."""
        machine, place = self._morphology.machine, self._morphology.details.place
        for derivation in derivations:
            applying = zip(derivation.string, derivation.rules_at(machine.rules), strict=True)
            rules = {rule.name: rule.place for pair, here in applying for rule in here if rule.centre >> pair & 1}
            morphs = [morph.entry for morph in derivation.word.morphs if morph.entry.chunk is not None]
            made = f"is made of {' + '.join(f'`{entry.name}`' for entry in morphs)} and " if morphs else "is "
            by = f"by {_listed(rules)}" if rules else "which no rule forbids"
            places = [(place(entry), f"in `{derivation.surface}`") for entry in morphs] + [
                (at, "applies") for at in rules.values()
            ]
            yield Reason(
                f"`{derivation.surface}` {made}spelled {show_string(derivation.pairs, derivation.string)}, {by}",
                tuple(places),
            )

    def lone_words(self, block: TestBlock, node: tree.PairTest) -> list[Word]:
        """The string of a `test rules` line, as words of one morph."""
        return list(
            as_one_morph(self._morphology.grammar, self._morphology.machine.rules, block.morphs, node.reading.text)
        )

    def _rules(self, block: TestBlock, node: tree.PairTest) -> Outcome:
        morphology, words = self._morphology, self.lone_words(block, node)
        derivations = [derivation for word in words for derivation in realise(morphology.machine, word, exact=True)]
        outcome, missing, extra = self._compared(node, sorted({derivation.surface for derivation in derivations}))

        def reasons() -> Iterator[Reason]:
            for surface in missing[:2]:
                found = [objections(morphology.grammar, morphology.machine, word, surface) for word in words]
                none = [Reason(f"no declared pairs make it of `{node.reading.text}`")]
                for reason in min((one for one in found if one), key=len, default=none):
                    yield reason._replace(message=f"not `{surface}`: {reason.message}")
            yield from self._sources([one for one in derivations if one.surface in extra][: 0 if missing else 2])

        return outcome._replace(reasons=reasons(), is_excused=self.excuses.for_words(words))

    def _word(self, node: tree.WordTest, line: Line) -> Outcome:
        morphology, word, wanted = self._morphology, node.word.text, line.wanted
        readings = morphology.analyze(word)
        fitting, reasons = readings, []
        if wanted is not None and readings:
            found = [(one.word.reading, one.word.structure) for one in morphology.analyses(word)]
            sentences = morphology.sentences(word) if morphology.sentence_types else []
            found += [(one.reading, one.structure) for one in sentences if one.phrases]
            graphs = [(reading, Graph.of(self._signature, structure)) for reading, structure in found]
            fitting = sorted({reading for reading, graph in graphs if any(_holds(graph, wanted))})
            reasons = [
                Reason(f"in `{reading}`, {difference(wanted, graph)}") for reading, graph in graphs[:4] if not fitting
            ]
        what = "an analysis" if wanted is None else "an analysis that fits"
        outcome = Outcome(what.replace("an ", "no ") if node.negated else what, readings)
        if node.negated and fitting:
            sources = (reason for one in fitting[:2] for reason in self._sources(morphology.derivations(one, word)[:1]))
            failure = f"`{word}` should have {outcome.expected}, but has {_listed(fitting)}"
            excused = any(self.excuses.for_reading(reading, [word]) for reading in fitting)
            return outcome._replace(failure=failure, reasons=sources, is_excused=excused)
        if not node.negated and not fitting:
            failure = (
                f"no analysis of `{word}` fits: it has {_listed(readings)}" if readings else f"`{word}` has no analysis"
            )
            excused = self.excuses.for_missing(word)
            return outcome._replace(failure=failure, reasons=reasons or self._misses(word, None), is_excused=excused)
        return outcome

    def _types(self, node: tree.TypeTest, line: Line) -> Outcome:
        assert line.left is not None
        clashes: list[Clash] = []
        is_consistent, counter = False, None
        for graph in _complete(self._compilation.environment.graphs([line.left], clashes), clashes, node.negated):
            is_consistent = True
            if line.wanted is None or not all(_holds(graph, line.wanted)):
                counter = graph if line.wanted is not None else None
                break
        states = ("inconsistent", "consistent") if line.wanted is None else ("not subsumed", "subsumed")
        holds = is_consistent and counter is None
        outcome = Outcome(states[not node.negated], [states[holds] if is_consistent else "inconsistent"])
        if holds != node.negated:
            return outcome
        reasons = []
        if counter is not None and line.wanted is not None:
            reasons = [Reason(difference(line.wanted, counter))]
        elif not is_consistent and clashes:
            from morphls.engine.explain.explanation import clash_reason

            reasons = [clash_reason("it clashes", max(clashes, key=lambda clash: len(clash.path()[1])), None, "")]
        failure = f"this should be {outcome.expected}, but is {outcome.actual[0]}"
        if line.wanted is not None:
            said = "subsumes the left, but should not" if node.negated else "does not subsume the left"
            failure = f"the right side {said}" if is_consistent else "the left side is inconsistent"
        excused = self._compilation.environment.is_damaged or (
            not is_consistent and any(one.is_inherited for one in clashes)
        )
        return outcome._replace(failure=failure, reasons=reasons, is_excused=excused)

    def _nodes(self, node: tree.NodeTest) -> Outcome:
        theory, (name, path) = self._compilation.theory, query_of(node)
        answer, shown = theory.query(name, path), show_query(name, path)
        wanted = None if node.expected is None else tuple(atom.text for atom in node.expected)
        expected = (
            ("an answer" if wanted is None else show_atoms(wanted))
            if not node.negated
            else "no answer"
            if wanted is None
            else f"not {show_atoms(wanted)}"
        )
        outcome = Outcome(expected, () if answer.atoms is None else [show_atoms(answer.atoms)])
        if (answer.atoms is not None and wanted in (None, answer.atoms)) != node.negated:
            return outcome
        reasons = [Reason(answer.failure)] if answer.atoms is None else []
        if answer.atoms is not None and (step := theory.trace(name, path).supplier) and step.placed:
            equation, anchor = step.placed
            reasons = [
                Reason(
                    f"the value comes from `{step.node}`",
                    ((Place(anchor, equation.start, equation.end), "this equation wins"),),
                )
            ]
        got = "has no answer" if answer.atoms is None else f"gives `{outcome.actual[0]}`"
        should = "should not" if node.negated else "should have one" if wanted is None else f"should give `{expected}`"
        is_faulty = bool(answer.loop) or not answer.visited <= theory.nodes.keys()
        excused = is_faulty or not answer.visited.isdisjoint(self._compilation.broken_nodes)
        return outcome._replace(failure=f"`{shown}` {got}, but {should}", reasons=reasons, is_excused=excused)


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


def _holds(graph: Graph, wanted: Test) -> list[bool]:
    """For each alternative that a graph stands for, whether a description subsumes its first root."""
    return [bool(holds) for _, holds in cases(graph, graph.roots[0], [wanted], undecided=False)]
