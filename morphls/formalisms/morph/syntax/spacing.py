"""Lays out the tokens of one unit, on the lines that the author gave them."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lalr import CLOSERS, OPENERS
from morphls.formalisms.morph.syntax.parser import Mode, Token, parse, tokens
from morphls.text.width import width

INDENT = 2

_NONE_AFTER = OPENERS | {"DOT", "COLON", "TILDE", "BACKSLASH", "DISTRIBUTED", "NEGATION"}
_NONE_BEFORE = CLOSERS | {"COMMA", "DOT", "COLON", "CALL", "STAR", "ONE_OR_MORE", "QUESTION"}
_CLAUSES = {"IF", "EXCEPT", "WHERE", "OPTIONAL", "LEFT_TO_RIGHT", "RIGHT_TO_LEFT", "SHARING", "AFTER", "BEFORE", "COPY"}
"""Two spaces set these off from what stands before them, in the units for which `_has_clauses` holds."""


class Place(NamedTuple):
    """A column, counted from the start of one of the first line's cells, which only the whole block decides."""

    cell: int
    offset: int

    def right(self, columns: int) -> Place:
        return Place(self.cell, self.offset + columns)


class Line(NamedTuple):
    place: Place
    code: str
    comment: str


class Spaced(NamedTuple):
    cells: tuple[str, ...]
    """The first line, cut where the block's columns start."""
    comment: str
    more: tuple[Line, ...]


@lru_cache(maxsize=4096)
def space(mode: Mode, text: str) -> Spaced | None:
    """The unit in its standard spacing, or None if it has a fault."""
    parsed = parse(mode, text)
    if parsed.faults:
        return None
    found = tokens(mode, text)
    starts = _cell_starts(parsed.node, found)
    cells: list[list[str]] = [[] for _ in range(len(starts) + 1)]
    lines = [(Place(0, 0), cells[0])]
    comments: list[str] = []
    at = Place(0, 0)
    brackets: list[tuple[Place, Place]] = []  # Where the bracket's line starts, and where its content does.
    previous = None
    for token in found:
        *broken, _ = text[previous.end if previous else 0 : token.start].split("\n")
        if broken:
            if brackets and previous and previous.kind in OPENERS:
                brackets[-1] = (brackets[-1][0], brackets[-1][0].right(INDENT))
            at = inside = brackets[-1][1] if brackets else Place(0, INDENT)
            if token.text in ("]", ")", "}"):
                at = brackets[-1][0]
            comments += [comment.strip(" \t") for comment in broken]
            lines += [(inside, []) for _ in broken[1:]]
            lines.append((at, []))
        elif len(lines) == 1 and token.start in starts:
            at = Place(starts.index(token.start) + 1, 0)
            lines[0] = (Place(0, 0), cells[at.cell])
        elif previous:
            gap = _gap(previous, token, _has_clauses(parsed.node))
            lines[-1][1].append(" " * gap)
            at = at.right(gap)
        lines[-1][1].append(token.text)
        at = at.right(width(token.text))
        if token.kind in OPENERS:
            brackets.append((lines[-1][0], at))
        elif token.kind in CLOSERS:
            brackets.pop()
        previous = token
    comments.append(text[previous.end if previous else 0 :].strip(" \t"))
    more = (Line(place, "".join(code), comment) for (place, code), comment in zip(lines, comments, strict=True))
    return Spaced(tuple(map("".join, cells)), comments[0], tuple(more)[1:])


def _has_clauses(node: tree.Node | None) -> bool:
    if isinstance(node, tree.Combine):
        return bool(node.sharing)
    return isinstance(node, tree.Rule | tree.Step | tree.Entry)


def _gap(previous: Token, token: Token, has_clauses: bool) -> int:
    if previous.kind in _NONE_AFTER or token.kind in _NONE_BEFORE:
        return 0
    return 2 if has_clauses and token.kind in _CLAUSES else 1


def _cell_starts(node: tree.Node | None, found: list[Token]) -> list[int | None]:
    """Where each column after the first starts; None for one that this item leaves empty."""
    if isinstance(node, tree.Entry):
        return [part.start if part else None for part in (node.form or node.placement, node.description)]
    if isinstance(node, tree.Row):
        return [part.start for part in node.parts[1:]]
    if isinstance(node, tree.Segment):
        return [node.description.start if node.description else None]
    if isinstance(node, tree.Constraint):
        return [next((token.start for token in found if token.kind == kind), None) for kind in ("ARROW", "WHEN")]
    return []
