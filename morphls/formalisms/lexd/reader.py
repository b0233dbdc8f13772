"""Reads a lexd file line by line. A line with a fault is left out."""

from __future__ import annotations

import re

from morphls.formalisms.lexd.entries import read_entry
from morphls.formalisms.lexd.patterns import moved, read_line
from morphls.formalisms.lexd.tokens import NAME, SPACES, read_tags, skip_spaces
from morphls.formalisms.lexd.tree import START, Alias, Block, Entry, Fault, LexdFile, Lexicon, Pattern, Word
from morphls.limits import checkpoint
from morphls.query.files import Reader
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

KEYWORDS = ("PATTERNS", "PATTERN", "LEXICON", "ALIAS")

_LETTERS = rf"(?:[^{SPACES}\n#\\]++|\\.?)++"
_LINE = re.compile(rf"^[{SPACES}]*+({_LETTERS}(?:[{SPACES}]++{_LETTERS})*+)", re.MULTILINE)
"""What a line holds before its comment, without the spaces round it."""
_KEYWORD = re.compile(rf"(?:PATTERNS\Z|(?:PATTERN|LEXICON|ALIAS)(?![^{SPACES}]))").match
_COLUMNS = re.compile(r"\(([0-9]{1,9})\)").match


def read_lexd(source: Source) -> LexdFile:
    """Never fails: what cannot be read is left out, with a diagnostic."""
    file = LexdFile(source)
    block: Block | None = None
    is_lost = False  # After a line that belongs to no block, or a heading without a name, until the next heading.
    for number, match in enumerate(_LINE.finditer(source.text)):
        if not number & 1023:
            checkpoint()
        text, start = match[1], match.start(1)
        try:
            if keyword := _KEYWORD(text):
                block, is_lost = None, True
                block = _begin_block(keyword[0], text, start)
                file.blocks.append(block)
                _finish_heading(block, text, start)
                is_lost = False
            elif not is_lost:
                is_lost = not isinstance(block, (Lexicon, Pattern))
                _add_line(block, text, start)
        except Fault as fault:
            notes = (f"hint: {fault.hint}",) if fault.hint else ()
            span = source.span(start + fault.start, start + min(fault.end, len(text)))
            file.diagnostics.append(Diagnostic(fault.code, "error", span, fault.summary, notes=notes))
            if block:
                block.broken = True
    return file


lexd_of: Reader[LexdFile] = Reader(lambda source, _: read_lexd(source))


def _add_line(block: Block | None, text: str, start: int) -> None:
    if block:
        block.end = start + len(text)
    if isinstance(block, Lexicon):
        block.entries.append(Entry(start, read_entry(text, block.columns)))
    elif isinstance(block, Pattern):
        block.lines.append(read_line(text, start))
    else:
        hint = "a comment begins with `#`" if text[0] == "!" else ""
        raise Fault(0, len(text), "expected `PATTERNS`, `PATTERN` or `LEXICON` before this line", hint)


def _name(text: str, after: int, base: int, what: str) -> Word:
    found = NAME.match(text, skip_spaces(text, after))
    if found is None:
        raise Fault(0, len(text), f"expected {what} after `{text[:after]}`")
    return Word(found[0], base + found.start(), base + found.end())


def _begin_block(keyword: str, text: str, start: int) -> Block:
    end = start + len(text)
    if keyword == "PATTERNS":
        return Pattern(Word(START, start, end), start, end)
    name = _name(text, len(keyword), start, "a name")
    if keyword == "ALIAS":
        return Alias(_name(text, name.end - start, start, "a second name for the lexicon"), start, end, original=name)
    return Pattern(name, start, end) if keyword == "PATTERN" else Lexicon(name, start, end)


def _finish_heading(block: Block, text: str, start: int) -> None:
    """Read what follows the name."""
    at = block.name.end - start
    if isinstance(block, Lexicon):
        at = skip_spaces(text, at)
        if columns := _COLUMNS(text, at):
            if not int(columns[1]):
                raise Fault(*columns.span(1), "a lexicon has at least one column")
            block.columns, at = int(columns[1]), skip_spaces(text, columns.end())
        if text.startswith("[", at):
            at = _default_tags(block, text, at, start)
        if text.startswith(":[", at):
            at = _default_tags(block, text, at + 1, start)
    if at < len(text):
        at = skip_spaces(text, at)
        hint = "a name has no spaces, and none of `: ? | ( ) < > [ ] * +`"
        raise Fault(at, len(text), f"expected the end of the line, but found `{text[at:]}`", hint)


def _default_tags(lexicon: Lexicon, text: str, at: int, base: int) -> int:
    tags, end = read_tags(text, at)
    for tag in tags.negative:
        raise Fault(tag.start - 1, tag.end, "only an entry can remove a tag")
    lexicon.tags += moved(tags, base).positive
    return end
