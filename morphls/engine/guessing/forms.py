"""The trie of the forms that a new stem in one word might have. The rules prune it as it is walked.

A body's letters stand in the word in the same order. As rules change the edges of stems most, its first symbol and two
of its last few may be *strays*, which need not stand there. A mark is taken only for a group whose entries have it; one
that names do not spell, only in an ending that such an entry has.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from morphls.engine.analyser import OneWordTrie
from morphls.engine.guessing.analogy import Analogy, Group
from morphls.lexicons.tries import SymbolTrie
from morphls.model.stems import Form

_MOST_STRAYS = 2
_AFTER_STRAY = 3
"""How many symbols may follow a stray that is not the first symbol."""


class Candidate(NamedTuple):
    """A morph of this trie."""

    group: Group
    form: Form
    filling: Hashable


class _Body(NamedTuple):
    position: int
    """In the word, after the last letter that was found there."""
    strays: int = 0
    room: int | None = None
    """How many more symbols there may be."""


class Forms:
    def __init__(self, analogy: Analogy, tails: SymbolTrie[Group], word: str) -> None:
        self.analogy, self.tails, self.word = analogy, tails, word
        self._steps: dict[tuple[frozenset[_Body], bool], dict[str, frozenset[_Body]]] = {}
        self.root = _Node(self, (), frozenset({_Body(0)}), (), frozenset())

    def steps(self, bodies: frozenset[_Body], *, is_first: bool) -> dict[str, frozenset[_Body]]:
        if (bodies, is_first) not in self._steps:
            found = {
                key: frozenset([after for body in bodies for after in self._after(body, key, is_first)])
                for key in self.analogy.spelling
            }
            self._steps[bodies, is_first] = {key: after for key, after in found.items() if after}
        return self._steps[bodies, is_first]

    def _after(self, body: _Body, key: str, is_first: bool) -> Iterator[_Body]:
        if body.room == 0:
            return
        room = None if body.room is None else body.room - 1
        text = self.analogy.spelling[key]
        at = self.word.find(text, body.position)
        if at >= 0 and key in self.analogy.letters:
            yield _Body(at + len(text), body.strays, room)
            if at == body.position:
                return
        if key not in self.analogy.in_forms and text.lower() not in self.word.lower():
            return
        if is_first:
            if text:
                yield _Body(body.position)
        elif not text:
            if not body.strays:
                yield _Body(body.position, _MOST_STRAYS, _AFTER_STRAY)
        elif body.strays < _MOST_STRAYS:
            yield _Body(body.position, body.strays + 1, _AFTER_STRAY if room is None else room)


class _Node(Mapping[str, "_Node"], OneWordTrie):
    """It is its own mapping of children, so that only those are made which the rules let pass."""

    __slots__ = ("_form", "_forms", "_keys", "_made", "_marks", "_steps", "_tails", "ends")

    filling = None

    def __init__(
        self,
        forms: Forms,
        form: Form,
        bodies: frozenset[_Body],
        tails: tuple[SymbolTrie[Group], ...],
        marks: frozenset[str],
    ) -> None:
        """`tails` are those that have begun, and `marks` the symbols of the form that are no letters."""
        if any(body.position for body in bodies):
            tails = (*tails, forms.tails)
        self._forms, self._form, self._tails, self._marks = forms, form, tails, marks
        self._steps = forms.steps(bodies, is_first=not form)
        self._keys = set(self._steps).union(*[tail.expand() for tail in tails])
        if form and form[-1] in forms.analogy.merging:
            self._keys -= forms.analogy.merging[form[-1]]
        self._made: dict[str, _Node] = {}
        groups = [group for tail in tails for group in tail.ends]
        if marks:
            groups = self._with_these_marks(groups)
        self.ends = [Candidate(group, form, group.filling) for group in groups]

    def _with_these_marks(self, groups: list[Group]) -> list[Group]:
        groups = [group for group in groups if self._marks <= group.symbols]
        silent = [index for index, key in enumerate(self._form) if self._forms.analogy.spelling.get(key) == ""]
        return [group for group in groups if not silent or group.has_ending(self._form[silent[-1] :])]

    @property
    def children(self) -> _Node:
        return self

    def expand(self) -> _Node:
        return self

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __getitem__(self, key: str) -> _Node:
        if key not in self._made:
            tails = tuple([tail.expand()[key] for tail in self._tails if key in tail.expand()])
            marks = self._marks if key in self._forms.analogy.letters else self._marks | {key}
            self._made[key] = _Node(self._forms, (*self._form, key), self._steps.get(key, frozenset()), tails, marks)
        return self._made[key]
