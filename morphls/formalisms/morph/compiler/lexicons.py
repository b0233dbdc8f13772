"""Assembles all lexicons and tables into one index, and finds the feature structures of their kinds."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from weakref import WeakValueDictionary

from morphls.features.description import ANYTHING
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Report, within_limits
from morphls.formalisms.morph.compiler.chunks import CompiledChunk, Setting, by_node, is_text
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.entries import ClassKey, Header, KeyedClass
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.items import Headings, Item, Lines, Rows, chunks
from morphls.formalisms.morph.compiler.observed import ObservedFeatures, of_class
from morphls.formalisms.morph.compiler.paradigms import Cells, Paradigm
from morphls.formalisms.morph.compiler.program import Block, Program, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.datr.inheritance import Theory
from morphls.lexicons.unification.entries import Entry, EntryChunk, EntryClass, Lexicon
from morphls.limits import checkpoint
from morphls.query.memo import Memo
from morphls.query.tracking import note_everything
from morphls.tables.table import Table, read_table
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source

MOST_REPEATS = 20
"""How many entries are named for a fault that they all have."""

_Study = tuple[tuple[Structure, ...], ObservedFeatures, bool]


class ChunkCache:
    """What is kept of the lexicons from one compilation to the next."""

    def __init__(self) -> None:
        self.compiled_chunks: dict[Hashable, CompiledChunk] = {}
        self.tables: dict[Hashable, tuple[Source, Table, dict[Hashable, Rows], list[tuple[Rows, int]]]] = {}
        self.lexicon: Lexicon | None = None
        self.sound_text: object = None
        """What the lexicons were made of when they were last compiled, if they had no fault then."""
        self.observed: ObservedFeatures | None = None
        self._kinds: WeakValueDictionary[ClassKey, KeyedClass] = WeakValueDictionary()

    def entry_class(self, key: ClassKey) -> KeyedClass:
        return self._kinds.get(key) or self._kinds.setdefault(key, KeyedClass(key))


class Lexicons:
    """`base` is what the rest of the grammar tells entries apart by; the entries themselves may add to it."""

    def __init__(
        self,
        program: Program,
        environment: Environment,
        theory: Theory,
        base: ObservedFeatures,
        memo: Memo,
        kept: ChunkCache,
    ) -> None:
        self._program, self._environment, self._memo, self._kept = program, environment, memo, kept
        self.findings: list[Finding] = []
        self.diagnostics: list[Diagnostic] = []
        """Of the tables as tables."""
        self.is_damaged = False
        """Whether a whole lexicon or table, or an affix, is left out because of a fault."""
        self.headers: dict[Unit, Header] = {}
        self._tables: dict[Hashable, None] = {}
        sources = [(unit, items) for unit, runs in self._sources() for items in runs]
        observed, rounds = kept.observed or base, 0
        while True:
            settings = {
                unit: Setting(unit, one, environment, theory, observed, kept.entry_class)
                for unit, one in self.headers.items()
            }
            self.compiled_chunks = [self._chunk(items, settings[unit]) for unit, items in sources]
            self.lexicon = Lexicon([compiled_chunk.chunk for compiled_chunk in self.compiled_chunks], kept.lexicon)
            studies = {
                entry_class: self._studied(entry_class, base.glosses) for entry_class in self.lexicon.entry_classes
            }
            found = [base, *(study[1] for study in studies.values()), *([observed] if rounds > 1 else [])]
            needed = ObservedFeatures.joined(found)
            if needed == observed:
                break
            observed, rounds = needed, rounds + 1
        self.mentioned = observed.names
        """The names that the grammar can tell from others."""
        self.glosses = observed.glosses
        self.morphs: dict[EntryClass, Sequence[Structure]] = {
            entry_class: study[0] for entry_class, study in studies.items() if study[0]
        }
        self.lost: set[str] = {name for compiled_chunk in self.compiled_chunks for name in compiled_chunk.lost}
        """The names of entries that are left out because of a fault of their own."""
        self.spoilt = dict.fromkeys(
            unit for (unit, _), compiled_chunk in zip(sources, self.compiled_chunks, strict=True) if compiled_chunk.lost
        )
        """The headers of such entries."""
        self.findings += [finding for compiled_chunk in self.compiled_chunks for finding in compiled_chunk.findings]
        self.faulty_classes = [
            entry_class
            for entry_class, study in studies.items()
            if study[2] and self._is_faulty(next(self.lexicon.of_class(entry_class)))
        ]
        self._report_classes(self.faulty_classes)
        self._report_forms()
        for (unit, _), compiled_chunk in zip(sources, self.compiled_chunks, strict=True):
            for item in islice(compiled_chunk.unspelled.values(), MOST_REPEATS):
                key = ("description", unit, item.place, environment)
                self.findings += memo(key, partial(self._description_faults, unit, item))
        self.is_damaged |= any(isinstance(unit.node, tree.Lexicon) and unit.node.is_affixes for unit in self.spoilt)
        kept.compiled_chunks = {compiled_chunk.items: compiled_chunk for compiled_chunk in self.compiled_chunks}
        kept.tables = {key: kept.tables[key] for key in self._tables}
        kept.lexicon, kept.observed = self.lexicon, observed

    def _sources(self) -> Iterator[tuple[Unit, Sequence[Lines | Rows | Cells]]]:
        for block, node in self._program.declared(tree.Lexicon):
            unit = block.header
            header = self._header(unit)
            self.headers[unit] = header
            self.findings += header.findings
            self.is_damaged |= not header.structures
            if isinstance(node, tree.Paradigm):
                yield unit, self._paradigm(block) if header.structures else []
            else:
                yield unit, [*map(Lines, block.runs), *(self._table(unit) if node.table else ())]

    def _paradigm(self, block: Block) -> list[Cells]:
        paradigm = Paradigm(self._environment, block)
        self.findings += paradigm.findings
        self.is_damaged |= paradigm.is_damaged
        return paradigm.rows

    def _table(self, unit: Unit) -> list[Rows]:
        program, environment, kept = self._program, self._environment, self._kept
        file = program.tables.get(unit)
        if file is None:
            self.is_damaged = True
            return []
        source, key = file.source, (unit, file.source.path)
        known = kept.tables.get(key)
        table = known[1] if known and known[0] is source else read_table(source, headed=True)
        self.diagnostics += table.diagnostics
        self.is_damaged |= any(diagnostic.severity == "error" for diagnostic in table.diagnostics)
        if (first := table.header) is None:
            return []
        text = source.text[first.start : first.end]
        written = {name for cell in first.cells for name in cell.lower().split(".")}
        features = tuple((name.lower(), name) for name in environment.introductions if name.lower() in written)
        headings = self._memo(("headings", key, text, features), lambda: Headings.of(first, text, dict(features)))
        program.anchors[headings] = (source, first.start)
        report = Report()
        for heading in headings.columns:
            Lowering(environment, report).at(heading.path, ANYTHING, heading.bindings)
        note = "a heading names a feature; that of a column of notes starts with `//`"
        self.findings += [replace(finding, notes=(note, *finding.notes)) for finding in report.findings]
        if report.failed:
            self.is_damaged = True
            return []
        if known is None or known[0] is not source or any(rows.headings is not headings for rows, _ in known[3][:1]):
            made: dict[Hashable, Rows] = {}
            placed = []
            for rows in chunks(table):
                start, part = rows[0].start, source.text[rows[0].start : rows[-1].end]
                chunk = known[2].get((headings, part)) if known and (headings, part) not in made else None
                made[headings, part] = chunk or Rows(headings, part, {row.start - start: row.cells for row in rows})
                placed.append((made[headings, part], start))
            known = kept.tables[key] = (source, table, made, placed)
        self._tables[key] = None
        program.anchors |= {rows: (source, start) for rows, start in known[3]}
        return [rows for rows, _ in known[3]]

    def _chunk(self, items: Lines | Rows | Cells, setting: Setting) -> CompiledChunk:
        checkpoint()
        compiled_chunk = self._kept.compiled_chunks.get(items)
        if compiled_chunk is None or not compiled_chunk.is_valid(setting):
            compiled_chunk = self._kept.compiled_chunks[items] = self._compile_chunk(items, setting)
        return compiled_chunk

    def _compile_chunk(self, items: Lines | Rows | Cells, setting: Setting) -> CompiledChunk:
        def work() -> CompiledChunk:
            self._header(setting.unit)  # What the header read, its entries read too.
            compiled_chunk = CompiledChunk(items, setting)
            if compiled_chunk.findings:
                note_everything()
            return compiled_chunk

        if self._memo.log is not None:
            self._memo.log.append(("entries", setting.unit))
        compiled_chunk, trace = self._environment.queries.traced(work)
        if compiled_chunk.reads_types:
            compiled_chunk.trace = trace
        return compiled_chunk

    def _header(self, unit: Unit) -> Header:
        return self._environment.signature.ask(unit.results, ("header", unit), partial(Header, self._environment, unit))

    def item(self, entry: Entry) -> Item:
        assert isinstance(entry.chunk, Lines | Rows | Cells) and isinstance(entry.entry_class, KeyedClass)
        item, node = entry.chunk.item(entry.start), entry.entry_class.key.header.node
        return by_node(item)[1] if isinstance(node, tree.Lexicon) and node.by else item

    def place(self, entry: Entry) -> Place:
        return self.item(entry).place

    def formless(self, name: str) -> tuple[Place, str] | None:
        found = (one for compiled_chunk in self.compiled_chunks for one in compiled_chunk.formless)
        return next(((item.place, answer.failure) for item, answer in found if item.name == name), None)

    def _evaluate(self, entry: Entry, report: Report, *, is_for_class: bool = False) -> tuple[Structure, ...]:
        assert isinstance(entry.entry_class, KeyedClass)
        key = entry.entry_class.key
        return self._under_header(
            self.item(entry), key, report, None if is_for_class else entry.form, is_for_class=is_for_class
        )

    def _under_header(
        self, item: Item, key: ClassKey, report: Report, form: str | None = None, *, is_for_class: bool = False
    ) -> tuple[Structure, ...]:
        """An item's alternatives. Under a faulty header it has none, but its own names are still checked."""
        header = self._header(key.header)
        if header.structures:
            return header.entry(self._environment, item, key, report, form, is_for_class=is_for_class)
        with within_limits(report, item.place):
            for piece in item.pieces:
                bindings = piece.heading or piece.bindings
                Lowering(self._environment, report).at(piece.path, piece.node, bindings, piece.bindings)
        report.fail()
        return ()

    def _description_faults(self, header: Unit, item: Item) -> list[Finding]:
        """What else is wrong with an item whose form is faulty."""
        if isinstance(header.node, tree.Lexicon) and header.node.by:
            item = by_node(item)[1]
        elif item.form is None and isinstance(item.pieces[0].node, tree.Name) and not item.pieces[0].heading:
            return []  # Probably its form, without the quotes.
        pieces = tuple(piece for piece in item.pieces if piece.heading or not is_text(piece.node))
        report = Report()
        self._under_header(item._replace(form=None, pieces=pieces), ClassKey(header, item.key), report)
        return report.findings

    def structures(self, entry: Entry) -> tuple[Structure, ...]:
        return self._memo(("entry", entry, self._environment), lambda: self._evaluate(entry, Report()))

    def _studied(self, entry_class: EntryClass, glosses: frozenset[str]) -> _Study:
        assert isinstance(entry_class, KeyedClass)
        checkpoint()
        key = ("class", entry_class.key.header, glosses)
        return self._environment.signature.ask(entry_class.results, key, partial(self._study, entry_class, glosses))

    def _study(self, entry_class: EntryClass, glosses: frozenset[str]) -> _Study:
        """A kind's alternatives, what it tells other entries apart by, and whether it is faulty."""
        first, report = next(self.lexicon.of_class(entry_class)), Report()
        structures = self._evaluate(first, report, is_for_class=True)
        if report.failed:
            note_everything()
        pieces = ((piece.path, piece.node) for piece in self.item(first).pieces)
        return structures, of_class(structures, pieces, glosses), report.failed

    def _report_on(self, entry: Entry) -> Report:
        def evaluated() -> Report:
            report = Report()
            self._evaluate(entry, report)
            return report

        return self._memo(("faults", entry, self._environment), evaluated)

    def _is_faulty(self, entry: Entry) -> bool:
        """An alternative that merely drops out is no fault."""
        return self._report_on(entry).failed

    def _report(self, entries: Sequence[Entry], more: int) -> None:
        for entry in entries:
            assert isinstance(entry.entry_class, KeyedClass)
            found = self._report_on(entry).findings
            if more and entry is entries[-1]:
                found = [
                    replace(one, notes=(f"so it is with {more:,} more entries after this", *one.notes)) for one in found
                ]
            self.findings += found
            self.spoilt[entry.entry_class.key.header] = None

    def _report_classes(self, faulty: Sequence[EntryClass]) -> None:
        for entry_class in faulty:
            count = sum(len(chunk.by_class.get(entry_class, ())) for chunk in self.lexicon.chunks)
            entries = list(islice(self.lexicon.of_class(entry_class), MOST_REPEATS))
            self._report(entries, count - len(entries))

    def _report_forms(self) -> None:
        """Report the listed forms that the FORM of their own kind does not allow."""
        languages = self._environment.signature.languages
        for entry_class, structures in self.morphs.items():
            forms = [structure.text_at("FORM") for structure in structures]
            if entry_class.is_listed and None not in forms:
                allowed = op.union(*map(languages.over_symbols, forms))
                misfits = [
                    entry for chunk in self.lexicon.chunks for entry in self.outside(chunk, entry_class, allowed)
                ]
                if any(map(self._is_faulty, misfits[:MOST_REPEATS])):
                    self.lost.update(entry.name for entry in misfits)
                    self._report(misfits[:MOST_REPEATS], max(len(misfits) - MOST_REPEATS, 0))

    def outside(self, chunk: EntryChunk, entry_class: EntryClass, forms: Dfa) -> list[Entry]:
        """A shelf's entries of a listed kind whose forms are not in a language."""
        if entry_class not in chunk.by_class:
            return []
        entries = chunk.by_class[entry_class]
        return self._memo(
            ("outside", chunk, entry_class, forms),
            lambda: [one for one in entries if not forms.accepts(map(ord, one.form))],
        )
