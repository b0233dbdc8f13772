"""One direction of look-up, by the quickest means at hand.

The kernel answers if there is one. It declines whatever is hard or passes a limit, and Python then has the last word,
so the answers and the errors are the same with it and without.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

from morphls.fst.runtime import kernel
from morphls.fst.runtime.automaton import Numbering
from morphls.fst.runtime.direction import Direction
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import UNIT, UNKNOWN
from morphls.limits import LIMITS

if TYPE_CHECKING:
    from morphls.fst.runtime.lookup import Lookup

_STATES_PER_QUERY = 200
"""Shortcuts are made once there has been a query for every so many states: a few words never wait for them."""
_ALL = 1 << 30
_TWO_MARKS = re.compile(r"[^\w\0-\x7f]{2}")
"""Matches any two combining marks, and little else."""
_DECLINED = "\0"
"""The kernel declines a line that holds this."""


class Finder:
    """Reads `side` of a transducer and writes the other."""

    def __init__(self, packed: Packed, side: int) -> None:
        self._packed, self._side = packed, side
        self._lookups: dict[tuple[bool, bool], Lookup] = {}
        self._patience = len(packed) // _STATES_PER_QUERY

    def texts(self, text: str) -> list[str]:
        """What is written for a text, sorted and in NFC."""
        found = self._native.find(text) if self._native else None
        if found is None:
            return self._lookup(weighs=False)(text)
        return [result for result, _ in found]

    def weighted(self, text: str) -> list[tuple[str, float]]:
        """The same with the least weight of each, sorted by that first."""
        found = self._native.find(text) if self._native else None
        if found is None:
            found = sorted(self._lookup(weighs=self._packed.is_weighted).weighted(text).items())
        return [(result, weight / UNIT) for result, weight in sorted(found, key=lambda one: one[1])]

    def lines(self, block: str, *, weights: bool, best: int | None) -> Sequence[bytes | str]:
        """The answers to whole lines in NFC, in UTF-8 as the commands print them. A declined line stays as it is."""
        return self._native.lines(block, weights, best) if self._native else block.split("\n")[:-1]

    def many(self, texts: Sequence[str]) -> list[tuple[str, ...] | None]:
        """As `texts`, for each of some texts in NFC. None stands for one that the kernel declines."""
        return self._native.many(texts) if self._native else [None] * len(texts)

    @cached_property
    def _native(self) -> _Native | None:
        return _Native(self._packed, self._side) if kernel.native else None

    def _lookup(self, *, weighs: bool) -> Lookup:
        self._patience -= 1
        key = (self._patience < 0, weighs)
        if key not in self._lookups:
            from morphls.fst.runtime.lookup import Lookup

            self._lookups[key] = Lookup(self._packed, self._side, shortcuts=key[0], weighs=weighs)
        return self._lookups[key]


class _Native:
    """Puts labels and texts into the form that kernel/search.c reads."""

    def __init__(self, packed: Packed, side: int) -> None:
        direction = Direction(packed, side)
        self._read_form = direction.read_form
        self._is_unordered = direction.is_unordered
        others = direction.known.others if direction.known else None
        self._searcher = kernel.native.searcher(*packed.arrays, _labels(direction), others, partial(normalize, "NFC"))

    def find(self, text: str) -> list[tuple[str, int]] | None:
        if len(text) > LIMITS.word_length or self._is_for_python(text := normalize(self._read_form, text)):
            return None
        found: list[tuple[str, int]] | None = kernel.native.find(self._searcher, text, *_limits())
        return found

    def lines(self, block: str, weights: bool, best: int | None) -> list[bytes | str]:
        pieces = self._printed(block.encode(errors="replace"), block, weights, best)
        texts = block.split("\n") if any(isinstance(piece, int) for piece in pieces) else []
        return [texts[piece] if isinstance(piece, int) else piece for piece in pieces]

    def many(self, texts: Sequence[str]) -> list[tuple[str, ...] | None]:
        """Reads the printed answers back, which is quicker than asking text by text. They repeat no text."""
        block = "\n".join([*texts, ""])
        if block.count("\n") != len(texts):
            block = "".join([text.replace("\n", _DECLINED) + "\n" for text in texts])
        found: list[tuple[str, ...] | None] = []
        for piece in self._printed(b"\n" * len(texts), block, False, None):
            if isinstance(piece, int):
                found.append(None)
            else:
                answers = piece[1:-2].decode().split("\n\n\t")
                found += [() if answer == "+?" else tuple(answer.split("\n\t")) for answer in answers]
        return found

    def _printed(self, echoes: bytes, block: str, weights: bool, best: int | None) -> list[bytes | int]:
        if self._read_form == "NFD":
            block = normalize("NFD", block)
        if self._is_for_python(block):
            block = "\n".join([_DECLINED if self._is_for_python(text) else text for text in block.split("\n")])
        options = weights, min(best or 0, _ALL), min(LIMITS.word_length, _ALL), *_limits()
        pieces: list[bytes | int] = kernel.native.lines(self._searcher, echoes, block, *options)
        return pieces

    def _is_for_python(self, text: str) -> bool:
        """Whether the labels may spell its marks in another order."""
        return self._is_unordered and bool(_TWO_MARKS.search(text))


def _limits() -> tuple[int, int]:
    return min(LIMITS.results, _ALL), min(LIMITS.steps, _ALL)


def _labels(direction: Direction) -> list[tuple[Any, ...]]:
    """For each label: what it reads and writes, its weight, whether what it writes may cling, and its flag."""
    features, values = Numbering[str](), Numbering[str]()
    no_value = values[""]
    labels = []
    for read, written, weight, flag in zip(
        direction.reads, direction.writes, direction.weights, direction.flags, strict=True
    ):
        clings = written == UNKNOWN or written[:1] in direction.clinging
        operation = (ord(flag.operator), features[flag.feature], values[flag.value]) if flag else (0, 0, no_value)
        labels.append((read, normalize("NFC", written), weight, clings, *operation))
    return labels
