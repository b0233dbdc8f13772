"""Reads the lines of lexd patterns."""

from __future__ import annotations

import re

from morphls.formalisms.lexd.entries import read_segment
from morphls.formalisms.lexd.tokens import NAME, read_tags, skip_spaces
from morphls.formalisms.lexd.tree import (
    NO_TAGS,
    AnonymousLexicon,
    AnonymousPattern,
    Element,
    Entry,
    Fault,
    Line,
    Reference,
    Side,
    TagList,
    Word,
)
from morphls.limits import LIMITS, LimitError

_COLUMN = re.compile(r"(\??)\(([0-9]{1,9})\)")


def read_line(text: str, base: int) -> Line:
    """A line without its comment, which stands at `base` in its file. The offsets of a `Fault` count from there."""
    reader = _Reader(text, base)
    line = reader.line(0)
    if reader.next:
        raise reader.fault("this `)` closes nothing")
    return line


def moved(tags: TagList, base: int) -> TagList:
    def move(words: tuple[Word, ...]) -> tuple[Word, ...]:
        return tuple(Word(word.text, base + word.start, base + word.end) for word in words)

    choices = tuple(choice._replace(tags=move(choice.tags)) for choice in tags.choices)
    return TagList(move(tags.positive), move(tags.negative), choices)


class _Reader:
    def __init__(self, text: str, base: int) -> None:
        self.text, self.base = text, base
        self.at = 0

    @property
    def next(self) -> str:
        return self.text[self.at : self.at + 1]

    def fault(self, summary: str, hint: str = "") -> Fault:
        return Fault(self.at, self.at + 1, summary, hint)

    def skip(self) -> str:
        """Pass any spaces, and give the character after them."""
        self.at = skip_spaces(self.text, self.at)
        return self.next

    def line(self, depth: int) -> Line:
        if depth > LIMITS.nesting:
            raise Fault(self.at - 1, self.at, str(LimitError("nesting")), code="limit")
        start = self.at
        slots: list[tuple[Element, ...] | str] = []
        while self.skip() not in ("", ")"):
            if self.next in ("<", ">") and slots:
                if self.next == "<" and ">" in slots:
                    raise self.fault("`<` cannot come after `>`", "a tag in a pattern is written `[<n>:]`")
                slots.append(self.operator())
            alternatives = [self.element(depth)]
            while self.skip() == "|":
                self.operator()
                alternatives.append(self.element(depth))
            slots.append(tuple(alternatives))
        return Line(tuple(slots), self.base + start, self.base + self.at)

    def operator(self) -> str:
        start, sign = self.at, self.next
        self.at += 1
        if self.skip() in ("", ")"):
            raise Fault(start, start + 1, f"expected a lexicon or a pattern after `{sign}`")
        return sign

    def element(self, depth: int) -> Element:
        if self.next == "[":
            return self.anonymous_lexicon()
        if self.next == "(":
            return self.anonymous_pattern(depth)
        return self.reference()

    def anonymous_lexicon(self) -> Element:
        start = self.at
        segment = read_segment(self.text, skip_spaces(self.text, start + 1))
        self.at = segment.end
        if self.skip() != "]":
            raise Fault(start, start + 1, "this `[` is never closed by `]`", "a space inside a form is written `\\ `")
        self.at += 1
        quantifier = self.quantifier()
        return AnonymousLexicon(
            self.base + start, self.base + self.at, NO_TAGS, quantifier, Entry(self.base, (segment,))
        )

    def anonymous_pattern(self, depth: int) -> Element:
        start = self.at
        self.at += 1
        line = self.line(depth + 1)
        if self.next != ")":
            raise Fault(start, start + 1, "this `(` is never closed by `)`")
        self.at += 1
        tags, quantifier = self.filter(), self.quantifier()
        return AnonymousPattern(self.base + start, self.base + self.at, tags, quantifier, line)

    def reference(self) -> Element:
        start = self.at
        upper = lower = None if self.next == ":" else self.side()
        first = self.filter()
        if self.next == ":":
            self.at += 1
            lower = self.side() if upper is None or NAME.match(self.next) else None
        second = self.filter()
        tags = TagList(
            first.positive + second.positive, first.negative + second.negative, first.choices + second.choices
        )
        quantifier = self.quantifier()
        return Reference(self.base + start, self.base + self.at, tags, quantifier, upper, lower)

    def side(self) -> Side:
        found = NAME.match(self.text, self.at)
        if found is None:
            if not self.next.strip():
                raise Fault(self.at - 1, self.at, "expected the name of a lexicon after `:`")
            hint = "a tag in a pattern is written `[<n>:]`" if self.next == "<" else ""
            raise self.fault(f"expected a lexicon or a pattern, but found `{self.next}`", hint)
        name = Word(found[0], self.base + found.start(), self.base + found.end())
        self.at = found.end()
        column = _COLUMN.match(self.text, self.at)
        if column is None:
            if self.text.startswith(("(", "?("), self.at):
                self.at = self.text.index("(", self.at)
                raise self.fault("expected the number of a column in these parentheses", "put a space before a group")
            return Side(name, 1, False)
        if not int(column[2]):
            raise Fault(*column.span(2), "columns are counted from 1")
        self.at = column.end()
        return Side(name, int(column[2]), bool(column[1]))

    def filter(self) -> TagList:
        if self.next != "[":
            return NO_TAGS
        tags, self.at = read_tags(self.text, self.at, allows_choices=True)
        return moved(tags, self.base)

    def quantifier(self) -> str:
        sign = self.next
        if sign not in ("?", "*", "+"):
            return ""
        self.at += 1
        return sign
