"""What each name of a lexd grammar stands for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from morphls.formalisms.lexd.tree import START, Alias, Block, Entry, LexdFile, Lexicon, Line, Pattern, Segment
from morphls.fst.acceptors.components import cycles
from morphls.lexicons.continuation.links import closure


class Row(NamedTuple):
    """An entry, with the tags that its block gives it."""

    file: LexdFile
    entry: Entry
    defaults: frozenset[str]

    def tags(self, segment: Segment) -> frozenset[str]:
        positive, negative, _ = segment.tags
        if not positive and not negative:
            return self.defaults
        return self.defaults - {tag.text for tag in negative} | {tag.text for tag in positive}


@dataclass(eq=False)
class Table:
    """All blocks of one lexicon."""

    columns: int
    blocks: list[tuple[LexdFile, Lexicon]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(len(block.entries) for _, block in self.blocks)

    @cached_property
    def rows(self) -> list[Row]:
        """In lexd's order, by which two lexicons are collated: the last block first."""
        rows = []
        for file, block in reversed(self.blocks):
            defaults = frozenset(tag.text for tag in block.tags)
            rows += [Row(file, entry, defaults) for entry in block.entries]
        return rows


class Names:
    """The lexicons and patterns of some files, which are read as one text."""

    def __init__(self, files: Sequence[LexdFile]) -> None:
        self.files = tuple(files)
        self.tables: dict[str, Table] = {}
        self.patterns: dict[str, list[tuple[LexdFile, Line]]] = {}
        self.headings: dict[str, tuple[LexdFile, Block]] = {}
        """The first block of each name."""
        self.refused: list[tuple[LexdFile, Block]] = []
        """The blocks that do not go with an earlier one of their name, and the aliases of no lexicon."""
        for file in files:
            for block in file.blocks:
                self.headings.setdefault(block.name.text, (file, block))
                if not self._add(file, block):
                    self.refused.append((file, block))

    def _add(self, file: LexdFile, block: Block) -> bool:
        name = block.name.text
        if isinstance(block, Pattern):
            if name in self.tables:
                return False
            self.patterns.setdefault(name, []).extend((file, line) for line in block.lines)
        elif name in self.patterns:
            return False
        elif isinstance(block, Lexicon):
            table = self.tables.setdefault(name, Table(block.columns))
            if table.columns != block.columns:
                return False
            table.blocks.append((file, block))
        elif isinstance(block, Alias):
            original = self.tables.get(block.original.text)
            if original is None:
                return False
            self.tables[name] = Table(original.columns, list(original.blocks))
        return True

    def lines(self) -> Iterator[tuple[str, LexdFile, Line]]:
        """The lines of all patterns, each with its pattern's name."""
        for name, lines in self.patterns.items():
            for file, line in lines:
                yield name, file, line

    @cached_property
    def uses(self) -> dict[str, set[str]]:
        """The names in each pattern."""
        uses: dict[str, set[str]] = {name: set() for name in self.patterns}
        for name, _, line in self.lines():
            uses[name].update(side.name.text for reference in line.references() for side in reference.sides)
        return uses

    @cached_property
    def used(self) -> set[str]:
        """The names that `PATTERNS` leads to."""
        return closure([START], self.uses)

    @cached_property
    def circles(self) -> list[list[str]]:
        """The groups of patterns that hold each other."""
        return cycles(self.patterns, lambda name: sorted(self.uses[name] & self.patterns.keys()))

    @cached_property
    def entry_tags(self) -> set[str]:
        """The tags that some entry is given."""
        tags = {tag.text for file in self.files for lexicon in file.lexicons for tag in lexicon.tags}
        segments = (segment for file in self.files for entry in file.entries() for segment in entry.segments)
        return tags | {tag.text for segment in segments for tag in segment.tags.positive}

    @cached_property
    def is_damaged(self) -> bool:
        """Whether a line or a block is left out."""
        return bool(self.refused) or any(file.diagnostics for file in self.files)
