"""The public Python API. The compiler is imported only when a grammar is read from source."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Protocol

from morphls.errors import MorphlsError
from morphls.text.diagnostic import Diagnostic, distinct_diagnostics


class GrammarError(MorphlsError):
    """A grammar has errors. `diagnostics` holds them, and its warnings."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        errors = [one for one in self.diagnostics if one.severity == "error"]
        return str(errors[0]) + (f"\n(and {len(errors) - 1} more)" if len(errors) > 1 else "")


_Details = Callable[[str, str], tuple[tuple[str, ...], dict[str, Any]]]


class Analysis:
    """One reading of a word."""

    def __init__(self, word: str, reading: str, details: _Details | None = None) -> None:
        self.reading = reading
        self._word, self._details = word, details

    @cached_property
    def _found(self) -> tuple[tuple[str, ...], dict[str, Any]] | None:
        return self._details(self._word, self.reading) if self._details else None

    @property
    def morphs(self) -> tuple[str, ...] | None:
        """The names of the word's morphs, affixes too. None unless the grammar is a `.morph` source."""
        return self._found[0] if self._found else None

    @property
    def features(self) -> dict[str, Any] | None:
        """The word's feature structure, as nested dictionaries. None unless the grammar is a `.morph` source."""
        return self._found[1] if self._found else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Analysis) and (self._word, self.reading) == (other._word, other.reading)

    def __hash__(self) -> int:
        return hash(self.reading)

    def __repr__(self) -> str:
        return f"Analysis({self.reading!r})"


class _Relation(Protocol):
    def analyze(self, text: str, /) -> list[str]: ...

    def generate(self, reading: str, /) -> list[str]: ...


class Grammar:
    """A relation between readings and words. `load` makes one."""

    def __init__(self, relation: _Relation, details: _Details | None = None) -> None:
        self._relation, self._details = relation, details

    def analyze(self, word: str) -> list[Analysis]:
        """The readings of a word or sentence, sorted."""
        return [Analysis(word, reading, self._details) for reading in self._relation.analyze(word)]

    def generate(self, reading: str) -> list[str]:
        """The words of a reading, sorted."""
        return self._relation.generate(reading)


def load(path: str | os.PathLike[str]) -> Grammar:
    """Read a grammar from source or from an `.mfst` file. Raises `GrammarError` if it has errors. Runs no tests."""
    name = os.fspath(path)
    if name.lower().endswith(".mfst"):
        from morphls.fst.runtime.mfst import loads
        from morphls.query.files import read_bytes

        return Grammar(loads(read_bytes(name)))
    from morphls.compiler.diagnose import diagnose
    from morphls.project.workspace import Workspace

    compilation = Workspace().compile(name)
    diagnostics = diagnose(compilation)
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise GrammarError(diagnostics)
    return Grammar(compilation.morphology, compilation.morphology.outline)


def check(path: str | os.PathLike[str]) -> list[Diagnostic]:
    """Every diagnostic of a grammar, or of the grammars in a folder, failed tests included."""
    from morphls.project.workspace import Workspace
    from morphls.testing import tests

    workspace = Workspace()
    found = (one for root in workspace.roots([os.fspath(path)]) for one in tests.check(workspace.compile(root)))
    return distinct_diagnostics(found)
