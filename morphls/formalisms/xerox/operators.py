"""The operators of twolc's expressions, which work on languages of pairs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import EPSILON, Dfa
from morphls.fst.acceptors.repetition import ignoring

OPERATORS: dict[str, Callable[[Sequence[Dfa]], Dfa]] = {
    " ": lambda parts: op.concat(*parts) if parts else EPSILON,
    "|": lambda parts: op.union(*parts),
    "&": lambda parts: reduce(op.intersect, parts),
    "-": lambda parts: reduce(op.subtract, parts),
    "*": lambda parts: op.star(parts[0]),
    "+": lambda parts: op.plus(parts[0]),
    "()": lambda parts: op.optional(parts[0]),
    "/": lambda parts: ignoring(*parts),
}
