"""Accepts what a failed test gave, and writes a paradigm out as tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.formalisms.morph.checks.testlines import compiled_blocks
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.editor.hover.lexicon import paradigm
from morphls.formalisms.morph.editor.index import Index
from morphls.formalisms.morph.editor.mentions import as_test_word
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.testing.blocks import case_of
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.markdown import grid
from morphls.text.quoting import quote


def accept(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    """The line is run again, as the grammar may have changed since it failed."""
    span = diagnostic.span
    for block in compiled_blocks(compilation):
        for line in block.lines:
            unit, node = line.place.anchor, line.node
            if not (isinstance(unit, Unit) and node and unit.text.startswith(span.text)):
                continue
            outcome = case_of(compilation, block, line).run() if compilation.locate(line.place) == span else None
            if outcome and outcome.failure and (text := _accepted(span.text, node, outcome.actual)) != span.text:
                shown = " ".join(text.split())
                yield Fix(f"Accept the result: `{shown if len(shown) < 80 else shown[:78] + '…'}`", ((span, text),))


def _accepted(text: str, node: tree.Node, actual: Sequence[str]) -> str:
    is_negated = text.startswith("*")
    start = len(text) - len(text.removeprefix("*").lstrip())
    if isinstance(node, tree.PairTest) and actual:
        return text[start : node.words[0].start] + ", ".join(map(as_test_word, actual))
    if isinstance(node, tree.NodeTest):
        query = text[start : node.query.end]
        return f"{query} => {actual[0]}".rstrip() if actual else f"*{query}"
    return text[start:] if is_negated else f"*{text}"


def write_paradigm(compilation: MorphCompilation, file: File, offset: int) -> Iterator[Fix]:
    """For the entry at an offset. The tests go to the end of the file, but for those that the grammar has already."""
    source = file.source
    unit = document_of(file).unit_at(offset) if source.path.lower().endswith(".morph") else None
    if unit is None or unit[0].keyword != "lexicon" or unit[1] == unit[0].start:
        return
    here = Index(compilation).at(file, unit[1])
    cells = paradigm(compilation, here.name.text) if here and here.role == "entry" else []
    nodes = (item.node for block in compilation.program.blocks if block.keyword == "test" for item in block.items)
    tested = {node.reading.text for node in nodes if isinstance(node, tree.PairTest) and not node.negated}
    rows = [
        (as_test_word(cell.reading), "<=> " + ", ".join(map(as_test_word, cell.words)))
        for cell in cells
        if cell.reading not in tested
    ]
    if here and rows:
        gap = "\n" * (2 - (len(source.text[-2:]) - len(source.text[-2:].rstrip("\n"))))
        text = f"{gap}test words {quote(here.name.text)}\n" + "".join(f"  {line}\n" for line in grid(rows))
        title = f"Write {'the rest of ' * (len(rows) < len(cells))}the paradigm of `{here.name.text}` out as tests"
        yield Fix(title, ((source.span(len(source.text), len(source.text)), text),))
