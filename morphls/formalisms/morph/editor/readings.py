"""Says what each piece of a reading is: a lemma, a tag that is a string, an enum value, or a `bool` feature."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.lexicons.unification.grammar import WordType
from morphls.model.answers import Name


class Slot(NamedTuple):
    """One place among a word's tags."""

    names: dict[str, Name]
    """What can stand there, by how it is printed, in the order declared."""
    is_optional: bool = False
    is_free: bool = False
    """Whether any string can stand there."""


class Tags:
    """The tags that a grammar's `word` declarations print."""

    def __init__(self, compilation: MorphCompilation) -> None:
        self._compilation = compilation

    @cached_property
    def layouts(self) -> list[list[Slot]]:
        return [self._slots(word) for word in self._compilation.morphology.grammar.words]

    def _slots(self, word: WordType) -> list[Slot]:
        hierarchy, enums = self._compilation.environment.hierarchy, self._compilation.scope.enums
        slots = []
        for tag in word.tags:
            if isinstance(tag, str):
                slots += [Slot({piece: Name("tag", piece)}) for piece in tag.split("+")]
                continue
            code = 0
            for structure in word.alternatives:
                code |= structure.nodes[structure.at(*tag) or 0][0]
            fitting = [[value for value in values if hierarchy.codes[value] & code] for values in enums.values()]
            values = [value for some in sorted(fitting, key=len, reverse=True) for value in some]
            names = {value: Name("value", value) for value in values if value not in "+-"}
            names |= {tag[-1]: Name("feature", tag[-1])} if "+" in values else {}
            slots.append(Slot(names, "-" in values or not hierarchy.is_enum(code), not hierarchy.is_enum(code)))
        return slots

    @cached_property
    def known(self) -> dict[str, Name]:
        return {text: name for slots in self.layouts for slot in slots for text, name in slot.names.items()}

    def match(self, pieces: Sequence[str]) -> list[Name] | None:
        """What the pieces are, if they are all the tags of some word."""
        for slots in self.layouts:
            ways: dict[int, list[Name]] = {0: []}
            for slot in slots:
                longer = {
                    used + 1: [*names, slot.names.get(pieces[used]) or Name("tag", pieces[used])]
                    for used, names in ways.items()
                    if used < len(pieces) and (slot.is_free or pieces[used] in slot.names)
                }
                ways = longer | (ways if slot.is_optional else {})
            if len(pieces) in ways:
                return ways[len(pieces)]
        return None

    def tags(self, pieces: Sequence[str]) -> list[Name]:
        """As `match`, but with a guess where they are not."""
        values = self._compilation.scope.values
        return self.match(pieces) or [
            self.known.get(piece) or Name("value" if piece in values else "tag", piece) for piece in pieces
        ]

    def read(self, pieces: Sequence[str]) -> list[tuple[int, Name]]:
        """The names in a reading that is cut at each `+`, each with the number of pieces that it takes."""
        lexicon = self._compilation.morphology.lexicon
        foreign = self._compilation.foreign
        if (
            foreign
            and foreign.network
            and pieces
            and not lexicon.has_prefix(pieces[0] + "+")
            and not lexicon.named(pieces[0])
        ):
            return [(1, Name("lemma", pieces[0])), *((1, Name("symbol", "+" + tag)) for tag in pieces[1:])]
        found: list[tuple[int, Name]] = []
        start = 0
        while start < len(pieces):
            end = last = start + 1
            while end < len(pieces) and lexicon.has_prefix("+".join(pieces[start:end]) + "+"):
                end += 1
                last = end if lexicon.named("+".join(pieces[start:end])) else last
            lemma = "+".join(pieces[start:last])
            if start and (self.match(pieces[start:]) or (lemma in self.known and not lexicon.named(lemma))):
                break
            found.append((last - start, Name("lemma", lemma)))
            start = last
        return found + [(1, name) for name in self.tags(pieces[start:])]

    def order(self, tags: Sequence[str]) -> tuple[int, ...]:
        """A key that sorts tags as a paradigm is printed: by `word`, then by the order of the enums' values."""
        for number, slots in enumerate(self.layouts):
            ranks, used = [], 0
            for slot in slots:
                is_here = used < len(tags) and tags[used] in slot.names
                if not is_here and not slot.is_optional:
                    break
                ranks.append(list(slot.names).index(tags[used]) if is_here else -1)
                used += is_here
            else:
                if used == len(tags):
                    return number, *ranks
        return (len(self.layouts),)
