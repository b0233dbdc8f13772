"""Says what is wrong with the text of a lexc file that cannot be read."""

from __future__ import annotations

import re

from morphls.formalisms.lexc.tree import SECTIONS, LexcFile
from morphls.formalisms.xerox.wording import warning
from morphls.text.diagnostic import Diagnostic, Fix

_REST = re.compile(r'(?:%.|"[^"\n]*"|[^;!\n])*;?').match
_BARE_END = re.compile(r'#\s*(?:"[^"]*"\s*)?(?:!|$)').match


def report(file: LexcFile, start: int, end: int, summary: str, hint: str = "", fix: Fix | None = None) -> None:
    notes = (f"hint: {hint}",) if hint else ()
    span = file.source.span(start, end)
    file.diagnostics.append(Diagnostic("syntax", "error", span, summary, notes=notes, fixes=(fix,) if fix else ()))


def report_no_semicolon(file: LexcFile, start: int, end: int) -> None:
    fix = Fix("Add `;`", ((file.source.span(end, end), " ;"),))
    report(file, start, end, f"expected `;` after `{file.source.text[start:end]}`", fix=fix)


def is_foma_comment(file: LexcFile, at: int) -> bool:
    """Whether a line that is no entry begins with `#`, and is more than an entry `#` that lacks its `;`."""
    source = file.source
    if source.text[at] != "#" or source.text[source.line_start(at) : at].strip():
        return False
    return not _BARE_END(source.text[at : source.line_end(at)])


def report_foma_comments(file: LexcFile, starts: list[int]) -> None:
    if starts:
        summary = "a comment begins with `!`: foma and morphls skip this line, but `hfst-lexc` does not"
        spans = [file.source.span(start, start + 1) for start in starts]
        file.diagnostics.append(warning("syntax", spans, summary, fix=("Change to `!`", "!")))


def skip_bad_entry(file: LexcFile, at: int) -> int:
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
        report(file, at + start, at + start + length, summary, hint)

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
