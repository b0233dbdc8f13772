"""The entries of a lexicon that new ones can be modelled on."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from morphls.model.lexicon import Lexicon

Form = tuple[str, ...]
"""A lower side, in the keys of the lexicon's tries."""


class Stem(NamedTuple):
    morph: Any
    name: str
    """Decomposed."""
    form: Form
    shelf: Hashable
    filling: Hashable
    """With the shelf, it decides which words the entry is in."""
    tags: tuple[str, ...] = ()
    """What its upper side has after the name."""


class Stems(Protocol):
    @property
    def alphabet(self) -> Mapping[str, str]:
        """The decomposed text of each key in a form."""

    def __iter__(self) -> Iterator[Stem]: ...

    def like(self, model: Stem, name: str, form: Form) -> Any:
        """A morph that differs from a model in just its name and form."""

    def with_morph(self, model: Stem, morph: Any) -> Lexicon:
        """The lexicon with one such morph more."""
