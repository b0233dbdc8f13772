"""A first pass over a word that finds the states of the stages which lie on a way to its end.

Where a hundred entries match any string, as guessers do, and rules delete many symbols on the promise of a later
trigger, a walk meets each entry in each of thousands of states. The scout follows all entries as one, through the
deterministic automaton of their lower sides. It cannot tell morphs, but the walk that can then keeps to its states.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence

from morphls.engine.speller import text_of
from morphls.fst.acceptors.components import reachable
from morphls.limits import LimitError, checkpoint
from morphls.model.lexicon import Bundle, Lexicon, Network, TrieNode
from morphls.model.stage import Stage

_Member = tuple[TrieNode, Bundle]
_FINAL = None

Live = list[set[int]]
"""For each position in a word, the states of the stages from which its end can be reached."""


class _Subset(dict[str, "_Subset"]):
    """All the nodes of tries that one lexical string leads to. It maps a key to the next subset, once that is made."""

    __slots__ = ("is_final", "keys_left", "members")

    def __init__(self, members: frozenset[_Member | None]) -> None:
        self.members = [(member[0].expand(), member[1]) for member in members if member]
        self.is_final = _FINAL in members
        self.keys_left = frozenset[str]().union(*(children for children, _ in self.members))


class Scout:
    """For a lexicon that has neither brackets nor filter bits."""

    def __init__(self, network: Network, lexicon: Lexicon, stage: Stage) -> None:
        self._network, self._lexicon, self._stage = network, lexicon, stage
        self._symbols = {"": "", **network.alphabet}
        self._closures: dict[_Member, frozenset[_Member | None]] = {}
        self._subsets: dict[frozenset[_Member | None], _Subset] = {}
        self._arcs: dict[tuple[int, str], dict[str, Sequence[tuple[int, int]]]] = {}
        self._start = self._subset(self._entering([network.start]))

    def __len__(self) -> int:
        """How much it has learnt."""
        return 8 * len(self._subsets) + len(self._arcs)

    def _entering(self, states: Iterable[Hashable]) -> list[_Member | None]:
        network, found = self._network, list[_Member | None]()
        for state in states:
            if network.endings(state):
                found.append(_FINAL)
            for shelf, bundle in network.bundles(state):
                found.append((self._lexicon.trie(network, shelf, frozenset([bundle])), bundle))
        return found

    def _closure(self, first: _Member) -> frozenset[_Member | None]:
        """A node, and the starts of all that follow it without reading a symbol. Those with no child are left out."""
        if first not in self._closures:
            agenda: list[_Member | None] = [first]
            seen = set(agenda)
            for node, bundle in filter(None, agenda):
                fillings = {morph.filling for morph in node.ends}
                for member in self._entering(to for filling in fillings for to in bundle.targets.get(filling, ())):
                    if member not in seen:
                        seen.add(member)
                        agenda.append(member)
            self._closures[first] = frozenset(member for member in agenda if not member or member[0].expand())
        return self._closures[first]

    def _subset(self, members: Sequence[_Member | None]) -> _Subset:
        closed = frozenset[_Member | None]().union(*[self._closure(one) if one else [one] for one in members])
        found = self._subsets.get(closed)
        return self._subsets.setdefault(closed, _Subset(closed)) if found is None else found

    def _next(self, subset: _Subset, key: str) -> _Subset:
        subset[key] = self._subset([(children[key], bundle) for children, bundle in subset.members if key in children])
        return subset[key]

    def _fitting(self, state: int, key: str, ahead: str) -> Sequence[tuple[int, int]]:
        """The states after a key, each with the characters that are written."""
        arcs = self._stage.arcs(state, self._symbols[key], 0)
        return [(target, len(text)) for output, _, target in arcs if ahead.startswith(text := text_of(output))]

    def live(self, ahead: Sequence[str], keys: Mapping[str, frozenset[str]], most_steps: int) -> Live:
        """`ahead` has the longest symbol at each position, and `keys` what may write it."""
        places = [(self._start, self._stage.start, 0)]
        numbers = {(id(self._start), self._stage.start, 0): 0}
        sources: list[list[int]] = [[]]
        for number, (subset, state, position) in enumerate(places):
            if not number & 63:
                checkpoint()
                if number > most_steps:
                    raise LimitError("steps")
            text = ahead[position]
            known = self._arcs.setdefault((state, text), {})
            for key in ("", *subset.keys_left & keys[text]):
                if (fitting := known.get(key)) is None:
                    fitting = known[key] = self._fitting(state, key, text) or ()
                for target, length in fitting:
                    after = subset if not key else subset[key] if key in subset else self._next(subset, key)
                    reached = numbers.setdefault((id(after), target, position + length), len(places))
                    if reached == len(places):
                        places.append((after, target, position + length))
                        sources.append([])
                    sources[reached].append(number)
        ends = [
            number
            for number, (subset, state, position) in enumerate(places)
            if subset.is_final and position == len(ahead) - 1 and self._stage.final(state) is not None
        ]
        found: Live = [set() for _ in ahead]
        for number in reachable(ends, sources.__getitem__):
            _, state, position = places[number]
            found[position].add(state)
        return found
