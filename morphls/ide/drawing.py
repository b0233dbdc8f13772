"""Draws a regular language as its smallest automaton."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE
from morphls.fst.acceptors.dfa import Dfa, labels
from morphls.model.picture import Edge, Node, Picture, wrapped


class Notation(NamedTuple):
    """How a set of labels is written."""

    whole: int
    show: Callable[[int], str]
    sets: Mapping[str, int]
    anything: str = "."
    brackets: str = "()"

    def label(self, mask: int) -> str:
        """By what it holds or by what it lacks, whichever is shorter."""
        held, lacking = self._members(mask), self._members(self.whole & ~mask)
        if not lacking:
            return self.anything
        if len(held) <= len(lacking):
            return wrapped(held, " | ")
        return "\\" + (lacking[0] if len(lacking) == 1 else wrapped(lacking, " | ").join(self.brackets))

    def _members(self, mask: int) -> list[str]:
        """The grammar's sets stand for their members, the largest first."""
        found = []
        for name, members in sorted(self.sets.items(), key=lambda item: -item[1].bit_count()):
            if members.bit_count() > 1 and mask & members == members:
                found.append(name)
                mask &= ~members
        return found + [self.show(label) for label in labels(mask)]


def picture(name: str, language: Dfa, notation: Notation) -> Picture:
    nodes = [
        Node(str(state), str(state), start=not state, final=state in language.finals, dead=language.is_empty)
        for state in range(len(language))
    ]
    arcs = [(source, target, mask) for source, row in enumerate(language.rows) for mask, target in row]
    names = {mask: notation.label(mask) for mask in {mask for _, _, mask in arcs}}
    return Picture("automaton", name, nodes, [Edge(str(one), str(other), names[mask]) for one, other, mask in arcs])


def words(pairs: int) -> Dfa:
    return op.concat(op.one_of(1 << EDGE), op.any_of(pairs), op.one_of(1 << EDGE))


def without_edges(words: Dfa) -> Dfa:
    return op.relabel(words, lambda mask: mask, 1 << EDGE)
