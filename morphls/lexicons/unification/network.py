"""The words of a grammar, short of the two-level rules, as one automaton over morphs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.structure import Structure
from morphls.features.subsumption import Outcome, judge
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import EPSILON, Dfa, mask_of
from morphls.fst.acceptors.nfa import Nfa
from morphls.lexicons.unification.chart import Chart, ForeseenLimitError, Joiner, Lattice, NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.flatten import Numbering, flatten
from morphls.lexicons.unification.forest import Ending, Finisher, Leaf, Nonterminal, Undecided
from morphls.lexicons.unification.grammar import Condition, Constraint, WordGrammar
from morphls.lexicons.unification.nesting import nested_at_most
from morphls.lexicons.unification.placement import Copied, form_brackets, site_of
from morphls.lexicons.unification.rankings import Narrowed, partition, rank
from morphls.lexicons.unification.shared_forms import occurrence_of
from morphls.limits import LIMITS, LimitError, collector_paused
from morphls.stages.twolevel.product import Operation


class Slot(NamedTuple):
    """A place for any entry of one kind."""

    entry_class: EntryClass
    filter_bits: int
    form: Dfa | None
    """None for the entry's own listed form; else the variants, which are the same for all entries."""
    undecided: Undecided = frozenset()
    copied: Dfa | None = None
    """For a copy: the forms that it may take. Its `form` is empty, unless `copies` has written it out."""
    entries: tuple[Entry, ...] | None = None
    """The only entries that can stand here, where the brackets around it allow few."""
    first_bits: int = 0
    """For a null morph that can come first: all its filter bits. They count only in a word that has no symbol."""


Step = Slot | Operation


@lru_cache(4096)
def variants(form: Dfa) -> tuple[str, ...]:
    """The members of a finite language, as forms."""
    found = tuple("".join(map(chr, string)) for string in islice(form.strings(), LIMITS.results + 1))
    if len(found) > LIMITS.results:
        raise LimitError("results")
    return found


def forms(slot: Slot, entry: Entry) -> tuple[str, ...]:
    return (entry.form,) if slot.form is None else variants(slot.form)


@dataclass(eq=False)
class Network:
    """A minimal deterministic automaton that starts at 0. Each list has one row per state."""

    arcs: list[list[tuple[Step, int]]]
    tags: list[list[tuple[str, ...]]]
    """Those of the words that end at the state."""
    open_arcs: list[list[tuple[Slot, int]]]
    """Slots with infinitely many variants. They are faults, and no word is made through them."""
    effective: frozenset[Constraint] = frozenset()
    """The ranked constraints that narrow some form."""

    @classmethod
    def of(cls, automaton: Dfa, labels: Sequence[Step | Ending]) -> Network:
        network = cls([[] for _ in automaton.rows], [[] for _ in automaton.rows], [[] for _ in automaton.rows])
        for state, row in enumerate(automaton.table):
            for number, target in sorted(row.items()):
                label = labels[number]
                if isinstance(label, Ending):
                    network.tags[state].append(label.tags)
                elif isinstance(label, Slot) and label.form is not None and not label.form.is_finite:
                    network.open_arcs[state].append((label, target))
                else:
                    network.arcs[state].append((label, target))
        return network

    @cached_property
    def is_finite(self) -> bool:
        return not cycles([0], lambda state: [target for _, target in self.arcs[state]])

    @cached_property
    def has_sites(self) -> bool:
        """Whether some words have an infix or a `copy`. Their symbols are in order only after the `placer`."""
        return any(site_of(step) for row in self.arcs for step, _ in row)

    @cached_property
    def has_shared_forms(self) -> bool:
        """Whether some stretches must be equal. The words are then those of the network that `copies` makes of it."""
        return any(occurrence_of(step) for row in self.arcs for step, _ in row)

    @property
    def has_copies(self) -> bool:
        """Whether some words are more than their morphs in a row."""
        return self.has_sites or self.has_shared_forms

    def without_copies(self) -> Network:
        """Just the words that are their morphs in a row."""
        if not self.has_copies:
            return self
        arcs = [[arc for arc in row if not site_of(arc[0]) and not occurrence_of(arc[0])] for row in self.arcs]
        return replace(self, arcs=arcs)

    @cached_property
    def all_tags(self) -> dict[str, tuple[str, ...]]:
        """Every sequence of tags, by its text in a reading: `+N+PL`."""
        return {"".join("+" + tag for tag in tags): tags for row in self.tags for tags in row}


class Forests:
    """Builds the words of any lexicon, short of rankings. It serves all word grammars with the same `key`."""

    def __init__(self, grammar: WordGrammar) -> None:
        self._joiner = Joiner(grammar)
        self._finisher = Finisher(grammar)

    @staticmethod
    def key(grammar: WordGrammar) -> Hashable:
        return grammar.signature, grammar.combinations, grammar.words, grammar.filters, tuple(grammar.tests)

    def chart(
        self,
        morphs: Mapping[EntryClass, Sequence[Structure]],
        lattice: Lattice,
        *,
        foresees: bool = False,
        allows: Callable[[Structure], bool] | None = None,
    ) -> Chart:
        return Chart(self._joiner, morphs, lattice, foresees=foresees, allows=allows)

    def forest(self, morphs: Mapping[EntryClass, Sequence[Structure]], lattice: Lattice) -> Nonterminal:
        return self.forest_of(self.chart(morphs, lattice))

    def forest_of(self, chart: Chart) -> Nonterminal:
        return self._finisher.forest(chart)


class Unranked:
    """All words that some kinds of morph make."""

    def __init__(self, forests: Forests, morphs: Mapping[EntryClass, Sequence[Structure]]) -> None:
        self.forests, self.morphs = forests, morphs

    @cached_property
    def chart(self) -> Chart | NotRegularError | LimitError:
        try:
            with collector_paused():
                return self.forests.chart(self.morphs, Lattice.universal(self.morphs), foresees=True)
        except (NotRegularError, LimitError) as error:
            return error.with_traceback(None)

    @cached_property
    def forest(self) -> Nonterminal | NotRegularError | LimitError:
        if not isinstance(self.chart, Chart):
            return self.chart
        try:
            return self.forests.forest_of(self.chart)
        except LimitError as error:
            return error.with_traceback(None)

    @cached_property
    def flat(self) -> Narrowed:
        """Raises `NotRegularError` if the forest recurses in the middle."""
        if not isinstance(self.forest, Nonterminal):
            raise self.forest.with_traceback(None)
        return Narrowed(*flatten(self.forest))


def _first_labels(words: Narrowed) -> set[int]:
    """The numbers of those before which there need be no morph."""
    table, labels = words.automaton.table, words.labels
    starts = reachable([0], lambda at: [to for label, to in table[at].items() if not isinstance(labels[label], Leaf)])
    return {label for state in starts for label in table[state]}


class Morphotactics:
    """A word grammar with the kinds of one lexicon. What it works out stays valid while entries come and go."""

    def __init__(self, grammar: WordGrammar, unranked: Unranked) -> None:
        self.grammar = grammar
        self.morphs, self.forests = unranked.morphs, unranked.forests
        self._unranked = unranked
        self.has_placements = any(entry_class.placement for entry_class in self.morphs)
        self._restricted: dict[tuple[Lattice, int | None], Network] = {}

    def _ranked(self, words: Narrowed) -> Network:
        words = rank(self.grammar, words)
        automaton, labels = words.automaton, words.labels
        steps: Numbering[Step | Ending] = Numbering()
        firsts = _first_labels(words)
        paths = []
        for number, label in enumerate(labels):
            ways = self._slots(label, may_be_first=number in firsts) if isinstance(label, Leaf) else [[label]]
            paths.append([[steps(step) for step in way] for way in ways])
        nfa = Nfa(len(automaton.rows))
        for source, row in enumerate(automaton.table):
            for number, target in row.items():
                for *first, last in paths[number]:
                    state = source
                    for step in first:
                        state, before = nfa.state(), state
                        nfa.arc(before, 1 << step, state)
                    nfa.arc(state, 1 << last, target)
        return replace(Network.of(nfa.determinise([0], automaton.finals), steps.things), effective=words.effective)

    def _slots(self, leaf: Leaf, *, may_be_first: bool) -> list[list[Step]]:
        grammar = self.grammar
        parts = (part for condition in grammar.filters for part in condition.parts)
        languages = [language for test, language in parts if leaf.condition_bits >> grammar.tests[test] & 1]
        everything = op.any_of(grammar.signature.languages.symbols.all)
        paths: list[list[Step]] = []
        parted = [leaf] if leaf.entry_class.is_copy else partition(leaf, languages)
        for entry_class, form, condition_bits, undecided, is_copy, is_empty in parted:
            if is_empty and not form.accepts(()):
                continue
            open_bits = mask_of(grammar.open_bit(bit) for bit, _ in undecided if grammar.step_filters >> bit & 1)
            slot = Slot(
                entry_class,
                grammar.filter_bits(condition_bits, everything if entry_class.is_copy else form) | open_bits,
                None if entry_class.is_listed else form,
                undecided,
            )
            if entry_class.is_copy:
                copied = Operation("add", tie=Copied(slot.filter_bits, form))
                paths.append([copied, slot._replace(form=EPSILON, copied=form)])
            elif is_copy:
                paths.append([slot._replace(form=EPSILON, copied=form)])
            elif entry_class.is_listed and form != everything:
                opening, closing = form_brackets(form, is_own=self.has_placements)
                paths.append([opening, slot, closing])
            elif slot.form == EPSILON:
                first_bits = slot.filter_bits if may_be_first else 0
                paths.append([Slot(entry_class, slot.filter_bits & grammar.step_filters, form, first_bits=first_bits)])
            else:
                paths.append([slot])
        return paths

    @property
    def chart(self) -> Chart | NotRegularError | LimitError:
        return self._unranked.chart

    @property
    def forest(self) -> Nonterminal | NotRegularError | LimitError:
        return self._unranked.forest

    @cached_property
    def own_forms(self) -> dict[EntryClass, Dfa]:
        """At least the forms that each kind that is not listed gets in any word."""
        languages, found = self.grammar.signature.languages, {}
        for entry_class, structures in self.morphs.items():
            if entry_class.placement and entry_class.is_copy:
                found[entry_class] = entry_class.placement.copies
            elif not entry_class.is_listed:
                form = op.union(*(languages.over_symbols(structure.text_at("FORM")) for structure in structures))
                is_open = not form.is_finite and not self.may_copy(entry_class)
                found[entry_class] = self._after_rankings(entry_class, form) if is_open else form
        return found

    def _after_rankings(self, entry_class: EntryClass, form: Dfa) -> Dfa:
        if in_words := self._slot_forms.get(entry_class):
            return op.union(*in_words)
        demands = (demand for constraint in self.grammar.constraints for demand in constraint.demands)
        ranked = [demand.form for demand in demands if self._may_hold(demand.target, entry_class)]
        return op.intersect(form, op.union(*ranked)) if ranked else op.subtract(form, EPSILON)

    @cached_property
    def _slot_forms(self) -> dict[EntryClass, set[Dfa]]:
        found: dict[EntryClass, set[Dfa]] = {}
        if isinstance(self.network, Network):
            for step in (step for row in self.network.arcs for step, _ in row):
                if isinstance(step, Slot) and step.form is not None:
                    found.setdefault(step.entry_class, set()).add(step.form)
        return found

    def _may_hold(self, condition: Condition, entry_class: EntryClass) -> bool:
        graphs = [Graph.of(self.grammar.signature, structure) for structure in self.morphs[entry_class]]
        verdicts = (judge(test, graph, graph.roots[0]) for graph in graphs for test, _ in condition.parts)
        return any(verdict.outcome is not Outcome.EXCLUDED for verdict in verdicts)

    def may_copy(self, entry_class: EntryClass) -> bool:
        """Whether the morphs of a kind that is not listed may take their form from another sign."""
        return self._copying is None or entry_class in self._copying

    @cached_property
    def _copying(self) -> set[EntryClass] | None:
        """None if there is no telling."""
        if isinstance(self.forest, Nonterminal):
            firsts = (body[0] for symbol in reachable([self.forest], Nonterminal.below) for body in symbol.bodies)
            return {leaf.entry_class for leaf in firsts if isinstance(leaf, Leaf) and leaf.is_copy}
        structures = [*self.grammar.structures, *(one for kind in self.morphs.values() for one in kind)]
        return None if any(one.shared_values("FORM") for one in structures) else set()

    def forest_over(self, lattice: Lattice) -> Nonterminal:
        return self.forests.forest(self.morphs, lattice)

    @cached_property
    def network(self) -> Network | NotRegularError | LimitError:
        """The network of all words, or the reason why there is none. Then each input gets a network of its own."""
        try:
            return self._ranked(self._unranked.flat)
        except (NotRegularError, LimitError) as error:
            return error.with_traceback(None)

    def over(self, lattice: Lattice, most_nested: int | None = None) -> Network:
        """The network of just the words that a lattice allows. The bound is for infixes and copies that repeat."""
        network = self._restricted.get((lattice, most_nested))
        if network is None:
            if len(self._restricted) > 512:
                self._restricted.clear()
            forest = self.forest_over(lattice)
            if most_nested is not None:
                forest = nested_at_most(forest, most_nested)
            network = self._restricted[lattice, most_nested] = self.of_forest(forest)
        return network

    def of_forest(self, forest: Nonterminal) -> Network:
        return self._ranked(Narrowed(*flatten(forest)))

    @cached_property
    def sample(self) -> Network:
        """The network of all words or, if there can be none, of those with up to six morphs. Past a limit, of none."""
        if isinstance(self.network, Network):
            return self.network
        found = Network([[]], [[]], [[]])
        with suppress(LimitError, NotRegularError):
            if isinstance(self.network, NotRegularError):
                for most in range(1, 7):
                    found = self.bounded(most)
                    if sum(map(len, found.arcs)) > 1000:
                        break
        return found

    def bounded(self, max_morphs: int | None) -> Network:
        """The network of the words with at most so many morphs. With no bound, this may raise `NotRegularError`."""
        if max_morphs is not None:
            return self.over(Lattice.bounded(list(self.morphs), max_morphs))
        if isinstance(self.network, ForeseenLimitError):  # Here only the whole will do, so it is worth the attempt.
            return self.over(Lattice.universal(self.morphs))
        if not isinstance(self.network, Network):
            raise self.network.with_traceback(None)
        return self.network
