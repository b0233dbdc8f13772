"""`unused-morph` and `dead-combination`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from morphls.engine.explain.alignment import Reason
from morphls.engine.morphology import Morphology
from morphls.features.graph import Clash, Graph
from morphls.formalisms.morph.checks.unbounded import check_recursion
from morphls.formalisms.morph.checks.unspellable import check_unspellable
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import Dfa, labels, lowest, mask_of
from morphls.lexicons.unification.chart import Lattice, NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.forest import Leaf, Nonterminal
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.parser import Attempt, Parser, Sign, leaf
from morphls.limits import LimitError
from morphls.text.finding import Finding

_EXPLAINED = 10
"""For so many kinds and rules the nearest miss is sought."""


class _Usage(NamedTuple):
    forms: dict[EntryClass, Dfa]
    """The forms with which each kind is in some word."""
    rules: set[Combination | None]


def _usage(forest: Nonterminal) -> _Usage:
    forms: dict[EntryClass, dict[Dfa, None]] = {}
    rules = set()
    for symbol in reachable([forest], Nonterminal.below):
        rules.update(symbol.rules)
        for body in symbol.bodies:
            if isinstance(body[0], Leaf):
                forms.setdefault(body[0].entry_class, {})[body[0].form] = None
    return _Usage({entry_class: op.union(*found) for entry_class, found in forms.items()}, rules)


def check_usage(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology, lexicons = compilation.morphology, compilation.lexicons
    morphotactics, forest = morphology.morphotactics, morphology.morphotactics.forest
    if compilation.may_lose_words or not isinstance(forest, Nonterminal):
        return
    if not morphology.grammar.words:
        if any(check_recursion(compilation)):
            return  # That comes first: a `word` declaration would only make the cycle an error.
        for entry in islice(morphology.lexicon, 1):
            summary = "no entry is in any word, as the grammar has no `word` declaration"
            yield Finding(
                "unused-morph", lexicons.place(entry), summary, notes=("hint: add one, such as `word morph`",)
            )
        return
    usage = compilation.memo(("usage", morphotactics), partial(_usage, forest))
    findings = list(_findings(compilation, usage))
    if findings and lexicons.spoilt:  # An entry that is left out may be just what the others lack.
        stand_ins = {
            EntryClass(is_affix=False, is_blocking=False, is_listed=True): lexicons.headers[unit].structures
            for unit in lexicons.spoilt
        }

        def lenient() -> _Usage | None:
            with suppress(LimitError, NotRegularError):
                morphs = {**morphotactics.morphs, **stand_ins}
                return _usage(morphotactics.forests.forest(morphs, Lattice.universal(morphs)))
            return None

        wider = compilation.memo(("usage", morphotactics, *lexicons.spoilt), lenient)
        findings = list(_findings(compilation, wider)) if wider else []
    yield from findings
    reported = {finding.place for finding in findings}
    yield from (finding for finding in check_unspellable(compilation) if finding.place not in reported)


def check_spelling(compilation: MorphCompilation) -> Iterator[Finding]:
    """Entries that have no form, or none that a pair can spell."""
    morphology, lexicons = compilation.morphology, compilation.lexicons
    formless = (
        (item, answer)
        for compiled_chunk in lexicons.compiled_chunks
        for item, answer in compiled_chunk.formless
        if not compilation.may_lose_words and answer.visited <= compilation.theory.nodes.keys()
    )
    for item, answer in islice(formless, MOST_REPEATS):
        summary = f"`{item.name}` is in no word, as it gets no form from its node"
        yield Finding("unused-morph", item.place, summary, notes=(answer.failure,))
    pairs = morphology.machine.pairs
    mute = mask_of(symbol for symbol in labels(pairs.symbols.all) if not pairs.by_lexical[symbol])
    if not mute or compilation.lost_rules or compilation.foreign or compilation.scope.quiet:
        return
    codes = frozenset(map(chr, labels(mute)))
    for entry_class in lexicons.morphs:
        form = morphology.engine.own_forms.get(entry_class)
        if form is not None and (
            form.is_empty or not op.intersect(form, op.any_of(pairs.symbols.all & ~mute)).is_empty
        ):
            continue
        for entry in islice(morphology.lexicon.of_class(entry_class, None if form else codes), MOST_REPEATS):
            symbol = lowest((form.used if form else mask_of(map(ord, entry.form))) & mute)
            shown = pairs.symbols.show(symbol)
            is_one = isinstance(entry_class, KeyedClass) and (entry_class.key.choice or entry_class.key.cell)
            summary = f"{'one form of ' if is_one else ''}`{entry.name}` is in no word"
            summary += f", as `{shown}` stands only on the surface side of pairs"
            hint = f"hint: add `{shown}` by itself to an `alphabet`, so that a form can hold it"
            yield Finding("unused-morph", lexicons.place(entry), summary, notes=(hint,))


def _findings(compilation: MorphCompilation, usage: _Usage) -> Iterator[Finding]:
    morphology, lexicons, lexicon = compilation.morphology, compilation.lexicons, compilation.morphology.lexicon
    everything = op.any_of(compilation.scope.symbols.all)
    affixes = [entry_class for entry_class in lexicons.morphs if entry_class.is_affix]
    stems = [entry_class for entry_class in lexicons.morphs if not entry_class.is_affix]
    partners = [next(lexicon.of_class(entry_class)) for entry_class in (*affixes[:40], *stems[:12])]
    explained = 0
    for entry_class in lexicons.morphs:
        forms = usage.forms.get(entry_class)
        if forms is not None and (forms == everything or not entry_class.is_listed):
            continue
        entries = (
            list(lexicon.of_class(entry_class))
            if forms is None
            else [one for chunk in lexicon.chunks for one in lexicons.outside(chunk, entry_class, forms)]
        )
        entries = (
            [
                entry
                for entry in entries
                if entry.name not in lexicons.lost and not _has_used_twin(morphology, usage, entry)
            ]
            if len(entries) < 1000
            else entries
        )
        explained += bool(entries)
        reason = None
        for index, entry in enumerate(entries[:MOST_REPEATS]):
            if explained <= _EXPLAINED and (index < 3 or reason):
                key = ("unused", entry, morphology.morphotactics, *partners)
                reason = compilation.memo(key, partial(_nearest_miss, morphology, entry, partners))
            notes = [reason.message] if reason else []
            if index == MOST_REPEATS - 1 and len(entries) > MOST_REPEATS:
                notes.append(f"so it is with {len(entries) - MOST_REPEATS:,} more entries after this")
            places = reason.places if reason else ()
            yield Finding(
                "unused-morph", lexicons.place(entry), f"`{entry.name}` is in no word", "", places, tuple(notes)
            )
    for rule in morphology.grammar.combinations:
        if rule not in usage.rules:
            key_here = ("dead", rule, morphology.morphotactics, *partners)
            miss = compilation.memo(key_here, partial(_why_dead, morphology, rule, partners))
            summary = f"the rule `{rule.name}` is used in no word"
            yield Finding("dead-combination", rule.place, summary, "", miss.places, (miss.message,))


def _has_used_twin(morphology: Morphology, usage: _Usage, entry: Entry) -> bool:
    """Whether another form of the same item is in a word."""
    if not isinstance(entry.entry_class, KeyedClass) or not (
        entry.entry_class.key.choice or entry.entry_class.key.cell
    ):
        return False
    lexicon = morphology.lexicon
    others = (
        (one for entry_class in usage.forms if entry_class.is_affix for one in lexicon.of_class(entry_class))
        if entry.entry_class.is_affix
        else lexicon.named(entry.name)
    )
    return any(
        (one.chunk, one.start) == (entry.chunk, entry.start)
        and one.entry_class in usage.forms
        and (not one.entry_class.is_listed or usage.forms[one.entry_class].accepts(map(ord, one.form)))
        for one in others
    )


def _parse(morphology: Morphology, placed: Sequence[tuple[int, Entry]]) -> Parser[Entry] | None:
    leaves = [leaf(at, at + 1, entry, one) for at, entry in placed for one in morphology.details.structures(entry)]
    with suppress(LimitError):
        return Parser(morphology.grammar.signature, morphology.grammar.combinations, leaves)
    return None


def _names(signs: Sequence[Sign[Entry]]) -> str:
    return " + ".join(entry.name for sign in signs for entry in sign.leaves)


def _refusal(attempts: Sequence[Attempt[Entry]]) -> Reason | None:
    from morphls.engine.explain.explanation import clash_reason

    attempt = max(attempts, key=lambda one: (len(one.taken), -len(one.refused.leaves)), default=None)
    if attempt is None:
        return None
    after = f" after `{_names(attempt.taken)}`" if attempt.taken else ""
    lead = f"the rule `{attempt.rule.name}` comes nearest, but does not take `{_names([attempt.refused])}`{after}"
    return clash_reason(lead, attempt.clash, attempt.rule.daughters[len(attempt.taken)], "this daughter")


def _no_word(morphology: Morphology, sign: Sign[Entry], lead: str) -> Reason | None:
    """The clash between a sign and a `word` declaration that is for its type."""
    from morphls.engine.explain.explanation import clash_reason

    for word in morphology.grammar.words:
        clashes: list[Clash] = []
        if not any(one.code & sign.structure.code for one in word.alternatives):
            continue
        if not list(word.finish(Graph.of(morphology.grammar.signature, sign.structure), clashes)) and clashes:
            return clash_reason(lead, clashes[0], word.place, "this `word`")
    return None


def _nearest_miss(morphology: Morphology, entry: Entry, partners: Sequence[Entry]) -> Reason:
    hierarchy = morphology.grammar.signature.hierarchy
    parser = _parse(morphology, [(1, entry), *((at, partner) for at in (0, 2) for partner in partners)])
    if parser is None:
        return Reason("no `combine` rule or `word` declaration completes it to a word")
    signs = sorted((sign for sign in parser.signs if sign.start <= 1 < sign.end), key=lambda sign: -len(sign.leaves))
    attempts = [
        one for one in parser.attempts if (one.taken[0] if one.taken else one.refused).start <= 1 < one.refused.end
    ]
    reasons = (_no_word(morphology, sign, f"`{_names([sign])}` is no word") for sign in signs[:20])
    found = next(filter(None, reasons), None) or _refusal(attempts)
    if found is not None or not signs:
        return found or Reason("its form does not fit its description")
    code = signs[0].structure.code
    for rule in morphology.grammar.combinations:
        for one in rule.alternatives:
            for place, root in zip(rule.daughters, one.roots[1:], strict=True):
                if one.nodes[root][0] & code:
                    return Reason(
                        f"it fits the rule `{rule.name}`, but nothing completes that to a word",
                        ((place, "it fits here"),),
                    )
    return Reason(f"no `combine` rule and no `word` declaration takes a `{hierarchy.show(code)}`")


def _why_dead(morphology: Morphology, rule: Combination, partners: Sequence[Entry]) -> Reason:
    grammar = morphology.grammar
    codes = [one.code for structures in morphology.morphotactics.morphs.values() for one in structures]
    codes += [one.code for other in grammar.combinations if other is not rule for one in other.alternatives]
    for index, place in enumerate(rule.daughters, 1):
        wanted = [one.nodes[one.roots[index]][0] for one in rule.alternatives]
        if not any(want & code for want in wanted for code in codes):
            shown = grammar.signature.hierarchy.show(wanted[0])
            return Reason(f"no morph is a `{shown}`, and no other rule builds one", ((place, "nothing fits here"),))
    parser = _parse(morphology, [(at, partner) for at in range(min(len(rule.daughters), 3)) for partner in partners])
    built = [sign for sign in parser.signs if sign.parts[0].rule is rule] if parser else []
    if parser is None or built:
        mother = grammar.signature.hierarchy.show(rule.alternatives[0].code)
        found = _no_word(morphology, built[0], f"it builds `{_names(built[:1])}`, which is no word") if built else None
        return found or Reason(f"no word is made of the `{mother}` that it builds")
    return _refusal([one for one in parser.attempts if one.rule is rule]) or Reason(
        "no signs fit all its daughters at once"
    )
