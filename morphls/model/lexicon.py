"""A lexicon: the sequences of morphs that are words, short of the stages on either side of it.

A morph has an *upper* side, toward the reading, and a *lower* side, toward the word. The engine asks a lexicon for a
network to walk along a word, and for the paths that have a reading. It never looks inside a morph.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, runtime_checkable

from morphls.fst.acceptors.components import reachable
from morphls.fst.runtime.automaton import Automaton
from morphls.limits import Budget
from morphls.model.reasons import Reason
from morphls.model.stage import Stage
from morphls.text.place import Place

Symbols = Sequence[str]
"""A text stands for its characters."""


class Piece(NamedTuple):
    """One side of a morph."""

    morph: Any
    """Whatever the lexicon knows it by."""
    symbols: Symbols
    filter_bits: int = 0
    weight: float = 0.0
    is_blocking: bool = False


class Bracket(NamedTuple):
    """Opens or closes a stretch of morphs that the first stage below must check."""

    operation: Hashable


Step = Piece | Bracket


@dataclass(frozen=True)
class Paths:
    """Some sequences of morphs, as a graph. It may have loops."""

    start: Hashable
    arcs: Mapping[Any, Sequence[tuple[Step, Any]]]
    """By the node that they leave. Each node is a key, unless there is no path at all."""
    finals: frozenset[Any]

    @classmethod
    def chain(cls, steps: Sequence[Step]) -> Paths:
        """Just one path."""
        arcs = {number: [(step, number + 1)] for number, step in enumerate(steps)}
        return cls(0, {**arcs, len(steps): []}, frozenset({len(steps)}))

    def chains(self) -> Iterator[tuple[Piece, ...]]:
        """The pieces of each path that passes no node twice."""
        stack: list[tuple[tuple[Any, ...], tuple[Piece, ...]]] = [((self.start,), ())] if self.arcs else []
        budget = Budget()
        while stack:
            budget.spend()
            nodes, pieces = stack.pop()
            if nodes[-1] in self.finals:
                yield pieces
            for step, target in reversed(self.arcs[nodes[-1]]):
                if target not in nodes:
                    stack.append(((*nodes, target), (*pieces, step) if isinstance(step, Piece) else pieces))

    @classmethod
    def between(
        cls, start: Hashable, arcs: Callable[[Any], Sequence[tuple[Step, Any]]], is_final: Callable[[Any], bool]
    ) -> Paths:
        """Just the arcs that lie on a way from the start to a final node."""
        leaving: dict[Any, Sequence[tuple[Step, Any]]] = {}
        entering: dict[Any, list[Any]] = {start: []}
        queue = [start]
        for node in queue:
            leaving[node] = arcs(node)
            for _, target in leaving[node]:
                if target in entering:
                    entering[target].append(node)
                else:
                    entering[target] = [node]
                    queue.append(target)
        finals = frozenset(filter(is_final, queue))
        live = reachable(finals, entering.__getitem__)
        return cls(start, {node: [arc for arc in leaving[node] if arc[1] in live] for node in live}, finals)


class TrieNode(Protocol):
    """The morphs of which one side begins with some keys. Its children are made on demand."""

    @property
    def ends(self) -> Sequence[Any]:
        """The morphs that have no more. Each has a `filling`, which is its key in `Bundle.targets`."""

    @property
    def children(self) -> Mapping[str, TrieNode] | None:
        """None until `expand` is called."""

    @property
    def filling(self) -> Hashable | None:
        """That of all morphs from here on, if they are known to have the same."""

    def expand(self) -> Mapping[str, TrieNode]: ...


@dataclass(eq=False)
class Bundle:
    """Slots that the stages cannot tell apart, as the same filters hold of their morphs."""

    filter_bits: int
    targets: Mapping[Hashable, Sequence[Hashable]]
    """The states after a morph, by its filling."""


class Network(Protocol):
    """An automaton whose arcs are slots for morphs. It stays the same while entries come and go."""

    @property
    def start(self) -> Hashable: ...

    @property
    def alphabet(self) -> Mapping[str, str]:
        """The symbol for each key in the tries of lower sides."""

    def bundles(self, state: Any) -> Sequence[tuple[Hashable, Bundle]]:
        """Each with its *shelf*. The bundles of one shelf are followed together, through one trie."""

    def silent(self, state: Any) -> Sequence[tuple[Bracket | None, Hashable]]:
        """The arcs that have nothing on either side."""

    def endings(self, state: Any) -> Sequence[Symbols]:
        """What each word that ends here adds to its reading."""


Cursor = tuple[int, int]
"""A position in a reading, and a state of the stages above."""


class Reading(Protocol):
    """A reading, which tells the upper sides that the stages above can turn into it. Each way has its weight."""

    @property
    def plain(self) -> str | None:
        """Its text, if no stage stands between it and the lexicon."""

    @property
    def text(self) -> str:
        """Decomposed."""

    @property
    def start(self) -> Cursor: ...

    def matches(self, trie: TrieNode, cursor: Cursor) -> Sequence[tuple[Any, Cursor, float]]:
        """The morphs that may come next, of a trie whose keys are symbols."""

    def may_go_on(self, trie: TrieNode, cursor: Cursor, following: Callable[[Any], TrieNode]) -> bool:
        """False if no morphs from here can give what comes next. `following` is the trie that comes after one."""

    def end(self, cursor: Cursor) -> float | None:
        """None unless the reading may end here."""


Segments = Sequence[tuple[int, Any, int]]
"""Morphs between numbered points of a word, of which 0 is its start."""

Segmenter = Callable[[Network], tuple[Segments, frozenset[int]]]
"""Finds the morphs of a network that may spell a word, whatever filters hold of them, and the points at its end."""


class Surroundings(NamedTuple):
    """What a lexicon must know of its stages."""

    above: Stage
    below: Stage
    their_features: frozenset[str]
    """Those of flag diacritics that the stages set or test themselves, and so obey in the lexicon's place."""


BLOCKING = "blocking"


class Letter(NamedTuple):
    """An arc of a whole lexicon, with at most one symbol on each side."""

    upper: str = ""
    lower: str = ""
    filter_bits: int = 0
    weight: float = 0.0
    mark: Bracket | str | None = None
    """On an arc with no symbols: a bracket, a flag diacritic to be obeyed, or `BLOCKING` for a word that blocks."""


class Selection(NamedTuple):
    """Some of a lexicon's words."""

    max_morphs: int | None = None
    lemma: str | None = None
    """Only for a `Described` lexicon."""
    blockers: bool = False
    """In place of those words, at least all that can block one."""
    is_read_above: bool = False
    """Whether stages will read the upper side. If not, it may be cut in any way."""


class Lexicon(Protocol):
    def __hash__(self) -> int:
        """By identity."""

    @property
    def learnt(self) -> dict[Any, Any]:
        """Where the engine keeps what it learns of the networks. It lives as long as they do."""

    @property
    def entries(self) -> object:
        """The same object for as long as the entries are the same."""

    @property
    def joiner(self) -> str:
        """What each upper side and ending begins with, and a reading leaves out at its start."""

    @property
    def known(self) -> frozenset[str] | None:
        """The symbols that `UNKNOWN` does not stand for; None if no morph has it."""

    @property
    def lower_alphabet(self) -> Collection[str]:
        """At least all the symbols of lower sides."""

    @property
    def symbols(self) -> frozenset[str]:
        """All on either side. Finding them may take a look at every morph."""

    @property
    def flags(self) -> frozenset[str]:
        """Its flag diacritics. Finding them may take a look at every morph."""

    @property
    def may_have_flags(self) -> bool: ...

    @property
    def may_be_scouted(self) -> bool:
        """Whether its networks have neither brackets nor filter bits, and hold their entries for good."""

    @property
    def is_all_strings(self) -> bool:
        """Whether it only stands in for a lexicon, so that a word may well have no end of readings."""

    def within(self, surroundings: Surroundings) -> Lexicon:
        """As these stages see it: with the flags that they name, and with `?` matching their symbols too."""

    @property
    def whole_network(self) -> Network | None:
        """That of all words, if one serves for them all."""

    def network(self, segment: Segmenter) -> Network:
        """A network that has at least the ways to spell one word."""

    def trie(self, network: Network, shelf: Any, bundles: frozenset[Bundle]) -> TrieNode:
        """By their lower sides, at least the morphs that fill some bundles."""

    def uppers(self, morph: Any) -> Sequence[Piece]:
        """The upper sides of a morph from such a trie."""

    def paths(self, reading: Reading) -> Iterable[Paths]:
        """The lower sides of the words that have a reading. Within each graph, blocking words rule the others out."""

    def blocking_paths(self, reading: Reading) -> Iterable[Paths]:
        """At least those that hold a blocking morph. They can be told even where `paths` cannot."""

    def obeying_flags(self, paths: Paths) -> Paths:
        """Those that no flag diacritic bars."""

    def may_be_blocked(self, reading: str | None) -> bool:
        """Whether a blocking word may have this upper side; with None, any."""

    @property
    def is_finite(self) -> bool | None:
        """Whether its paths have an end; None if it takes the whole transducer to tell."""

    def automaton(self, selection: Selection) -> Automaton[Letter]: ...

    def cite(self, morph: Any) -> tuple[str, Place] | None:
        """How to name a morph in a message, and where it is written."""


@runtime_checkable
class Placing(Protocol):
    """A lexicon whose morphs may go into others, or copy them. Its paths keep to the order of the reading."""

    def placing(self, stage: Stage) -> Stage:
        """The stages of a side, made to read its paths if they are the first to do so."""


class Morph(NamedTuple):
    """A morph of one word, as it is shown."""

    name: str
    form: str
    place: Place | None
    category: str
    """Its type, or the class that holds it."""
    category_place: Place | None
    is_stem: bool
    is_copy: bool = False


@runtime_checkable
class Described(Protocol):
    """A lexicon in which a path says all about a word. In any other, the morphs must still be parsed."""

    def lower(self, morph: Any) -> Piece: ...

    def is_stem(self, morph: Any) -> bool: ...

    def describe(self, path: Sequence[Any]) -> Iterable[tuple[Morph, range]]:
        """What to show of a path, each with the positions in it that it stands for."""

    def counting_flags(self, paths: Paths) -> Paths:
        """The same paths, in which a morph weighs 1 more if a flag diacritic bars it."""

    def objections(self, path: Sequence[Any]) -> Iterable[Reason]:
        """The flag diacritics that bar a path."""

    def unread(self, reading: Reading) -> Reason:
        """Why no path has a reading."""

    def place_of(self, lemma: str) -> Place | None: ...

    def paths_through(self, place: Place) -> Iterable[Sequence[Any]]:
        """Some of the shortest that hold the entry which is written at a place."""
