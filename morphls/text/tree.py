"""The base of syntax trees. Offsets count code points from the start of what was parsed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import dataclass_transform


@dataclass_transform(frozen_default=True, eq_default=False)
class _Record:
    """Subclasses are dataclasses that only the type checker keeps frozen, which saves time at start and in parsing."""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # Or `dataclass` would work one out, slowly.
        dataclass(eq=False, repr=False)(cls)


class Node(_Record):
    """Nodes never change, and compare by identity."""

    start: int
    end: int

    def __repr__(self) -> str:
        shown = [repr(getattr(self, item.name)) for item in fields(self)[2:] if item.repr]
        return f"{type(self).__name__}({', '.join(shown)})"

    def children(self) -> Iterator[Node]:
        for value in vars(self).values():
            if isinstance(value, Node):
                yield value
            elif isinstance(value, tuple):
                yield from (member for member in value if isinstance(member, Node))

    def walk(self) -> Iterator[Node]:
        """This node and all below it, parents first, in the order written."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(list(node.children())))


class Name(Node):
    """A bare name; in descriptions and DATR also `+` and `-`."""

    text: str


class String(Node):
    text: str
