"""The records in which the functions of this package answer, whatever the kind of file."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from morphls.text.source import Span


class Name(NamedTuple):
    """What an occurrence stands for. Occurrences with equal names are of one thing."""

    space: str
    """In a .morph file: `value`, `feature`, `symbol`, `rule`, `combine`, `principle`, `relation`, `ranking`, `node`,
    `state`, `lemma`, `affix`, `tag` (a string in `tags`), `file`, `word`, `atom` and `keyword`; and, local to a unit,
    `parameter`, `variable`, `sharing` (`#x`) and `choice` (`$1`)."""
    text: str
    owner: Hashable = None
    """What the name is local to: a state's automaton, or the path and start of a unit."""


class Occurrence(NamedTuple):
    name: Name
    span: Span
    declares: bool = False
    role: str = ""
    """How the name is written here, where that matters to renaming it; see `mentions.Mention`."""


class Hover(NamedTuple):
    span: Span
    markdown: str


class Topic(NamedTuple):
    """A line of a file's outline."""

    name: str
    kind: str
    """A declaration's keyword, or `value`, `feature`, `state`, `symbol`, `entry`, `constraint` or `equation`."""
    span: Span
    """All of it."""
    selection: Span
    """Its name."""
    detail: str = ""
    children: tuple[Topic, ...] = ()


Edits = tuple[tuple[Span, str], ...]
"""Each span is replaced by its text. No two overlap."""
