"""Follows a reading through the stages above a lexicon. These are walked from the lexicon outward, like all others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any
from unicodedata import normalize

from morphls.engine.speller import text_of
from morphls.lexicons.tries import SymbolTrie
from morphls.limits import Budget
from morphls.model.lexicon import Cursor, TrieNode
from morphls.model.stage import Stage

_MOST_NODES = 100_000
_MOST_OPENINGS = 300_000
_FEW_STEPS = 100
_LOOK_AHEAD = 3
"""So many characters tell most tags apart."""

_Move = tuple[TrieNode, int, str, float]
"""The next node and state, what is written, and the weight. After an insertion the node is the same."""

_NOTHING_MORE = SymbolTrie([((), None)])


class Moves(dict[tuple[TrieNode, int], dict[str, list[_Move]]]):
    """The ways on from a node of a trie in a state of a stage, by the first character that they write, if any."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.inserts = stage, bool(stage.outputs(""))
        self.openings: dict[tuple[TrieNode, int, str], bool] = {}
        """Whether the next symbol that is written can fit some characters."""

    def __missing__(self, key: tuple[TrieNode, int]) -> dict[str, list[_Move]]:
        node, state = key
        children = node.children if node.children is not None else node.expand()
        following = [*children.items(), ("", node)] if self.inserts else children.items()
        found: dict[str, list[_Move]] = {}
        for symbol, child in following:
            for output, weight, target in self.stage.arcs(state, symbol, 0):
                text = text_of(output)
                found.setdefault(text[:1], []).append((child, target, text, weight))
        if silent := found.get(""):
            found = {first: moves + silent if first else moves for first, moves in found.items()}
        if len(self) > _MOST_NODES:
            self.clear()
            self.openings = {}
        self[key] = found
        return found


class Matcher:
    """One reading, as a lexicon asks about it. A stage may insert before any symbol, and at the end."""

    def __init__(self, text: str, moves: Moves, *, is_plain: bool) -> None:
        self.plain = text if is_plain else None
        self.text = normalize("NFD", text)
        self._moves = moves
        self._budget = Budget()

    @property
    def start(self) -> Cursor:
        return 0, self._moves.stage.start

    def matches(
        self, trie: TrieNode, cursor: Cursor, *, ends_after_insertion: bool = False
    ) -> Sequence[tuple[Any, Cursor, float]]:
        text, all_moves = self.text, self._moves
        found = [(morph, cursor, 0.0) for morph in trie.ends]
        agenda = [(trie, cursor[0], cursor[1], 0.0)]
        least: dict[tuple[TrieNode, int, int], float] = {}
        for node, position, state, so_far in agenda:
            moves = all_moves[node, state]
            for child, target, written, weight in moves.get(text[position : position + 1]) or moves.get("") or ():
                if len(written) > 1 and not text.startswith(written, position):
                    continue
                after, total = position + len(written), so_far + weight
                if child is node or len(agenda) > _FEW_STEPS:  # Only here can ways meet often, or loop.
                    self._budget.spend()
                    if least.get((child, after, target), total + 1) <= total:
                        continue
                    least[child, after, target] = total
                agenda.append((child, after, target, total))
                if child.ends and (child is not node or ends_after_insertion):
                    found += [(morph, (after, target), total) for morph in child.ends]
        return found

    def may_go_on(self, trie: TrieNode, cursor: Cursor, following: Callable[[Any], TrieNode]) -> bool:
        position, state = cursor
        ahead = self.text[position : position + _LOOK_AHEAD]
        known = self._moves.openings
        found = known.get((trie, state, ahead))
        if found is None:
            if len(known) > _MOST_OPENINGS:
                known.clear()
            found = known[trie, state, ahead] = not ahead or self._can_write(trie, state, ahead, following)
        return found

    def _can_write(self, trie: TrieNode, start: int, ahead: str, following: Callable[[Any], TrieNode]) -> bool:
        """Whether the next symbol can fit some characters, after any for which nothing is written."""
        agenda, known = [(trie, start)], self._moves.openings
        seen = set(agenda)
        for node, state in agenda:
            self._budget.spend()
            moves = self._moves[node, state]
            texts = (text for _, _, text, _ in moves.get(ahead[0], ()) if text)
            if known.get((node, state, ahead)) or any(ahead.startswith(text[:_LOOK_AHEAD]) for text in texts):
                return True
            silent = [(child, target) for child, target, _, _ in moves.get("", ())]
            for item in (*silent, *((following(morph), state) for morph in node.ends)):
                if item not in seen and known.get((*item, ahead), True):
                    seen.add(item)
                    agenda.append(item)
        known.update({(*item, ahead): False for item in agenda})
        return False

    def end(self, cursor: Cursor) -> float | None:
        weights = [
            inserted + weight
            for _, (position, state), inserted in self.matches(_NOTHING_MORE, cursor, ends_after_insertion=True)
            if position == len(self.text) and (weight := self._moves.stage.final(state)) is not None
        ]
        return min(weights, default=None)
