"""What completion offers."""

from __future__ import annotations

from typing import NamedTuple

from morphls.model.answers import Name
from morphls.text.source import Span


class Offer(NamedTuple):
    label: str
    """Also what is written, unless there is a snippet."""
    kind: str
    """A name's space, the kind of a value, `snippet` or `folder`."""
    detail: str = ""
    name: Name | None = None
    """What `hover.describe` can say more about."""
    snippet: str | None = None


class Completions(NamedTuple):
    span: Span
    """The part of a name that is typed so far, which an offer replaces."""
    offers: list[Offer]
    """The likeliest first."""
    is_partial: bool = False
    """Whether typing on can bring further offers."""
