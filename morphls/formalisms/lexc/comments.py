"""GiellaLT's tests in the comments of a lexc file.

!!€gt-norm: plurals
!!€ toki: tok+Pl        a word of that reading
!!$ toke: tok+Pl        no word of it
"""

from __future__ import annotations

import re
from typing import NamedTuple

from morphls.formalisms.lexc.tree import LexcFile, Word
from morphls.text.names import nfc

_LINE = re.compile(r"!![€$].*")
_HEADING = re.compile(r"!!€(?P<transducer>[A-Za-z]+(?:-[\w-]+)+)[^:]*:\s*(?P<title>[^#]*)", re.ASCII)
_TEST = re.compile(r"!![€$]\s+(?P<word>[^\s!].*?):\s+(?P<reading>[^\s#!].*?)(?:\s*$|\s+[#!])")


class CommentTest(NamedTuple):
    word: str
    reading: str
    is_positive: bool
    start: int
    end: int

    @property
    def label(self) -> str:
        return f"{'' if self.is_positive else '*'}{self.reading} <=> {self.word}"


class CommentBlock(NamedTuple):
    transducer: str
    """Such as `gt-norm`; empty for the tests before any heading."""
    title: str
    heading: Word
    lines: list[CommentTest]


def comment_tests(file: LexcFile) -> list[CommentBlock]:
    return file.kept("tests", None, lambda: _read(file))


def crowded_marks(file: LexcFile) -> list[Word]:
    """Those of tests that have no space after the mark, which GiellaLT takes for headings or passes over."""
    lines = (line for line in _lines(file) if line[0][3:4].strip() and not _HEADING.match(line[0]))
    return [Word(line[0][:3], line.start(), line.start() + 3) for line in lines if _TEST.match(_spaced(line[0]))]


def _spaced(line: str) -> str:
    return f"{line[:3]} {line[3:]}"


def _lines(file: LexcFile) -> list[re.Match[str]]:
    text = file.source.text

    def work() -> list[re.Match[str]]:
        return [line for line in _LINE.finditer(text) if text[line.start() - 1 : line.start()] in ("", "\n")]

    return file.kept("marked lines", None, work)


def _read(file: LexcFile) -> list[CommentBlock]:
    text = file.source.text
    blocks: list[CommentBlock] = []
    for line in _lines(file):
        start, end = line.span()
        if heading := _HEADING.match(text, start, end):
            transducer, title = heading["transducer"], heading["title"].strip()
            blocks.append(CommentBlock(transducer, title or transducer, Word(line[0], start, end), []))
        elif test := _TEST.match(text, start, end):
            start, end = test.start("word"), test.end("reading")
            if not blocks:
                blocks.append(CommentBlock("", "tests in comments", Word(line[0], start, end), []))
            blocks[-1].lines.append(CommentTest(nfc(test["word"]), nfc(test["reading"]), line[0][2] == "€", start, end))
    return [block for block in blocks if block.lines]
