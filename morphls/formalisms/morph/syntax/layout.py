"""Cuts a file into declarations and the items of blocks, by indentation and brackets alone.

A fault therefore stays within its unit. Items come in runs, which survive edits elsewhere as the same objects, so
that the work after a key press does not grow with the lexicon.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, NamedTuple

from morphls.formalisms.morph.syntax.lexical import STRING, STRING_OR_REST
from morphls.query.files import Reader
from morphls.text.names import INVISIBLE, NAME
from morphls.text.source import Source

if TYPE_CHECKING:
    from morphls.formalisms.morph.syntax.parser import Mode

_RUN_LENGTH = 256
_HEADER_LINES = 200
"""A header whose bracket is still open after so many lines is taken to be one line with an unclosed bracket."""

_BLOCKS: dict[str, Mode] = {
    "lexicon": "entry",
    "affixes": "entry",
    "segments": "segment",
    "automaton": "automaton",
    "ranking": "constraint",
    "node": "equation",
    "paradigm": "row",
    "rewrite": "step",
    "accept": "step",
}
_TESTS: dict[str, Mode] = {"words": "word-test", "rules": "rule-test", "types": "type-test", "nodes": "node-test"}

_LINE = re.compile(r"^([ \t]*+)(?!//)(.+)", re.MULTILINE)
"""A line that is neither blank nor a comment: its indentation and the rest."""
_KEYWORD = re.compile(rf"[{INVISIBLE}]*+(?=[^\W\d_])({NAME.pattern})(?:[^\S\n]+(\w+))?")
_BRACKETS = re.compile(rf"{STRING_OR_REST}|//.*|([\[({{])|([\])}}])")
_DATR_BRACKETS = re.compile(r"'[^'\n]+'|//.*|([\[({])|([\])}])")
_BEFORE_DESCRIPTION = re.compile(rf'(?:{STRING}|(?!//|<?=>)[^"])*+=>')


class Run:
    """Consecutive items of a block, each with its offset in `text`. Runs compare by identity."""

    __slots__ = ("items", "text")

    def __init__(self, text: str, items: tuple[tuple[int, str], ...]) -> None:
        self.text = text
        self.items = items


class Declaration(NamedTuple):
    keyword: str
    """The first word, whatever it is; "" for text at the top of a file that starts with no word."""
    start: int
    end: int
    """The end of the last item, in a block."""
    text: str
    """The whole declaration, or only the header of a block."""
    item_mode: Mode | None = None
    runs: tuple[tuple[int, Run], ...] = ()

    def items(self) -> Iterator[tuple[int, str]]:
        for start, run in self.runs:
            for offset, text in run.items:
                yield start + offset, text


class Document(NamedTuple):
    source: Source
    declarations: tuple[Declaration, ...]

    def declaration_at(self, offset: int) -> Declaration | None:
        """The last declaration that starts at or before an offset."""
        index = bisect_right(self.declarations, offset, key=attrgetter("start"))
        return self.declarations[index - 1] if index else None

    def unit_at(self, offset: int) -> tuple[Declaration, int, str] | None:
        """The unit that holds an offset or ends at it: its declaration, its start and its text."""
        declaration = self.declaration_at(offset)
        if declaration is None:
            return None
        start, text = declaration.start, declaration.text
        if index := bisect_right(declaration.runs, offset, key=itemgetter(0)):
            base, run = declaration.runs[index - 1]
            if index := bisect_right(run.items, offset - base, key=itemgetter(0)):
                start, text = run.items[index - 1]
                start += base
        return (declaration, start, text) if offset <= start + len(text) else None


def layout(source: Source, previous: Document | None = None) -> Document:
    """The units of a file. Runs of `previous` whose text is still there are used again, each at most once."""
    text = source.text
    known: dict[Mode | None, dict[str, list[Run]]] = {}
    if previous:
        for old in previous.declarations:
            for _, run in old.runs:
                known.setdefault(old.item_mode, {}).setdefault(run.items[0][1].partition("\n")[0], []).append(run)
    declarations = []
    position = 0
    while line := _LINE.search(text, position):
        start, end = line.span()
        words = _KEYWORD.match(text, start)
        keyword = words[1] if words else ""
        mode = _test_mode(words[2] or "") if words and keyword == "test" else _BLOCKS.get(keyword)
        if mode is None:
            for more in _continuation(text, end):
                end = more.end()
            declarations.append(Declaration(keyword, start, end, text[start:end]))
        else:
            header = text[start : _header_end(text, line)]
            runs = tuple(_runs(text, start + len(header), mode, known.get(mode, {})))
            end = runs[-1][0] + len(runs[-1][1].text) if runs else start + len(header)
            declarations.append(Declaration(keyword, start, end, header, mode, runs))
        position = end
    return Document(source, tuple(declarations))


def _test_mode(word: str) -> Mode:
    return next((mode for kind, mode in _TESTS.items() if kind[:2] == word[:2].lower()), "word-test")


def _continuation(text: str, position: int) -> Iterator[re.Match[str]]:
    """The lines from here to the next declaration."""
    for line in _LINE.finditer(text, position):
        if not line[1] and _KEYWORD.match(line[2]):
            return
        yield line


def _depth(line: str, mode: Mode | None = None) -> int:
    """How many more brackets a line opens than it closes."""
    found = (_DATR_BRACKETS if mode in ("equation", "node-test") else _BRACKETS).findall(line)
    return sum(bool(opener) - bool(closer) for opener, closer in found)


def _header_end(text: str, first: re.Match[str]) -> int:
    depth = _depth(first[2])
    if depth > 0:
        for line in islice(_continuation(text, first.end()), _HEADER_LINES):
            depth += _depth(line[2])
            if depth <= 0:
                return line.end()
    return first.end()


def _item_end(text: str, first: re.Match[str], mode: Mode) -> int:
    body, end = first[2], first.end()
    if mode in ("word-test", "rule-test"):  # Brackets in bare words are letters.
        arrow = _BEFORE_DESCRIPTION.match(body)
        body = body[arrow.end() :] if arrow else ""
    depth, indent = _depth(body, mode), len(first[1].expandtabs())
    for line in _continuation(text, end):
        if depth <= 0 or (len(line[1].expandtabs()) <= indent and line[2][0] not in "])}"):
            break
        depth += _depth(line[2], mode)
        end = line.end()
    return end


def _runs(text: str, position: int, mode: Mode, known: dict[str, list[Run]]) -> Iterator[tuple[int, Run]]:
    """The runs of the block whose header ends at `position`."""
    while line := next(_continuation(text, position), None):
        run = _kept_run(text, line, mode, known)
        if run is None:
            run = _new_run(text, line, mode, known)
        else:
            known[line[2]].remove(run)
        yield line.start(), run
        position = line.start() + len(run.text)


def _kept_run(text: str, line: re.Match[str], mode: Mode, known: dict[str, list[Run]]) -> Run | None:
    start = line.start()
    for run in known.get(line[2], ())[:4]:  # Bounded, for the sake of files in which many blocks start alike.
        if text.startswith(run.text, start):
            last = _LINE.match(text, text.rfind("\n", 0, start + run.items[-1][0]) + 1)
            if last and not _KEYWORD.match(last[0]) and _item_end(text, last, mode) == start + len(run.text):
                return run
    return None


def _new_run(text: str, first: re.Match[str], mode: Mode, known: dict[str, list[Run]]) -> Run:
    """Read items up to a full run, the end of the block, or a run that is known."""
    base = first.start()
    items = [(first.start(2) - base, first[2])]
    last, indent, read_to = first, first[1], first.end()
    for line in _LINE.finditer(text, read_to):
        blanks, body = line.groups()
        if blanks != indent or not blanks or body[0] in "])}":  # Else it is surely a new item.
            if line.end() <= read_to:
                continue
            if not blanks and _KEYWORD.match(body):
                break
            if read_to <= last.end() < (end := _item_end(text, last, mode)):
                items[-1] = (items[-1][0], text[last.start(2) : end])
                read_to = end
                continue
        if len(items) == _RUN_LENGTH or (body in known and _kept_run(text, line, mode, known)):
            break
        items.append((line.start(2) - base, body))
        last, indent = line, blanks
    return Run(text[base : base + items[-1][0] + len(items[-1][1])], tuple(items))


def doc_comment(source: Source, offset: int) -> str:
    """The text of the `///` lines directly above the unit that starts at an offset."""
    lines = []
    start = source.line_start(offset)
    while start > 0 and (line := source.line_at(start - 1).strip()).startswith("//"):
        if line.startswith("///") and not line.startswith("////"):
            lines.append(line[3:].removeprefix(" "))
        start = source.line_start(start - 1)
    return "\n".join(reversed(lines))


def allowed_codes(line: str) -> frozenset[str]:
    """The codes that an `// allow(a, b)` on this line silences."""
    if "allow(" not in line:
        return frozenset()
    comment = next((found[0] for found in _BRACKETS.finditer(line) if found[0].startswith("//")), "")
    lists = re.findall(r"//+\s*allow\(([^()]*)\)", comment)
    return frozenset(code for codes in lists for code in codes.replace(",", " ").split())


document_of = Reader(layout)
