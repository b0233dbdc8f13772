"""`unbounded`: insertions, rules and silent morphs that can repeat without end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from morphls.engine.morphology import Engine, Morphology
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import MARK, NOTHING
from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import labels, mask_of
from morphls.lexicons.unification.chart import Lattice, NotRegularError
from morphls.lexicons.unification.entries import EntryClass, Lexicon
from morphls.lexicons.unification.forest import Leaf, Nonterminal
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.witness import samples, search
from morphls.limits import LimitError
from morphls.stages.twolevel.product import Operation, RuleProduct
from morphls.stages.twolevel.rules import frame
from morphls.text.finding import Finding


def check_insertions(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology, memo, foreign = compilation.morphology, compilation.memo, compilation.foreign
    if foreign and foreign.rules and not foreign.spells_own_words:
        return
    machine, pairs = morphology.machine, morphology.machine.pairs
    endless = memo(("insertions", machine), partial(_endless_insertions, machine))
    if not endless or compilation.lost_rules:
        return
    # Filters and the constraints of signs may do what the rules alone do not. Then it takes a word to be sure.
    steps = (step for row in morphology.morphotactics.sample.arcs for step, _ in row)
    filtered = any(rule.filter is not None and rule.forbidden & endless for rule in machine.rules)
    if filtered or machine.acceptors or any(isinstance(step, Operation) for step in steps):
        key = ("endless", morphology.engine, samples(morphology.lexicon))
        if not memo(key, partial(_has_endless_word, morphology)):
            return
    for pair in labels(endless):
        own = [rule for rule in machine.rules if rule.centre >> pair & 1]
        licensers = [rule for rule in own if rule.licenses]
        place = (
            licensers[0].place
            if licensers
            else compilation.scope.pairs.get(pairs.sides[pair]) or (own[0].place if own else None)
        )
        shown = pairs.show(pair)
        why = (
            f"the context of `{licensers[0].name}` still holds beside it"
            if licensers
            else "no `=>` rule says where it may stand"
        )
        hint = (
            f"keep it from repeating, as with `except {shown} _`"
            if licensers
            else f"add a rule such as `{shown} <=> … _ …`"
        )
        if place is not None:
            yield Finding(
                "unbounded",
                place,
                f"`{shown}` can be inserted again and again without end: {why}",
                notes=(f"hint: {hint}",),
            )


def _endless_insertions(machine: RuleProduct) -> int:
    """The mask of insertions that the rules for them let repeat."""
    pairs = machine.pairs
    if not pairs.insertions:
        return 0
    words = frame(pairs.all)
    allowed = op.relabel(words, lambda mask: mask, 1 << MARK)
    for pair in pairs.insertions:
        own = [rule.where for rule in machine.rules if rule.licenses and rule.centre >> pair & 1]
        barred = [rule.where for rule in machine.rules if rule.filter is None and rule.forbidden >> pair & 1]
        wrong = op.union(*barred, *([op.subtract(words, op.union(*own))] if own else []))
        allowed = op.subtract(allowed, op.relabel(wrong, partial(_put, pair)))
    inserted, endless = mask_of(pairs.insertions), 0
    for part in cycles(range(len(allowed)), lambda state: [to for mask, to in allowed.rows[state] if mask & inserted]):
        for state in part:
            endless |= sum(mask & inserted for mask, to in allowed.rows[state] if to in part)
    return endless


def _put(pair: int, mask: int) -> int:
    return mask & ~(1 << MARK) | 1 << pair if mask >> MARK & 1 else mask


def _has_endless_word(morphology: Morphology) -> bool:
    with suppress(LimitError):
        network, machine, lexicon = morphology.morphotactics.sample, morphology.machine, morphology.lexicon
        return (
            search(network, machine, lexicon, False, lambda seen, spelling, _: [seen or spelling.endless], bool)
            is not None
        )
    return False


def check_recursion(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology = compilation.morphology
    silent = _silent_symbols(morphology.machine) if not compilation.lost_rules else 0
    entry_classes = _silent_kinds(morphology.lexicon, silent)
    key = ("silent", morphology.morphotactics, silent, entry_classes)
    for rule in compilation.memo(key, partial(_repeating, morphology.engine, silent, entry_classes)):
        why = "it has one daughter" if len(rule.daughters) == 1 else "its other daughters can surface as nothing"
        summary = f"the rule `{rule.name}` can be applied again and again without end, as {why}"
        hint = "hint: give the mother a type or a value that its own daughter cannot have"
        yield Finding("unbounded", rule.place, summary, notes=(hint,))


def _silent_symbols(machine: RuleProduct) -> int:
    """The mask of the lexical symbols that can surface as nothing wherever they stand."""
    pairs = machine.pairs
    ruled = 0
    for rule in machine.rules:
        if rule.filter is not None or rule.where != frame(pairs.all) or rule.arrow == "/<=":
            ruled |= rule.centre if not rule.demands or rule.licenses else 0
        ruled |= rule.forbidden
    deletions = 0 if machine.acceptors else pairs.with_surface(1 << NOTHING) & ~ruled
    return mask_of(pairs.sides[pair][0] for pair in labels(deletions))


def _silent_kinds(lexicon: Lexicon, silent: int) -> frozenset[EntryClass]:
    nodes, symbols = [lexicon.trie], [chr(symbol) for symbol in labels(silent)]
    for node in nodes:
        nodes += [child for symbol in symbols if (child := node[symbol]) is not None]
    return frozenset(entry.entry_class for node in nodes for entry in node.ends)


def _repeating(engine: Engine, silent: int, entry_classes: frozenset[EntryClass]) -> list[Combination]:
    morphotactics, nothing = engine.morphotactics, op.any_of(silent)
    forest = morphotactics.forest
    if isinstance(forest, NotRegularError):  # Signs grow. Do they while the word does not?
        quiet = entry_classes | {
            entry_class for entry_class, form in engine.own_forms.items() if not op.intersect(form, nothing).is_empty
        }
        arcs = [
            (n, entry_class, n + (entry_class not in quiet)) for n in range(3) for entry_class in morphotactics.morphs
        ]
        try:
            forest = morphotactics.forest_over(Lattice(tuple(arcs), frozenset(range(4))))
        except NotRegularError as error:
            return [error.rule]
        except LimitError:
            return []
    if not isinstance(forest, Nonterminal) or not cycles([forest], Nonterminal.below):
        return []
    symbols = list(reachable([forest], Nonterminal.below))
    vanishing: set[object] = {
        leaf
        for symbol in symbols
        for leaf, *_ in symbol.bodies
        if isinstance(leaf, Leaf)
        and (
            leaf.entry_class in entry_classes
            if leaf.entry_class.is_listed
            else not op.intersect(op.intersect(leaf.form, engine.own_forms[leaf.entry_class]), nothing).is_empty
        )
    }
    while more := [
        one for one in symbols if one not in vanishing and any(vanishing.issuperset(body) for body in one.bodies)
    ]:
        vanishing.update(more)
    alone: dict[Nonterminal, list[tuple[Nonterminal, Combination | None]]] = {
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
        found.append(next(rule for rule in morphotactics.grammar.combinations if rule in rules))
    return list(dict.fromkeys(found))
