"""Follows a reading through the stages above a lexicon. These are walked from the lexicon outward, like all others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import normalize

from morphls.engine.speller import text_of
from morphls.limits import Budget
from morphls.model.lexicon import Cursor, TrieNode
from morphls.model.stage import Stage

_FEW_CHILDREN = 3

Openings = dict[TrieNode, dict[str, list[str]]]
"""Of the nodes that have many children: their symbols, by the first character that a stage may write for them."""


class Matcher:
    """One reading, as a lexicon asks about it. A stage may insert before any symbol, and at the end."""

    def __init__(self, text: str, stage: Stage, openings: Openings, *, is_plain: bool) -> None:
        self.plain = text if is_plain else None
        self.text = normalize("NFD", text)
        self._stage, self._openings, self._inserts = stage, openings, bool(stage.outputs(""))
        self._after_insertions: dict[Cursor, dict[Cursor, float]] = {}
        self._budget = Budget()

    @property
    def start(self) -> Cursor:
        return 0, self._stage.start

    def _read(self, cursor: Cursor, symbol: str) -> list[tuple[Cursor, float]]:
        position, state = cursor
        return [
            ((position + len(text), target), weight)
            for output, weight, target in self._stage.arcs(state, symbol, 0)
            if self.text.startswith(text := text_of(output), position)
        ]

    def _with_insertions(self, cursor: Cursor) -> Iterable[tuple[Cursor, float]]:
        if not self._inserts:
            return ((cursor, 0.0),)
        if cursor not in self._after_insertions:
            found, stack = {cursor: 0.0}, [cursor]
            while stack:
                self._budget.spend()
                before = stack.pop()
                for after, weight in self._read(before, ""):
                    if after not in found or found[before] + weight < found[after]:
                        found[after] = found[before] + weight
                        stack.append(after)
            self._after_insertions[cursor] = found
        return self._after_insertions[cursor].items()

    def _symbols(self, node: TrieNode, position: int) -> Iterable[str]:
        """At least those of a node's children that can come next."""
        children = node.children if node.children is not None else node.expand()
        if len(children) <= _FEW_CHILDREN:
            return children
        if node not in self._openings:
            by_first: dict[str, list[str]] = {}
            for symbol in children:
                for first in {text_of(output)[:1] for output in self._stage.outputs(symbol)}:
                    by_first.setdefault(first, []).append(symbol)
            self._openings[node] = by_first
        by_first = self._openings[node]
        return dict.fromkeys([*by_first.get(self.text[position : position + 1], ()), *by_first.get("", ())])

    def matches(self, trie: TrieNode, cursor: Cursor) -> Sequence[tuple[Any, Cursor, float]]:
        found: list[tuple[Any, Cursor, float]] = []
        agenda = [(trie, {cursor: 0.0})]
        for node, cursors in agenda:
            following: dict[str, dict[Cursor, float]] = {}
            for reached, so_far in cursors.items():
                found += [(morph, reached, so_far) for morph in node.ends]
                for before, inserted in self._with_insertions(reached):
                    for symbol in self._symbols(node, before[0]):
                        for after, weight in self._read(before, symbol):
                            least, total = following.setdefault(symbol, {}), so_far + inserted + weight
                            least[after] = min(total, least.get(after, total))
            for symbol, further in following.items():
                agenda.append((node.expand()[symbol], further))
        self._budget.spend(len(agenda))
        return found

    def end(self, cursor: Cursor) -> float | None:
        weights = [
            inserted + weight
            for (position, state), inserted in self._with_insertions(cursor)
            if position == len(self.text) and (weight := self._stage.final(state)) is not None
        ]
        return min(weights, default=None)
