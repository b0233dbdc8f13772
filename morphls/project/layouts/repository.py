"""A repository of a known family: its recipes, what they leave out, and its tests."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from morphls.errors import MorphlsError
from morphls.limits import LimitError
from morphls.model.recipe import Chain, Recipe
from morphls.project.kinds import is_lexicon
from morphls.project.layouts.make.build import Build, Gap
from morphls.project.layouts.make.disk import Disk, relative
from morphls.project.layouts.make.products import Unknown, Words
from morphls.text.counting import counted
from morphls.text.diagnostic import Diagnostic, Related, distinct_diagnostics
from morphls.text.source import Span

Direction = Literal["analysis", "generation"]

_AS_MAKE = "so its filters are not applied, by the build or by morphls"
_BY_HAND = "hint: a `.morph` file in the top folder can state the recipe by hand"


@dataclass(frozen=True)
class TestFile:
    path: str
    format: Literal["yaml", "regtest"]
    variant: str | None
    directions: tuple[Direction, ...]
    records: tuple[str, ...] = ()
    """For apertium-regtest, the files of the outputs that are expected and wanted."""


@dataclass(frozen=True)
class Transducer:
    """One target of the build."""

    name: str
    chains: tuple[Chain, ...]
    """None at all if it cannot be followed."""
    gaps: tuple[Gap, ...]
    absent: tuple[tuple[str, Span | None], ...]


class Repository(ABC):
    family: str

    def __init__(self, disk: Disk, folder: str) -> None:
        self.disk, self.folder = disk, folder
        self._transducers: dict[str, Transducer] = {}

    @property
    @abstractmethod
    def head(self) -> Span:
        """Where to say what has no place of its own."""

    @property
    @abstractmethod
    def variants(self) -> list[str]:
        """The names of its pairs of analyser and generator."""

    @property
    @abstractmethod
    def test_files(self) -> list[TestFile]: ...

    @abstractmethod
    def targets(self, variant: str | None) -> tuple[str, str]:
        """The paths of an analyser and a generator, were they built."""

    @abstractmethod
    def build(self) -> Build:
        """One that has followed no rule yet."""

    @property
    def siblings(self) -> dict[str, Span]:
        """The folders of other repositories from which it takes files, each with the place that says so."""
        return {}

    @property
    def other_grammars(self) -> list[str]:
        """The files that the build compiles on their own."""
        return []

    @cached_property
    def build_files(self) -> list[str]:
        """Those from which the default recipe is read."""
        self.recipe()
        return [path for path in self.disk.sources_read if os.path.basename(path).startswith(("Makefile", "configure"))]

    @cached_property
    def absent_siblings(self) -> list[str]:
        return [folder for folder in self.siblings if not self.disk.exists(folder)]

    def transducers(self, variant: str | None = None, *, normative: bool = False) -> tuple[Transducer, Transducer]:
        """The analyser and the generator. Raises `MorphlsError` for a variant that there is not."""
        if variant is not None and variant not in self.variants:
            raise MorphlsError(f"there is no variant `{variant}`; this repository has {', '.join(self.variants)}")
        analyser, generator = self.targets(variant)
        return self._transducer(generator if normative else analyser), self._transducer(generator)

    def recipe(self, variant: str | None = None, *, normative: bool = False) -> Recipe:
        analyser, generator = both = self.transducers(variant, normative=normative)
        is_partial = any(
            any(gap.robs_lexicon for gap in one.gaps) or any(is_lexicon(path) for path, _ in one.absent) for one in both
        )
        return Recipe(variant or "default", analyser.chains, generator.chains, is_partial)

    def _transducer(self, path: str) -> Transducer:
        if path not in self._transducers:
            build = self.build()
            try:
                product = build.product(path)
            except LimitError as error:
                product = Unknown(str(error))
            name = os.path.splitext(os.path.basename(path))[0]
            gaps = list(build.gaps)
            if isinstance(product, Unknown):
                gaps.append(Gap(product.span, f"{product.reason}, so there is no `{name}`"))
            elif not isinstance(product, Words):
                gaps.append(Gap(None, f"no lexicon is found in the rules that make `{name}`"))
            chains = product.chains if isinstance(product, Words) else ()
            self._transducers[path] = Transducer(name, chains, tuple(gaps), tuple(build.absent.items()))
        return self._transducers[path]

    def diagnostics(self, variant: str | None = None, *, normative: bool = False) -> list[Diagnostic]:
        """What is absent, and what is not followed. They are warnings, unless no transducer is left."""
        both = self.transducers(variant, normative=normative)
        found = list(self._of_absent(dict(item for one in both for item in one.absent)))
        has_words = any(one.chains for one in both)
        places: dict[tuple[str, bool], dict[Span, None]] = {}
        for gap in (gap for one in both for gap in one.gaps):
            places.setdefault((gap.summary, gap.is_in_build), {})[gap.span or self.head] = None
        for (summary, is_in_build), (first, *others) in places.items():
            severity: Literal["warning", "error"] = "warning" if has_words else "error"
            code, note = ("absent-file", _AS_MAKE) if is_in_build else ("not-followed", _BY_HAND)
            related = tuple(Related(span, "and here") for span in others)
            found.append(Diagnostic(code, severity, first, summary, related=related, notes=(note,)))
        return distinct_diagnostics(found)

    def _of_absent(self, absent: dict[str, Span | None]) -> Iterable[Diagnostic]:
        shared = {path: folder for path in absent for folder in self.absent_siblings if _lies_in(path, folder)}
        if shared:
            folders = list(dict.fromkeys(shared.values()))
            names = ", ".join(f"`{relative(folder, self.folder)}`" for folder in folders)
            summary = f"the words of {counted(len(shared), 'shared file')} are left out, for want of {names}"
            notes = (
                "until they are there, no lexicon is called undefined or unreachable",
                "hint: clone what is wanted into the folder that holds this repository",
            )
            yield Diagnostic("absent-file", "warning", self.siblings[folders[0]], summary, notes=notes)
        for path, span in absent.items():
            if path not in shared:
                summary = f"the build reads `{relative(path, self.folder)}`, which is not there, so it is left out"
                is_generated = self.disk.exists(os.path.splitext(path)[0] + ".xml")
                hints = ("hint: the build makes it from XML, so build the language once",) if is_generated else ()
                yield Diagnostic("absent-file", "warning", span or self.head, summary, notes=hints)

    def owns(self, path: str) -> bool:
        """Whether a file lies in this repository, and not in a sibling."""
        return _lies_in(path, self.folder)

    def borrows_from(self, path: str) -> bool:
        """Whether a file lies in one of its siblings."""
        return any(_lies_in(path, folder) for folder in self.siblings)


def _lies_in(path: str, folder: str) -> bool:
    return not relative(path, folder).startswith("../")
