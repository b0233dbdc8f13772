"""How plain each symbol is in a listed form."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from unicodedata import normalize

from morphls.engine.speller import text_of
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.model.stage import Stage
from morphls.stages.cascade import cascade
from morphls.stages.twolevel.product import RuleProduct

DEAREST = 2


def folded(text: str) -> str:
    """As forms are compared with lemmas."""
    return normalize("NFD", text.casefold())


def distance(first: str, second: str) -> int:
    """How many characters must be added to and taken from one text to give the other."""
    common = [0] * (len(second) + 1)
    for character in first:
        before = common[:]
        for at, other in enumerate(second):
            common[at + 1] = before[at] + 1 if character == other else max(before[at + 1], common[at])
    return len(first) + len(second) - 2 * common[-1]


class Letters:
    """A *plain* symbol is one that the two-level rules may leave as it is. Where a word spells it out, it is free."""

    def __init__(self, machine: RuleProduct, stages: Sequence[Stage], listed: Collection[str]) -> None:
        """The first stage is that of the two-level rules. `listed` are the symbols in the forms of the lexicon."""
        pairs, later, whole = machine.pairs, cascade(stages[1:]), cascade(stages)
        self.symbols = symbols = pairs.symbols
        self.relevant = [-1 for _ in symbols.texts] if stages[1:] else machine.relevant
        """For each symbol, the mask of at least the filters that bear on it."""
        self.folded = [folded(text) for text in symbols.texts]
        self.plain = {lexical for lexical, surface in pairs.sides[2:] if lexical == surface}
        self.costs = [1 if chr(one) in listed or one in self.plain else DEAREST for one in range(len(symbols.texts))]
        """Of a symbol where it is not spelled out."""
        self.spellings: dict[str, list[tuple[str, int]]] = {}
        """What the later stages may write for each plain symbol, by its first character."""
        for symbol in sorted(self.plain):
            for text in filter(None, map(text_of, later.outputs(symbols.texts[symbol]))):
                self.spellings.setdefault(text[0], []).append((text, symbol))
        self.sources: dict[str, list[int]] = {}
        """The symbols for which the stages may write each symbol."""
        for symbol, text in enumerate(symbols.texts):
            for output in whole.outputs(text):
                self.sources.setdefault(output, []).append(symbol)
        self.characters = frozenset("".join(map(text_of, self.sources)))
        """At least those of all decomposed words."""
        texts = symbols.decomposed[1:]
        initials = {text[0] for text in texts}
        self._may_merge = pairs.has_loose_marks or any(
            long != short and long.startswith(short) and long[len(short)] in initials
            for long in texts
            if len(long) > 1
            for short in texts
        )

    def reads_back(self, form: str) -> bool:
        """Two symbols in a row may be read as another, or in another order."""
        return not self._may_merge or self.symbols.splits_as(self.symbols.decode(form), form)

    def fold(self, form: str) -> str:
        return "".join([self.folded[ord(symbol)] for symbol in form])

    def form_of(self, text: str) -> str | None:
        """The form that is written so, or else in small letters."""
        for spelling in (text, text.lower()):
            try:
                return self.symbols.encode(spelling)
            except UnknownSymbolError:
                continue
        return None
