"""Hovers on ordered rules and accepted spellings."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.compiler.steps import step_name
from morphls.formalisms.morph.editor.hover.parts import (
    bullets,
    clipped,
    documentation,
    in_context,
    left_out,
    source,
    title,
)
from morphls.formalisms.morph.editor.hover.uses import test_words
from morphls.formalisms.morph.editor.keywords import DIRECTIONS
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.dfa import labels
from morphls.stages.steps import Step
from morphls.text.counting import counted
from morphls.text.markdown import block, code, listed, paragraphs

_MOST_CHANGES = 24


def named_step(compilation: MorphCompilation, name: str) -> str:
    for header in compilation.declarations.rewriting.blocks:
        for unit in header.items:
            if unit.parsed.name and unit.parsed.name.text == name:
                return step(compilation, unit)
    return ""


def step(compilation: MorphCompilation, unit: Unit) -> str:
    rewriting, node = compilation.declarations.rewriting, unit.node
    home = next(one for one in rewriting.blocks if unit in one.items)
    compiled = next((one.step for one in rewriting.steps if one.unit is unit), None)
    name = step_name(unit) if node else unit.parsed.name.text if unit.parsed.name else ""
    what = "accepted spelling" if home.keyword == "accept" else "step"
    parts = [title(what, name), documentation(compilation, unit.place())]
    if compiled is None or not isinstance(node, tree.Step):
        return paragraphs(*parts, source(compilation, unit), left_out(compilation, unit.place()))
    order = _place_in_order(compilation, home, compiled)
    return paragraphs(*parts, *_said(unit, node, compiled), order, test_words(compilation, compiled.place))


def _said(unit: Unit, node: tree.Step, compiled: Step) -> Iterator[str]:
    lead = ", and ".join(_change(unit, change, compiled.is_optional) for change in node.changes)
    first, *others = [in_context(unit, context) for context in node.contexts] or ["everywhere"]
    limits = [f"but not {in_context(unit, context)}" for context in node.exceptions]
    if node.filter:
        limits.append(f"in a morph that fits {code(unit.source_of(node.filter))}")
    if others or len(limits) > 2:
        yield bullets(f"{lead}:", [first, *(f"or {place}" for place in others), *limits])
    else:
        yield f"{lead} {', '.join([first, *limits])}."
    if node.direction:
        yield DIRECTIONS[node.direction]
    if node.variables:
        ranges = listed(map(unit.source_of, node.variables), last=" and")
        yield f"With {ranges}{', first with first and so on' if node.matched else ''}, all in one step."
    if node.variables or any(isinstance(change.result, tree.Structure) for change in node.changes):
        yield _segment_changes(compiled)


def _change(unit: Unit, change: tree.Change, is_optional: bool) -> str:
    target, result = code(unit.source_of(change.target)), code(unit.source_of(change.result))
    is_, becomes = ("may be", "may become") if is_optional else ("is", "becomes")
    if isinstance(change.target, tree.Zero):
        return f"{result} {is_} inserted"
    return f"{target} {is_} dropped" if isinstance(change.result, tree.Zero) else f"{target} {becomes} {result}"


def _segment_changes(compiled: Step) -> str:
    """What each symbol may become, if all targets are single symbols."""
    symbols, found = compiled.symbols, []
    for change in compiled.changes:
        if change.target is None or len(change.target) != 2 or change.target.rows[1]:
            return ""
        result = " ".join(map(symbols.show, change.result)) or "0"
        changed = (label for label in labels(change.target.used & symbols.all) if (label,) != change.result)
        found += [f"{symbols.show(label)} -> {result}" for label in changed]
    return f"Changes: {listed(found, _MOST_CHANGES)}." if found else ""


def _in_order(compilation: MorphCompilation, keyword: str) -> list[Step]:
    rewriting = compilation.declarations.rewriting
    units = {unit for one in rewriting.blocks if one.keyword == keyword for unit in (one.header, *one.items)}
    return [one.step for one in rewriting.steps if one.step and one.unit in units]


def _place_in_order(compilation: MorphCompilation, home: Block, compiled: Step) -> str:
    steps = _in_order(compilation, home.keyword)
    number = steps.index(compiled)
    first = "the other rules" if home.keyword == "accept" else "the two-level rules"
    after = code(steps[number - 1].name) if number else first
    before = f" and before {code(steps[number + 1].name)}" if number + 1 < len(steps) else ""
    return f"Step {number + 1} of {len(steps)}: it comes after {after}{before}."


def steps_of(compilation: MorphCompilation, header: Unit) -> str:
    """Those of one block, numbered among all."""
    rewriting = compilation.declarations.rewriting
    home = next(one for one in rewriting.blocks if one.header is header)
    lines = []
    for number, one in enumerate(_in_order(compilation, home.keyword), 1):
        if one.place.anchor is header:
            lines.append(f"{number}. the table, with {counted(len(one.changes), 'row')}")
        elif one.place.anchor in home.items:
            lines.append(f"{number}. {one.name}")
    return block(clipped(lines), "text")
