"""A minimal transducer as plain arrays."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import normalize

from morphls.fst.runtime import minimal
from morphls.fst.runtime.automaton import Automaton, automaton_of
from morphls.fst.runtime.graph import Arcs, Graph
from morphls.fst.runtime.minimal import Arrays
from morphls.fst.runtime.symbols import UNKNOWN, Known, Label, Pair, decomposed, label_of


class Packed(Automaton[Label]):
    """A trim transducer that is deterministic over its labels. `pairs` has the texts of each label, in NFD."""

    def __init__(self, alphabet: Iterable[Label], arrays: Arrays, known: Iterable[str] = ()) -> None:
        super().__init__(alphabet, arrays)
        self.pairs: tuple[Pair, ...] = tuple(label.pair for label in self.alphabet)
        self.is_weighted = any(label.weight for label in self.alphabet)
        self.has_unknown = any(UNKNOWN in pair for pair in self.pairs)
        self.known = frozenset(map(decomposed, known if self.has_unknown else ())) - {"", UNKNOWN}
        """The symbols that `UNKNOWN` does not match."""

    @staticmethod
    def of(
        automaton: Automaton[Label] | Automaton[tuple[str, str, float]] | Automaton[Pair], known: Iterable[str] = ()
    ) -> Packed:
        """From an automaton whose labels are two texts, as they are written, and perhaps a weight."""
        normal = automaton.relabelled(_audible)
        return Packed(normal.alphabet, normal.arrays, known)

    def copy_into(self, graph: Graph) -> int:
        """Add these states to a graph, and return the number that the start gets there.

        If the graph has `UNKNOWN` too, both must know the same symbols: see `spelt_out`.
        """
        base = len(graph.rows)
        renamed = [graph.label(*label) for label in self.alphabet]
        arcs = list(zip([renamed[label] for label in self.labels], [base + to for to in self.targets], strict=True))
        rows: list[Arcs] = [dict(arcs[a:b]) for a, b in zip(self.offsets, self.offsets[1:], strict=False)]
        graph.rows += rows
        graph.finals.update(base + state for state, is_final in enumerate(self.finals) if is_final)
        graph.known |= self.known
        return base

    def unweighted(self) -> Packed:
        if not self.is_weighted:
            return self
        return Packed.of(self.relabelled(lambda label: Label(label.upper, label.lower)), self.known)

    def spelt_out(self, symbols: Iterable[str]) -> Packed:
        """The same relation, in which those of the symbols that `UNKNOWN` matched have arcs of their own."""
        if not self.has_unknown:
            return self
        known = Known(self.known)
        texts = {normalize("NFD", symbol) for symbol in symbols} - {UNKNOWN}
        new = sorted(text for text in texts if known.others(text) == {0: text})

        def substitutes(label: Label) -> list[Label]:
            upper, lower, weight = label
            if UNKNOWN not in (upper, lower):
                return [label]
            return [label, *(Label(upper.replace(UNKNOWN, s), lower.replace(UNKNOWN, s), weight) for s in new)]

        return Packed.of(self.substituted(substitutes), self.known.union(new)) if new else self


def _audible(written: Pair | tuple[str, str, float]) -> Label | None:
    label = label_of(*written)
    return label if any(label) else None


def pack(graph: Graph) -> Packed:
    """The minimal form of a graph, which may be determinised on the way."""
    return Packed.of(automaton_of(minimal.of_states(graph), graph.alphabet), graph.known)
