"""Tells whether a grammar's own tests say that something odd is meant, so that a warning would tell nothing new."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import islice
from unicodedata import normalize

from morphls.errors import MorphlsError
from morphls.formalisms.morph.checks.word_search import Routes
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import NOTHING, Pairs
from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import DEAD, Dfa, labels
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.network import Slot

_MOST_TESTS = 10
_MOST_STEPS = 500
"""In listing the words that would hold an entry. If there are more, no tests are likely to deny them all."""

_Word = tuple[tuple[Entry, ...], tuple[str, ...]]
"""Morphs and tags."""


def _word_tests(compilation: MorphCompilation) -> list[tree.Node | None]:
    blocks = (block for block, header in compilation.program.declared(tree.Test) if header.kind == "words")
    return [item.node for block in blocks for item in block.items]


def is_meant_to_differ(compilation: MorphCompilation, classes: Collection[EntryClass], tags: Collection[str]) -> bool:
    """Whether a test demands one of some tags of a word that can only be made with an entry of some classes."""
    tests = (node for node in _word_tests(compilation) if isinstance(node, tree.PairTest) and not node.negated)
    tagged = (test for test in tests if any(tag in tags for tag in test.reading.text.split("+")[1:]))
    with suppress(MorphlsError):
        for test in islice(tagged, _MOST_TESTS):
            for word in test.words:
                derivations = compilation.morphology.derivations(test.reading.text, word.text)
                built = [one.word for one in derivations if one.word]
                holding = [any(morph.entry.entry_class in classes for morph in one.morphs) for one in built]
                if holding and all(holding):
                    return True
    return False


def is_meant_to_be_out(compilation: MorphCompilation, routes: Routes, entries: Collection[Entry]) -> bool:
    """Whether each word that would hold one of the entries is starred, or a test lists other words for its reading."""
    nodes = _word_tests(compilation)
    pair_tests = [node for node in nodes if isinstance(node, tree.PairTest)]
    listed = {node.reading.text for node in pair_tests if not node.negated}
    word_tests = [node for node in nodes if isinstance(node, tree.WordTest) and node.description is None]
    starred = [node.word.text for node in word_tests if node.negated]
    morphology = compilation.morphology

    def is_denied(morphs: Sequence[Entry], tags: Sequence[str]) -> bool:
        reading = "+".join((*(entry.name for entry in morphs if not entry.entry_class.is_affix), *tags))
        if reading in listed and morphology.generate(reading):
            return True
        forms = op.concat(*(_forms(compilation, entry) for entry in morphs))
        return any(_may_spell(morphology.machine.pairs, forms, word) for word in starred)

    with suppress(MorphlsError):
        words = _words_with(routes, morphology.lexicon, entries)
        return bool(words) and all(is_denied(*word) for word in words)
    return False


def _words_with(routes: Routes, lexicon: Lexicon, entries: Collection[Entry]) -> list[_Word]:
    """Whatever the rules and patterns say. None at all if there are too many."""
    network, found = routes.network, list[_Word]()
    ahead = routes.distances(place for one in entries for place, _, _ in routes.slots.get(one.entry_class, ()))
    agenda: list[tuple[int, tuple[Entry, ...], bool]] = [(0, (), False)]
    for place, morphs, has_entry in agenda:
        if len(agenda) > _MOST_STEPS:
            return []
        if has_entry:
            found += [(morphs, tags) for tags in network.tags[place]]
        for step, target in network.arcs[place]:
            may_lead_on = has_entry or target in ahead
            if not isinstance(step, Slot):
                if may_lead_on:
                    agenda.append((target, morphs, has_entry))
                continue
            choices = [entry for entry in entries if entry.entry_class is step.entry_class]
            if may_lead_on:
                choices = list(islice(lexicon.of_class(step.entry_class), _MOST_STEPS))
            agenda += [(target, (*morphs, entry), has_entry or entry in entries) for entry in choices]
    return found


def _forms(compilation: MorphCompilation, entry: Entry) -> Dfa:
    if entry.entry_class.is_listed:
        return op.string(map(ord, entry.form))
    languages, structures = compilation.environment.signature.languages, compilation.lexicons.morphs[entry.entry_class]
    return op.union(*(languages.over_symbols(structure.text_at("FORM")) for structure in structures))


def _may_spell(pairs: Pairs, forms: Dfa, word: str) -> bool:
    """Whether feasible pairs make a word of one of some lexical forms."""
    word = normalize("NFD", word)

    def following(node: tuple[int, int]) -> list[tuple[int, int]]:
        state, position = node
        found = []
        for lexical, surface in (pairs.sides[pair] for pair in labels(pairs.all)):
            text = pairs.symbols.decomposed[surface]
            target = state if lexical == NOTHING else forms.step(state, lexical)
            if target != DEAD and word.startswith(text, position):
                found.append((target, position + len(text)))
        return found

    return any(state in forms.finals and end == len(word) for state, end in reachable([(0, 0)], following))
