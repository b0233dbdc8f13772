"""Lexicons and patterns that are undefined, unused, or named in a way that they do not allow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from morphls.formalisms.lexd.entries import counted_columns
from morphls.formalisms.lexd.names import Names
from morphls.formalisms.lexd.tree import START, Alias, Block, LexdFile, Lexicon, Line, Pattern, Reference
from morphls.formalisms.xerox.wording import listed, undefined, warning
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic, Related
from morphls.text.source import Span

_MOST_SUGGESTIONS = 50


def _error(code: str, span: Span, summary: str, hint: str = "") -> Diagnostic:
    return Diagnostic(code, "error", span, summary, notes=(f"hint: {hint}",) if hint else ())


def _judged(found: Diagnostic, is_compiled: bool) -> Diagnostic:
    """`lexd` does not look into a pattern that is not used."""
    return replace(found, severity="error" if is_compiled else "warning")


def check_blocks(names: Names) -> Iterator[Diagnostic]:
    for file, block in names.refused:
        yield _refusal(names, file, block)
    for file in names.files:
        for lexicon in file.lexicons:
            if not lexicon.entries and not lexicon.broken:
                summary = f"the lexicon `{lexicon.name.text}` has no entry"
                yield _error("syntax", file.span(lexicon.name), summary, "an entry that adds nothing is written `:`")


def _refusal(names: Names, file: LexdFile, block: Block) -> Diagnostic:
    name = block.name.text
    other, first = names.headings[name]
    if isinstance(block, Alias) and name not in names.patterns:
        original = block.original.text
        if original in names.headings:
            summary = f"`{original}` is no lexicon that stands above this line, so it can have no alias"
            return _error("not-allowed", file.span(block.original), summary)
        return _judged(undefined("lexicon", original, [file.span(block.original)], names.tables), True)
    if isinstance(block, Lexicon) and name in names.tables:
        summary = f"the lexicon `{name}` has {counted_columns(names.tables[name].columns)}, not {block.columns}"
    else:
        summary = f"there is already a {'lexicon' if isinstance(block, Pattern) else 'pattern'} `{name}`"
    related = (Related(other.span(first.name), "declared here first"),)
    return Diagnostic("duplicate-name", "error", file.span(block.name), summary, related=related)


def check_references(names: Names, is_incomplete: bool) -> Iterator[Diagnostic]:
    missing: dict[str, list[Span]] = {}
    for pattern, file, line in names.lines():
        checkpoint()
        faults = [_misuse(names, file, reference) for reference in line.references()]
        faults += [_mixed_options(file, inner) for inner in line.lines()]
        yield from (_judged(fault, pattern in names.used) for fault in faults if fault)
        for side in (side for reference in line.references() for side in reference.sides):
            if side.name.text not in names.headings and not is_incomplete:
                missing.setdefault(side.name.text, []).append(file.span(side.name))
    known = [name for name in names.headings if name != START]
    for number, (name, spans) in enumerate(missing.items()):
        found = undefined("lexicon or pattern", name, spans, known if number < _MOST_SUGGESTIONS else ())
        yield _judged(found, name in names.used)


def _misuse(names: Names, file: LexdFile, reference: Reference) -> Diagnostic | None:
    span = file.span(reference)
    sides = {(side.name.text, side.column) for side in reference.sides}
    is_whole = reference.upper is not None and reference.lower is not None and len(sides) == 1
    for name, column in sorted(sides):
        if name in names.patterns and (column > 1 or not is_whole):
            return _error("not-allowed", span, f"`{name}` is a pattern, and only a lexicon has columns and sides")
        table = names.tables.get(name)
        if table is None:
            continue
        if column > table.columns:
            summary = f"the lexicon `{name}` has {counted_columns(table.columns)}, so there is no column {column}"
            return _error("not-allowed", span, summary)
        if not is_whole and any(row.entry.segments[column - 1].regex for row in table.rows):
            return _error("not-allowed", span, f"`{name}` holds a regular expression, whose sides cannot be parted")
    sizes = {side.name.text: table.size for side in reference.sides if (table := names.tables.get(side.name.text))}
    if len(set(sizes.values())) > 1 and not names.is_damaged:
        (first, one), (second, other) = sizes.items()
        summary = f"`{first}` and `{second}` are joined entry by entry, but one has {one:,} and the other {other:,}"
        return _error("disjunction-length", span, summary)
    return None


def _mixed_options(file: LexdFile, line: Line) -> Diagnostic | None:
    earlier: set[tuple[str, bool]] = set()
    for slot in line.slots:
        references = [element for element in slot if isinstance(element, Reference)]
        own = set()
        for reference in references:
            is_optional = any(side.is_optional for side in reference.sides)
            for name in (side.name.text for side in reference.sides):
                if (name, not is_optional) in earlier:
                    summary = f"`{name}` is optional for the whole line in one place, but not in another"
                    return _error("not-allowed", file.span(reference), summary, f"write `{name}?(…)` in all or in none")
                own.add((name, is_optional))
        earlier |= own
    return None


def check_circles(names: Names) -> Iterator[Diagnostic]:
    for circle in names.circles:
        name, *others = sorted(circle, key=lambda one: names.headings[one][1].start)
        spans = [
            file.span(side.name)
            for file, line in names.patterns[name]
            for reference in line.references()
            for side in reference.sides
            if side.name.text in circle
        ]
        summary = f"the pattern `{name}` holds itself" + (f", by way of {listed(others)}" if others else "")
        yield _judged(_error("inheritance-cycle", spans[0], summary, "repeat with `*` or `+`"), name in names.used)


def check_unused(names: Names) -> Iterator[Diagnostic]:
    """Only those that no other unused pattern holds."""
    spans = {name: file.span(block.name) for name, (file, block) in names.headings.items()}
    if spans and START not in names.patterns:
        summary = "there is no `PATTERNS`, so the grammar has no words"
        yield warning("undefined-name", [next(iter(spans.values()))], summary)
        return
    held = {name for uses in names.uses.values() for name in uses}
    held |= {block.original.text for file in names.files for block in file.blocks if isinstance(block, Alias)}
    for name, (_, block) in names.headings.items():
        if name != START and name not in held:
            kind = "pattern" if isinstance(block, Pattern) else "alias" if isinstance(block, Alias) else "lexicon"
            behind = sorted(names.uses.get(name, set()) - names.used)
            note = f"so no word has what it holds: {listed(behind)}" if behind else ""
            yield warning("unreachable-state", [spans[name]], f"no pattern uses the {kind} `{name}`", note)
