"""Says which rule or constraint stands against spelling a word in a given way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from morphls.features.display import show_value
from morphls.features.languages import Language
from morphls.features.structure import Guess, Structure
from morphls.fst.acceptors.alphabet import NOTHING, Pairs
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.unification.derivation import Derivation, Morph, Word, realise
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.limits import Budget
from morphls.model.reasons import Reason as Reason
from morphls.model.stage import Objection, RuleUse
from morphls.stages.twolevel.product import STRETCH_FEATURES, RuleProduct
from morphls.stages.twolevel.rules import Rule, Violation
from morphls.text.place import Place

_MOST_ALIGNMENTS = 200
_MOST_NAMED = 3


def alignments(pairs: Pairs, word: Word, surface: str | None) -> Iterator[Derivation]:
    """The ways to pair a word's forms with a surface, by feasible pairs alone; without one, with no insertions."""
    for target in [None] if surface is None else pairs.orders(surface):
        yield from _alignments(pairs, word, target)


def _alignments(pairs: Pairs, word: Word, target: str | None) -> Iterator[Derivation]:
    symbols = [(index, ord(symbol)) for index, run in enumerate(word.runs) for symbol in run.form]
    texts = pairs.symbols.decomposed
    stack: list[tuple[int, int, tuple[tuple[int, int], ...]]] = [(0, 0, ())]
    budget = Budget()
    while stack:
        done, position, chosen = stack.pop()
        budget.spend()
        if done == len(symbols) and (target is None or position == len(target)):
            owned = [tuple(pair for owner, pair in chosen if owner == index) for index in range(len(word.runs))]
            yield Derivation(word, tuple(owned), pairs)
        options = [(pair, symbols[max(done - 1, 0)][0], 0) for pair in pairs.insertions if symbols and target]
        if done < len(symbols):
            options += [(pair, symbols[done][0], 1) for pair in reversed(pairs.by_lexical[symbols[done][1]])]
        for pair, owner, used in options:
            text = texts[pairs.sides[pair][1]]
            if target is None or target.startswith(text, position):
                stack.append((done + used, position + len(text), (*chosen, (owner, pair))))


def rule_uses(grammar: WordGrammar, rules: Sequence[Rule], derivation: Derivation) -> Iterator[RuleUse]:
    """The rules that apply, each where a pair of its centre stands."""
    places = zip(derivation.string, derivation.owners, derivation.rules_at(rules), strict=True)
    for position, (pair, morph, applying) in enumerate(places):
        for rule in (rule for rule in applying if rule.centre >> pair & 1):
            because = ""
            if rule.filter is not None:
                because = show_tested(grammar, derivation.word.structure, morph, rule.filter).message
            yield RuleUse(position, rule.name, rule.place, "allows" if rule.arrow == "=>" else "demands", because)


def objections(grammar: WordGrammar, machine: RuleProduct, word: Word, surface: str | None) -> list[Reason] | None:
    """What stands against the best alignment of a word with a surface; None if feasible pairs give no alignment."""
    return next(iter(best_objections(grammar, machine, word, surface)), None)


def best_objections(grammar: WordGrammar, machine: RuleProduct, word: Word, surface: str | None) -> list[list[Reason]]:
    """The same, for each of the alignments that are equally good."""
    ways = islice(alignments(machine.pairs, word, surface), _MOST_ALIGNMENTS)
    found = [list(_objections(grammar, machine, derivation)) for derivation in ways]
    fewest = min(map(len, found), default=0)
    return [reasons for reasons in found if len(reasons) == fewest]


def nearest_alignment(
    machine: RuleProduct, word: Word, surface: str | None
) -> tuple[Derivation, list[Objection]] | None:
    """The way to spell a word as a surface that breaks the fewest rules; if there is none, how it is spelled."""
    ways = [
        (way, list(machine.breaches(way.string, [morph.filter_bits for morph in way.owners])))
        for way in islice(alignments(machine.pairs, word, surface), _MOST_ALIGNMENTS)
    ]
    if not ways:
        return next(((way, []) for way in realise(machine, word)), None)
    way, violations = min(ways, key=lambda way: len(way[1]))
    return way, [
        Objection(Reason(kind), tuple(RuleUse(position, rule.name, rule.place) for rule in rules), kind == "missing")
        for position, kind, rules in violations
    ]


def _objections(grammar: WordGrammar, machine: RuleProduct, derivation: Derivation) -> Iterator[Reason]:
    string, owners = derivation.string, derivation.owners
    seen = set()
    for breach in machine.breaches(string, [morph.filter_bits for morph in owners]):
        if breach.kind != "unlicensed" or breach.position not in seen:
            yield _breach(grammar, derivation, breach)
        seen.add(breach.position)
    yield from _unmet_stretches(grammar, derivation)


def show_string(pairs: Pairs, string: Sequence[int], position: int | None = None, *, gap: bool = False) -> str:
    """A pair string, with brackets round one position or in the gap before it."""
    shown = [pairs.show(pair) for pair in string]
    if position is not None and gap:
        shown.insert(position, "[ ]")
    elif position is not None:
        shown[position] = f"[{shown[position]}]"
    return " ".join(shown)


def _show_centre(rule: Rule, lexical: int) -> str:
    """The pairs that a rule demands for one lexical symbol."""
    own = [pair for pair in labels(rule.centre) if rule.pairs.sides[pair][0] == lexical] or labels(rule.centre)
    return " or ".join(f"`{rule.pairs.show(pair)}`" for pair in own)


def _breach(grammar: WordGrammar, derivation: Derivation, breach: Violation) -> Reason:
    pairs, string, position = derivation.pairs, derivation.string, breach.position
    shown = show_string(pairs, string, position, gap=breach.kind == "missing")
    owners = derivation.owners
    owner = owners[max(position - (breach.kind == "missing"), 0)] if owners else derivation.word.morphs[0]
    structure, rule = derivation.word.structure, breach.rules[0]
    if breach.kind != "unlicensed":
        centre = _show_centre(rule, NOTHING if breach.kind == "missing" else pairs.sides[string[position]][0])
        verb = f"demands {centre}" if rule.demands else f"forbids `{pairs.show(string[position])}`"
        message, places = f"the rule `{rule.name}` {verb} in: {shown}", ((rule.place, f"`{rule.name}` {verb}"),)
        if rule.filter is None:
            return Reason(message, places)
        tested = show_tested(grammar, structure, owner, rule.filter)
        return Reason(f"{message}; its filter holds, as {tested.message}", (*places, *tested.places))
    fitting = [rule for rule in breach.rules if rule.matches(string[:position], string[position + 1 :])]
    rules = {rule.name: rule for rule in fitting or breach.rules}
    named = " or ".join(f"`{name}`" for name in rules)
    needed = f"the rule {named}" if len(rules) <= _MOST_NAMED else f"one of {len(rules)} rules"
    start = f"`{pairs.show(string[position])}` needs {needed} in: {shown}"
    if not fitting:
        contexts = tuple((rule.place, f"the context of `{name}` does not match") for name, rule in rules.items())
        hint = _surface_hint(pairs, string, position, breach.rules)
        return Reason(f"{start}; but its context does not match{hint}", contexts)
    facts = [show_tested(grammar, structure, owner, rule.filter) for rule in rules.values() if rule.filter is not None]
    filters = [(rule.place, f"the filter of `{name}` does not hold") for name, rule in rules.items()]
    return Reason(
        f"{start}; but its filter does not hold, as {' and '.join(dict.fromkeys(fact.message for fact in facts))}",
        tuple(dict.fromkeys([*filters, *(place for fact in facts for place in fact.places)])),
    )


def _surface_hint(pairs: Pairs, string: Sequence[int], position: int, rules: Sequence[Rule]) -> str:
    """Where a context wants a symbol that a pair nearby has only on its surface side."""
    for other in sorted(range(len(string)), key=lambda other: abs(other - position))[1:]:
        lexical, surface = pairs.sides[string[other]]
        plain = pairs.numbers.get((surface, surface))
        if lexical != surface and plain is not None:
            changed = (*string[:other], plain, *string[other + 1 :])
            if any(rule.matches(changed[:position], changed[position + 1 :]) for rule in rules):
                symbol, pair = pairs.symbols.show(surface), pairs.show(string[other])
                return f": `{symbol}` alone means the lexical `{symbol}`, and `.:{symbol}` would match `{pair}`"
    return ""


def show_tested(grammar: WordGrammar, structure: Structure, morph: Morph, bit: int) -> Reason:
    """What a morph has at the paths that a filter looks at, and where each value is written."""
    signature, root = grammar.signature, structure.roots[morph.root]
    values: dict[str, None] = {}
    places: dict[tuple[Place, str], None] = {}
    for test, language in grammar.filters[bit].parts:
        agenda: list[tuple[Structure, int, tuple[str, ...]]] = [(alternative, 0, ()) for alternative in test]
        for alternative, node, path in agenda:
            arcs = alternative.nodes[node][1]
            agenda += [(alternative, child, (*path, feature)) for feature, child in arcs]
            if not path or arcs:
                continue
            if (at := structure.at(*path, start=root)) is None:
                values[f"no `{'.'.join(path)}`"] = None
                continue
            (code, _, value, _), origin = structure.nodes[at], structure.origins[at]
            fact = f"`{'.'.join(path)} {show_value(signature, code, value)}`"
            values[fact + (" (one case of a value that nothing decides)" if isinstance(value, Guess) else "")] = None
            if origin and origin.place:
                places[origin.place, f"{fact} comes from here"] = None
        if language is not None:
            values[f"the form `{signature.languages.symbols.decode(morph.form)}`"] = None
    name, kind = morph.entry.name, signature.hierarchy.show(structure.nodes[root][0])
    message = f"`{name}` has the type `{kind}`" + "".join(f", {value}" for value in values)
    return Reason(message, tuple(places))


def _unmet_stretches(grammar: WordGrammar, derivation: Derivation) -> Iterator[Reason]:
    word, pairs, languages = derivation.word, derivation.pairs, grammar.signature.languages
    for (first, end), root, stretches in zip(word.spans, word.structure.roots, word.stretches, strict=True):
        covered = [pair for owned in derivation.alignment[first:end] for pair in owned]
        for side, language in sorted(stretches, key=lambda stretch: stretch[0]):
            feature = STRETCH_FEATURES[side]
            read = (
                covered if feature == "PAIRS" else [s for pair in covered if (s := pairs.sides[pair][side]) != NOTHING]
            )
            node = word.structure.at(feature, start=root)
            if node is None or language.accepts(read):
                continue
            value, origin = word.structure.nodes[node][2], word.structure.origins[node]
            over = languages.over_pairs if feature == "PAIRS" else languages.over_symbols
            source = show_value(grammar.signature, word.structure.nodes[node][0], value)
            if isinstance(value, Language):
                for written in sorted(value.written, key=lambda one: one.source):
                    if not over(written.meaning).accepts(read):
                        origin, source = written.origin or origin, written.source
            shown = show_string(pairs, covered) if feature == "PAIRS" else f"`{pairs.symbols.join(read)}`"
            whose = f" of `{origin.owner}`" if origin and origin.owner else ""
            places = ((origin.place, "this does not match"),) if origin and origin.place else ()
            yield Reason(f"the {feature}{whose} must be `{source}`, which does not allow: {shown}", places)
