"""Ranked constraints, applied to the automaton of all words."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa
from morphls.fst.acceptors.nfa import Nfa
from morphls.lexicons.unification.flatten import Label, Numbering
from morphls.lexicons.unification.forest import Leaf
from morphls.lexicons.unification.grammar import Condition, Constraint, Neighbours, WordGrammar
from morphls.lexicons.unification.tableau import letter
from morphls.limits import Budget

_MOST_CONTEXTS = 12
"""How many contexts one pass follows. Fewer passes are quicker until the contexts' states multiply."""


def partition(leaf: Leaf, languages: Iterable[Dfa | None]) -> list[Leaf]:
    """Divide a leaf's forms so that each part is wholly inside or wholly outside each language."""
    forms = [leaf.form]
    for language in dict.fromkeys(languages):
        if language is not None:
            parts = (part for form in forms for part in (op.intersect(form, language), op.subtract(form, language)))
            forms = [part for part in parts if not part.is_empty]
    return [leaf._replace(form=form) for form in forms]


@dataclass(eq=False)
class Narrowed:
    """All words after some constraints."""

    automaton: Dfa
    labels: list[Label]
    effective: frozenset[Constraint] = frozenset()
    """Those of the constraints that narrowed a form."""
    last_pass: tuple[Hashable, Narrowed] | None = None
    """Kept, so that an edit to a constraint leaves the work for the higher ones."""


def rank(grammar: WordGrammar, words: Narrowed) -> Narrowed:
    waiting = list(grammar.constraints)
    while waiting:
        batch = _take(grammar, waiting, [label for label in words.labels if isinstance(label, Leaf)])
        if batch:
            needed = _condition_bits(
                grammar, [*grammar.filters, *(one for later in waiting for one in later.conditions)]
            )
            if words.last_pass is None or words.last_pass[0] != (needed, *batch):
                words.last_pass = (needed, *batch), _Pass(grammar, batch, needed).result(words)
            words = words.last_pass[1]
    return words


def _condition_bits(grammar: WordGrammar, conditions: Iterable[Condition], *, of_forms: bool = False) -> int:
    """The bits of the conditions' tests, or of just those that go with a test of the form."""
    parts = (part for condition in conditions for part in condition.parts)
    return sum({1 << grammar.tests[test] for test, language in parts if language is not None or not of_forms})


def _contexts(constraints: Iterable[Constraint]) -> list[Neighbours]:
    return list(dict.fromkeys(one.neighbours for item in constraints for one in item.demands if one.neighbours))


def _take(grammar: WordGrammar, waiting: list[Constraint], leaves: Sequence[Leaf]) -> list[Constraint]:
    """Take off the first constraints, as many as can go in one pass: none may look at a form that another changes."""
    batch: list[Constraint] = []
    unlisted, every = (
        {leaf.condition_bits for leaf in leaves if not leaf.entry_class.is_listed},
        {leaf.condition_bits for leaf in leaves},
    )
    changed = 0
    while waiting and not (batch and batch[0].per_word):
        constraint = waiting[0]
        targets = _condition_bits(grammar, (demand.target for demand in constraint.demands))
        if matched := [
            condition_bits
            for condition_bits in (every if constraint.per_word else unlisted)
            if condition_bits & targets
        ]:
            around = (condition for context in _contexts([constraint]) for condition in context.conditions)
            looks = _condition_bits(grammar, around, of_forms=True) & changed
            if batch and (constraint.per_word or looks or len(_contexts([*batch, constraint])) > _MOST_CONTEXTS):
                break
            batch.append(constraint)
            for condition_bits in matched:
                changed |= condition_bits
        del waiting[0]
    return batch


class _Side:
    """The contexts on one side of a morph, run together. A state is a number."""

    def __init__(self, automata: Sequence[Dfa], edges: Sequence[int]) -> None:
        self._automata = automata
        self._states: Numbering[tuple[int, ...]] = Numbering()
        self.start = self._states(tuple(one.step(0, edge) for one, edge in zip(automata, edges, strict=True)))
        self.step, self.fitting = cache(self._step), cache(self._fitting)

    def _step(self, state: int, letters: tuple[int, ...]) -> int:
        runs = zip(self._automata, self._states.things[state], letters, strict=True)
        return self._states(tuple(one.step(at, read) for one, at, read in runs))

    def _fitting(self, state: int) -> int:
        """The mask of the contexts that match."""
        return sum(1 << n for n, at in enumerate(self._states.things[state]) if at in self._automata[n].finals)


_Piece = tuple[int, tuple[int, ...] | None]
"""A label's number, and for a morph its letter in each context."""


class _Pass:
    """Some constraints over all words. A state knows how far the left contexts have come and guesses the right ones."""

    def __init__(self, grammar: WordGrammar, batch: list[Constraint], needed: int) -> None:
        self._grammar, self._batch, self._needed = grammar, batch, needed
        self._effective: set[Constraint] = set()
        self._per_word = batch[0].per_word
        self._contexts = _contexts(batch)
        self._bits = [
            [1 << self._contexts.index(one.neighbours) if one.neighbours else 0 for one in item.demands]
            for item in batch
        ]
        self._targets = [_condition_bits(grammar, (demand.target for demand in item.demands)) for item in batch]
        edges = [context.edge for context in self._contexts]
        self._left = _Side([context.before for context in self._contexts], edges)
        self._right = _Side([context.after for context in self._contexts], edges)
        self._pieces: Numbering[Label] = Numbering()
        self._labels: Numbering[Label] = Numbering()
        self._relevant = _condition_bits(grammar, (one for context in self._contexts for one in context.conditions))
        self._tested = [
            (1 << grammar.tests[test], language)
            for item in batch
            for condition in item.conditions
            for test, language in condition.parts
            if language is not None
        ]
        self._letters, self._outcome, self._kept = cache(self._letters_of), cache(self._narrowed), cache(self._label)

    def _divided(self, label: Label) -> list[_Piece]:
        """A label, divided until the constraints treat all its entries alike."""
        if not isinstance(label, Leaf):
            return [(self._pieces(label), None)]
        leaves = [label]
        if label.entry_class.is_listed:
            languages = [language for bit, language in self._tested if label.condition_bits & bit]
            if self._per_word and label.condition_bits & self._targets[0]:
                languages += [demand.form for demand in self._batch[0].demands]
            leaves = partition(label, languages)
        return [(self._pieces(leaf), self._letters(leaf.condition_bits & self._relevant, leaf.form)) for leaf in leaves]

    def _letters_of(self, condition_bits: int, form: Dfa) -> tuple[int, ...]:
        return tuple(letter(self._grammar, context, condition_bits, form) for context in self._contexts)

    def _label(self, piece: int, form: Dfa | None = None) -> int:
        """The number of a piece as it leaves this pass, without the facts that nothing asks for later."""
        label = self._pieces.things[piece]
        if isinstance(label, Leaf):
            label = label._replace(condition_bits=label.condition_bits & self._needed, form=form or label.form)
        return self._labels(label)

    def _narrowed(self, piece: int, fitting: int) -> int | None:
        """The label after the constraints; None if one that is `per word` matches and would leave nothing."""
        leaf = self._pieces.things[piece]
        assert isinstance(leaf, Leaf)
        form = leaf.form
        for constraint, bits, targets in zip(self._batch, self._bits, self._targets, strict=True):
            is_fixed = leaf.is_copy or (leaf.entry_class.is_listed and not self._per_word)
            if is_fixed or not leaf.condition_bits & targets:
                continue
            wanted = [
                demand.form
                for demand, bit in zip(constraint.demands, bits, strict=True)
                if bit & fitting == bit and self._grammar.holds(demand.target, leaf.condition_bits, form)
            ]
            left = op.intersect(form, op.union(*wanted)) if wanted else form
            if left.is_empty and self._per_word:
                return None
            if not left.is_empty and left != form and not leaf.entry_class.is_listed:
                self._effective.add(constraint)
                form = left
        return self._kept(piece, form)

    def result(self, words: Narrowed) -> Narrowed:
        automaton = words.automaton
        arcs = self._with_right_contexts(automaton, [self._divided(label) for label in words.labels])
        nfa, finals, budget, left = Nfa(), [], Budget("joins"), self._left
        # A mode is what is assumed of a `per word` constraint: it holds throughout, will fail, or has failed.
        states: Numbering[tuple[int, int, int, str]] = Numbering()
        modes = ("holds", "will fail") if self._per_word else ("holds",)
        starts = [states((0, left.start, after, mode)) for state, after in arcs if state == 0 for mode in modes]
        for number, (state, before, after, mode) in enumerate(states.things):
            nfa.state()
            if state in automaton.finals and mode != "will fail":
                finals.append(number)
            budget.spend(len(arcs[state, after]))
            masks: dict[tuple[int, int, int, str], int] = {}
            for (piece, letters), target, later in arcs[state, after]:
                label, further, next_mode = None, before, mode
                if letters is not None:
                    further = left.step(before, letters)
                    label = self._outcome(piece, left.fitting(before) & self._right.fitting(later))
                    if label is None and mode == "holds":
                        continue
                    if label is None:
                        next_mode = "has failed"
                if label is None or mode != "holds":
                    label = self._kept(piece)
                key = (target, further, later, next_mode)
                masks[key] = masks.get(key, 0) | 1 << label
            for key, mask in masks.items():
                nfa.arc(number, mask, states(key))
        return Narrowed(nfa.determinise(starts, finals), self._labels.things, words.effective | self._effective)

    def _with_right_contexts(
        self, automaton: Dfa, pieces: list[list[_Piece]]
    ) -> dict[tuple[int, int], list[tuple[_Piece, int, int]]]:
        """The automaton's arcs, with each state told apart by what the rest of the word is to the right contexts."""
        entering: list[list[tuple[int, _Piece]]] = [[] for _ in automaton.rows]
        for source, row in enumerate(automaton.table):
            for label, target in row.items():
                entering[target] += [(source, piece) for piece in pieces[label]]
        agenda = [(state, self._right.start) for state in sorted(automaton.finals)]
        arcs: dict[tuple[int, int], list[tuple[_Piece, int, int]]] = {key: [] for key in agenda}
        budget = Budget("joins")
        for target, later in agenda:
            budget.spend(4 * len(entering[target]))
            for source, piece in entering[target]:
                key = (source, later if piece[1] is None else self._right.step(later, piece[1]))
                if key not in arcs:
                    arcs[key] = []
                    agenda.append(key)
                arcs[key].append((piece, target, later))
        return arcs
