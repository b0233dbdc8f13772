"""The `.morph` files of a grammar as text, cut into units."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from morphls.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.fault import of_fault
from morphls.formalisms.morph.syntax.layout import Declaration, Run, document_of
from morphls.formalisms.morph.syntax.parser import Mode, Parsed, parse
from morphls.formalisms.morph.syntax.respacing import Respacing, respacing, significant
from morphls.limits import checkpoint
from morphls.query.files import File, beside
from morphls.query.memo import Memo
from morphls.query.tracking import Results
from morphls.text.finding import Finding
from morphls.text.place import Place

N = TypeVar("N", bound=tree.Node)


@dataclass(frozen=True, eq=False)
class Unit:
    """A declaration, header or item. It is the same object for as long as its file holds its text, however spaced."""

    text: str
    """As it was first read. Places count in this text."""
    parsed: Parsed
    results: Results = field(default_factory=dict)
    """Of the queries about it."""

    @property
    def node(self) -> tree.Node | None:
        """None if it is broken."""
        return None if self.parsed.faults else self.parsed.node

    @cached_property
    def names(self) -> list[str]:
        """The bare names in it."""
        return [part.text for part in self.node.walk() if isinstance(part, tree.Name)] if self.node else []

    def place(self, node: tree.Node | None = None) -> Place:
        """Where a node of this unit is; by default its declared name, or else its first line."""
        node = node or self.parsed.name or self.parsed.node
        if node is None:
            return Place(self, 0, len(self.text.partition("\n")[0]))
        return Place(self, node.start, node.end)

    def source_of(self, node: tree.Node) -> str:
        return " ".join(self.text[node.start : node.end].split())


class Block(NamedTuple):
    """A declaration with its items. A lexicon's are not made into units, but stay in their runs."""

    keyword: str
    header: Unit
    items: tuple[Unit, ...] = ()
    runs: tuple[Run, ...] = ()


class _Units:
    """Finds the units of one version of a file among those of the versions before."""

    def __init__(self, path: str, memo: Memo, earlier: Sequence[Unit]) -> None:
        self._path, self._memo, self._earlier = path, memo, earlier
        self._seen: Counter[tuple[Mode, str]] = Counter()
        self.taken: dict[Unit, None] = {}

    def of(self, mode: Mode, text: str) -> tuple[Unit, Respacing | None]:
        while True:
            self._seen[mode, text] += 1
            key = ("unit", self._path, mode, text, self._seen[mode, text])
            unit, moved = self._memo(key, lambda: self._new(mode, text))
            if unit not in self.taken:
                self.taken[unit] = None
                return unit, moved

    def _new(self, mode: Mode, text: str) -> tuple[Unit, Respacing | None]:
        parsed = parse(mode, text)
        if self._earlier and not mode.endswith("test") and parsed.node is not None and not parsed.faults:
            letters = significant(text)
            for unit in self._earlier:
                if (
                    unit not in self.taken
                    and type(unit.node) is type(parsed.node)
                    and significant(unit.text) == letters
                ):
                    assert unit.node is not None
                    if moved := respacing(unit.text, unit.node, text, parsed.node):
                        return unit, moved
        return Unit(text, parsed), None


class Program:
    """The declarations of all `.morph` files of a grammar."""

    def __init__(self, whole: Compilation, files: Sequence[File]) -> None:
        self.blocks: list[Block] = []
        """In the order read."""
        self.findings: list[Finding] = []
        self.is_incomplete = whole.sources.is_incomplete
        """Whether an import could not be read."""
        self.anchors = whole.anchors
        self.written: dict[Unit, str] = {}
        """The text of each unit as it is now."""
        self.tables: dict[Unit, File] = {}
        """The tables that headers name."""
        self._whole, self._sources, self._memo = whole, whole.sources, whole.memo
        self._unread = set(files)
        for file in files:
            self._read(file)

    def _read(self, first: File) -> None:
        """Take the blocks of a file, with those of each import where it stands."""
        agenda = [self._blocks(first)]
        while agenda:
            block = next(agenda[-1], None)
            if block is None:
                agenda.pop()
                continue
            self.blocks.append(block)
            node = block.header.node
            if isinstance(node, tree.Import) and (file := self.file_named(block.header, node.path)):
                agenda.append(self._blocks(file))
            elif isinstance(node, tree.Lexicon | tree.Test | tree.Rewrite) and node.table:
                if file := self.file_named(block.header, node.table):
                    self.tables[block.header] = file
            elif node is None and block.keyword == "import":
                self.is_incomplete = True

    def file_named(self, unit: Unit, name: tree.String) -> File | None:
        """None if it cannot be read."""
        return self._sources.named.get(beside(self.anchors[unit][0].path, name.text))

    def _blocks(self, file: File) -> Iterator[Block]:
        if file not in self._unread:
            return
        self._unread.remove(file)
        source = file.source
        earlier: list[Unit] = self._memo(("units", source.path), list)
        units = _Units(source.path, self._memo, earlier)

        def unit(mode: Mode, start: int, text: str) -> Unit:
            made, moved = units.of(mode, text)
            self.anchors[made], self.written[made] = (source, start), text
            if moved is not None:
                self._whole.respaced[made] = moved
            self.findings += [of_fault(fault, made) for fault in made.parsed.faults]
            return made

        declaration: Declaration
        for declaration in document_of(file).declarations:
            checkpoint()
            header, mode = unit("declaration", declaration.start, declaration.text), declaration.item_mode
            if mode == "entry":
                self.anchors |= {run: (source, start) for start, run in declaration.runs}
                yield Block(declaration.keyword, header, (), tuple(run for _, run in declaration.runs))
            else:
                items = tuple(unit(mode, *item) for item in declaration.items()) if mode else ()
                yield Block(declaration.keyword, header, items)
        earlier[:] = units.taken

    def declared(self, kind: type[N]) -> Iterator[tuple[Block, N]]:
        """The sound declarations of one kind."""
        return ((block, node) for block in self.blocks if isinstance(node := block.header.node, kind))


def program_of(whole: Compilation) -> Program:
    files = [file for file, formalism in whole.sources.formalism_of.items() if formalism.info.name == "morph"]
    return whole.kept(Program, lambda: Program(whole, files))
