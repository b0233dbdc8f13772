"""Reads a lexc file, reusing the runs of entries that an earlier version has. After a fault it goes on at the next
`;` or line.
"""

from __future__ import annotations

import re

from morphls.formalisms.lexc.faults import (
    is_foma_comment,
    report,
    report_foma_comments,
    report_no_semicolon,
    skip_bad_entry,
)
from morphls.formalisms.lexc.tree import SECTIONS, Definition, Entry, LexcFile, Lexicon, Run, Word, unescape
from morphls.formalisms.xerox.reader import read_regex
from morphls.formalisms.xerox.tree import Dialect
from morphls.limits import checkpoint
from morphls.query.files import Reader
from morphls.text.source import Source

_WORD = r'(?:[^ \t\n<%!;:"]++|%.)++'
_GAP = r"(?:[ \t\n]++|![^\n]*+)*+"
_REGEX = r'(?:%.|"(?:\\.|[^"\\\n])*+"|\{[^}\n]*+\}|\^>|![^\n>]*+|(?!\n[ \t]*<)[^>;])*+'
_HEADING = rf"(?:LEXICON|(?<![^ \t\n])Lexicon)[ \t]++(?P<name>{_WORD})|(?<![^ \t\n])END(?![^ \t\n])"
_NO_HEADING = r"(?!LEXICON[ \t\n]|Lexicon[ \t]|END(?![^ \t\n]))"


def _entry(gap: str) -> str:
    return (
        rf"(?:(?P<upper>{_WORD})?{gap}(?P<colon>:){gap}(?:(?P<lower>{_WORD}){gap})?|(?P<both>{_WORD}){gap}"
        rf'|<(?P<regex>{_REGEX})>{gap})?{_NO_HEADING}(?P<next>{_WORD})(?:[ \t]*+"(?P<gloss>[^"\n]*+)")?'
    )


_SKIP = re.compile(_GAP).match
_ENTRY = re.compile(rf"{_NO_HEADING}{_entry(_GAP)}{_GAP}(?P<close>;){_GAP}").match
_UNCLOSED = re.compile(_entry(r"[ \t]*+") + r"(?=[ \t]*+(?:!|\n|\Z))(?P<close>)").match
_HEAD = re.compile(_HEADING).match
_ANY_WORD = re.compile(_WORD).match
_DEFINITION = re.compile(r'(?P<name>(?:%.|[^ \t\n<%!;:"=])++)[ \t]*=').match
_BODY = re.compile(r'(?:%.|"(?:\\.|[^"\\\n])*+"|\{[^}\n]*+\}|![^\n]*+|(?!\n[ \t]*(?:LEXICON|\S+[ \t]*=))[^;])*+').match

_LONGEST_RUN = 128
_KEY_LENGTH = 48


def read_lexc(source: Source, earlier: LexcFile | None = None) -> LexcFile:
    """Never fails: what cannot be read is left out, with a diagnostic."""
    file = LexcFile(source)
    text = source.text
    comments: list[int] = []
    at = _preamble(file, comments)
    while heading := _HEAD(text, at):
        name = heading["name"]
        if name is None:
            file.keywords.append(Word("END", at, at + 3))
            break
        file.lexicons.append(Lexicon(Word(name, *heading.span("name")), at))
        at = _entries(file, _skip(text, heading.end()), earlier.runs if earlier else {}, comments)
    report_foma_comments(file, comments)
    return file


lexc_of: Reader[LexcFile] = Reader(read_lexc)


def _skip(text: str, at: int) -> int:
    gap = _SKIP(text, at)
    return gap.end() if gap else at


def _preamble(file: LexcFile, comments: list[int]) -> int:
    """Read what stands before the first `LEXICON`."""
    text = file.source.text
    section = ""
    at = _skip(text, 0)
    while at < len(text) and not _HEAD(text, at):
        word = _ANY_WORD(text, at)
        end = word.end() if word else at + 1
        if word and word[0] in SECTIONS and not text[file.source.line_start(at) : at].strip():
            section = SECTIONS[word[0]]
            file.keywords.append(Word(word[0], at, end))
        elif section != "symbols" and is_foma_comment(file, at):
            comments.append(at)
            end = file.source.line_end(at)
        elif section == "symbols" and word:
            file.symbols.append(Word(unescape(word[0]), at, end))
        elif section == "symbols":
            sign = text[at]
            report(file, at, end, f"`{sign}` cannot stand in a symbol as it is", f"write `%{sign}`")
            if (after := _ANY_WORD(text, end)) and sign == "<":
                end = after.end()
                file.symbols.append(Word("<" + unescape(after[0]), at, end))
        elif section == "definitions":
            end = _definition(file, at)
        elif not section:
            report(
                file, at, end, f"expected `Multichar_Symbols`, `Definitions` or `LEXICON`, but found `{text[at:end]}`"
            )
            section = "ignored"
        at = _skip(text, end)
    return at


def _definition(file: LexcFile, at: int) -> int:
    text = file.source.text
    head = _DEFINITION(text, at)
    body = head and _BODY(text, head.end())
    if not head or not body:
        end = file.source.line_end(at)
        report(file, at, end, "expected a definition, such as `Vowel = a | e ;`")
        return end
    name, end = Word(unescape(head["name"]), *head.span("name")), body.end()
    regex = read_regex(file.source, head.end(), end, Dialect.LEXC, file.diagnostics)
    if text.startswith(";", end):
        end += 1
    elif regex:
        report(file, name.start, name.end, f"the definition of `{name.text}` does not end in `;`")
    file.definitions.append(Definition(name, regex, end))
    return end


def _entries(file: LexcFile, at: int, known: dict[str, Run], comments: list[int]) -> int:
    """Read the entries of the last lexicon, and find their end."""
    text, lexicon = file.source.text, file.lexicons[-1]
    while at < len(text) and not _HEAD(text, at):
        checkpoint()
        key = text[at : at + _KEY_LENGTH]
        run = known.get(key)
        if run is None or not text.startswith(run.text, at):
            run = _read_run(text, at, known)
        if run:
            file.runs[key] = run
            lexicon.runs.append((run, at - run.entries[0].start))
            end = at + len(run.text)
        elif is_foma_comment(file, at):
            comments.append(at)
            end = file.source.line_end(at)
        else:
            end = _read_odd_entry(file, lexicon, at)
        at = _skip(text, end)
    return at


def _read_run(text: str, at: int, known: dict[str, Run]) -> Run | None:
    """The sound entries from here on. It ends where a known run may begin, so that an edit changes one run only."""
    entries: list[Entry] = []
    while len(entries) < _LONGEST_RUN and not text.startswith("<", at) and (match := _ENTRY(text, at)):
        entries.append(_entry_of(match))
        at = match.end()
        if known and text[at : at + _KEY_LENGTH] in known:
            break
    return Run(text[entries[0].start : entries[-1].end], entries) if entries else None


def _entry_of(match: re.Match[str]) -> Entry:
    upper, colon, lower, both, _, continuation, gloss, _ = match.groups("")
    start = match.start()
    if not colon:
        upper = lower = both
    lower_start = match.start("lower") if colon and lower else start
    return Entry(upper, lower, continuation, start, lower_start, match.start("next"), match.end("close"), gloss)


def _read_odd_entry(file: LexcFile, lexicon: Lexicon, at: int) -> int:
    """A regular expression, or an entry with a fault. These are read anew in each version."""
    text = file.source.text
    match = _ENTRY(text, at)
    if match is None:
        match = None if text.startswith("LEXICON", at) else _UNCLOSED(text, at)
        if match is None:
            lexicon.broken = True
            return skip_bad_entry(file, at)
        report_no_semicolon(file, match.start("next"), match.end())
    entry = _entry_of(match)
    if text[at] != "<":
        lexicon.runs.append((Run(text[at : entry.end], [entry]), 0))
    elif regex := read_regex(file.source, *match.span("regex"), Dialect.LEXC, file.diagnostics):
        lexicon.expressions.append(entry._replace(regex=regex))
    else:
        lexicon.broken = True
    return entry.end
