"""The part of a grammar that is written in twolc, lexc and DATR."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from morphls.engine.morphology import Morphology
from morphls.formalisms.datr.reader import Sentence
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Program, Unit
from morphls.formalisms.morph.compiler.scope import duplicate
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.twolc.bridge import MachineWithTwolc, acceptors, feasible_pairs, unknown_pairs
from morphls.formalisms.twolc.product import Machine
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.runtime.graph import collector_paused
from morphls.lexicons.continuation.analyser import Analyser
from morphls.lexicons.continuation.links import is_decomposed_letter
from morphls.lexicons.continuation.strings import any_string
from morphls.lexicons.continuation.words import LexcMorphology
from morphls.lexicons.datr.equations import NodeDefinition
from morphls.lexicons.datr.inheritance import Theory
from morphls.limits import LimitError
from morphls.project.sources import datr_of, lexc_of, twolc_of
from morphls.query.files import File, language_of
from morphls.query.memo import Memo
from morphls.stages.twolevel import product as machine
from morphls.stages.twolevel import rules
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Place


def _language(file: File) -> str:
    """What `#load` names is DATR, whatever its suffix."""
    language = language_of(file.source.path)
    return "datr" if language == "morph" else language


class Foreign:
    """The anchor of a place is a `TwolcFile`, a `LexcFile`, or for DATR the `File`."""

    def __init__(self, program: Program, memo: Memo) -> None:
        self._program, self._memo = program, memo
        self.findings: list[Finding] = []

        def written_in(language: str) -> list[File]:
            return [file for file in program.foreign if _language(file) == language]

        self.datr = {file: datr_of(file) for file in written_in("datr")}
        lexc, twolc = tuple(map(lexc_of, written_in("lexc"))), tuple(map(twolc_of, written_in("twolc")))
        program.anchors |= {file: (file.source, 0) for file in lexc}
        program.anchors |= {file: (file.source, 0) for file in twolc}
        self.has_own_words = any(block.keyword in ("lexicon", "affixes") for block in program.blocks)
        """Whether a `.morph` file has entries."""
        with collector_paused():
            self.rules = rule_set = memo(twolc[0], lambda: RuleSet(twolc[0])) if twolc else None
            others = rule_set.alphabet.symbols if rule_set else frozenset()
            if not any(file.has_regex for file in lexc):  # Then a new symbol in the rules seldom concerns the lexicons.
                others = frozenset(filter(is_decomposed_letter, others))
            self.network = memo((lexc, others), lambda: Network(lexc, others)) if lexc else None
        self.analyser: Analyser | None = None
        """Of the lexc files or, in a grammar that has rules and no entries, of all lexical strings."""
        if self.network or (rule_set and not self.has_own_words):
            self.analyser = memo((self.network, rule_set), self._analyser)
        self.pairs = memo(("pairs", self.network, rule_set), lambda: feasible_pairs(self.network, rule_set))
        self.is_damaged = bool(rule_set and rule_set.is_damaged) or bool(self.network and self.network.is_damaged)
        """Whether a rule or an entry is left out for a fault, so that a failing test proves nothing."""
        self._refuse_second_rules(written_in("twolc"))
        self._warn_of_idle_rules()

    def _analyser(self) -> Analyser:
        if self.network is not None:
            return Analyser(self.network, self._memo(("machine", self.rules), lambda: Machine(self.rules)))
        assert self.rules is not None
        return Analyser(any_string(self.rules), Machine(self.rules))

    def _refuse_second_rules(self, files: Sequence[File]) -> None:
        for file in files[1:]:
            self.is_damaged = True
            self.findings.append(
                Finding(
                    "not-allowed",
                    self._program.imported_at[file],
                    "a grammar can import only one twolc file, as each has an alphabet of its own",
                    related=((self._program.imported_at[files[0]], "the first"),),
                    notes=("hint: move the rules into one file",),
                )
            )

    def _warn_of_idle_rules(self) -> None:
        for block, node in self._program.declared(tree.Rule) if self.network and not self.has_own_words else ():
            summary = f"the rule `{node.name.text}` applies to no word: the words of lexc files obey only twolc rules"
            self.findings.append(Finding("dead-rule", block.header.place(), summary))

    def machine(self, pairs: Pairs, own: Sequence[rules.Rule]) -> machine.RuleProduct:
        """The rules of the `.morph` files together with the twolc rules."""
        rule_set = self.rules
        if rule_set is None:
            return self._memo(("machine", pairs, own), lambda: machine.RuleProduct(pairs, own))

        def work() -> tuple[machine.RuleProduct, list[Finding]]:
            further = unknown_pairs(rule_set, pairs) if self.spells_own_words else ()
            wider = RuleSet(rule_set.file, further) if further else rule_set
            found, findings = [], []
            for rule, made in acceptors(wider, pairs) if self.spells_own_words else ():
                if isinstance(made, LimitError):
                    findings.append(of_limit(made, wider.place(rule)))
                else:
                    found.append(made)
            return MachineWithTwolc(pairs, own, wider, found), findings

        result, findings = self._memo(("machine", pairs, own, rule_set, self.spells_own_words), work)
        self.findings += findings
        return result

    @cached_property
    def spells_own_words(self) -> bool:
        """Whether the twolc rules have strings from `.morph` files to spell."""
        return self.has_own_words or any(node.kind == "rules" for _, node in self._program.declared(tree.Test))

    def morphology(self, own: Morphology, environment: Environment) -> Morphology:
        """The words of the `.morph` files together with those of the lexc files."""
        if self.analyser is None:
            return own
        return LexcMorphology(own, self.analyser, environment.clauses([environment.typed("sign")])[0])

    def theory(self, own: Theory) -> Theory:
        """The nodes of the `.morph` files, together with those of DATR files."""
        sentences: dict[str, list[tuple[File, Sentence]]] = {}
        for file, read in self.datr.items():
            for sentence in read.sentences:
                name = sentence.name
                if name.text in own.nodes:
                    unit = own.nodes[name.text].anchor
                    assert isinstance(unit, Unit)
                    self.findings.append(
                        duplicate("a node", name.text, unit.place(), Place(file, name.start, name.end))
                    )
                else:
                    sentences.setdefault(name.text, []).append((file, sentence))

        def work() -> Theory:
            nodes = {
                name: NodeDefinition(
                    name, tuple((one, file) for file, sentence in found for one in sentence.equations), found[0][0]
                )
                for name, found in sentences.items()
            }
            variables = {name: atoms for read in self.datr.values() for name, atoms in read.variables.items()}
            variables |= {name: read.variables[name] for read in self.datr.values() for name in read.declarations}
            return Theory({**nodes, **own.nodes}, variables)

        return self._memo(("theory", own, *self.datr), work) if self.datr else own

    @property
    def broken_nodes(self) -> set[str]:
        """The DATR nodes that a fault may have robbed of an equation: for each, the last that starts before it."""
        return {
            before[-1]
            for read in self.datr.values()
            for fault in read.diagnostics[:1000]
            if fault.severity == "error"
            and (before := [one.name.text for one in read.sentences if one.start <= fault.span.start])
        }
