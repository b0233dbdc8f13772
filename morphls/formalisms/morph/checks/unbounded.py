"""`unbounded`: insertions, rules and silent morphs that can repeat without end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import MARK, NOTHING
from morphls.fst.acceptors.components import cycles
from morphls.fst.acceptors.dfa import labels, mask_of
from morphls.lexicons.unification.repetition import repetitions, silent_entries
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
    morphotactics, lexicon = morphology.morphotactics, morphology.lexicon
    is_spelled = not compilation.lost_rules and not compilation.foreign
    always = _silent_symbols(morphology.machine) if not compilation.lost_rules else 0
    deletable = _deletable_symbols(morphology.machine) if is_spelled else always
    entries = silent_entries(lexicon, deletable)
    key = ("silent", morphotactics, morphology.machine, always, deletable, entries, samples(lexicon))
    repeating = partial(repetitions, morphotactics, morphology.machine, lexicon, always, deletable)
    for rule, is_always in compilation.memo(key, repeating).items():
        why = "it has one daughter" if len(rule.daughters) == 1 else "its other daughters can surface as nothing"
        summary = f"the rule `{rule.name}` can be applied again and again without end, as {why}"
        hint = "hint: give the mother a type or a value that its own daughter cannot have"
        notes = (hint,) if is_always else ("the two-level rules delete what it adds, time after time", hint)
        yield Finding(
            "unbounded", rule.place, summary, notes=notes, is_warning=not (is_always and morphology.grammar.words)
        )


def _deletable_symbols(machine: RuleProduct) -> int:
    pairs = machine.pairs
    return mask_of(pairs.sides[pair][0] for pair in labels(pairs.with_surface(1 << NOTHING)))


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
