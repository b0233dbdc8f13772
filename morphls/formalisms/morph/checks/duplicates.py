"""Finds entries that are listed twice."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS, Lexicons
from morphls.lexicons.unification.entries import Entry
from morphls.limits import checkpoint
from morphls.text.finding import Finding


def check_duplicates(compilation: MorphCompilation) -> list[Finding]:
    lexicons = compilation.lexicons
    found = list(islice(chain.from_iterable(_repeats(lexicons, one) for one in _namesakes(lexicons)), MOST_REPEATS + 1))
    if len(found) > MOST_REPEATS:
        found[-2:] = [replace(found[-2], notes=("more entries are listed twice", *found[-2].notes))]
    return found


def _namesakes(lexicons: Lexicons) -> Iterator[Sequence[Entry]]:
    """Entries that have one name, in the order written."""
    lexicon = lexicons.lexicon
    for name in dict.fromkeys(name for name, following in pairwise(lexicon.names) if name == following):
        checkpoint()
        yield lexicon.named(name)
    affixes: dict[str, list[Entry]] = {}
    for entry_class in lexicon.entry_classes:
        if entry_class.is_affix:
            for entry in lexicon.of_class(entry_class):
                affixes.setdefault(entry.name, []).append(entry)
    yield from (entries for entries in affixes.values() if len(entries) > 1)


def _repeats(lexicons: Lexicons, entries: Sequence[Entry]) -> Iterator[Finding]:
    """An item is repeated if an earlier one gives just the same morphs, however it is written."""
    items: dict[tuple[Hashable, int], list[Entry]] = {}
    for entry in entries:
        items.setdefault((entry.chunk, entry.start), []).append(entry)
    earlier: dict[Hashable, list[list[Entry]]] = {}
    for item in items.values():
        if not any(entry.entry_class in lexicons.morphs for entry in item):
            continue
        alike = earlier.setdefault(frozenset([_outline(lexicons, entry) for entry in item]), [])
        if same := next((one for one in alike if _in_full(lexicons, one) == _in_full(lexicons, item)), None):
            yield _finding(lexicons, item[0], same[0])
        else:
            alike.append(item)


def _outline(lexicons: Lexicons, entry: Entry) -> Hashable:
    """All that the word grammar sees of an entry. It is quick to tell, but leaves glosses out."""
    entry_class = entry.entry_class
    return entry.form, entry_class.is_blocking, entry_class.placement, frozenset(lexicons.morphs.get(entry_class, ()))


def _in_full(lexicons: Lexicons, item: Sequence[Entry]) -> set[Hashable]:
    return {structure for entry in item for structure in lexicons.structures(entry)}


def _finding(lexicons: Lexicons, entry: Entry, first: Entry) -> Finding:
    return Finding(
        "duplicate-entry",
        lexicons.place(entry),
        f"`{entry.name}` is listed twice, with the same form and features",
        related=((lexicons.place(first), "listed here first"),),
        notes=("hint: remove one, or add what tells them apart",),
        is_warning=True,
    )
