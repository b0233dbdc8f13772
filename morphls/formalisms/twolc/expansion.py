"""Fills in the sets, definitions and variables of twolc rules."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from math import prod

from morphls.formalisms.twolc.alphabet import Atom, Side
from morphls.formalisms.twolc.contexts import Term
from morphls.formalisms.twolc.tree import ZERO, Context, Expression, Name, Pair, Rule, TwolcFile, VariableBlock, written
from morphls.limits import LIMITS, Budget, LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic, Related

_NOTHING = Term(" ", ())


class _Broken(Exception):
    """The rule rests on a fault that has been reported."""


@dataclass(slots=True)
class Copy:
    """A rule with one value for each variable. The leaves of its terms are indexes into `atoms`."""

    rule: Rule
    values: Mapping[str, str]
    centres: list[tuple[Atom, Pair]] = field(default_factory=list)
    pattern: Term | int | None = None
    context: Term = _NOTHING
    atoms: dict[Atom, int] = field(default_factory=dict)


class Expansion:
    """The rules of a file, each as its copies, and every pair that is written anywhere."""

    def __init__(self, file: TwolcFile) -> None:
        self.file = file
        self.diagnostics: list[Diagnostic] = []
        self.sets: dict[str, list[str]] = {}
        """The members of each set in the order written, with those of the sets that it names."""
        self.places: dict[Atom, list[Pair]] = {}
        """Where each atom is written, outside the alphabet."""
        self.copies: list[Copy] = []
        self.broken: list[Rule] = []
        self._sides: dict[str, Side] = {}
        self._definitions: dict[str, int] = {}
        self._scopes: list[dict[str, int]] = []
        self._budget = Budget()
        for declaration in file.sets:
            members = self._members(declaration.members)
            if len(members) > LIMITS.alternatives:  # Repeats count in `matched`, but must not double with each set.
                members = list(dict.fromkeys(members))
            self.sets[declaration.name.text] = members
            self._sides[declaration.name.text] = frozenset(members)
        self._faulty: set[int] = set()
        for index, definition in enumerate(file.definitions):
            self._scopes.append(dict(self._definitions))
            try:
                self._budget = Budget()
                self._use(index, Copy(Rule(definition.name, definition.end), {}), 0)
            except (_Broken, LimitError) as error:
                self._faulty.add(index)
                self._limit(definition.name, error)
            self._definitions[definition.name.text] = index
        for rule in file.rules:
            checkpoint()
            try:
                if rule.broken:
                    raise _Broken
                self._budget = Budget()
                self.copies += [self._copy(rule, values) for values in self._assignments(rule)]
            except (_Broken, LimitError) as error:
                self.broken.append(rule)
                self._limit(rule.name, error)

    def _members(self, names: list[Name]) -> list[str]:
        return [symbol for name in names for symbol in self.sets.get(name.text, [name.text])]

    def _limit(self, name: Name, error: Exception) -> None:
        if isinstance(error, LimitError):
            self.diagnostics.append(Diagnostic("limit", "error", self.file.span(name), str(error)))

    def _assignments(self, rule: Rule) -> Iterator[dict[str, str]]:
        blocks = [list(self._rows(block)) for block in rule.blocks]
        Budget("alternatives").spend(prod(map(len, blocks)))
        names = [variable.name.text for block in rule.blocks for variable in block.variables]
        for rows in dict.fromkeys(product(*blocks)):
            yield dict(zip(names, (value for row in rows for value in row), strict=True))

    def _rows(self, block: VariableBlock) -> Iterator[tuple[str, ...]]:
        lists = [self._members(variable.values) for variable in block.variables]
        if block.mode == "matched":
            first = block.variables[0].name
            for variable, values in zip(block.variables, lists, strict=True):
                if len(values) != len(lists[0]):
                    summary = (
                        f"`matched` needs lists of one length, but `{written(first.text)}` has {len(lists[0])} "
                        f"and `{written(variable.name.text)}` has {len(values)}"
                    )
                    related = (Related(self.file.span(first), f"a list of {len(lists[0])}"),)
                    span = self.file.span(variable.name)
                    self.diagnostics.append(Diagnostic("disjunction-length", "error", span, summary, related=related))
                    raise _Broken
            yield from zip(*lists, strict=True)
            return
        Budget("alternatives").spend(prod(map(len, lists)))
        for choice in product(*map(enumerate, lists)):
            if block.mode == "freely" or len({index for index, _ in choice}) == len(choice):
                yield tuple(value for _, value in choice)

    def _copy(self, rule: Rule, values: dict[str, str]) -> Copy:
        copy = Copy(rule, values)

        def term(expression: Expression) -> Term | int:
            return self._term(expression, copy, values, self._definitions, 0)

        def either(contexts: list[Context]) -> Term:
            return Term("|", tuple(Term("_", (term(context.left), term(context.right))) for context in contexts))

        copy.centres = [(self._atom(pair, values, self._definitions), pair) for pair in rule.centres]
        copy.context = either(rule.contexts)
        if rule.exceptions:
            copy.context = Term("-", (copy.context, either(rule.exceptions)))
        if rule.pattern is not None:
            copy.pattern = term(rule.pattern)
        return copy

    def _use(self, index: int, copy: Copy, depth: int) -> Term | int:
        """The term of a definition, which sees only the definitions above it and no variables."""
        expression = self.file.definitions[index].expression
        if expression is None or index in self._faulty:
            raise _Broken
        return self._term(expression, copy, {}, self._scopes[index], depth + 1)

    def _term(
        self,
        expression: Expression,
        copy: Copy,
        values: dict[str, str],
        scope: dict[str, int],
        depth: int,
    ) -> Term | int:
        if not isinstance(expression, Pair):
            if depth > LIMITS.nesting:
                raise LimitError("nesting")
            self._budget.spend(1 + len(expression.operands))
            operands = [self._term(operand, copy, values, scope, depth + 1) for operand in expression.operands]
            return Term(expression.operator, tuple(operands), expression.counts)
        name = expression.lexical.text
        if name == expression.surface.text and values.get(name, name) in scope:
            return self._use(scope[values.get(name, name)], copy, depth)
        atom = self._atom(expression, values, scope)
        return _NOTHING if atom == (ZERO, ZERO) else copy.atoms.setdefault(atom, len(copy.atoms))

    def _atom(self, pair: Pair, values: dict[str, str], scope: dict[str, int]) -> Atom:
        lexical = values.get(pair.lexical.text, pair.lexical.text)
        surface = values.get(pair.surface.text, pair.surface.text)
        for text in (lexical, surface):
            if text in scope and text not in self._sides:
                summary = f"`{written(text)}` is a definition, so it cannot be one side of a pair or a rule's centre"
                hint = "hint: only symbols and sets can"
                self.diagnostics.append(
                    Diagnostic("not-allowed", "error", self.file.span(pair), summary, notes=(hint,))
                )
                raise _Broken
        atom = Atom(self._sides.get(lexical, lexical), self._sides.get(surface, surface))
        self.places.setdefault(atom, []).append(pair)
        return atom
