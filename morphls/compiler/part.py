"""What the files of one formalism give to one version of one grammar."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from morphls.model.recipe import Ingredient, LexiconFile, StageFile, Step
from morphls.model.stage import Stage
from morphls.model.tests import Testable, TestBlock
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic

if TYPE_CHECKING:
    from morphls.compiler.compilation import Compilation
    from morphls.engine.branch import Branch
    from morphls.fst.acceptors.alphabet import Pairs
    from morphls.lexicons.datr.inheritance import Theory
    from morphls.stages.twolevel.product import RuleProduct
    from morphls.stages.twolevel.rules import Rule
    from morphls.text.finding import Finding


class ParallelRules(Protocol):
    """Two-level rules that can hold together with others, over the feasible pairs of both."""

    @property
    def pairs(self) -> Sequence[tuple[str, str]]: ...

    @property
    def symbols(self) -> frozenset[str]: ...

    def joined(self, pairs: Pairs, own: Sequence[Rule]) -> tuple[RuleProduct, list[Finding]]:
        """With a finding for each rule that is too large to be obeyed."""


class Part:
    """Making one costs next to nothing: work is done when it is asked for, and kept in `whole.memo`.

    A lexicon or a stage must be the same object until its files change, for the engine remembers its walks by it.
    """

    def __init__(self, whole: Compilation, files: Sequence[File]) -> None:
        self.whole = whole
        self.files = files

    # What it gives to the grammar.

    def ingredients(self, file: File) -> Iterable[Ingredient]:
        """What one of its files is, where no build says so: a lexicon, a stage, or a list of such."""
        return ()

    def branches(self, files: Sequence[LexiconFile]) -> Sequence[Branch]:
        """The words of some of its files, with no stages but those that these files bring themselves."""
        return ()

    def applies_itself(self, step: Step) -> bool:
        """Whether its branches already have a stage of the recipe, as a part of their own rules."""
        return False

    def stages(self, step: StageFile) -> Sequence[Stage]:
        """Those of one of its files, from the lexicon outward."""
        return ()

    def parallel_rules(self, step: StageFile) -> ParallelRules | None:
        return None

    @property
    def lower_symbols(self) -> frozenset[str]:
        """Those that its lexicon spells."""
        return frozenset()

    @property
    def symbols(self) -> frozenset[str]:
        """Those that its stages name."""
        return frozenset()

    def own_nodes(self) -> Theory | None:
        """Its nodes of default inheritance."""
        return None

    # Faults.

    @property
    def is_damaged(self) -> bool:
        """Whether a fault has cost a rule or an entry, so that words may be missing or wrong."""
        return False

    def check(self) -> Iterable[Diagnostic]:
        """The first tier: the faults of single declarations, which are shown after each key."""
        return ()

    def check_grammar(self) -> Iterable[Diagnostic]:
        """The second tier: the faults that show only in the whole grammar."""
        return ()

    def grammar_errors(self) -> Iterable[Diagnostic]:
        """At least the errors of the second tier, for commands that show no warnings."""
        return self.check_grammar()

    # Tests.

    def tests(self) -> Iterable[TestBlock]:
        return ()

    def testables(self) -> Iterable[Testable]:
        """The rules, constraints and affixes that tests should use."""
        return ()

    def suppresses_reading(self, reading: str, got: Sequence[str]) -> bool:
        """Whether a fault that is reported may be why a reading gives these words."""
        return self.is_damaged

    def suppresses_missing(self, word: str) -> bool:
        """Whether a fault that is reported may be why a word has no analysis."""
        return self.is_damaged

    def suppresses_limits(self) -> bool:
        """Whether a fault that is reported may make words multiply."""
        return self.is_damaged
