"""`open-form` and `open-filter`: what the grammar leaves undecided in a finished word."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from morphls.engine.explain.alignment import show_string
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS
from morphls.fst.acceptors.alphabet import EDGE, MARK
from morphls.fst.acceptors.dfa import DEAD, labels
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.network import Network, Slot
from morphls.lexicons.unification.witness import samples, search, shortest_words
from morphls.limits import LimitError
from morphls.stages.twolevel.product import Spelling
from morphls.stages.twolevel.rules import Rule
from morphls.text.finding import Finding

_HOLDERS = 40
"""How many entries of a kind that hold a rule's centre are tried."""


def check_forms(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology = compilation.morphology
    network = morphology.morphotactics.sample
    entry_classes = dict.fromkeys(slot.entry_class for row in network.open_arcs for slot, _ in row)
    if compilation.has_all_constraints and not compilation.environment.is_damaged:
        for entry_class in entry_classes:
            for entry in islice(morphology.lexicon.of_class(entry_class), MOST_REPEATS):
                word = next(shortest_words(morphology.morphotactics, morphology.lexicon, entry, is_open=True), None)
                if word is not None:
                    entries, tags = word
                    shown = " + ".join(one.name for one in entries) + (f", tagged {'+'.join(tags)}" if tags else "")
                    summary = f"`{entry.name}` has infinitely many forms in the word {shown}"
                    hint = "hint: give it a form, or add a ranked constraint that leaves it a finite choice there"
                    yield Finding("open-form", compilation.lexicons.place(entry), summary, notes=(hint,))


def _undecided(network: Network) -> dict[int, dict[Slot, None]]:
    """For each filter, the slots at which it is undecided."""
    found: dict[int, dict[Slot, None]] = {}
    for row in network.arcs:
        for step, _ in row:
            if isinstance(step, Slot):
                for bit, _ in step.undecided:
                    found.setdefault(bit, {})[step] = None
    return found


def check_filters(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology = compilation.morphology
    network, lexicon = morphology.morphotactics.sample, morphology.lexicon
    undecided = compilation.memo(("undecided", network), partial(_undecided, network))
    reported = set()
    if undecided and not compilation.environment.is_damaged:
        for rule in morphology.machine.rules:
            if rule.filter not in undecided or rule.place in reported:
                continue
            centre = None if rule.inserts else frozenset(map(chr, labels(rule.lexical)))
            holders: dict[EntryClass, Sequence[Entry]] = {}
            for slot in undecided[rule.filter]:
                if slot.form is None:
                    holders[slot.entry_class] = tuple(islice(lexicon.of_class(slot.entry_class, centre), _HOLDERS))
                elif rule.inserts or slot.form.used & rule.lexical:
                    holders[slot.entry_class] = tuple(islice(lexicon.of_class(slot.entry_class), 1))
            if any(holders.values()):
                key = ("open filter", rule, morphology.engine, samples(lexicon), *holders.values())
                finding = compilation.memo(key, partial(_open_filter, morphology, rule, holders))
                if finding is not None:
                    reported.add(rule.place)
                    yield finding


_Watch = tuple[int, bool]
"""The state of the rule's context, and whether the centre is passed."""


def _open_filter(morphology: Morphology, rule: Rule, holders: dict[EntryClass, Sequence[Entry]]) -> Finding | None:
    where = rule.where

    def feature_at(slot: Slot) -> str | None:
        return next((feature for bit, feature in slot.undecided if bit == rule.filter), None)

    def follow(watch: _Watch, spelling: Spelling, slot: Slot) -> list[_Watch]:
        watches = [watch]
        for pair in spelling.pairs:
            is_centre = rule.centre >> pair & 1 and feature_at(slot)
            marked = [(where.step(state, MARK), True) for state, seen in watches if is_centre and not seen]
            watches = [(where.step(state, pair), seen) for state, seen in watches] + marked
        return [one for one in watches if one[0] != DEAD]

    def is_goal(watch: _Watch) -> bool:
        return watch[1] and where.step(watch[0], EDGE) in where.finals

    network, start, word = morphology.morphotactics.sample, (where.step(0, EDGE), False), None
    with suppress(LimitError):
        word = search(
            network,
            morphology.machine,
            morphology.lexicon,
            start,
            follow,
            is_goal,
            lambda at: holders.get(at.entry_class, ()),
        )
    if word is None:
        return None
    undecided = [(entry, slot) for entry, slot in word.morphs if feature_at(slot)]
    entry, slot = next((one for one in undecided if one[0] in holders.get(one[1].entry_class, ())), undecided[0])
    feature = feature_at(slot)
    summary = (
        f"the filter of `{rule.name}` is undecided in `{word.reading}`: "
        f"nothing gives `{entry.name}` a value for `{feature}`"
    )
    notes = (
        f"so the word comes out both with and without the rule, as in: {show_string(rule.pairs, word.pairs)}",
        f"hint: give `{feature}` a value, perhaps by a `default`; if both are meant, list the values with `|`",
    )
    related = ((morphology.details.place(entry), f"`{feature}` is left open here"),)
    return Finding("open-filter", rule.place, summary, "", related, notes)
