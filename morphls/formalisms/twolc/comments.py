"""What the comments of a twolc file hold: pair tests, and the option to resolve conflicts."""

from __future__ import annotations

import re

from morphls.formalisms.twolc.tree import Name, PairTest, TwolcFile
from morphls.text.diagnostic import Diagnostic

OPTION = "! morphls: resolve-conflicts"

_OPTION = re.compile(r"!+\s*morphls:\s*(.*?)\s*$")
_TEST = re.compile(r"(!!€|!!\$|!@(?=[ \t]))(?![\w.-]+:(?:\s|$))(?:[#0](?=[ \t]))?[ \t]*((?:%.?|[^!%])*)")
"""`!!€gt-norm: …` is a title, as in a lexc file. `!!€#` above `!!€0` only marks the word's edge."""
_WORD = re.compile(r"(?:%.?|[^ \t%])+")
_PAIR = re.compile(r"[^%]:.")


def read_comments(file: TwolcFile, comments: list[Name]) -> None:
    waiting: tuple[str, list[Name]] | None = None
    for comment in comments:
        if option := _OPTION.match(comment.text):
            if option[1] == "resolve-conflicts":
                file.resolves_conflicts = True
            else:
                _warn(file, comment, comment, f"`{option[1]}` is no option", f"hint: the only one is `{OPTION}`")
        test = _TEST.match(comment.text)
        if test is None:
            continue
        mark = test[1]
        words = [
            Name(word[0], comment.start + word.start(), comment.start + word.end())
            for word in _WORD.finditer(comment.text, *test.span(2))
        ]
        if not words:
            continue
        if mark == "!@" or (len(words) > 2 and _PAIR.search(test[2])):
            start, end = words[0].start, words[-1].end
            file.tests.append(PairTest(mark != "!!$", Name(file.source.text[start:end], start, end), None))
        elif waiting and waiting[0] == mark and _follows(file, waiting[1][-1], comment):
            above, waiting = waiting[1], None
            if len(above) != len(words) or test.start(2) == test.end(1):  # Then spaces do not part several tests.
                above, words = [_joined(file, above)], [_joined(file, words)]
            file.tests += [PairTest(mark == "!!€", *sides) for sides in zip(above, words, strict=True)]
        else:
            if waiting:
                _alone(file, *waiting)
            waiting = mark, words
    if waiting:
        _alone(file, *waiting)


def _follows(file: TwolcFile, above: Name, comment: Name) -> bool:
    return not file.source.text[file.source.line_end(above.end) : comment.start].strip()


def _joined(file: TwolcFile, words: list[Name]) -> Name:
    return Name(file.source.text[words[0].start : words[-1].end], words[0].start, words[-1].end)


def _alone(file: TwolcFile, mark: str, words: list[Name]) -> None:
    hint = f"hint: write the lexical string on one `{mark}` line and the surface string on the next"
    _warn(file, words[0], words[-1], "this pair test has only one of its two lines, so it is not run", hint)


def _warn(file: TwolcFile, first: Name, last: Name, summary: str, hint: str) -> None:
    span = file.source.span(first.start, last.end)
    file.diagnostics.append(Diagnostic("syntax", "warning", span, summary, notes=(hint,)))
