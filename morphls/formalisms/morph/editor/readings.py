"""Says what each piece of a reading is: a lemma, a tag that is a string, an enum value, or a `bool` feature."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.lexicons.unification.grammar import WordType, tags_of
from morphls.model.answers import Name


class Slot(NamedTuple):
    """One place among a word's tags."""

    names: dict[str, Name]
    """What can stand there, by how it is printed, in the order declared. A label may hold a `+`, and is a `tag`."""
    is_optional: bool = False
    is_free: bool = False
    """Whether any string can stand there."""

    def starting(self, pieces: Sequence[str]) -> list[Name]:
        """What can stand there of the start of some pieces, the longest first."""
        texts = ("+".join(pieces[:count]) for count in range(len(pieces), 0, -1))
        found = [self.names[text] for text in texts if text in self.names]
        return [Name("tag", pieces[0])] if pieces and self.is_free and not found else found


def _pieces(name: Name) -> list[Name]:
    return [name._replace(text=piece) for piece in name.text.split("+")]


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
            names = dict(self._printed(value, tag[-1]) for value in values)
            is_optional, is_free = names.pop("", None) is not None, not hierarchy.is_enum(code)
            slots.append(Slot(names, is_optional or is_free, is_free))
        return slots

    def _printed(self, value: str, feature: str) -> tuple[str, Name]:
        labels = self._compilation.scope.labels
        text = "+".join(tags_of(value, feature, labels))
        return text, Name("tag" if value in labels else "feature" if value == "+" else "value", text)

    @cached_property
    def known(self) -> dict[str, Name]:
        """By the pieces of what is printed."""
        names = (name for slots in self.layouts for slot in slots for name in slot.names.values())
        return {piece.text: piece for name in names for piece in _pieces(name)}

    def match(self, pieces: Sequence[str]) -> list[Name] | None:
        """What the pieces are, if they are all the tags of some word."""
        for slots in self.layouts:
            ways: dict[int, list[Name]] = {0: []}
            for slot in slots:
                longer = {
                    used + len(found): [*names, *found]
                    for used, names in ways.items()
                    for found in map(_pieces, slot.starting(pieces[used:]))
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
            and foreign.has_lexicon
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
                here = next((name for name in slot.starting(tags[used:]) if name.text in slot.names), None)
                if here is None and not slot.is_optional:
                    break
                ranks.append(list(slot.names).index(here.text) if here else -1)
                used += len(_pieces(here)) if here else 0
            else:
                if used == len(tags):
                    return number, *ranks
        return (len(self.layouts),)
