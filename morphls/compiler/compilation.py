"""One version of one grammar: its files, and what each formalism makes of its own."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from morphls.compiler.formalism import Formalism
from morphls.compiler.part import Part
from morphls.compiler.sources import Sources
from morphls.compiler.theories import joined
from morphls.model.recipe import Recipe, StageFile
from morphls.model.stage import Stage
from morphls.query.files import File
from morphls.query.memo import Memo
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding
from morphls.text.place import Place, Within
from morphls.text.source import Source, Span

if TYPE_CHECKING:
    from morphls.compiler.editor import Editor
    from morphls.engine.morphology import Morphology
    from morphls.lexicons.datr.inheritance import Theory

P = TypeVar("P", bound=Part)
T = TypeVar("T")


class Layout(Protocol):
    """How the files of a grammar are put together: by their imports, or by a repository's build."""

    def recipe(self, whole: Compilation) -> Recipe: ...

    def assemble(self, whole: Compilation) -> Morphology: ...

    def variant(self, whole: Compilation, name: str) -> Compilation | None: ...

    def diagnostics(self, whole: Compilation) -> Iterable[Diagnostic]:
        """The faults of the recipe itself."""


class Compilation:
    """Nothing is compiled until it is asked for, and what did not change is taken from the version before."""

    def __init__(self, root: str, sources: Sources, memo: Memo, layout: Layout) -> None:
        self.root, self.sources, self.memo = root, sources, memo
        self.files = sources.files
        self.anchors: dict[Hashable, tuple[Source, int]] = {}
        """Where the anchor of a `Place` starts now. One that has a `source` needs no entry: it is a whole file."""
        self.layout = layout
        self.respaced: dict[Hashable, Callable[[int, int], tuple[int, int]]] = {}
        """For an anchor whose text has been spaced anew: where a stretch of its first text is now."""
        self._kept: dict[Hashable, Any] = {}
        grouped: dict[Formalism, list[File]] = {}
        for file, formalism in sources.formalism_of.items():
            grouped.setdefault(formalism, []).append(file)
        self.parts = {formalism: formalism.lower(self, files) for formalism, files in grouped.items()}

    def part(self, kind: type[P]) -> P | None:
        """The part of one formalism, if the grammar has a file of it."""
        return next((part for part in self.parts.values() if isinstance(part, kind)), None)

    def formalism_of(self, file: File) -> Formalism:
        return self.sources.formalism_of.get(file) or self.sources.formalisms.of(file.source.path)

    def editor_of(self, file: File) -> Editor:
        return self.formalism_of(file).editor

    @property
    def editors(self) -> list[Editor]:
        return [formalism.editor for formalism in self.parts]

    def locate(self, place: Place) -> Span:
        anchor, shift = place.anchor, 0
        while isinstance(anchor, Within):
            shift, anchor = shift + anchor.offset, anchor.anchor
        source, start = self.anchors.get(anchor) or (getattr(anchor, "source"), 0)  # noqa: B009
        first, last = shift + place.start, shift + place.end
        if anchor in self.respaced:
            first, last = self.respaced[anchor](first, last)
        return source.span(start + first, start + last)

    def kept(self, key: Hashable, work: Callable[[], T]) -> T:
        """The result of some work, which is done once for this version."""
        if key not in self._kept:
            self._kept[key] = work()
        result: T = self._kept[key]
        return result

    @cached_property
    def morphology(self) -> Morphology:
        """The relation between readings and words."""
        return self.layout.assemble(self)

    @cached_property
    def recipe(self) -> Recipe:
        return self.layout.recipe(self)

    def variant(self, name: str) -> Compilation | None:
        """Another of a repository's transducers, such as `gt-norm`; None if it has no such. A plain grammar is all."""
        return self.kept(("variant", name), lambda: self.layout.variant(self, name))

    def part_of(self, path: str) -> Part:
        return self.parts[self.sources.formalism_of[self.sources.file(path)]]

    def stages(self, step: StageFile) -> Sequence[Stage]:
        return self.kept(step, lambda: self.part_of(step.path).stages(step))

    @cached_property
    def stages_below(self) -> list[Stage]:
        """The stages of the generator that read the lexicon's lower side, up to the first built-in filter."""
        found: list[Stage] = []
        for chain in self.recipe.generator[:1]:
            for step in chain.below:
                if not isinstance(step, StageFile):
                    break
                found += self.stages(step)
        return found

    @cached_property
    def stage_symbols(self) -> frozenset[str]:
        """All that the stages name, which a `?` in a lexicon matches too."""
        return frozenset().union(*(part.symbols for part in self.parts.values()))

    @property
    def theory(self) -> Theory:
        """The nodes of default inheritance, from all parts."""
        return self._joined_nodes[0]

    @property
    def repeated_nodes(self) -> list[Diagnostic]:
        return [finding.diagnostic(self.locate) for finding in self._joined_nodes[1]]

    @cached_property
    def _joined_nodes(self) -> tuple[Theory, list[Finding]]:
        theories = tuple(theory for part in self.parts.values() if (theory := part.own_nodes()) is not None)
        return self.memo(("theories", theories), lambda: joined(theories))

    @property
    def is_damaged(self) -> bool:
        """Whether a fault may have cost words, or made wrong ones."""
        return self.sources.is_incomplete or any(part.is_damaged for part in self.parts.values())
