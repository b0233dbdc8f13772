"""Finds the test words in which a rule or constraint plays a part."""

from __future__ import annotations

import time
from weakref import WeakKeyDictionary

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.ide.hurry import WORDS_TO_COME, is_hurried
from morphls.testing.coverage import words_using
from morphls.testing.tests import blocks_of
from morphls.text.markdown import listed
from morphls.text.place import Place

_MOST_WORDS = 8
PATIENCE = 0.4
"""For so many seconds of work one hover searches. The next goes on from there, until the grammar is edited."""

_searched: WeakKeyDictionary[MorphCompilation, dict[tuple[int, int], dict[str, set[Place]]]] = WeakKeyDictionary()


def test_words(compilation: MorphCompilation, place: Place) -> str:
    """The tests nearest below the place are searched first."""
    if is_hurried():
        return WORDS_TO_COME
    known, deadline = _searched.setdefault(compilation, {}), time.thread_time() + PATIENCE
    home, blocks = compilation.locate(place), blocks_of(compilation.whole)

    def distance(number: int) -> tuple[bool, bool, bool]:
        span = compilation.locate(blocks[number].place)
        return span.path != home.path, span.start < home.start, len(blocks[number].lines) > 100

    words: dict[str, None] = {}
    skipped = 0
    for number in sorted(range(len(blocks)), key=distance):
        for index, line in enumerate(blocks[number].lines):
            if (number, index) not in known and time.thread_time() < deadline:
                known[number, index] = words_using(line)
            skipped += (number, index) not in known
            words |= {word: None for word, places in known.get((number, index), {}).items() if place in places}
            if len(words) > _MOST_WORDS:
                return f"Tests that use it: {listed(list(words)[:_MOST_WORDS])} and more."
    rest = f" Of the tests, {skipped:,} are not searched yet: hover again to go on." if skipped else ""
    return f"Tests that use it: {listed(words)}.{rest}" if words else rest.strip() or "No test uses it."
