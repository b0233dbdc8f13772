"""`unused-morph` for an entry that the word grammar takes, but that rules or patterns keep out of every word."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import islice

from morphls.features.languages import Language, Written
from morphls.features.structure import Structure
from morphls.formalisms.morph.checks.automata import check_automata
from morphls.formalisms.morph.checks.conflicts import check_rules
from morphls.formalisms.morph.checks.intentions import is_meant_to_be_out
from morphls.formalisms.morph.checks.obstacles import Exclusion, Prover
from morphls.formalisms.morph.checks.word_search import MOST_FORMS, Members, Morph, Routes, Speller, WordSearch
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import NOTHING, Pairs
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.network import Network
from morphls.limits import Budget, LimitError
from morphls.stages.twolevel.product import STRETCH_FEATURES, RuleProduct, Stretch
from morphls.stages.twolevel.rules import Rule, breaches
from morphls.text.counting import counted
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.quoting import quote

_FEW_RULES = 3
_SMALL_LEXICON = 100
"""Up to so many stems are all tried. Of more, only some are."""

_Item = tuple[Entry, ...]
"""The entries that one line of a lexicon gives. It is in a word if one of them is."""


def check_unspellable(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology, lexicons = compilation.morphology, compilation.lexicons
    network, lexicon, rules = morphology.morphotactics.network, morphology.lexicon, morphology.machine
    if compilation.may_lose_words or compilation.lost_rules or compilation.scope.quiet or lexicons.spoilt:
        return
    if not isinstance(network, Network) or any(network.open_arcs) or network.has_copies:
        return
    if type(rules) is not RuleProduct or rules.acceptors:
        return
    routes = compilation.memo(("routes", network), partial(Routes, network))
    members = {entry_class: _members(lexicon, entry_class) for entry_class in routes.slots}
    items = _items_to_try(lexicon, members)
    key = ("unspellable", routes, rules, tuple(members.values()), items)
    excluded = compilation.memo(key, partial(_exclusions, routes, members, rules, items))
    if not excluded or any(finding.code == "rule-conflict" for finding in check_rules(compilation)):
        return
    has_faulty_automaton = any(check_automata(compilation.environment))
    for item, exclusion in islice(excluded.items(), MOST_REPEATS):
        if not (exclusion.stretches and has_faulty_automaton) and not is_meant_to_be_out(compilation, routes, item):
            yield _finding(compilation, item, exclusion)


def _members(lexicon: Lexicon, entry_class: EntryClass) -> Members:
    entries = tuple(islice(lexicon.of_class(entry_class), MOST_FORMS + 1))
    if len(entries) <= MOST_FORMS:
        return Members(entries, frozenset())
    symbols = (chunk.symbols(entry_class) for chunk in lexicon.chunks if entry_class in chunk.by_class)
    return Members(entries[:4], frozenset().union(*symbols))


def _items_to_try(lexicon: Lexicon, members: Mapping[EntryClass, Members]) -> tuple[_Item, ...]:
    """Every affix, and then the stems."""
    affixes: dict[object, list[Entry]] = {}
    for entry_class in members:
        if entry_class.is_affix:
            for entry in lexicon.of_class(entry_class):
                affixes.setdefault((entry.chunk, entry.start), []).append(entry)
    stems: dict[object, list[Entry]] = {}
    for entry in _stems_to_try(lexicon, [entry_class for entry_class in members if not entry_class.is_affix]):
        line = entry.chunk, entry.start
        stems[line] = [one for one in lexicon.named(entry.name) if (one.chunk, one.start) == line]
    return tuple(map(tuple, (*affixes.values(), *stems.values())))


def _stems_to_try(lexicon: Lexicon, entry_classes: Sequence[EntryClass]) -> list[Entry]:
    """All of a small lexicon. Of a large one, the last of each class and the first that holds each symbol."""
    every = (entry for entry_class in entry_classes for entry in lexicon.of_class(entry_class))
    stems = list(islice(every, _SMALL_LEXICON + 1))
    if len(stems) <= _SMALL_LEXICON:
        return stems
    wanted, seen = set(entry_classes), set[str]()
    holders, last = [], {}
    for chunk in lexicon.chunks:
        for entry_class, entries in chunk.by_class.items():
            if entry_class in wanted:
                last[entry_class] = entries[-1]
                for symbol in sorted(chunk.symbols(entry_class) - seen):
                    holders.append(next(entry for entry in entries if symbol in entry.form))
                seen |= chunk.symbols(entry_class)
    return [*holders, *last.values()]


def _exclusions(
    routes: Routes, members: Mapping[EntryClass, Members], rules: RuleProduct, items: Sequence[_Item]
) -> dict[_Item, Exclusion]:
    """A glance finds a word for nearly every item. Only the others need a proof."""
    search, prover = WordSearch(routes, members, Speller(rules), Budget()), Prover(routes, members, rules)
    used: set[Entry | None] = set()
    doubtful, excluded = [], {}
    with suppress(LimitError):
        for item in items:
            if used.isdisjoint(item):
                word = search.glance(item)
                if word is None:
                    doubtful.append(item)
                else:
                    used.update(piece.entry for piece in word if isinstance(piece, Morph))
    with suppress(LimitError):
        for item in doubtful:
            exclusion = prover.exclusion(item) if used.isdisjoint(item) else None
            if exclusion and not any(rule.where.is_empty for rule in exclusion.rules):  # That is a `dead-rule`.
                excluded[item] = exclusion
    return _first_causes(routes, members, rules, excluded) if excluded else {}


def _first_causes(
    routes: Routes, members: Mapping[EntryClass, Members], rules: RuleProduct, excluded: Mapping[_Item, Exclusion]
) -> dict[_Item, Exclusion]:
    """Leave out the items that are in no word only because they need another one that is in none."""
    found = {item: exclusion for item, exclusion in excluded.items() if _failing_entry(exclusion) in item}
    causes = {entry for item in found for entry in item}
    others = {
        entry_class: group._replace(entries=tuple(entry for entry in group.entries if entry not in causes))
        for entry_class, group in members.items()
    }
    prover = Prover(routes, others, rules)
    with suppress(LimitError):
        for item, exclusion in excluded.items():
            if _failing_entry(exclusion) not in causes:
                found[item] = exclusion
            elif item not in found and (own := prover.exclusion(item)):
                found[item] = own
    return found


def _failing_entry(exclusion: Exclusion) -> Entry | None:
    read = exclusion.example[: exclusion.failure + 1]
    return next((piece.entry for piece in reversed(read) if isinstance(piece, Morph) and piece.form), None)


def _finding(compilation: MorphCompilation, item: _Item, exclusion: Exclusion) -> Finding:
    pairs = compilation.morphology.machine.pairs
    morphs = [piece for piece in exclusion.example if isinstance(piece, Morph)]
    form = next(morph.form for morph in morphs if morph.entry in item)
    names: list[str] = []
    related: list[tuple[Place, str]] = []
    hints: list[str] = []
    for stretch in exclusion.stretches:
        feature, patterns = STRETCH_FEATURES[stretch[0]], _patterns_of(compilation, stretch)
        name = f"a pattern for `{feature}`"
        if patterns:
            name = f"`{feature} {' & '.join(pattern.source for pattern in patterns)}`"
        names.append(name)
        related += [(one.origin.place, "demanded here") for one in patterns if one.origin and one.origin.place]
        if unread := _unread_symbol(pairs, stretch, form):
            hints.append(f"hint: {name} never reads `{unread}`; is it missing from a set?")
    chief = _chief_rules(pairs, exclusion.rules, morphs)
    for rule in chief:
        names.append(f"the rule `{rule.name}`")
        related.append((rule.place, "this rule"))
    names = list(dict.fromkeys(names))
    if others := {rule.name for rule in exclusion.rules} - {rule.name for rule in chief}:
        names.append(counted(len(others), "other rule"))
    obstacles = names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} together"
    notes = [f"every word that would hold it is stopped by {obstacles}"]
    if all(morph.entry for morph in morphs):
        parts = " + ".join(morph.entry.name for morph in morphs if morph.entry)
        lexical = " ".join(pairs.symbols.show(ord(symbol)) for morph in morphs for symbol in morph.form)
        notes.append(f"so `{parts}` has no spelling" + (f"; its symbols are {lexical}" if lexical else ""))
    summary, place = f"`{item[0].name}` is in no word", compilation.lexicons.place(item[0])
    return Finding("unused-morph", place, summary, "", tuple(related), (*notes, *hints[:1]))


def _chief_rules(pairs: Pairs, rules: Sequence[Rule], morphs: Sequence[Morph]) -> Sequence[Rule]:
    """Of many rules, those that object to a word's plainest spelling. The rest only forbid other spellings."""
    if len({rule.name for rule in rules}) <= _FEW_RULES:
        return rules
    string, owners_bits = [], []
    for morph in morphs:
        for symbol in map(ord, morph.form):
            own = pairs.by_lexical[symbol]
            if not own:
                return rules
            string.append(pairs.numbers.get((symbol, symbol), own[0]))
            owners_bits.append(morph.filter_bits)
    return [rule for violation in breaches(rules, string, owners_bits) for rule in violation.rules] or rules


def _unread_symbol(pairs: Pairs, stretch: Stretch, form: str) -> str | None:
    """A symbol of a form that is in no string of a pattern, however it is spelled."""
    side, language = stretch
    for symbol in map(ord, form):
        readings = [(*pairs.sides[pair], pair)[side] for pair in pairs.by_lexical[symbol]]
        if not any(label == NOTHING or language.used >> label & 1 for label in readings):
            return pairs.symbols.show(symbol)
    return None


def _patterns_of(compilation: MorphCompilation, stretch: Stretch) -> list[Written]:
    """The patterns, as they are written in the grammar, of which a stretch's language is the intersection."""
    side, language = stretch
    languages = compilation.environment.signature.languages
    meaning_of = languages.over_pairs if STRETCH_FEATURES[side] == "PAIRS" else languages.over_symbols
    written = dict.fromkeys(_written_for(compilation, STRETCH_FEATURES[side]))
    wider = {pattern: meaning for pattern in written if op.includes(meaning := meaning_of(pattern.meaning), language)}
    for pattern in sorted(wider, key=lambda one: (wider[one] == language, one.source)):
        others = [meaning for other, meaning in wider.items() if other != pattern]
        if others and reduce(op.intersect, others) == language:
            del wider[pattern]
    return sorted(wider, key=lambda pattern: pattern.source)


def _written_for(compilation: MorphCompilation, feature: str) -> Iterator[Written]:
    morphotactics = compilation.morphology.morphotactics
    grammar, structures = morphotactics.grammar, list[Structure]()
    structures += [one for word in grammar.words for one in word.alternatives]
    structures += [one for rule in grammar.combinations for one in rule.alternatives]
    structures += [one for principle in grammar.signature.principles for one in principle.consequence]
    structures += [one for alternatives in morphotactics.morphs.values() for one in alternatives]
    for structure in structures:
        for node in (child for row in structure.nodes for name, child in row[1] if name == feature):
            value = structure.nodes[node][2]
            if isinstance(value, Language):
                yield from sorted(value.written, key=lambda pattern: pattern.source)
            elif isinstance(value, str):
                yield Written(quote(value), structure.origins[node], value)
