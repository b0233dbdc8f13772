"""The trie of the forms that a new stem in one word might have. The rules prune it as it is walked.

A form is some letters that stand in the word in the same order, and then an ending that an entry has. A symbol that
need not stand in the word is a *stray*. The first may be one, as rules change the edges of stems most. A small lexicon
has too few endings to go by, so there two of the last few symbols may be strays too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from morphls.engine.analyser import OneWordTrie
from morphls.engine.guessing.analogy import Analogy, Group
from morphls.lexicons.tries import SymbolTrie
from morphls.model.stems import Form

_SMALL_LEXICON = 300
_MOST_STRAYS = 2
_ENDING = 4
"""How many symbols of a body are taken from entries, or may be strays."""
_MOST_GROUPS = 10
"""In a large lexicon, each ending stands for just the groups in which it is commonest."""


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


def endings_of(analogy: Analogy) -> dict[Hashable, SymbolTrie[Group]]:
    """For each shelf, its groups by the endings of their entries."""
    counts: dict[Form, Counter[Group]] = {}
    for group in analogy.groups:
        for length in range(len(group.tail), len(group.tail) + _ENDING + 1):
            endings = Counter(
                [stem.form[len(stem.form) - length :] for stem in group.stems if len(stem.form) >= length]
            )
            for ending, count in endings.items():
                counts.setdefault(ending, Counter())[group] = count
    most = None if analogy.size < _SMALL_LEXICON else _MOST_GROUPS
    shelves: dict[Hashable, list[tuple[Form, Group]]] = {}
    for ending, groups in counts.items():
        for group, _ in groups.most_common(most):
            shelves.setdefault(group.shelf, []).append((ending, group))
    return {shelf: SymbolTrie(items) for shelf, items in shelves.items()}


class Forms:
    def __init__(self, analogy: Analogy, word: str) -> None:
        self.analogy, self._word = analogy, word
        self._most_strays = _MOST_STRAYS if analogy.size < _SMALL_LEXICON else 0
        self._steps: dict[tuple[frozenset[_Body], bool], dict[str, frozenset[_Body]]] = {}

    def trie(self, endings: SymbolTrie[Group]) -> _Node:
        return _Node(self, endings, (), frozenset({_Body(0)}), ())

    def steps(self, bodies: frozenset[_Body], *, is_first: bool) -> dict[str, frozenset[_Body]]:
        if (bodies, is_first) not in self._steps:
            found = {
                key: frozenset([after for body in bodies for after in self._after(body, key, is_first)])
                for key in self.analogy.spelling
            }
            self._steps[bodies, is_first] = {key: after for key, after in found.items() if after}
        return self._steps[bodies, is_first]

    def _after(self, body: _Body, key: str, is_first: bool) -> Iterator[_Body]:
        text = self.analogy.spelling[key]
        if body.room == 0 or not text:
            return
        room = None if body.room is None else body.room - 1
        at = self._word.find(text, body.position)
        if at >= 0 and key in self.analogy.letters:
            yield _Body(at + len(text), body.strays, room)
            if at == body.position:
                return
        if key not in self.analogy.in_forms and text.lower() not in self._word.lower():
            return
        if is_first:
            yield _Body(body.position)
        elif body.strays < self._most_strays:
            yield _Body(body.position, body.strays + 1, _ENDING - 1 if room is None else room)


class _Node(Mapping[str, "_Node"], OneWordTrie):
    """It is its own mapping of children, so that only those are made which the rules let pass."""

    filling = None

    def __init__(
        self,
        forms: Forms,
        endings: SymbolTrie[Group],
        form: Form,
        bodies: frozenset[_Body],
        begun: tuple[SymbolTrie[Group], ...],
    ) -> None:
        """`begun` has a node for each ending that the form may be in the middle of."""
        if any(body.position for body in bodies):
            begun = (*begun, endings)
        self._forms, self._endings, self._form, self._begun = forms, endings, form, begun
        self._steps = forms.steps(bodies, is_first=not form)
        self._keys = set(self._steps).union(*[node.expand() for node in begun])
        if form and form[-1] in forms.analogy.merging:
            self._keys -= forms.analogy.merging[form[-1]]
        self._made: dict[str, _Node] = {}
        self.ends = self._candidates(dict.fromkeys([group for node in begun for group in node.ends]))

    def _candidates(self, groups: Iterable[Group]) -> list[Candidate]:
        """A mark, such as `{o}`, is taken only for a group whose entries have it."""
        marks = set(self._form).difference(self._forms.analogy.letters)
        return [Candidate(one, self._form, one.filling) for one in groups if not marks or marks <= one.symbols]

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
            begun = tuple([node.expand()[key] for node in self._begun if key in node.expand()])
            bodies = self._steps.get(key, frozenset())
            self._made[key] = _Node(self._forms, self._endings, (*self._form, key), bodies, begun)
        return self._made[key]
