"""`rule-conflict` and `dead-rule`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from morphls.features.graph import Clash, Graph
from morphls.features.solver import settle
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.rules import CompiledRule
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs
from morphls.fst.acceptors.dfa import EPSILON, Dfa, labels
from morphls.lexicons.unification.grammar import Condition
from morphls.lexicons.unification.network import Slot
from morphls.limits import LimitError, checkpoint
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Place


def check_rules(compilation: MorphCompilation) -> Iterator[Finding]:
    environment, memo = compilation.environment, compilation.memo
    sound = [one for one in compilation.compiled_rules if one.variants]
    for compiled in sound:
        if all(rule.where.is_empty for rule in compiled.variants) and not compiled.findings:
            yield _dead(compiled)
    by_symbol: dict[int, list[_Variant]] = {}
    for number, compiled in enumerate(sound):
        for rule in compiled.variants:
            for symbol in labels(rule.lexical):
                by_symbol.setdefault(symbol, []).append(_Variant(rule, compiled.filter, number))
    reported = set()
    is_whole = not compilation.lost_rules
    for symbol, variants in by_symbol.items():
        key = ("conflicts", symbol, environment, is_whole, *((one.rule, one.filter) for one in variants))
        found = memo(key, partial(_conflicts, environment, symbol, variants, sound, is_whole))
        for finding in found:
            involved = (finding.place, *(place for place, _ in finding.related[:1]))
            if involved not in reported:
                reported.add(involved)
                yield finding
        if is_whole and not found:
            yield from _filtered_out(compilation, symbol, variants)


def _filtered_out(compilation: MorphCompilation, symbol: int, variants: Sequence[_Variant]) -> Iterator[Finding]:
    """A `<=` rule applies to a morph of the lexicon that fails the filters of the `=>` rules for its pair."""
    environment, morphology = compilation.environment, compilation.morphology
    own, bits = environment.pairs.with_lexical(1 << symbol), morphology.grammar.filters
    for demanding in (one for one in variants if one.rule.arrow == "<="):
        groups = [_licensers(variants, pair) for pair in labels(demanding.rule.centre & own)]
        licensers = [one for group in groups for one in group]
        if not any(one.filter for one in licensers) or not all(
            any(compatible(environment, demanding.filter, one.filter) for one in group) for group in groups
        ):
            continue
        steps = (step for row in morphology.morphotactics.sample.arcs for step, _ in row)
        for slot in dict.fromkeys(step for step in steps if isinstance(step, Slot)):
            passing = [
                one
                for one in (demanding, *licensers)
                if not one.filter or slot.filter_bits >> bits.index(one.filter) & 1
            ]
            if demanding not in passing or (symbol and slot.form is not None and not slot.form.used >> symbol & 1):
                continue
            outside = op.subtract(demanding.rule.where, op.union(*(one.rule.where for one in passing[1:])))
            holding = frozenset(chr(symbol)) if symbol and slot.form is None else None
            entry = next(morphology.lexicon.of_class(slot.entry_class, holding), None)
            if entry is not None and not outside.is_empty and slot.form != EPSILON:
                finding = _unlicensed(symbol, demanding, licensers, outside)
                related = (*finding.related, (morphology.details.place(entry), "such a morph"))
                note = f"this is so in a morph such as `{entry.name}`, where a filter keeps it from being allowed"
                yield replace(finding, related=related, notes=(finding.notes[0], note, *finding.notes[1:]))
                break


def _licensers(variants: Sequence[_Variant], pair: int) -> list[_Variant]:
    return [one for one in variants if one.rule.licenses and one.rule.centre >> pair & 1]


def _dead(compiled: CompiledRule) -> Finding:
    rule, node = compiled.variants[0], compiled.unit.node
    assert isinstance(node, tree.Rule)
    why = "no string of declared pairs fits its context" + (" and escapes its `except`" if node.exceptions else "")
    notes = (f"so it allows `{compiled.unit.source_of(node.centre)}` nowhere",) if rule.licenses else ()
    return Finding("dead-rule", rule.place, f"the rule `{rule.name}` can never apply: {why}", notes=notes)


class _Variant(NamedTuple):
    rule: Rule
    filter: Condition | None
    number: int


def compatible(environment: Environment, first: Condition | None, second: Condition | None) -> bool:
    """Whether two filters can hold of one morph."""
    anything = Condition(((tuple(environment.clauses([environment.typed("morph")])), None),))
    for test, form in (first or anything).parts:
        for other_test, other_form in (second or anything).parts:
            if form is not None and other_form is not None and op.intersect(form, other_form).is_empty:
                continue
            for one, other in ((one, other) for one in test for other in other_test):
                graph = Graph.of(environment.signature, one)
                try:
                    graph.add(graph.roots, other)
                    graph.restrict(graph.roots[0], environment.hierarchy.codes["morph"])
                except Clash:
                    continue
                graph.pending += [node for node, arcs in enumerate(graph.arcs) if arcs]
                if settle(graph):
                    return True
    return False


def _conflicts(
    environment: Environment,
    symbol: int,
    variants: Sequence[_Variant],
    compiled: Sequence[CompiledRule],
    is_whole: bool,
) -> list[Finding]:
    """The conflicts over one lexical symbol. Unless the rules are whole, a missing one may allow any pair."""
    pairs, found = environment.pairs, []
    own = pairs.with_lexical(1 << symbol)
    can_both_hold = cache(partial(compatible, environment))

    def may_meet(first: _Variant, second: _Variant) -> bool:
        return can_both_hold(first.filter, second.filter)

    for index, demanding in enumerate(variants):
        rule = demanding.rule
        if not rule.demands:
            continue
        try:
            for place, other in enumerate(variants):
                checkpoint()
                opposed = place != index and not rule.centre & own & ~other.rule.forbidden
                if opposed and (place < index or not other.rule.demands) and may_meet(demanding, other):
                    both = op.intersect(rule.where, other.rule.where)
                    if not both.is_empty:
                        found.append(_opposed(symbol, demanding, other, both, compiled))
            if is_whole and not rule.licenses:
                groups = [_licensers(variants, pair) for pair in labels(rule.centre & own)]
                groups = [[one for one in group if may_meet(demanding, one)] for group in groups]
                licensers = [one for group in groups for one in group]
                outside = op.subtract(rule.where, op.union(*(one.rule.where for one in licensers)))
                if all(groups) and not outside.is_empty and may_meet(demanding, demanding):
                    found.append(_unlicensed(symbol, demanding, licensers, outside))
        except LimitError as error:
            found.append(of_limit(error, rule.place))
    return found


def witness(pairs: Pairs, where: Dfa, symbol: int) -> str:
    """A shortest context in a language of marked words, without an edge only if anything may stand in its place."""
    masks = where.shortest()
    assert masks is not None
    string = [min(labels(mask), key=lambda pair: (len(set(pairs.sides[pair])), pair)) for mask in masks]
    shown = [pairs.show(pair) if pair != MARK or symbol == NOTHING else pairs.symbols.show(symbol) for pair in string]
    edge, anything = op.one_of(1 << EDGE), op.any_of(pairs.all)
    for open_left, open_right in ((True, True), (True, False), (False, True)):
        left, right = (anything if is_open else EPSILON for is_open in (open_left, open_right))
        if op.includes(where, op.concat(edge, left, op.string(string[1:-1]), right, edge)):
            return " ".join(shown[open_left : len(shown) - open_right])
    return " ".join(shown)


def _says(rule: Rule, symbol: int) -> str:
    pairs = rule.pairs
    sides = [pairs.symbols.show(pairs.sides[pair][1]) for pair in labels(rule.centre & pairs.with_lexical(1 << symbol))]
    return f"{'demands' if rule.demands else 'forbids'} {' or '.join(sides)}"


def _consequence(pairs: Pairs, where: Dfa, symbol: int, lead: str) -> str:
    return f"{lead}: {witness(pairs, where, symbol)}, so no word with this sequence has a surface form"


def _opposed(symbol: int, one: _Variant, other: _Variant, both: Dfa, compiled: Sequence[CompiledRule]) -> Finding:
    earlier, later = sorted((other, one), key=lambda variant: variant.number)
    pairs = one.rule.pairs
    what = (
        "different insertions at one place"
        if symbol == NOTHING
        else f"different things of {pairs.symbols.show(symbol)}"
    )
    notes = [_consequence(pairs, both, symbol, "both apply in")]
    if earlier.number == later.number:
        summary = f"`{later.rule.name}` demands {what}, for different values of its variables"
        hint = "hint: end the rule with `matched`, if its variables should vary together"
        return Finding("rule-conflict", later.rule.place, summary, notes=(*notes, hint))
    summary = f"`{earlier.rule.name}` and `{later.rule.name}` demand {what}"
    if not other.rule.demands:
        summary = f"`{one.rule.name}` demands what `{other.rule.name}` forbids"
    wide, narrow = (earlier, later) if op.includes(earlier.rule.where, later.rule.where) else (later, earlier)
    fixes = tuple(
        _exception(compiled[a.number], compiled[b.number])
        for a, b in ((wide, narrow), (narrow, wide))
        if not op.includes(b.rule.where, a.rule.where)
    )
    cures = tuple(fix for fix in fixes if fix is not None)
    if one.filter or other.filter:
        notes.append(
            "a morph can pass both their filters"
            if one.filter and other.filter
            else "one has a filter, but the other applies to every morph"
        )
    notes.append(
        "hint: "
        + (cures[0][0][0].lower() + cures[0][0][1:] if cures else "narrow one of them, with `except` or with a filter")
    )
    related = ((earlier.rule.place, _says(earlier.rule, symbol)),)
    return Finding("rule-conflict", later.rule.place, summary, _says(later.rule, symbol), related, tuple(notes), cures)


def _exception(wide: CompiledRule, narrow: CompiledRule) -> tuple[str, tuple[tuple[Place, str], ...]] | None:
    """The edit that keeps one rule out of the other's contexts, if those mean the same there."""
    node, other = wide.unit.node, narrow.unit.node
    assert isinstance(node, tree.Rule) and isinstance(other, tree.Rule)
    mentioned = {part.text for context in other.contexts for part in context.walk() if isinstance(part, tree.Name)}
    variables = {variable.name.text for variable in (*node.variables, *other.variables)}
    if other.exceptions or mentioned & variables or narrow.filter not in (None, wide.filter):
        return None
    contexts = " ; ".join(narrow.unit.source_of(context) for context in other.contexts)
    end = (node.exceptions or node.contexts)[-1].end
    text = f" ; {contexts}" if node.exceptions else f"  except {contexts}"
    return f"Add `except {contexts}` to `{node.name.text}`", ((Place(wide.unit, end, end), text),)


def _unlicensed(symbol: int, demanding: _Variant, licensers: Sequence[_Variant], outside: Dfa) -> Finding:
    pairs = demanding.rule.pairs
    centre = " or ".join(pairs.show(pair) for pair in labels(demanding.rule.centre & pairs.with_lexical(1 << symbol)))
    labelled = {one.rule.place: (one.number, f"allows {centre} only here") for one in licensers}
    names = " and ".join(dict.fromkeys(f"`{one.rule.name}`" for one in licensers))
    summary = (
        f"`{demanding.rule.name}` demands {centre} where it is not allowed: it may stand only in the context of {names}"
    )
    labelled[demanding.rule.place] = (demanding.number, _says(demanding.rule, symbol))
    (place, (_, label)), *others = sorted(labelled.items(), key=lambda item: -item[1][0])
    hint = f"hint: write `{demanding.rule.name}` with `<=>`, so that it allows what it demands"
    notes = (_consequence(pairs, outside, symbol, "it is demanded and not allowed in"), hint)
    unit = demanding.rule.place.anchor
    assert isinstance(unit, Unit) and isinstance(unit.node, tree.Rule)
    arrow = unit.text.index("<=", unit.node.centre.end)
    fix = (f"Write `{demanding.rule.name}` with `<=>`", ((Place(unit, arrow, arrow + 2), "<=>"),))
    return Finding("rule-conflict", place, summary, label, tuple((at, text) for at, (_, text) in others), notes, (fix,))
