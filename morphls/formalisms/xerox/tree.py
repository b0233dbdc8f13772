"""What a Xerox regular expression says. Offsets count from the start of the file."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple


class Dialect(Enum):
    """Whose spelling and meaning an expression has. Those in lexc files mean what they do to HFST."""

    HFST = "HFST"
    FOMA = "foma"
    LEXC = "lexc"


class Node(NamedTuple):
    """An operator, as HFST spells it, with its operands. Those that have no spelling are:

    | operator | `text` | operands |
    |---|---|---|
    | `name` | a definition, or else a symbol | |
    | `quoted`, `letter` | a symbol in quotes, or in braces | |
    | `@`, `@re`, `@txt`, … | a file | |
    | ` `, `()`, `[]`, `[..]` | | a sequence; what stands in each kind of bracket |
    | `call` | the function | its arguments |
    | `replace` | | rules |
    | `rule` | `||` or its like | mappings, then contexts `_` |
    | `mapping` | the arrow | one side, two sides, or the match and the two marks around it |
    """

    operator: str
    start: int
    end: int
    operands: tuple[Node, ...] = ()
    text: str = ""
    numbers: tuple[float, ...] = ()
    """The weight of `::` and `$`. For `^`, the least count, and the most if there is one."""

    def walk(self) -> Iterator[Node]:
        """It and all within it, in the order in which they are written."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.operands)

    def words(self) -> list[Node]:
        """The names and symbols in it."""
        return [node for node in self.walk() if node.operator in WORDS]


WORDS = ("name", "quoted", "letter")
