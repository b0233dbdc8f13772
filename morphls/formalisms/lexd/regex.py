"""Reads the regular expressions of lexd entries, such as `/x(y|zz)?[n-p]/`."""

from __future__ import annotations

from itertools import zip_longest

from morphls.formalisms.lexd.tokens import read_symbol
from morphls.formalisms.lexd.tree import Fault, Regex
from morphls.fst.acceptors.dfa import EPSILON, Dfa, mask_of
from morphls.fst.acceptors.operations import chain, concat, optional, plus, star, union
from morphls.limits import LIMITS, Budget, LimitError

_QUANTIFIERS = {"?": optional, "*": star, "+": plus}


def read_regex(text: str, start: int) -> tuple[Regex, int]:
    """The expression whose `/` stands here, and its end."""
    reader = _Reader(text, start)
    try:
        language = reader.group(0)
    except LimitError as error:
        raise Fault(start, len(text), str(error), code="limit") from None
    return Regex(language, tuple(reader.labels)), reader.at


class _Reader:
    def __init__(self, text: str, start: int) -> None:
        self.text = text
        self.at = start
        self.labels: dict[tuple[str, str], int] = {}
        self.budget = Budget("states")

    @property
    def next(self) -> str:
        return self.text[self.at : self.at + 1]

    def fault(self, summary: str, hint: str = "") -> Fault:
        return Fault(self.at, self.at + 1, summary, hint)

    def group(self, depth: int) -> Dfa:
        """From an opening `(` or `/` to its partner."""
        if depth > LIMITS.nesting:
            raise LimitError("nesting")
        start, opening = self.at, self.next
        self.at += 1
        options = [self.sequence(depth)]
        while self.next == "|":
            self.at += 1
            options.append(self.sequence(depth))
        closing = ")" if depth else "/"
        if self.next == ")" and not depth:
            raise self.fault("this `)` closes nothing", "as a symbol it is written `\\)`")
        if self.next != closing:
            summary = f"this `{opening}` is never closed by `{closing}`"
            raise Fault(start, start + 1, summary, f"as a symbol it is written `\\{opening}`")
        self.at += 1
        return union(*options)

    def sequence(self, depth: int) -> Dfa:
        parts = [EPSILON]
        while self.next not in ("", "|", ")", "/"):
            if self.next != "(":
                parts.append(self.pairs())
                continue
            parts.append(self.group(depth + 1))
            if self.next in _QUANTIFIERS:
                parts[-1] = _QUANTIFIERS[self.next](parts[-1])
                self.at += 1
        return concat(*parts)

    def pairs(self) -> Dfa:
        """A string of symbols and classes, or two with a colon between them."""
        upper = self.side()
        if self.next != ":":
            return chain([self.mask([(symbol, symbol) for symbol in symbols]) for symbols in upper])
        self.at += 1
        lower = self.side()
        if self.next == ":":
            raise self.fault("a string has only one `:`", "as a symbol it is written `\\:`")
        masks = []
        for above, below in zip_longest(upper, lower, fillvalue=[""]):
            self.budget.spend(len(above) * len(below))
            masks.append(self.mask([(one, other) for one in above for other in below]))
        return chain(masks)

    def mask(self, pairs: list[tuple[str, str]]) -> int:
        return mask_of(self.labels.setdefault(pair, len(self.labels)) for pair in pairs)

    def side(self) -> list[list[str]]:
        """For each position, the symbols that may stand there."""
        positions = []
        while self.next not in ("", "(", ")", "|", "/", ":"):
            if self.next in _QUANTIFIERS:
                hint = f"write `(…){self.next}`, or `\\{self.next}` for the symbol"
                raise self.fault(f"`{self.next}` can follow only a group in parentheses", hint)
            if self.next == "]":
                raise self.fault("this `]` closes nothing", "as a symbol it is written `\\]`")
            positions.append(self.symbol_class() if self.next == "[" else [self.symbol()])
        return positions

    def symbol(self) -> str:
        symbol, self.at = read_symbol(self.text, self.at)
        return symbol

    def symbol_class(self) -> list[str]:
        start = self.at
        self.at += 1
        symbols: list[str] = []
        while self.next != "]":
            if not self.next:
                raise Fault(start, start + 1, "this `[` is never closed by `]`", "as a symbol it is written `\\[`")
            if self.next == "-" and symbols and self.text[self.at + 1 : self.at + 2] not in ("]", ""):
                symbols += self.range_from(symbols[-1])
            else:
                symbols.append(self.symbol())
        self.at += 1
        return symbols or [""]

    def range_from(self, first: str) -> list[str]:
        dash = self.at
        self.at += 1
        last = self.symbol()
        if len(first) > 1 or len(last) > 1:
            raise Fault(dash - len(first), self.at, "each end of a range must be a single character")
        if first > last:
            raise Fault(dash - 1, self.at, f"this range is empty, as `{first}` comes after `{last}`")
        self.budget.spend(ord(last) - ord(first))
        return [chr(code) for code in range(ord(first) + 1, ord(last) + 1) if not 0xD800 <= code <= 0xDFFF]
