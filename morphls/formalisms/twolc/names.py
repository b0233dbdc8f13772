"""Says what each name in a twolc file stands for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from morphls.formalisms.twolc.tree import Name, Rule, TwolcFile, pairs_in


class Use(NamedTuple):
    name: Name
    kind: str
    """`symbol`, `set`, `definition` or `variable`."""
    role: str
    """`declaration`, `alphabet`, `member`, `centre`, `context` or `value`."""
    rule: Rule | None = None


@lru_cache(4)
def uses_in(file: TwolcFile) -> list[Use]:
    """In the order written, without `0`, `?`, `#` and `.#.`. A name means what has been declared above it."""
    kinds: dict[str, str] = {}

    def used(names: Iterable[Name], role: str, rule: Rule | None = None) -> Iterator[Use]:
        variables = {one.name.text for block in rule.blocks for one in block.variables} if rule else set()
        for name in names:
            if name.text[:1] not in "\n":
                is_variable = name.text in variables and role != "value"
                yield Use(name, "variable" if is_variable else kinds.get(name.text, "symbol"), role, rule)

    found = list(used((*(name for pair in file.alphabet for name in pair.names), *file.diacritics), "alphabet"))
    for declaration in file.sets:
        found += [Use(declaration.name, "set", "declaration"), *used(declaration.members, "member")]
        kinds[declaration.name.text] = "set"
    for definition in file.definitions:
        pairs = pairs_in(definition.expression) if definition.expression else ()
        found.append(Use(definition.name, "definition", "declaration"))
        found += used((name for pair in pairs for name in pair.names), "context")
        kinds[definition.name.text] = "definition"
    for rule in file.rules:
        for number, pair in enumerate(rule.pairs()):
            found += used(pair.names, "centre" if number < len(rule.centres) else "context", rule)
        for variable in (one for block in rule.blocks for one in block.variables):
            found += [Use(variable.name, "variable", "declaration", rule), *used(variable.values, "value", rule)]
    return found
