"""The lexicons of a group of lexc files, as one network of entries."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from morphls.formalisms.lexc.expressions import compiled, defined_in, links_of
from morphls.formalisms.lexc.links import EntryLink as EntryLink
from morphls.formalisms.lexc.links import plain_link
from morphls.formalisms.lexc.splitter import Splitter, splitter_of
from morphls.formalisms.lexc.tree import ROOT, LexcFile, Lexicon
from morphls.lexicons.continuation.links import INSIDE, UNKNOWN, Continuations, is_decomposed_letter, is_flag
from morphls.limits import checkpoint, interruptible


class Network(Continuations[EntryLink]):
    """All lexicons of the files. A word starts in `Root`, or for want of one in the first lexicon.

    Making one costs little: the links of a lexicon are made when they are first asked for.
    """

    def __init__(self, files: Sequence[LexcFile], others: Collection[str] = ()) -> None:
        """`others` are the symbols of the rules, which `?` matches too."""
        self.files = tuple(files)
        declared = frozenset[str]().union(*(file.declared for file in files))
        self.implied = frozenset(filter(is_decomposed_letter, others)) - declared
        """Kept whole without being declared, so that saving the files decomposed changes no word."""
        self.splitter = splitter_of(declared | self.implied)
        self.lexicons: dict[str, list[tuple[LexcFile, Lexicon]]] = {}
        for file in files:
            for lexicon in file.lexicons:
                self.lexicons.setdefault(lexicon.name.text, []).append((file, lexicon))
        self.root = ROOT if ROOT in self.lexicons else next(iter(self.lexicons), ROOT)
        scope = defined_in(files)
        self.definitions = scope.definitions
        expressions = {file: compiled(file, scope.definitions) for file in files if file.has_regex}
        self.wildcard = set()
        if any(one.has_others for one in expressions.values()):
            named = [*(one.symbols for one in expressions.values()), self._symbols(0), self._symbols(1), others]
            self.wildcard = {symbol for symbols in named for symbol in symbols if not is_flag(symbol)} | {UNKNOWN}
        self.unfolded = {file: links_of(file, one, frozenset(self.wildcard)) for file, one in expressions.items()}
        self.inner = {name: links for one in self.unfolded.values() for name, links in one.classes.items()}
        """The classes that are the states of regular expressions."""
        self.diagnostics = list(scope.diagnostics)
        for file, one in expressions.items():
            self.diagnostics += [*one.diagnostics, *self.unfolded[file].diagnostics]
        self.links = _Links(self)

    def title(self, name: str) -> str:
        return next((link.lexicon for link in self.inner[name]), "") if name.startswith(INSIDE) else name

    def _symbols(self, side: int) -> set[str]:
        """Those on one side of the entries that are strings."""
        return set[str]().union(*(_symbols_in(file, self.splitter)[side] for file in self.files))

    @cached_property
    def upper_symbols(self) -> set[str]:
        inner = {symbol for links in self.inner.values() for link in links for symbol in link.upper}
        return self._symbols(0) | inner - {""}

    @cached_property
    def lower_symbols(self) -> set[str]:
        inner = {symbol for links in self.inner.values() for link in links for symbol in link.lower}
        return self._symbols(1) | inner - {""}

    def entrances(self, file: LexcFile, lexicon: Lexicon) -> list[EntryLink]:
        """The links into the regular expressions of a lexicon."""
        found = (self.unfolded[file].entrances.get(entry.start) for entry in lexicon.expressions)
        return list(filter(None, found))

    @cached_property
    def successors(self) -> dict[str, set[str]]:
        found = {name: {link.target for link in links} for name, links in self.inner.items()}
        for name, blocks in self.lexicons.items():
            targets = found[name] = set()
            for file, lexicon in blocks:
                targets.update(*(run.targets for run, _ in lexicon.runs))
                if lexicon.expressions:
                    targets.update(link.target for link in self.entrances(file, lexicon))
        return found

    @cached_property
    def is_damaged(self) -> bool:
        """Whether a fault may have cost an entry."""
        faults = [*self.diagnostics, *(one for file in self.files for one in file.diagnostics)]
        return any(one.severity == "error" for one in faults)


def _symbols_in(file: LexcFile, splitter: Splitter) -> tuple[set[str], set[str]]:
    def work() -> tuple[set[str], set[str]]:
        sides: tuple[set[str], set[str]] = (set(), set())
        for lexicon in file.lexicons:
            for run, _ in lexicon.runs:
                checkpoint()
                for symbols, column in zip(sides, splitter.columns(run), strict=True):
                    symbols |= column.symbols
        return sides

    return file.kept("symbols", splitter, work)


class _Links(Mapping[str, list[EntryLink]]):
    def __init__(self, network: Network) -> None:
        self._network = network
        self._made = dict(network.inner)

    def __getitem__(self, name: str) -> list[EntryLink]:
        if name not in self._made:
            blocks = self._network.lexicons[name]
            self._made.setdefault(name, [link for file, lexicon in blocks for link in self._of(file, lexicon)])
        return self._made[name]

    def _of(self, file: LexcFile, lexicon: Lexicon) -> list[EntryLink]:
        splitter = self._network.splitter

        def work() -> list[EntryLink]:
            entries = interruptible(lexicon.entries)
            return [plain_link(splitter, file, lexicon.name, entry) for entry in entries if not entry.regex]

        return file.kept(f"links {lexicon.start}", splitter, work) + self._network.entrances(file, lexicon)

    def __iter__(self) -> Iterator[str]:
        return iter([*self._network.lexicons, *self._network.inner])

    def __len__(self) -> int:
        return len(self._network.lexicons) + len(self._network.inner)
