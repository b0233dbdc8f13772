"""Finds the rules, constraints and affixes that no embedded test uses."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.limits import checkpoint
from morphls.model.tests import TestCase
from morphls.testing.tests import blocks_of
from morphls.text.place import Place
from morphls.text.source import Span


class Unused(NamedTuple):
    what: str
    name: str
    span: Span


def words_using(line: TestCase) -> dict[str, set[Place]]:
    """The words and sentences of a line that should hold, each with the places of what it uses."""
    checkpoint()
    with suppress(MorphlsError):
        return line.uses()
    return {}


def unused(compilation: Compilation) -> list[Unused]:
    """A rule is also used by a test that it makes fail as it should."""
    left = {one.place: one for part in compilation.parts.values() for one in part.testables()}
    lines = [line for block in blocks_of(compilation) for line in block.lines]
    for line in lines:
        if not left:
            break
        for place in set().union(*words_using(line).values()):
            left.pop(place, None)
    rules = {place for place, one in left.items() if one.what == "rule"}
    for line in lines:
        if not rules:
            break
        with suppress(MorphlsError):
            for place in rules & line.refusals():
                rules.remove(place)
                del left[place]
    found = [Unused(what, name, compilation.locate(place)) for what, name, place in left.values()]
    return sorted(found, key=lambda one: (one.span.path, one.span.start))
