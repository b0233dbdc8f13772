"""Reads a lexc file. After a fault it goes on at the next `;` or line."""

from __future__ import annotations

import re

from morphls.formalisms.lexc.regex import read_regex
from morphls.formalisms.lexc.tree import Definition, Entry, LexcFile, Lexicon, Word
from morphls.formalisms.twolc.tokens import unescape
from morphls.limits import checkpoint
from morphls.query.files import Reader
from morphls.text.diagnostic import Diagnostic, Fix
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
_REST = re.compile(r'(?:%.|"[^"\n]*"|[^;!\n])*;?').match
_DEFINITION = re.compile(r'(?P<name>(?:%.|[^ \t\n<%!;:"=])++)[ \t]*=').match
_BODY = re.compile(r'(?:%.|"(?:\\.|[^"\\\n])*+"|\{[^}\n]*+\}|![^\n]*+|(?!\n[ \t]*(?:LEXICON|\S+[ \t]*=))[^;])*+').match
_WEIGHT = re.compile(r"weight:\s*-?[0-9.]+")

SECTIONS = {
    **dict.fromkeys(("Multichar_Symbols", "MULTICHAR_SYMBOLS", "Alphabets", "ALPHABETS"), "symbols"),
    **dict.fromkeys(("Definitions", "DEFINITIONS", "Declarations", "DECLARATIONS"), "definitions"),
    **dict.fromkeys(("NoFlags", "NOFLAGS"), "ignored"),
}


def read_lexc(source: Source) -> LexcFile:
    """Never fails: what cannot be read is left out, with a diagnostic."""
    file = LexcFile(source)
    text = source.text
    at = _preamble(file)
    while heading := _HEAD(text, at):
        name = heading["name"]
        file.keywords.append(Word(heading[0].split()[0], at, at + (7 if name else 3)))
        if name is None:
            break
        file.lexicons.append(Lexicon(Word(name, *heading.span("name")), at))
        at = _entries(file, file.lexicons[-1], _skip(text, heading.end()))
    return file


def _skip(text: str, at: int) -> int:
    gap = _SKIP(text, at)
    return gap.end() if gap else at


def _fault(file: LexcFile, start: int, end: int, summary: str, hint: str = "", fix: Fix | None = None) -> None:
    notes = (f"hint: {hint}",) if hint else ()
    span = file.source.span(start, end)
    file.diagnostics.append(Diagnostic("syntax", "error", span, summary, notes=notes, fixes=(fix,) if fix else ()))


def _no_semicolon(file: LexcFile, start: int, end: int) -> None:
    fix = Fix("Add `;`", ((file.source.span(end, end), " ;"),))
    _fault(file, start, end, f"expected `;` after `{file.source.text[start:end]}`", fix=fix)


def _preamble(file: LexcFile) -> int:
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
        elif section == "symbols" and word:
            file.symbols.append(Word(unescape(word[0]), at, end))
        elif section == "symbols":
            sign = text[at]
            _fault(file, at, end, f"`{sign}` cannot stand in a symbol as it is", f"write `%{sign}`")
            if (after := _ANY_WORD(text, end)) and sign == "<":
                end = after.end()
                file.symbols.append(Word("<" + unescape(after[0]), at, end))
        elif section == "definitions":
            end = _definition(file, at)
        elif not section:
            _fault(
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
        _fault(file, at, end, "expected a definition, such as `Vowel = a | e ;`")
        return end
    name, end = Word(unescape(head["name"]), *head.span("name")), body.end()
    regex = read_regex(file, head.end(), end)
    if text.startswith(";", end):
        end += 1
    elif regex:
        _fault(file, name.start, name.end, f"the definition of `{name.text}` does not end in `;`")
    file.definitions.append(Definition(name, regex, end))
    return end


def _entries(file: LexcFile, lexicon: Lexicon, at: int) -> int:
    text = file.source.text
    entries = lexicon.entries
    while at < len(text):
        if not len(entries) & 1023:
            checkpoint()
        match = _ENTRY(text, at)
        if match is None:
            if _HEAD(text, at):
                break
            match = None if text.startswith("LEXICON", at) else _UNCLOSED(text, at)
            if match is None:
                lexicon.broken = True
                at = _skip(text, _bad_entry(file, at))
                continue
            _no_semicolon(file, match.start("next"), match.end())
        upper, colon, lower, both, pattern, continuation, gloss, close = match.groups("")
        regex = None
        if gloss and (weight := _WEIGHT.search(text, *match.span("gloss"))):
            file.weights.append(Word(weight[0], *weight.span()))
        if text[at] == "<":
            regex = read_regex(file, at + 1, at + 1 + len(pattern))
            lexicon.broken |= regex is None
        if regex or text[at] != "<":
            sides = (upper, lower) if colon else (both, both)
            lower_start = match.start("lower") if lower else at
            entries.append(
                Entry(*sides, continuation, at, lower_start, match.start("next"), match.end("close"), gloss, regex)
            )
        at = match.end() if close else _skip(text, match.end())
    return at


def _bad_entry(file: LexcFile, at: int) -> int:
    """Say what is wrong with the entry that begins here, and find its end."""
    text = file.source.text
    rest = _REST(text, at)
    end = max(rest.end() if rest else at, at + 1)
    line = text[at:end].rstrip()
    plain = re.sub(
        r'%.|"[^"]*"', lambda match: "x" * len(match[0]) if match[0][0] == "%" else " " * len(match[0]), line
    )
    words = list(re.finditer(r"[^ \t;]+", plain))

    def fault(start: int, length: int, summary: str, hint: str = "") -> None:
        _fault(file, at + start, at + start + length, summary, hint)

    if line.split()[:1] == ["LEXICON"]:
        fault(0, 7, "expected the name of the lexicon after `LEXICON`")
    elif line.split()[:1] and line.split()[0] in SECTIONS:
        fault(0, len(line.split()[0]), f"`{line.split()[0]}` must come before the first `LEXICON`")
        later = re.compile(r"^[ \t]*LEXICON\b", re.MULTILINE).search(text, at)
        return later.start() if later else len(text)
    elif '"' in plain:
        fault(plain.index('"'), 1, 'this `"` is never closed', 'as a symbol it is written `%"`')
    elif plain.startswith("<") and ">" not in plain:
        fault(0, 1, "this `<` is never closed by `>`", "as a symbol it is written `%<`")
    elif "<" in plain[1:]:
        fault(plain.index("<", 1), 1, "`<` cannot stand inside a form as it is", "write `%<`")
    elif plain.count(":") > 1 and not plain.startswith("<"):
        fault(plain.rindex(":"), 1, "an entry has only one `:`", "as a symbol it is written `%:`")
    elif len(words) > 2:
        summary = f"expected a form, a lexicon and `;`, but this entry has {len(words)} parts"
        fault(0, len(line), summary, "a space inside a form is written `% `")
    else:
        fault(
            0, len(line), "expected the name of the next lexicon, or `#`, before `;`", "a gloss comes after that name"
        )
    return end


lexc_of: Reader[LexcFile] = Reader(lambda source, _: read_lexc(source))
