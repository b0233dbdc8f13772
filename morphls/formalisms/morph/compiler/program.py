"""A grammar as text: its files, following imports, cut into units."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.fault import of_fault
from morphls.formalisms.morph.syntax.layout import Declaration, Run
from morphls.formalisms.morph.syntax.parser import Mode, Parsed, parse
from morphls.limits import checkpoint
from morphls.query.files import File, Files, UnreadableError, beside, identity, language_of
from morphls.query.memo import Memo
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source, Span

N = TypeVar("N", bound=tree.Node)


@dataclass(frozen=True, eq=False)
class Unit:
    """A declaration, header or item. It is the same object for as long as its file holds its text."""

    text: str
    parsed: Parsed

    @property
    def node(self) -> tree.Node | None:
        """None if it is broken."""
        return None if self.parsed.faults else self.parsed.node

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


class Within(NamedTuple):
    """An anchor at an offset from another."""

    anchor: Hashable
    offset: int


class Program:
    """Raises `UnreadableError` if the root file is."""

    def __init__(self, files: Files, root: str, memo: Memo) -> None:
        self.root = root
        self.files: dict[str, File] = {}
        """All files read, tables too, by `identity`."""
        self.blocks: list[Block] = []
        """Of all `.morph` files, in the order read."""
        self.foreign: list[File] = []
        """The twolc, lexc and DATR files."""
        self.imported_at: dict[File, Place] = {}
        """Where each file is first named."""
        self.findings: list[Finding] = []
        self.diagnostics: list[Diagnostic] = []
        self.is_incomplete = False
        """Whether an import could not be read."""
        self.anchors: dict[Hashable, tuple[Source, int]] = {}
        self.tables: dict[Unit, File] = {}
        """The tables that headers name."""
        self._files, self._memo = files, memo
        agenda = [self._blocks(self._note(files.read(root)))]
        while agenda:
            block = next(agenda[-1], None)
            if block is None:
                agenda.pop()
                continue
            self.blocks.append(block)
            node = block.header.node
            if isinstance(node, tree.Import) and identity(self._path_of(block.header, node.path)) not in self.files:
                file = self._read(block.header, node.path)
                self.is_incomplete |= file is None
                agenda += [self._blocks(file)] if file else []
            if (
                isinstance(node, tree.Lexicon | tree.Test)
                and node.table
                and (file := self._read(block.header, node.table))
            ):
                self.tables[block.header] = file
            self.is_incomplete |= node is None and block.keyword == "import"
        if self.foreign:
            self._follow_foreign()

    def _follow_foreign(self) -> None:
        """Read the files that DATR files load and, for a lexc file alone, those that share its `Root`."""
        from morphls.project.sources import datr_of, lexc_group

        if language_of(self.root) == "lexc":
            self.foreign = lexc_group(self._files, self.foreign[0])
            self.files, self.diagnostics = {}, []
            for file in self.foreign:
                self._note(file)
        for file in self.foreign:
            for name in datr_of(file).loads if language_of(file.source.path) not in ("twolc", "lexc") else ():
                if identity(self._path_of(file, name)) not in self.files:
                    loaded = self._read(file, name)
                    self.is_incomplete |= loaded is None
                    self.foreign += [loaded] if loaded else []

    def _path_of(self, unit: Unit | File, name: tree.String) -> str:
        return beside(self.anchors[unit][0].path, name.text.replace("\0", " "))

    def _read(self, unit: Unit | File, name: tree.String) -> File | None:
        """A file that a unit or a DATR file names, or None, with a finding."""
        path, place = self._path_of(unit, name), Place(unit, name.start, name.end)
        try:
            file = self.files.get(identity(path)) or self._note(self._files.read(path))
            self.imported_at.setdefault(file, place)
            return file
        except UnreadableError as error:
            summary = f"cannot read `{name.text}`: {error.reason}"
            hint = "hint: a path counts from the folder of the file in which it is written"
            code = "limit" if error.is_limit else "unreadable-file"
            self.findings.append(Finding(code, place, summary, notes=() if error.is_limit else (hint,)))
            return None

    def _note(self, file: File) -> File:
        self.files[identity(file.source.path)] = file
        self.diagnostics += file.diagnostics
        self.anchors[file] = (file.source, 0)
        return file

    def _blocks(self, file: File) -> Iterator[Block]:
        source = file.source
        if language_of(source.path) != "morph":
            self.foreign.append(file)
            return
        seen: Counter[tuple[Mode, str]] = Counter()

        def unit(mode: Mode, start: int, text: str) -> Unit:
            seen[mode, text] += 1
            made = self._memo(
                ("unit", source.path, mode, text, seen[mode, text]), lambda: Unit(text, parse(mode, text))
            )
            self.anchors[made] = (source, start)
            if made.parsed.faults:
                self.findings += [of_fault(fault, made) for fault in made.parsed.faults]
            return made

        declaration: Declaration
        for declaration in file.document.declarations:
            checkpoint()
            header, mode = unit("declaration", declaration.start, declaration.text), declaration.item_mode
            if mode == "entry":
                self.anchors |= {run: (source, start) for start, run in declaration.runs}
                yield Block(declaration.keyword, header, (), tuple(run for _, run in declaration.runs))
            else:
                items = tuple(unit(mode, *item) for item in declaration.items()) if mode else ()
                yield Block(declaration.keyword, header, items)

    def declared(self, kind: type[N]) -> Iterator[tuple[Block, N]]:
        """The sound declarations of one kind."""
        return ((block, node) for block in self.blocks if isinstance(node := block.header.node, kind))

    def locate(self, place: Place) -> Span:
        anchor, shift = place.anchor, 0
        while isinstance(anchor, Within):
            shift, anchor = shift + anchor.offset, anchor.anchor
        source, start = self.anchors[anchor]
        return source.span(start + shift + place.start, start + shift + place.end)
