"""Works out what a target of a build would be, from the rules that make it."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from morphls.limits import LIMITS, Budget, LimitError
from morphls.model.recipe import LexiconFile, StageFile
from morphls.project.layouts.make.disk import Disk, joined, relative
from morphls.project.layouts.make.makefile import Line, Makefile, Match
from morphls.project.layouts.make.products import Product, Rules, Text, Unknown, Words
from morphls.project.layouts.make.programs import Call
from morphls.project.layouts.make.shell import Command, pipelines
from morphls.project.layouts.make.variables import UNKNOWN_OUTPUT
from morphls.text.source import Span

_COMPILED = (".hfst", ".hfstol", ".foma", ".bin", ".att", ".gz")
_MOST_CHAINED = 8
"""Pattern rules in a row, where nothing says that their prerequisites exist."""

Convention = Callable[[], Product]


class Gap(NamedTuple):
    """Something that the build does, and morphls does not."""

    span: Span | None
    summary: str
    robs_lexicon: bool = False
    is_in_build: bool = False
    """Whether the build itself leaves it out, though its author can hardly have meant that."""


class Build:
    """Subclasses add what a family's shared rules would make."""

    def __init__(self, disk: Disk, makefiles: Sequence[Makefile], absent_folders: Sequence[str] = ()) -> None:
        self.disk = disk
        self.gaps: list[Gap] = []
        self.absent: dict[str, Span | None] = {}
        """The files that the build reads and that are not there, each with the place that names it."""
        self._makefiles = sorted(makefiles, key=lambda makefile: -len(os.path.abspath(makefile.folder)))
        self._absent_folders = tuple(folder + os.sep for folder in absent_folders)
        self._made: dict[str, tuple[Product, list[Gap]]] = {}
        self._possible: dict[str, bool] = {}
        self._asked: set[str] = set()
        self._under_way: list[str] = []
        self._budget = Budget()

    def convention(self, path: str) -> Convention | None:
        """How a file is made if no rule of the repository makes it."""
        return None

    def product(self, path: str, named_at: Span | None = None) -> Product:
        if path in self._under_way:
            return Unknown(f"`{os.path.basename(path)}` is made from itself", named_at)
        if path not in self._made:
            if len(self._under_way) > LIMITS.nesting:
                raise LimitError("nesting")
            self._under_way.append(path)
            try:
                self._made[path] = self.apart(lambda: self._make(path, named_at))
            finally:
                self._under_way.pop()
        product, gaps = self._made[path]
        self.gaps += [gap for gap in gaps if gap not in self.gaps]
        return product

    def apart(self, make: Convention) -> tuple[Product, list[Gap]]:
        """A product with its gaps, which are not yet counted among those of the build."""
        outer, self.gaps = self.gaps, []
        try:
            return make(), self.gaps
        finally:
            self.gaps = outer

    def can_make(self, path: str, tried: tuple[int, ...] = ()) -> bool:
        self._budget.spend()
        if self._is_source(path) or path.startswith(self._absent_folders) or os.path.basename(path).startswith("."):
            return True
        if path in self._asked or len(self._asked) > LIMITS.nesting:  # As in make, nothing is made from itself.
            return False
        if path not in self._possible:
            self._asked.add(path)
            try:
                self._possible[path] = bool(self.rule_for(path, tried) or self.convention(path))
            finally:
                self._asked.remove(path)
        return self._possible[path]

    def rule_for(self, path: str, tried: tuple[int, ...] = ()) -> Match | None:
        """The repository's own rule for a file. As in make, no pattern rule is used twice in a chain."""
        named = [(makefile, relative(path, makefile.folder)) for makefile in self._makefiles]
        for makefile, name in named:
            if match := makefile.explicit_rule(name):
                return match
        if len(tried) > _MOST_CHAINED:
            return None
        for makefile, name in named:
            for match in makefile.pattern_rules(name):
                if id(match.rule) in tried or name.startswith("../"):
                    continue
                needed = [joined(makefile.folder, one) for one in match.prerequisites]
                if all(self.can_make(one, (*tried, id(match.rule))) for one in needed):
                    return match
        return None

    def _is_source(self, path: str) -> bool:
        return not path.endswith(_COMPILED) and self.disk.exists(path)

    def _make(self, path: str, named_at: Span | None) -> Product:
        if UNKNOWN_OUTPUT in path:
            return Unknown("the name of a file comes from a command, and morphls runs none", named_at)
        match = self.rule_for(path)
        if self._is_source(path):
            return self._remade(match) or Text((LexiconFile(path),))
        if match:
            return _Run(self, match).product()
        if convention := self.convention(path):
            return convention()
        if path.endswith(_COMPILED):
            return Unknown(f"no rule that morphls knows makes `{os.path.basename(path)}`", named_at)
        self.absent.setdefault(path, named_at)
        return Text()

    def _remade(self, match: Match | None) -> Product | None:
        """What a rule would put in the place of a file that is there, if all of it can be followed."""
        if match is None:
            return None
        absent, made = dict(self.absent), dict(self._made)
        product, gaps = self.apart(_Run(self, match).product)
        if isinstance(product, Text) and not gaps and self.absent == absent:
            return product
        self.absent, self._made = absent, made
        return None

    def result(self, product: Product | None, what: str, span: Span | None, *operands: Product) -> Product:
        """The product of an operation or, if there is none, its main operand, with a note of what is passed over."""
        if product is not None:
            return product
        known = [one for one in operands if not isinstance(one, Unknown)]
        unknown = [one for one in operands if isinstance(one, Unknown)]
        usable: list[Product] = [one for kind in (Words, Text, Rules) for one in known if isinstance(one, kind)]
        if not usable:
            return unknown[0] if unknown else Unknown(f"morphls cannot follow {what}", span)
        usable.sort(key=_size, reverse=True)
        is_text = isinstance(usable[0], Text)
        for one in unknown:
            self.gaps.append(Gap(one.span or span, f"{one.reason}, so this step is left out", is_text))
        if not unknown:
            self.gaps.append(Gap(span, f"morphls cannot follow {what}, so this step is left out", is_text))
        return usable[0]


def _size(product: Product) -> int:
    """Of two lexicons, the one that has rules is the language's; the other may be a transliterator."""
    return sum(1 + len(chain.below) for chain in product.chains) if isinstance(product, Words) else 0


class _Run:
    """Follows the commands of one rule."""

    def __init__(self, build: Build, match: Match) -> None:
        self._build, self._match = build, match
        self._span = match.rule.header.span
        self._written: dict[str, Product] = {}

    def product(self) -> Product:
        try:
            for line in self._match.commands():
                self._follow(line)
        except LimitError as error:
            return Unknown(str(error), self._span)
        if (product := self._written.get(self._path(self._match.target))) is not None:
            return product
        self._span = self._match.rule.header.span
        first = [self.read(name) for name in self._match.prerequisites[:1] if name.endswith(_COMPILED)]
        return self.result(None, f"the commands that make `{os.path.basename(self._match.target)}`", *first)

    def _follow(self, line: Line) -> None:
        self._span = line.span
        found = pipelines(line.text)
        if found is None and self._match.target in line.text and self._written:
            self.note("this command")
        for pipeline in found or ():
            printed: Product | None = None
            for command in pipeline:
                printed = self._run(command, printed)

    def _run(self, command: Command, stdin: Product | None) -> Product:
        printed = Call(self, command.words, self.read(command.reads) if command.reads else stdin).output()
        if isinstance(printed, Unknown) and printed.span is None:
            printed = Unknown(printed.reason, self._span)
        if command.writes is None:
            return printed
        before = self._written.get(self._path(command.writes)) if command.appends else None
        if isinstance(before, Text) and isinstance(printed, Text):
            printed = Text(before.pieces + printed.pieces)
        elif before is not None:
            printed = self.result(None, "this command", before, printed)
        self.write(command.writes, printed)
        return Text()

    def _path(self, name: str) -> str:
        return joined(self._match.makefile.folder, name)

    def read(self, name: str) -> Product:
        path = self._path(name)
        return self._written.get(path) or self._build.product(path, self._match.rule.header.span)

    def write(self, name: str, product: Product) -> None:
        self._written[self._path(name)] = product

    def read_regex(self, name: str) -> Product:
        return Rules((StageFile(self._path(name), "xfst"),))

    def glob(self, name: str) -> list[str]:
        return self._match.makefile.glob(name) if "*" in name else [name]

    def script(self, name: str) -> str:
        return self._build.disk.text(self._path(name))

    def addition(self, name: str, make: Convention) -> Product | None:
        product, gaps = self._build.apart(make)
        if not gaps:
            return product
        summary = f"morphls cannot follow all the steps that make `{name}`, so its words are left out"
        self._build.gaps.append(Gap(gaps[0].span, summary, robs_lexicon=True))
        return None

    def note(self, what: str) -> None:
        self.result(None, what, Text())

    def result(self, product: Product | None, what: str, *operands: Product) -> Product:
        return self._build.result(product, what, self._span, *operands)
