"""What lexc files give to a grammar: together they are one lexicon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from morphls.compiler.continuation_part import ContinuationPart
from morphls.formalisms.lexc.checks import Checks
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.reader import lexc_of
from morphls.formalisms.lexc.testing import blocks_of, check_tests
from morphls.lexicons.continuation.links import is_decomposed_letter
from morphls.limits import collector_paused
from morphls.model.stage import UNKNOWN
from morphls.model.tests import TestBlock
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class LexcPart(ContinuationPart):
    """The anchor of a place is a `LexcFile`."""

    @cached_property
    def networks(self) -> list[Network]:
        """The files that make one lexicon together, and then each that a script reads by itself."""
        together = [file for file in self.files if not self._is_apart(file)]
        groups = [together, *([file] for file in self.files if file not in together)]
        return [self.classes_of(group) for group in groups if group]

    @property
    def network(self) -> Network:
        return self.networks[0]

    def _is_apart(self, file: File) -> bool:
        sources = self.whole.sources
        named_at = sources.imported_at.get(file)
        importer = sources.named.get(named_at.path) if named_at else None
        if importer is None or importer not in sources.formalism_of:
            return False
        return sources.formalism_of[importer].info is not sources.formalisms.default

    def classes_of(self, files: Sequence[File]) -> Network:
        read, others = tuple(map(lexc_of, files)), self.whole.stage_symbols
        if not any(file.has_regex for file in read):  # Then a new symbol in the rules seldom concerns the lexicons.
            others = frozenset(filter(is_decomposed_letter, others))
        with collector_paused():
            return self.whole.memo((read, others), lambda: Network(read, others))

    @property
    def lower_symbols(self) -> frozenset[str]:
        return frozenset(self.network.lower_symbols) - {UNKNOWN}

    @property
    def is_damaged(self) -> bool:
        return any(network.is_damaged for network in self.networks)

    @cached_property
    def _checks(self) -> list[Checks]:
        whole, found = self.whole, []
        for network in self.networks:
            is_apart = self._is_apart(whole.sources.file(network.files[0].source.path))
            key = network, () if is_apart else tuple(whole.stages_below), whole.sources.is_incomplete
            found.append(whole.memo(("checks", key), partial(Checks, *key)))
        return found

    def check(self) -> Iterator[Diagnostic]:
        for checks in self._checks:
            yield from checks.of_entries

    def check_grammar(self) -> Iterator[Diagnostic]:
        has_sound_rules = not any(part.is_damaged for part in self.whole.parts.values() if part is not self)
        for checks in self._checks:
            yield from checks.of_paths
            if has_sound_rules:
                yield from checks.against_rules()
        for network in self.networks:
            yield from check_tests(self.whole, network)

    def grammar_errors(self) -> list[Diagnostic]:
        return []

    def tests(self) -> Iterator[TestBlock]:
        for network in self.networks:
            yield from blocks_of(self.whole, network)
