"""Says, in Markdown, what the thing under the cursor is."""

from __future__ import annotations

from morphls.errors import MorphlsError as MorphlsError
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.editor.hover import expressions, lexicon, rules, steps, values
from morphls.formalisms.morph.editor.hover.parts import documentation, title
from morphls.formalisms.morph.editor.index import Index
from morphls.formalisms.morph.editor.keywords import ARROWS, DIRECTIONS, MEANINGS
from morphls.formalisms.morph.editor.nodes import focus
from morphls.formalisms.morph.editor.words import word_at
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import Token, parse, tokens
from morphls.ide.nodes import views
from morphls.ide.words import word_for
from morphls.model.answers import LOCAL, Hover, Name, Occurrence
from morphls.query.files import File
from morphls.text.markdown import paragraphs


def hover(index: Index, file: File, offset: int) -> Hover | None:
    compilation = index.compilation
    if not index.table_owner(file) and (found := views.hover(compilation.whole, focus(compilation, file, offset))):
        return found
    if not index.table_owner(file) and (found := _on_cell(index, file, offset)):
        return found
    here = index.at(file, offset)
    is_on_name = here is not None and offset < here.span.end
    if not is_on_name and (found := _on_punctuation(index, file, offset)):
        return found
    text = _on_name(index, file, here) if here else ""
    return Hover(here.span, text) if here and text else None


def describe(index: Index, name: Name) -> str:
    """What a name of the whole grammar stands for; nothing if it is not declared."""
    compilation, text = index.compilation, name.text
    match name.space:
        case "value":
            return values.value(compilation, text)
        case "feature":
            return values.feature(compilation, text)
        case "symbol":
            return values.symbol(compilation, text)
        case "state":
            return values.state(compilation, str(name.owner), text)
        case "lemma" | "affix":
            return lexicon.entries(index, name)
        case "tag":
            return lexicon.tag(index, name)
        case "node":
            return views.describe(compilation.whole, text)
        case "file":
            return lexicon.named_file(compilation, text)
        case "keyword":
            meaning = MEANINGS.get(text) or DIRECTIONS.get(text)
            return paragraphs(title("keyword", text), meaning) if meaning else ""
    return rules.declaration(compilation, name.space, text)


def _on_name(index: Index, file: File, here: Occurrence) -> str:
    compilation, name, offset = index.compilation, here.name, here.span.start
    if name.space == "symbol" and here.role in ("reading", "tags"):
        return title("tag", name.text, " of an imported lexicon")
    if here.role == "entry":
        return lexicon.entries(index, name, here.span)
    if index.table_owner(file):
        return lexicon.word(word_for(compilation.whole, name.text)) if name.space == "word" else describe(index, name)
    if name.space == "word":
        return lexicon.word(word_at(compilation, file, offset))
    if name.space in LOCAL and (found := _unit_at(file, offset)):
        return expressions.local(name, found[1], found[2])
    if name.space == "keyword" and (unit := _compiled_unit(compilation, file, offset)):
        if isinstance(unit.node, tree.Constraint):
            return rules.constraint(compilation, unit, unit.node)
        if isinstance(unit.node, tree.Rewrite) and here.span.column == 1:
            about = documentation(compilation, unit.place())
            return paragraphs(describe(index, name), about, steps.steps_of(compilation, unit))
        if isinstance(unit.node, tree.Combine) and name.text == "sharing":
            return paragraphs(describe(index, name), rules.declaration(compilation, "combine", unit.node.name.text))
        if here.span.column == 1 and unit.parsed.name is None:
            about = documentation(compilation, unit.place())
            return paragraphs(describe(index, name), about, lexicon.header(compilation, unit))
    return describe(index, name)


def _on_cell(index: Index, file: File, offset: int) -> Hover | None:
    """A string in a paradigm is first of all an affix."""
    found = _unit_at(file, offset)
    if found is None or not isinstance(found[1], tree.Row):
        return None
    start, row = found[0], found[1]
    for cell in row.parts:
        is_own = isinstance(cell, tree.String) or offset in (start + cell.start, start + cell.end - 1)
        if start + cell.start <= offset < start + cell.end and is_own:
            span = file.source.span(start + cell.start, start + cell.end)
            for entry in index.cells_within(span):
                return Hover(span, lexicon.entries(index, Name("affix", entry.name), span))
    return None


def _unit_at(file: File, offset: int) -> tuple[int, tree.Node, str, list[Token]] | None:
    """The start, tree, text and tokens of a sound unit."""
    found = document_of(file).unit_at(offset)
    if found is None:
        return None
    declaration, start, text = found
    mode = declaration.item_mode if start > declaration.start and declaration.item_mode else "declaration"
    node = parse(mode, text).node
    return (start, node, text, tokens(mode, text)) if node else None


def _compiled_unit(compilation: MorphCompilation, file: File, offset: int) -> Unit | None:
    found = document_of(file).unit_at(offset)
    units = (unit for block in compilation.program.blocks for unit in (block.header, *block.items))
    for unit in (unit for unit in units if found and compilation.program.written[unit] == found[2]):
        source, start = compilation.whole.anchors[unit]
        if found and (source.path, start) == (file.source.path, found[1]):
            return unit
    return None


def _on_punctuation(index: Index, file: File, offset: int) -> Hover | None:
    compilation = index.compilation
    found = None if index.table_owner(file) else _unit_at(file, offset)
    if found is None:
        return None
    start, node, text, read = found
    token = next((one for one in read if one.start <= offset - start < one.end), None)
    if token is None:
        return None
    span, said = file.source.span(start + token.start, start + token.end), ""
    if isinstance(node, tree.Rule) and token.text in ARROWS:
        said = paragraphs(title("arrow", token.text), ARROWS[token.text])
    elif isinstance(node, tree.PairTest) and token.kind == "BOTH_ARROW":
        said = lexicon.word(word_at(compilation, file, offset))
    elif isinstance(node, tree.Constraint) and token.kind == "ARROW":
        unit = _compiled_unit(compilation, file, offset)
        said = rules.constraint(compilation, unit, node) if unit else ""
    elif isinstance(node, tree.Step) and token.kind in ("ARROW", "CONTEXT_SLASH"):
        unit = _compiled_unit(compilation, file, offset)
        said = steps.step(compilation, unit) if unit else ""
    elif part := expressions.expression(compilation, node, text, offset - start):
        span, said = file.source.span(start + part[0].start, start + part[0].end), part[1]
    return Hover(span, said) if said else None
