"""The entries of each lexicon in a trie, by one of their sides. A node is built when a search first comes to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from unicodedata import normalize

from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import END
from morphls.formalisms.twolc.product import BOUNDARY, Choice, Machine
from morphls.lexicons.continuation.links import spelt


class Node:
    __slots__ = ("children", "depth", "ends", "lexicon", "moves", "pending")

    def __init__(self, lexicon: str, depth: int) -> None:
        self.lexicon = lexicon
        self.depth = depth
        self.pending: list[tuple[Sequence[str], Link]] | None = []
        self.children: dict[str, Node] = {}
        self.ends: list[Link] = []
        self.moves: dict[str, list[tuple[Choice, Node]]] | None = None

    def open(self) -> Node:
        if self.pending is not None:
            for key, link in self.pending:
                if len(key) == self.depth:
                    self.ends.append(link)
                    continue
                child = self.children.get(key[self.depth])
                if child is None:
                    child = self.children[key[self.depth]] = Node(self.lexicon, self.depth + 1)
                assert child.pending is not None
                child.pending.append((key, link))
            self.pending = None
        return self


class Tries(dict[str, Node]):
    """The root of each lexicon's trie."""

    def __init__(self, network: Network, key: Callable[[Link], Sequence[str]]) -> None:
        self._network = network
        self._key = key

    def __missing__(self, lexicon: str) -> Node:
        node = Node(lexicon, 0)
        node.pending = [(self._key(link), link) for link in self._network.links.get(lexicon, ())]
        self[lexicon] = node
        return node


def upper_text(link: Link) -> str:
    return normalize("NFD", spelt(link.upper))


class LowerTries(Tries):
    """By the symbols that the rules see. A word leads from `first`, over its two edges, to `last`."""

    def __init__(self, network: Network, machine: Machine) -> None:
        super().__init__(network, self.seen)
        self._machine = machine
        self._seen: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.first, self.last, self[END] = Node("", 0), Node("", 0), Node(END, 0)
        self.moves(self.first).setdefault("", []).append((BOUNDARY, self[network.root]))
        self.moves(self[END]).setdefault("", []).append((BOUNDARY, self.last))

    def seen(self, link: Link) -> tuple[str, ...]:
        if not link.flags and "" not in link.lower:
            return link.lower
        if link.lower not in self._seen:
            self._seen[link.lower] = tuple(filter(self._machine.sees, link.lower))
        return self._seen[link.lower]

    def moves(self, node: Node) -> dict[str, list[tuple[Choice, Node]]]:
        """The pairs that lead on from a node, by the first character that they add to the word."""
        if node.moves is None:
            moves: dict[str, list[tuple[Choice, Node]]] = {}
            for choice in self._machine.insertions:
                moves.setdefault(choice.text[:1], []).append((choice, node))
            for symbol, child in node.open().children.items():
                for choice in self._machine.choices(symbol):
                    moves.setdefault(choice.text[:1], []).append((choice, child))
            node.moves = moves
        return node.moves
