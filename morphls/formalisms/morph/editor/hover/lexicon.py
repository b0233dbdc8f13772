"""Hovers on entries, lexicons, tags, files and the words in tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from unicodedata import category

from morphls.engine.morphology import Morphology
from morphls.features.display import matrix
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.editor.hover import values
from morphls.formalisms.morph.editor.hover.parts import (
    MOST_ALTERNATIVES,
    bullets,
    clipped,
    documentation,
    left_out,
    source,
    structures,
    title,
)
from morphls.formalisms.morph.editor.index import Index, header_of
from morphls.formalisms.morph.syntax import tree
from morphls.ide.hurry import WORDS_TO_COME, is_hurried
from morphls.ide.words.presenter import Presenter
from morphls.lexicons.unification.derivation import realise
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.witness import shortest_words
from morphls.limits import LIMITS
from morphls.model.answers import Name
from morphls.model.report import Analysis, Cell, Link, Pair, WordReport
from morphls.model.runs import runs
from morphls.query.files import identity
from morphls.text.counting import counted
from morphls.text.markdown import block, code, grid, listed, paragraphs, prose
from morphls.text.source import Span

_MOST_HOMONYMS = 3
_MOST_ANALYSES = 4
_PLACEMENTS = {
    "after": "An infix in the daughters after it, behind their longest beginning that matches {}.",
    "before": "An infix in the daughters before it, ahead of their longest end that matches {}.",
    "first": "A copy of the longest beginning of the daughters after it that matches {}.",
    "last": "A copy of the longest end of the daughters before it that matches {}.",
    "all": "A copy of the daughters after it or, where it is the last, of those before it.",
}


def entries(index: Index, name: Name, at: Span | None = None) -> str:
    """The entry whose name stands `at` a span, or else all that have the name."""
    compilation = index.compilation
    by_place: dict[Span, list[Entry]] = {}
    for entry in index.entries(name.text):
        if entry.entry_class.is_affix == (name.space == "affix"):
            by_place.setdefault(compilation.locate(compilation.lexicons.place(entry)), []).append(entry)
    shown = [
        own
        for span, own in by_place.items()
        if at is None or (span.path == at.path and span.start <= at.start <= span.end)
    ]
    if not shown and at:
        return paragraphs(title("entry", name.text), left_out(compilation, None))
    if not shown:  # It may be a lexc file's.
        rows = _rows(paradigm(compilation, name.text))
        return paragraphs(title("lemma", name.text), block(clipped(grid(rows)), "text")) if rows else ""
    texts = [_entry(compilation, own, is_alone=len(by_place) == 1) for own in shown[:_MOST_HOMONYMS]]
    others = len(by_place) - len(texts)
    return "\n\n---\n\n".join(
        texts + ([f"{counted(others, 'other entry has', 'other entries have')} this name."] if others else [])
    )


def _entry(compilation: MorphCompilation, own: Sequence[Entry], *, is_alone: bool) -> str:
    """One item, which is several entries if its form is distributed or inherited."""
    first, lexicons = own[0], compilation.lexicons
    kind = "affix" if first.entry_class.is_affix else "blocking entry" if header_of(first).blocking else "entry"
    alternatives = dict.fromkeys(one for entry in own[: MOST_ALTERNATIVES + 1] for one in lexicons.structures(entry))
    shown = [matrix(compilation.environment.signature, one) for one in islice(alternatives, MOST_ALTERNATIVES + 1)]
    head = paragraphs(title(kind, first.name), documentation(compilation, lexicons.place(first)))
    if not shown:
        return paragraphs(head, left_out(compilation, lexicons.place(first)))
    head = paragraphs(head, _placement(compilation, first))
    if is_hurried():
        return paragraphs(head, structures(shown), WORDS_TO_COME)
    if first.entry_class.is_affix:
        rows = list(islice(_examples(compilation, own), 3))
        words = paragraphs("As in:", block(grid(rows), "text")) if rows else "No word holds it."
    else:
        rows = _rows(paradigm(compilation, first.name, () if is_alone else own))
        words = block(clipped(grid(rows)), "text") or "No word holds it."
    parts = (words, structures(shown))
    return paragraphs(head, *(parts if len(rows) <= 16 else reversed(parts)))


def _placement(compilation: MorphCompilation, entry: Entry) -> str:
    written = compilation.lexicons.item(entry).placement
    if written is None:
        return ""
    node = written.node
    assert isinstance(node, tree.Infix | tree.Copy)
    pattern = code(written.bindings.source(node.pattern)) if node.pattern else ""
    return _PLACEMENTS[node.side if isinstance(node, tree.Infix) else node.part].format(pattern)


def _rows(cells: Sequence[Cell]) -> list[tuple[str, str]]:
    return [(cell.reading, ", ".join(cell.words)) for cell in cells]


def paradigm(compilation: MorphCompilation, lemma: str, own: Sequence[Entry] = ()) -> list[Cell]:
    """A lemma's words; among homonyms, those of some entries and those that block them."""
    whole = Presenter(compilation.whole).paradigm(lemma)
    cells = whole.cells if whole else ()
    narrowed = (cell._replace(words=_made_of(compilation.morphology, cell, own)) if own else cell for cell in cells)
    return [cell for cell in narrowed if cell.words]


def _made_of(morphology: Morphology, cell: Cell, own: Sequence[Entry]) -> Sequence[str]:
    """Words are derived, which is slow, only for a reading that these entries share with others."""
    sequences = list(islice(morphology.own_parser.sequences(cell.reading), LIMITS.expansions))
    mine = [morphs for morphs in sequences if any(entry in own for entry in morphs)]
    if len(mine) in (0, len(sequences)):
        return cell.words if mine else ()
    words = (word for morphs in mine for word in morphology.words_of(morphs) if word.reading == cell.reading)
    spelled = {
        one.surface for word in words for way in realise(morphology.machine, word) for one in morphology.spelled(way)
    }
    return [word for word in cell.words if word in spelled] or (cell.words if spelled else ())


def _examples(compilation: MorphCompilation, own: Sequence[Entry]) -> Iterator[tuple[str, str]]:
    """A reading and a word for each of some entries."""
    morphology = compilation.morphology
    for entry in own:
        sequences = islice(shortest_words(morphology.morphotactics, morphology.lexicon, entry), 20)
        words = (word for morphs, _ in sequences for word in morphology.words_of(morphs))
        ways = (way for word in words for way in realise(morphology.machine, word))
        found = ((way.word.reading, one.surface) for way in ways for one in morphology.spelled(way))
        yield from islice((one for one in found if one[1] in morphology.generate(one[0])), 1)


def header(compilation: MorphCompilation, unit: Unit) -> str:
    """How many entries a lexicon has, and what they all have."""
    lexicons = compilation.lexicons
    if unit not in lexicons.headers:
        return ""
    kinds = {
        kind for kind in lexicons.lexicon.entry_classes if isinstance(kind, KeyedClass) and kind.key.header is unit
    }
    chunks = (chunk for chunk in lexicons.lexicon.chunks if not kinds.isdisjoint(chunk.by_class))
    count = sum(len({entry.start for entry in chunk.entries}) for chunk in chunks)
    shown = [
        matrix(compilation.environment.signature, one)
        for one in lexicons.headers[unit].structures[: MOST_ALTERNATIVES + 1]
    ]
    return paragraphs(f"This one has {counted(count, 'entry', 'entries')}.", structures(shown))


def tag(index: Index, name: Name) -> str:
    compilation = index.compilation
    if labelled := [value for value, label in compilation.scope.labels.items() if name.text in label.split("+")]:
        described = (values.value(compilation, value) for value in labelled[:_MOST_HOMONYMS])
        return paragraphs(title("label", name.text, f" of {listed(labelled, last=' and')}"), *described)
    words = zip(compilation.morphology.grammar.words, index.tags.layouts, strict=True)
    anchors = [word.place.anchor for word, slots in words if any(name in slot.names.values() for slot in slots)]
    units = [anchor for anchor in anchors if isinstance(anchor, Unit)]
    return paragraphs(title("tag", name.text, ", printed by"), source(compilation, *units)) if units else ""


def named_file(compilation: MorphCompilation, path: str) -> str:
    file = compilation.whole.files.get(identity(path))
    if file is None:
        return ""
    topics = sorted(compilation.whole.editor_of(file).outline(file), key=lambda topic: topic.kind)
    named = ((kind, [one.name for one in some if one.detail]) for kind, some in groupby(topics, lambda one: one.kind))
    lines = file.source.text.count("\n") + (not file.source.text.endswith("\n"))
    return bullets(
        f"{code(path)}, {counted(lines, 'line')}", (f"{kind}: {listed(names, 8)}" for kind, names in named if names)
    )


def word(report: WordReport | None) -> str:
    """How a word is derived, or why it is not."""
    if report is None:
        return ""
    parts = [part for one in report.analyses[:_MOST_ANALYSES] for part in _analysis(one)]
    if rest := [one.reading for one in report.analyses[_MOST_ANALYSES:]]:
        parts.append(f"Also {listed(rest)}.")
    for number, rejection in enumerate(report.rejections):
        lead = [] if number else [f"**Not derived:** {code(report.text)}"]
        attempt = [block(_alignment(rejection.attempt), "text")] if rejection.attempt else []
        missed = [*lead, *map(prose, rejection.message.split("\n")), *attempt]
        parts = [*missed, "---", *parts] if report.analyses and not number else parts + missed * (not report.analyses)
    return paragraphs(*parts, prose(report.note or ""))


def _analysis(analysis: Analysis) -> Iterator[str]:
    yield title("word", analysis.surface, f" is {code(analysis.reading)}" if analysis.reading else "")
    yield block(_alignment(analysis), "text")
    applied: dict[Link, list[Pair]] = {}
    for pair in analysis.alignment:
        for rule in pair.rules:
            applied.setdefault(rule, []).append(pair)
    lines = []
    for rule, pairs in applied.items():
        telling = [pair for pair in pairs if pair.lexical != pair.surface] or pairs
        shown = (f"{pair.lexical or '0'}:{pair.surface or '0'}" for pair in telling)
        lines.append(f"{code(rule.name)} applies to {listed(shown, last=' and')}")
    lines += [f"{code(one.stage.name)} gives {code(one.output)}" for one in analysis.stages or ()]
    for tableau in analysis.tableaux or ():
        rows = [row.constraint.name for row in tableau.rows if row.outcome == "applied"]
        lines.append(f"{code(tableau.morph)} gets its form from {listed(rows, 4, ' and')}")
    yield bullets("", lines)


def _alignment(analysis: Analysis) -> list[str]:
    """Lexical above surface, in a column for each morph."""
    is_faulty = any(pair.violated for pair in analysis.alignment)
    columns = [["morph", "lexical", "surface", ""]]
    owners = [(pair.morph or 0) if analysis.morphs else 0 for pair in analysis.alignment]
    for number, positions in runs(owners, max(len(analysis.morphs), 1)):
        pairs = [analysis.alignment[at] for at in positions]
        sides = [[_visible(pair.lexical) for pair in pairs], [_visible(pair.surface) for pair in pairs]]
        marks = ["^" if pair.violated else "" for pair in pairs]
        columns.append([analysis.morphs[number].name if analysis.morphs else "", *grid([*sides, marks], 1)])
    return grid(list(zip(*columns, strict=True)), 3)[not analysis.morphs : 3 + is_faulty]


def _visible(symbol: str) -> str:
    """A mark alone gets a dotted circle to stand on."""
    return "◌" + symbol if symbol and category(symbol[0])[0] == "M" else symbol.replace(" ", "␣") or "0"
