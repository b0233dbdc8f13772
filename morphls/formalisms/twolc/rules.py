"""A twolc file as constraints on strings of pairs.

Compiling builds only the contexts, which is all that conflicts and pair tests need. The automaton of a constraint is
built as words are looked up. Both are remembered by content, so an edit costs only the rule that it touches.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from morphls.formalisms.twolc.alphabet import EDGE, MARK, OTHER, Alphabet, Atom
from morphls.formalisms.twolc.constraints import Constraint as Constraint
from morphls.formalisms.twolc.constraints import Constraints, Draft
from morphls.formalisms.twolc.contexts import compile_term, holds
from morphls.formalisms.twolc.expansion import Copy, Expansion
from morphls.formalisms.twolc.prohibition import Prohibition, never, prohibition
from morphls.formalisms.twolc.tree import HASH, ZERO, Pair, Rule, TwolcFile, written
from morphls.fst.acceptors.dfa import DEAD, EPSILON, Dfa, labels
from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.acceptors.operations import one_of, subtract, union
from morphls.limits import LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place


@dataclass(frozen=True, slots=True)
class Violation:
    """`pairs[start:end]` breaks a constraint. Where the two are equal, an insertion is missing there."""

    constraint: Constraint
    start: int
    end: int


class RuleSet:
    """The compiled rules of one file. A rule with a fault is left out, and listed in `broken`."""

    def __init__(self, file: TwolcFile, further: Sequence[tuple[str, str]] = (), *, resolves: bool = False) -> None:
        """`further` are pairs that other files make feasible. `resolves` says that the build passes `--resolve`."""
        self.file = file
        self.expansion = expansion = Expansion(file)
        self.faults = list(expansion.diagnostics)
        self.unsound = list(expansion.broken)
        """These two are `diagnostics` and `broken`, as far as they are known before the contexts are compiled."""
        atoms = [*map(_plain, file.alphabet), *expansion.places]
        pairs = [*filter(None, (atom.concrete for atom in atoms)), *further]
        self.alphabet = Alphabet(pairs, (name.text for name in file.diacritics))
        self._report_empty_pairs()
        self._resolves = resolves or file.resolves_conflicts
        self.drafts: list[Draft] = []
        for copy in expansion.copies:
            checkpoint()
            if copy.rule not in self.unsound:
                self._add_draft(copy)

    @cached_property
    def _compiled(self) -> Constraints:
        return Constraints(self.alphabet, self.drafts, resolves=self._resolves)

    @property
    def is_compiled(self) -> bool:
        """Whether anything has needed the contexts yet."""
        return "_compiled" in vars(self)

    @property
    def written(self) -> list[Constraint]:
        """The constraints as the rules state them, before `=>` rules are joined and conflicts are resolved."""
        return self._compiled.written

    @property
    def constraints(self) -> list[Constraint]:
        return self._compiled.constraints

    @cached_property
    def broken(self) -> list[Rule]:
        return [*self.unsound, *self._compiled.too_large]

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        return [*self.faults, *(self._limit(rule, error) for rule, error in self._compiled.too_large.items())]

    @property
    def is_damaged(self) -> bool:
        """Whether a fault may have changed what the rules allow."""
        return bool(self.broken) or any(one.severity == "error" for one in (*self.file.diagnostics, *self.diagnostics))

    def place(self, rule: Rule) -> Place:
        return Place(self.file, rule.name.start, rule.name.end)

    def _limit(self, rule: Rule, error: LimitError) -> Diagnostic:
        return Diagnostic("limit", "error", self.file.span(rule.name), str(error))

    def _report_empty_pairs(self) -> None:
        if self.unsound:  # The pairs that a broken rule would make feasible are not known.
            return
        quiet = {pair.start for rule in self.file.rules for pair in rule.centres}  # Such a rule is merely idle.
        for atom, places in self.expansion.places.items():
            is_empty = atom != (ZERO, ZERO) and not self.alphabet.mask(atom)
            if is_empty and (uses := [pair for pair in places if pair.start not in quiet]):
                quiet.update(pair.start for pair in uses)
                self.faults.append(self._empty_pair(atom, uses[0]))

    def _empty_pair(self, atom: Atom, pair: Pair) -> Diagnostic:
        span = self.file.span(pair)
        notes = [
            f"here `{written(name.text)}` stands for `{written(side)}`"
            for name, side in zip(pair.names, atom, strict=False)
            if isinstance(side, str) and side != name.text
        ]
        notes.append("hint: a pair is feasible once the `Alphabet` lists it or a rule spells out both of its sides")
        summary = f"`{span.text}` matches no feasible pair"
        return Diagnostic("infeasible-pair", "error", span, summary, notes=tuple(notes))

    def _add_draft(self, copy: Copy) -> None:
        alphabet = self.alphabet
        masks = tuple(map(alphabet.mask, copy.atoms))
        centres = [alphabet.mask(atom) for atom, _ in copy.centres if HASH not in atom]  # As in HFST.
        if not all(masks):
            self.unsound.append(copy.rule)
            return
        skipped = alphabet.skippable
        if skipped:
            for mask in (*masks, *centres):
                if mask != alphabet.all:
                    skipped &= ~mask
        if copy.pattern is None:
            pairs = dict.fromkeys(pair for mask in centres for pair in labels(mask & ~skipped) if pair > OTHER)
            self.drafts.append(Draft(copy, masks, skipped, [(pair, one_of(1 << pair)) for pair in pairs]))
            return
        try:
            pattern = compile_term(copy.pattern, masks, alphabet.all, skipped)
        except LimitError as error:
            self.unsound.append(copy.rule)
            self.faults.append(self._limit(copy.rule, error))
        else:
            self.drafts.append(Draft(copy, masks, skipped, [(None, pattern)]))

    def forbidden(self, constraint: Constraint) -> Dfa:
        """The strings that may not stand in the context (for `=>`: outside it)."""
        if constraint.arrow != "<=":
            return constraint.centre
        alphabet, centre = self.alphabet, constraint.centre
        if constraint.pair is not None:
            lexical = alphabet.sides[constraint.pair][0]
            others = one_of(alphabet.by_lexical[lexical] & ~(1 << constraint.pair))
            return union(others, EPSILON) if lexical == ZERO else others
        nfa = Nfa(len(centre.rows))
        for state, row in enumerate(centre.rows):
            for mask, target in row:
                for pair in labels(mask):
                    lexical = alphabet.sides[pair][0]
                    nfa.arc(state, alphabet.by_lexical.get(lexical, 1 << pair), target)
                    if lexical == ZERO:
                        nfa.link(state, target)
        return subtract(nfa.determinise([0], centre.finals), centre)

    def automaton(self, constraint: Constraint) -> Dfa:
        """The strings of pairs, edges included, that obey one constraint."""
        return never(*self._banned(constraint))

    @cached_property
    def prohibitions(self) -> list[Prohibition]:
        """The automata of all constraints, each built only as far as words lead into it."""
        return list(dict.fromkeys(prohibition(*self._banned(constraint)) for constraint in self.constraints))

    def _banned(self, constraint: Constraint) -> tuple[Dfa, Dfa, bool, int]:
        return self.forbidden(constraint), constraint.context, constraint.arrow == "=>", self.alphabet.all

    @cached_property
    def _watchers(self) -> dict[int, list[tuple[Constraint, Dfa]]]:
        """The constraints by the pairs that begin what they forbid; under `MARK`, those that forbid a gap."""
        watchers: dict[int, list[tuple[Constraint, Dfa]]] = {}
        for constraint in self.constraints:
            forbidden = self.forbidden(constraint)
            for pair in labels(sum(mask for mask, _ in forbidden.rows[0]) | (0 in forbidden.finals) << MARK):
                watchers.setdefault(pair, []).append((constraint, forbidden))
        return watchers

    def violations(self, pairs: Sequence[int]) -> Iterator[Violation]:
        """What is wrong with a word, from left to right. The word is given without its edges."""
        word = [EDGE, *pairs, EDGE]
        for start in range(len(word) + 1):
            found = [(constraint, start) for constraint, _ in self._watchers.get(MARK, ())]
            if start < len(word):
                for constraint, forbidden in self._watchers.get(word[start], ()):
                    state, end = 0, start
                    while end < len(word) and (state := forbidden.step(state, word[end])) != DEAD:
                        end += 1
                        if state in forbidden.finals:
                            found.append((constraint, end))
            for constraint, end in found:
                if holds(constraint.context, word, start, end) != (constraint.arrow == "=>"):
                    yield Violation(constraint, *(min(max(place - 1, 0), len(pairs)) for place in (start, end)))

    def applied(self, pairs: Sequence[int]) -> Iterator[tuple[int, Rule]]:
        """The rules whose centre stands in one of their contexts, each with the position."""
        word = [EDGE, *pairs, EDGE]
        for position, pair in enumerate(pairs):
            rules = {
                constraint.rule: None
                for constraint in self._by_centre.get(pair, ())
                if holds(constraint.context, word, position + 1, position + 2)
            }
            yield from ((position, rule) for rule in rules)

    @cached_property
    def _by_centre(self) -> dict[int | None, list[Constraint]]:
        result: dict[int | None, list[Constraint]] = {}
        for constraint in self.written:
            result.setdefault(constraint.pair, []).append(constraint)
        return result


def _plain(pair: Pair) -> Atom:
    return Atom(pair.lexical.text, pair.surface.text)
