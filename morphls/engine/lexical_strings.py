"""Analysis by stages that have no lexicon, where a word's readings are all the strings that can become it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING
from unicodedata import normalize

from morphls.engine.analyser import Analyser
from morphls.engine.side import Walks
from morphls.engine.spelling import Loop, Trail
from morphls.engine.strangers import Input
from morphls.limits import LIMITS, LimitError
from morphls.stages.forgiving import Bounded, CountingDeletions

if TYPE_CHECKING:
    from morphls.engine.branch import Branch

_SHARE = 10
"""A search that has another to fall back on gets this part of the limit `steps`."""


class Shortest(list[str]):
    """Just the shortest of the results, since there are too many."""

    def __init__(self, results: Iterable[str], *, is_endless: bool) -> None:
        super().__init__(results)
        self.is_endless = is_endless

    @property
    def note(self) -> str:
        amount = "infinitely many lexical strings" if self.is_endless else "too many lexical strings to find them all"
        return f"there are {amount}; these are the {len(self):,} shortest"


def lexical_strings(branch: Branch, word: Input) -> list[str]:
    """With no lexicon to guide it, a search may put any deletable symbol anywhere."""
    if not branch.letters.issuperset(normalize("NFD", word.text)):
        return []
    try:
        trails = _trails(branch, branch.analyser(word.text), word, LIMITS.steps // _SHARE)
    except LimitError:
        return Shortest(_with_few_deletions(branch, word), is_endless=False)
    try:
        return [word.result(text) for trail in trails for text, _ in trail.weights()]
    except (Loop, LimitError) as error:
        return Shortest(_shortest(trails, word), is_endless=isinstance(error, Loop))


def _trails(branch: Branch, analyser: Analyser, word: Input, most_steps: int | None) -> list[Trail]:
    lattices = [analyser.lattice(text, branch.lexicon, most_steps) for text in analyser.orders(word.text)]
    return [Trail(branch.upper_sides(lattice), branch.upper.walks.speller) for lattice in lattices]


def _with_few_deletions(branch: Branch, word: Input) -> list[str]:
    """Allows one more deletion at a time, until there are enough results or too many steps."""
    stage, found = CountingDeletions(branch.lower.walks.stage), list[str]()
    network = branch.lexicon.whole_network
    assert network is not None
    for most in range(LIMITS.depth):
        try:
            analyser = Walks(Bounded(stage, most)).analyser(network)
            found = _shortest(_trails(branch, analyser, word, LIMITS.steps // _SHARE if found else None), word)
        except LimitError:
            if not found:
                raise
            break
        if len(found) == LIMITS.expansions:
            break
    return found


def _shortest(trails: Sequence[Trail], word: Input) -> list[str]:
    texts = {word.result(text) for trail in trails for text in islice(trail.shortest(), LIMITS.expansions)}
    return sorted(texts, key=lambda text: (len(text), text))[: LIMITS.expansions]
