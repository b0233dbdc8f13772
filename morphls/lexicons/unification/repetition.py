"""Finds the `combine` rules that can be applied again and again while the surface word stays the same."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import DEAD, labels
from morphls.lexicons.unification.chart import Chart, Item, Lattice, NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.forest import Leaf, Nonterminal
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.network import Morphotactics, Network, Slot, variants
from morphls.limits import Budget, LimitError
from morphls.stages.twolevel.product import RuleProduct

_SAMPLES = 4
"""How many entries of a class, and how many of its silent ones, are tried in a word."""


def silent_entries(lexicon: Lexicon, symbols: int) -> tuple[Entry, ...]:
    """The listed entries whose form has only symbols from a mask."""
    letters = "".join(map(chr, labels(symbols)))
    found = (entry for chunk in lexicon.chunks for entry in chunk.made_of(letters))
    return tuple(sorted(found, key=lambda entry: (len(entry.form), entry.form)))


def repetitions(
    morphotactics: Morphotactics, machine: RuleProduct, lexicon: Lexicon, always: int, deletable: int
) -> dict[Combination, bool]:
    """The rules, each with whether it repeats whatever stands around it.

    `always` has the symbols that may surface as nothing anywhere, and `deletable` those that may somewhere.
    """
    if isinstance(morphotactics.chart, Chart) and not morphotactics.grammar.words:
        return dict.fromkeys(_taking_own_result(morphotactics, morphotactics.chart), True)
    forest, network = morphotactics.forest, morphotactics.network
    if isinstance(forest, LimitError) or (isinstance(forest, Nonterminal) and not cycles([forest], Nonterminal.below)):
        return {}
    if isinstance(forest, NotRegularError):
        return dict.fromkeys(_growing_in_place(morphotactics, lexicon, always), True)

    def repeating(silent: int, among: Container[EntryClass] | None = None) -> list[Combination]:
        vanishes = _vanishing(morphotactics, lexicon, silent)
        return _repeating(
            morphotactics, forest, lambda leaf: vanishes(leaf) and (among is None or leaf.entry_class in among)
        )

    if isinstance(network, Network) and repeating(deletable):
        with suppress(LimitError):  # Rankings, rules and stretches have their say, so it takes a word to be sure.
            found = _silent_loops(network.without_copies(), machine, lexicon, silent_entries(lexicon, deletable))
            certain = repeating(always, None if network.has_copies else found)
            return {rule: rule in certain for rule in [*certain, *repeating(deletable, found)]}
    return dict.fromkeys(repeating(always), True)


def _silent_classes(morphotactics: Morphotactics, lexicon: Lexicon, silent: int) -> set[EntryClass]:
    """Those that some word, after the rankings, gives a form of just these symbols."""
    nothing = op.any_of(silent)
    slots = {step for row in morphotactics.sample.arcs for step, _ in row if isinstance(step, Slot)}
    found = {entry.entry_class for entry in silent_entries(lexicon, silent)}
    for slot in slots:
        if slot.form is not None and slot.copied is None and not op.intersect(slot.form, nothing).is_empty:
            found.add(slot.entry_class)
    return found


def _vanishing(morphotactics: Morphotactics, lexicon: Lexicon, silent: int) -> Callable[[Leaf], bool]:
    classes, nothing = _silent_classes(morphotactics, lexicon, silent), op.any_of(silent)
    return lambda leaf: (
        leaf.entry_class in classes and not leaf.is_copy and not op.intersect(leaf.form, nothing).is_empty
    )


def _growing_in_place(morphotactics: Morphotactics, lexicon: Lexicon, silent: int) -> list[Combination]:
    """Where signs grow without end: the rules that go on while the word has no more than three audible morphs."""
    quiet = _silent_classes(morphotactics, lexicon, silent)
    arcs = [(n, entry_class, n + (entry_class not in quiet)) for n in range(3) for entry_class in morphotactics.morphs]
    try:
        forest = morphotactics.forest_over(Lattice(tuple(arcs), frozenset(range(4))))
    except NotRegularError as error:
        return [error.rule]
    except LimitError:
        return []
    return _repeating(morphotactics, forest, _vanishing(morphotactics, lexicon, silent))


def _first_of(morphotactics: Morphotactics, rules: Container[Combination | None]) -> Combination:
    return next(rule for rule in morphotactics.grammar.combinations if rule in rules)


def _taking_own_result(morphotactics: Morphotactics, chart: Chart) -> Iterator[Combination]:
    """The cycles of one-daughter rules. They show even before a grammar has a `word` declaration."""

    def daughters(item: Item) -> list[tuple[Combination, Item]]:
        return [(rule, sign) for rule, _, sign, _ in item.ways if len(rule.daughters) == 1]

    for part in cycles(chart.items, lambda item: [sign for _, sign in daughters(item)]):
        yield _first_of(morphotactics, {rule for item in part for rule, sign in daughters(item) if sign in part})


def _repeating(
    morphotactics: Morphotactics, forest: Nonterminal, vanishes: Callable[[Leaf], bool]
) -> list[Combination]:
    """A rule from each cycle in which a sign holds itself and otherwise only leaves that vanish."""
    symbols = list(reachable([forest], Nonterminal.below))
    leaves = {body[0] for symbol in symbols for body in symbol.bodies if isinstance(body[0], Leaf)}
    vanishing: set[object] = {leaf for leaf in leaves if vanishes(leaf)}
    while more := [
        one for one in symbols if one not in vanishing and any(vanishing.issuperset(body) for body in one.bodies)
    ]:
        vanishing.update(more)
    alone = {
        symbol: [
            (part, rule)
            for body, rule in zip(symbol.bodies, symbol.rules, strict=True)
            for index, part in enumerate(body)
            if isinstance(part, Nonterminal) and vanishing.issuperset(body[:index] + body[index + 1 :])
        ]
        for symbol in symbols
    }
    found = []
    for part in map(set, cycles(symbols, lambda symbol: [below for below, _ in alone[symbol]])):
        rules = {rule for symbol in part for below, rule in alone[symbol] if below in part}
        found.append(_first_of(morphotactics, rules))
    return list(dict.fromkeys(found))


_Node = tuple[int, int]
"""A state of the network, and one of the rules."""
_Arc = tuple[EntryClass | None, bool, _Node]
"""The class of the morph, unless it is a bracket; whether it surfaces as nothing; and the target."""


def _silent_loops(network: Network, machine: RuleProduct, lexicon: Lexicon, silent: Sequence[Entry]) -> set[EntryClass]:
    """The classes whose morphs can repeat in some word without adding to its surface. Few entries are tried."""
    budget = Budget()
    arcs: dict[_Node, list[_Arc]] = {}
    entering: dict[_Node, list[_Node]] = {}

    @cache
    def tried(slot: Slot) -> set[str]:
        if slot.form is not None:
            return set(variants(slot.form))
        quiet = (entry for entry in silent if entry.entry_class is slot.entry_class)
        return {entry.form for some in (quiet, lexicon.of_class(slot.entry_class)) for entry in islice(some, _SAMPLES)}

    def through(state: int, form: str, filter_bits: int) -> set[tuple[int, bool]]:
        ways = {(state, True)}
        for symbol in map(ord, form):
            budget.spend(4 * len(ways))
            ways = {
                (spelling.state, is_silent and not spelling.surface)
                for reached, is_silent in ways
                for spelling in machine.spellings(reached, symbol, filter_bits)
            }
        return ways

    def successors(node: _Node) -> list[_Node]:
        place, state = node
        found = arcs[node] = []
        for step, target in network.arcs[place]:
            budget.spend()
            if isinstance(step, Slot):
                ways = {way for form in tried(step) for way in through(state, form, step.filter_bits)}
                found += [(step.entry_class, is_silent, (target, reached)) for reached, is_silent in ways]
            elif (reached := machine.apply(state, step)) != DEAD:
                found.append((None, True, (target, reached)))
        for _, _, following in found:
            entering.setdefault(following, []).append(node)
        return [following for _, _, following in found]

    nodes = reachable([(0, machine.start)], successors)
    ends = [(place, state) for place, state in nodes if network.tags[place] and machine.accepts(state)]
    useful = reachable(ends, lambda node: entering.get(node, ()))
    quiet = {node: [(kind, to) for kind, is_silent, to in arcs[node] if is_silent and to in useful] for node in useful}
    loops = map(set, cycles(useful, lambda node: [target for _, target in quiet[node]]))
    return {kind for loop in loops for node in loop for kind, target in quiet[node] if kind and target in loop}
