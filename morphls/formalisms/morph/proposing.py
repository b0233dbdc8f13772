"""Sets `propose` up for a `.morph` grammar, and writes its entries in that language."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache, cached_property

from morphls.compiler.compilation import Compilation
from morphls.engine.propose.inventory import Inventory, one_stem_network
from morphls.engine.propose.proposal import Proposer
from morphls.formalisms.morph.compiler.classes import description_of, has_shared_forms, open_classes
from morphls.formalisms.morph.compiler.combinations import Combinations, CombinedKind, combinations
from morphls.formalisms.morph.compiler.compilation import MorphCompilation, morph_of
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.lexicons.unification.entries import EntryClass


class Proposing:
    def __init__(self, compilation: MorphCompilation) -> None:
        self._compilation, self.morphology = compilation, compilation.morphology
        kinds, lexicons = open_classes(compilation), compilation.lexicons
        self._models = {kind: lexicons.morphs[kind] for kind in list[EntryClass](kinds)}
        self._names: dict[str, list[EntryClass]] = {}
        for kind in kinds:
            if kind.key.name is not None:
                self._names.setdefault(kind.key.name, []).append(kind)
        self.describe = cache(self._describe)

    @cached_property
    def _combinations(self) -> Combinations:
        return combinations(self._compilation)

    @property
    def has_all_combinations(self) -> bool:
        return self._combinations.is_complete

    @property
    def obstacle(self) -> str | None:
        """Why nothing can be proposed, to follow the grammar's name."""
        if self._models or self._combinations.classes:
            return None
        lack = "has no entry with one listed form that new entries could be like"
        if has_shared_forms(self._compilation):
            return f"{lack}: a `#` name shares the FORM of its stems; write reduplication with `copy all` instead"
        return lack

    @property
    def cells(self) -> Collection[str]:
        """The sequences of tags that its words have."""
        return one_stem_network(self.morphology.morphotactics).all_tags

    def proposer(self, cells: Collection[str]) -> Proposer:
        """For paradigms with these cells."""

        def widened() -> Inventory | None:
            new = self._combinations.classes
            return Inventory(self.morphology, self._models | new, cells, self._names) if new else None

        return Proposer(Inventory(self.morphology, self._models, cells, self._names), widened)

    def _describe(self, entry_class: EntryClass) -> str:
        """What an entry of `lexicon morph` must say to be of a class."""
        if isinstance(entry_class, CombinedKind):
            return entry_class.description
        assert isinstance(entry_class, KeyedClass)
        return description_of(self._compilation, entry_class)


def proposing(compilation: Compilation) -> Proposing:
    return Proposing(morph_of(compilation))
