"""Entries, their classes, and the index that finds them by form and by name."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter

from morphls.lexicons.unification.placement import Placement

_MOST_COMPARED = 32
"""Below how many entries a node of the trie looks whether they are all of one class."""
_MOST_APART = 256
"""Up to how many entries some classes get a trie of their own."""


class EntryClass:
    """What entries with one description have in common. The word grammar sees only classes.

    The entries of a *listed* class each bring their own form. Otherwise the form is in the class's feature structure.
    """

    def __init__(
        self, *, is_affix: bool, is_blocking: bool, is_listed: bool, placement: Placement | None = None
    ) -> None:
        self.is_affix = is_affix
        self.is_blocking = is_blocking
        self.is_listed = is_listed
        self.is_open = is_listed and not is_affix and not is_blocking
        """Whether it can take an entry with any name and form."""
        self.placement = placement
        """Of an infix or a copy. Such a class is not listed."""
        self.is_copy = placement is not None and placement.is_copy
        self.is_infix = placement is not None and not placement.is_copy


class Entry:
    """A morph. An item with a distributed form, or with a paradigm from inheritance, gives several."""

    __slots__ = ("chunk", "entry_class", "form", "name", "start")

    def __init__(self, name: str, form: str, entry_class: EntryClass, chunk: Hashable, start: int) -> None:
        self.name = name
        self.form = form
        """One character per symbol; meaningful only if the class is listed."""
        self.entry_class = entry_class
        self.chunk = chunk
        """With `start`, tells the compiler where the entry is written."""
        self.start = start

    @property
    def filling(self) -> EntryClass:
        """What a slot asks of a listed entry."""
        return self.entry_class

    def __repr__(self) -> str:
        return f"<entry {self.name}>"


class EntryChunk:
    """Entries that are written together, and are kept or replaced together when the text changes."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.by_class: dict[EntryClass, list[Entry]] = {}
        for entry in entries:
            self.by_class.setdefault(entry.entry_class, []).append(entry)
        self._symbols: dict[EntryClass, frozenset[str]] = {}
        self._made_of: tuple[str, list[Entry]] | None = None

    def made_of(self, symbols: str) -> list[Entry]:
        """The listed entries whose form has no symbols but these."""
        if self._made_of is None or self._made_of[0] != symbols:
            found = [entry for entry in self.entries if not entry.form.strip(symbols) and entry.entry_class.is_listed]
            self._made_of = symbols, found
        return self._made_of[1]

    def symbols(self, entry_class: EntryClass) -> frozenset[str]:
        """The symbols in the forms of a class's entries."""
        if entry_class not in self._symbols:
            self._symbols[entry_class] = frozenset("".join(entry.form for entry in self.by_class[entry_class]))
        return self._symbols[entry_class]


class _Sorted:
    """Entries sorted by one of their strings."""

    def __init__(self, entries: list[Entry], attribute: str, keys: list[str] | None = None) -> None:
        self._attribute = attribute
        self.entries = entries
        if keys is None:
            entries.sort(key=attrgetter(attribute))
            keys = list(map(attrgetter(attribute), entries))
        self.keys = keys

    def changed(self, removed: list[Entry], added: list[Entry]) -> _Sorted:
        entries, keys, key = self.entries[:], self.keys[:], attrgetter(self._attribute)
        spare: dict[str, list[int]] = {}
        for entry in removed:
            spare.setdefault(key(entry), []).append(entries.index(entry, bisect_left(keys, key(entry))))
        new = []
        for entry in added:  # Most entries of a changed chunk come back with the same key, and can take the old place.
            if spare.get(key(entry)):
                entries[spare[key(entry)].pop()] = entry
            else:
                new.append(entry)
        for index in sorted((index for indices in spare.values() for index in indices), reverse=True):
            del entries[index], keys[index]
        for entry in new:
            index = bisect_left(keys, key(entry))
            entries.insert(index, entry)
            keys.insert(index, key(entry))
        return _Sorted(entries, self._attribute, keys)


class TrieNode:
    """The listed forms that start with a prefix: a range of the sorted forms. Children are made on demand."""

    __slots__ = ("_depth", "_high", "_index", "_low", "children", "ends", "filling")

    def __init__(self, index: _Sorted, depth: int, low: int, high: int, entry_class: EntryClass | None = None) -> None:
        first, entries = low, index.entries
        if entry_class is None and 0 < high - low <= _MOST_COMPARED:
            entry_classes = {entry.entry_class for entry in entries[low:high]}
            entry_class = entry_classes.pop() if len(entry_classes) == 1 else None
        self.filling = entry_class
        """The class of all entries from here on, if it is known that they have only one."""
        while low < high and len(index.keys[low]) == depth:
            low += 1
        self.ends: Sequence[Entry] = entries[first:low] if low > first else ()
        """The entries whose form is the prefix."""
        self.children: dict[str, TrieNode] | None = None
        """None until `expand` is called."""
        self._index, self._depth, self._low, self._high = index, depth, low, high

    def expand(self) -> dict[str, TrieNode]:
        """The children, by their symbols."""
        if self.children is None:
            index, depth, low, high = self._index, self._depth, self._low, self._high
            keys, children = index.keys, {}
            while low < high:
                key = keys[low]
                end = high if low + 1 == high else bisect_left(keys, key[: depth + 1] + "\U0010ffff", low, high)
                children[key[depth]] = TrieNode(index, depth + 1, low, end, self.filling)
                low = end
            self.children = children
        return self.children

    def __getitem__(self, symbol: str) -> TrieNode | None:
        return self.expand().get(symbol)


class Lexicon:
    """All entries of a grammar. Built from the one before, it costs only as much as the chunks that changed."""

    def __init__(self, chunks: Sequence[EntryChunk], previous: Lexicon | None = None) -> None:
        self.chunks = chunks
        self._holding: dict[EntryClass, list[EntryChunk]] = {}
        for chunk in chunks:
            for entry_class in chunk.by_class:
                self._holding.setdefault(entry_class, []).append(chunk)
        self.entry_classes = tuple(self._holding)
        """In the order of their first entries."""
        self._indexes: dict[str, tuple[Sequence[EntryChunk], _Sorted]] = {}
        self._tries: dict[frozenset[EntryClass], TrieNode] = {}
        kept = set(chunks)
        if previous:
            for attribute, (old, index) in previous._indexes.items():
                # An index that is too stale to be mended would only keep old entries alive.
                if sum(len(chunk.entries) for chunk in old if chunk not in kept) <= len(index.keys) // 8:
                    self._indexes[attribute] = (old, index)

    def __iter__(self) -> Iterator[Entry]:
        return (entry for chunk in self.chunks for entry in chunk.entries)

    def of_class(self, entry_class: EntryClass, holding: frozenset[str] | None = None) -> Iterator[Entry]:
        """A class's entries in the order written; only those whose form has one of the symbols `holding`, if given."""
        for chunk in self._holding.get(entry_class, ()):
            if holding is None:
                yield from chunk.by_class[entry_class]
            elif not holding.isdisjoint(chunk.symbols(entry_class)):
                yield from (entry for entry in chunk.by_class[entry_class] if not holding.isdisjoint(entry.form))

    def _index(self, attribute: str) -> _Sorted:
        chunks, index = self._indexes.get(attribute, ((), None))
        if index is not None and chunks is self.chunks:
            return index

        def entries(these: Sequence[EntryChunk], but: Sequence[EntryChunk]) -> list[Entry]:
            known = set(but)
            found = (entry for chunk in these if chunk not in known for entry in chunk.entries)
            if attribute == "form":
                return [entry for entry in found if entry.entry_class.is_listed]
            return [entry for entry in found if not entry.entry_class.is_affix]

        removed, added = entries(chunks, self.chunks), entries(self.chunks, chunks)
        if index is None or len(removed) + len(added) > len(index.keys) // 8:
            index = _Sorted(entries(self.chunks, ()) if chunks else added, attribute)
        else:
            index = index.changed(removed, added)
        self._indexes[attribute] = (self.chunks, index)
        return index

    @cached_property
    def trie(self) -> TrieNode:
        index = self._index("form")
        return TrieNode(index, 0, 0, len(index.keys))

    @cached_property
    def name_trie(self) -> TrieNode:
        """All entries but affixes, by their names."""
        index = self._index("name")
        return TrieNode(index, 0, 0, len(index.keys))

    def trie_of(self, entry_classes: frozenset[EntryClass]) -> TrieNode:
        """A trie with at least the forms of some listed classes. It has no others if these are few."""
        if entry_classes not in self._tries:
            groups = [
                chunk.by_class[entry_class]
                for entry_class in entry_classes
                for chunk in self._holding.get(entry_class, ())
            ]
            if sum(map(len, groups)) > _MOST_APART:
                self._tries[entry_classes] = self.trie
            else:
                entries = sorted(chain(*groups), key=lambda entry: (self._rank[entry.entry_class], entry.start))
                self._tries[entry_classes] = TrieNode(_Sorted(entries, "form"), 0, 0, len(entries))
        return self._tries[entry_classes]

    @property
    def names(self) -> Sequence[str]:
        """The names of all entries but affixes, sorted, with repeats."""
        return self._index("name").keys

    def has_prefix(self, text: str) -> bool:
        """Whether some name starts with a text."""
        names = self.names
        index = bisect_left(names, text)
        return index < len(names) and names[index].startswith(text)

    def named(self, name: str) -> list[Entry]:
        """The entries, other than affixes, with a name, in the order written."""
        index = self._index("name")
        low = bisect_left(index.keys, name)
        found = index.entries[low : bisect_left(index.keys, name + "\0", low)]
        if len(found) > 1:
            found.sort(
                key=lambda entry: (self._order[entry.chunk], entry.start, self._rank[entry.entry_class], entry.form)
            )
        return found

    @cached_property
    def _order(self) -> dict[Hashable, int]:
        return {chunk.entries[0].chunk: number for number, chunk in enumerate(self.chunks) if chunk.entries}

    @cached_property
    def _rank(self) -> dict[EntryClass, int]:
        return {entry_class: number for number, entry_class in enumerate(self.entry_classes)}

    @cached_property
    def blocking_names(self) -> frozenset[str]:
        return frozenset(
            entry.name
            for entry_class in self.entry_classes
            if entry_class.is_blocking
            for entry in self.of_class(entry_class)
        )
