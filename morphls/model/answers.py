"""The records in which the editor is answered, whatever the kind of file."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

from morphls.text.source import Span

LOCAL = ("parameter", "variable", "sharing", "choice")
"""The spaces whose names hold within one unit."""


class Name(NamedTuple):
    """What an occurrence stands for. Occurrences with equal names are of one thing."""

    space: str
    """For example `value`, `feature`, `symbol`, `rule`, `combine`, `principle`, `relation`, `ranking`, `node`,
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
    """How the name is written here, where that matters to renaming it."""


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


class Fold(NamedTuple):
    span: Span
    is_comment: bool = False


class Coloured(NamedTuple):
    span: Span
    kind: str
    """The name's space or, for a value, `type`, `enum`, `value`, `template`, `set` or `automaton`."""
    declares: bool
    is_built_in: bool = False


class Offer(NamedTuple):
    """One completion."""

    label: str
    """Also what is written, unless there is a snippet."""
    kind: str
    """A name's space, the kind of a value, `snippet` or `folder`."""
    detail: str = ""
    name: Name | None = None
    """What `Editor.describe` can say more about."""
    snippet: str | None = None


class Completions(NamedTuple):
    span: Span
    """The part of a name that is typed so far, which an offer replaces."""
    offers: list[Offer]
    """The likeliest first."""
    is_partial: bool = False
    """Whether typing on can bring further offers."""


Listing = Callable[[str], Iterable[str]]
"""The names in a folder; those of folders end in `/`."""


class Relative(NamedTuple):
    """A type, as the hierarchy shows it."""

    name: str
    kind: str
    """`type`, `enum` or `value`."""
    span: Span | None
    """None if it is built in."""
    features: tuple[str, ...]
    """Those that it introduces."""


class Line(NamedTuple):
    label: str
    location: Span
    status: Literal["passed", "failed"] | None = None
    message: str | None = None
    expected: str | None = None
    actual: str | None = None


class Block(NamedTuple):
    title: str
    range: Span
    lines: Sequence[Line]


class Mark(NamedTuple):
    """A few words that are shown at an offset, and more for when the mouse is on them."""

    offset: int
    text: str
    more: str | None = None
