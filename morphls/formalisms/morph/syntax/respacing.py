"""Tells that an edit changed only white space and comments, and says where the places of the old text are now."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import lru_cache
from itertools import zip_longest

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import STRING

_PIECES = re.compile(rf"//.*|({STRING}|\S)")
_QUOTED_AS_WRITTEN = (tree.Regex, tree.Pair, tree.State, tree.Path)
_QUOTED = (tree.Constraint, tree.Transition, tree.Test, tree.PairTest, tree.WordTest, tree.TypeTest, tree.NodeTest)
_MAYBE_PATTERNS = (tree.And, tree.Or, tree.Not, tree.Call)


@lru_cache(4096)
def significant(text: str) -> str:
    """A text without its white space and comments."""
    return "".join(_PIECES.findall(text))


def _offsets(text: str) -> list[int]:
    return [offset for piece in _PIECES.finditer(text) if piece[1] for offset in range(*piece.span())]


class Respacing:
    """Maps a stretch of one text to the stretch of another that holds the same characters."""

    def __init__(self, old: str, new: str) -> None:
        self._old, self._new = _offsets(old), _offsets(new)

    def __call__(self, start: int, end: int) -> tuple[int, int]:
        first, after = bisect_left(self._old, start), bisect_left(self._old, end)
        if first < after:
            return self._new[first], self._new[after - 1] + 1
        follows_character = first > 0 and (first == len(self._old) or self._old[first - 1] == start - 1)
        point = self._new[first - 1] + 1 if follows_character else self._new[first]
        return point, point


def respacing(old: str, old_tree: tree.Node, new: str, new_tree: tree.Node) -> Respacing | None:
    """For texts with the same `significant` characters. None if a parse or a message could tell them apart."""
    moved = Respacing(old, new)
    for before, after in zip_longest(old_tree.walk(), new_tree.walk()):
        if type(before) is not type(after) or moved(before.start, before.end) != (after.start, after.end):
            return None
        if _quoted(before, old) != _quoted(after, new):
            return None
    return moved


def _quoted(node: tree.Node, text: str) -> str:
    """A node's text, as far as messages may quote it."""
    written = text[node.start : node.end]
    if isinstance(node, _QUOTED_AS_WRITTEN):
        return written
    may_be_pattern = isinstance(node, _MAYBE_PATTERNS) and "[" not in written
    return " ".join(written.split()) if may_be_pattern or isinstance(node, _QUOTED) else ""
