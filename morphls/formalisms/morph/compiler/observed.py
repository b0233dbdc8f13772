"""What a grammar can tell entries apart by. Entries that it cannot tell apart are of one kind."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from morphls.features.structure import Structure
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.text.names import NAME

PLAIN_STRING = re.compile(r'"[^"\\\n]*"')


class ObservedFeatures(NamedTuple):
    names: frozenset[str] = frozenset()
    """The strings that the grammar mentions."""
    shared_names: int = 0
    """The types whose NAME it shares with another node."""
    shared_forms: int = 0
    glosses: frozenset[str] = frozenset()
    """The features that hold a string, and that nothing looks at."""

    @classmethod
    def joined(cls, found: Sequence[ObservedFeatures]) -> ObservedFeatures:
        names = forms = 0
        for one in found:
            names, forms = names | one.shared_names, forms | one.shared_forms
        glosses = frozenset.intersection(*(one.glosses for one in found))
        return cls(frozenset().union(*(one.names for one in found)), names, forms, glosses)


def of_grammar(grammar: WordGrammar, declarations: Sequence[tree.Node]) -> ObservedFeatures:
    names, forms = _sharing_in(grammar.structures)
    if not grammar.constraints and not any(map(_exposes_form, grammar.structures)):
        forms = 0  # The network follows copies by itself, and nothing else needs to see them.
    if any(not isinstance(tag, str) and tag[-1] == "FORM" for word in grammar.words for tag in word.tags):
        forms |= _sharing_in(grammar.structures)[1]
    if any(not isinstance(tag, str) and tag[-1] == "NAME" for word in grammar.words for tag in word.tags):
        names = grammar.signature.hierarchy.top
    uses = Counter(_features_in(declarations))
    glosses = frozenset(
        feature.path.features[0].text
        for node in declarations
        for feature in (_top_level(node.body) if isinstance(node, tree.Type) else ())
        if isinstance(feature, tree.Feature) and isinstance(feature.value, tree.Name) and feature.value.text == "string"
        if len(feature.path.features) == 1 and uses[feature.path.features[0].text] == 1
    )
    return ObservedFeatures(_strings_in(map(_tested, declarations)), names, forms, glosses - {"NAME"})


def of_class(
    structures: Sequence[Structure], pieces: Iterable[tuple[Sequence[tree.Name], tree.Node]], glosses: frozenset[str]
) -> ObservedFeatures:
    """By one entry's descriptions, each with the path above it. They may look at what would else be glosses."""
    nodes: list[tree.Node] = []
    given: set[str] = set()
    for path, node in pieces:
        for part in [tree.Feature(0, 0, tree.Path(0, 0, tuple(path)), node)] if path else _top_level(node):
            is_string = isinstance(part, tree.Feature) and isinstance(part.value, tree.String)
            names = list(_features_in([part])) if is_string else []
            if len(names) == 1 and names[0] in glosses - given:
                given.add(names[0])
            else:
                nodes.append(part)
    return ObservedFeatures(_strings_in(nodes), *_sharing_in(structures), glosses.difference(_features_in(nodes)))


@lru_cache(8)
def without_glosses(glosses: frozenset[str]) -> Callable[[str], str]:
    """Gives a description with `string` for the value of each gloss."""
    token = re.compile(rf"{STRING}|({NAME.pattern})(?:[ \t]+{PLAIN_STRING.pattern})?")
    return (
        partial(
            token.sub, lambda match: f"{match[1]} string" if match[1] in glosses and match[0] != match[1] else match[0]
        )
        if glosses
        else str
    )


def _top_level(node: tree.Node) -> Iterator[tree.Node]:
    if isinstance(node, tree.And):
        for part in node.parts:
            yield from _top_level(part)
    else:
        yield from node.features if isinstance(node, tree.Structure) else [node]


def _features_in(nodes: Iterable[tree.Node]) -> Iterator[str]:
    paths = (part for node in nodes for part in node.walk() if isinstance(part, tree.Path))
    return (name.text for path in paths for name in path.features)


def _tested(node: tree.Node) -> tree.Node | None:
    """The part of a declaration that may mention an entry's name."""
    if isinstance(node, tree.Constraint):
        return replace(node, form=tree.Blank(0, 0))
    return node.filter if isinstance(node, tree.Rule) else node.description if isinstance(node, tree.Word) else node


def _strings_in(nodes: Iterable[tree.Node | None]) -> frozenset[str]:
    """The strings that stand as values in some syntax, rather than as symbols in a pattern."""
    found, stack = set(), [node for node in nodes if node]
    while stack:
        node = stack.pop()
        if isinstance(node, tree.String):
            found.add(node.text)
        elif not isinstance(node, tree.Regex | tree.Pair | tree.Alphabet | tree.Set):
            stack += node.children()
    return frozenset(found)


def _sharing_in(structures: Iterable[Structure]) -> tuple[int, int]:
    """The types of the nodes whose NAME, and whose FORM, is also something else."""
    shared = {"NAME": 0, "FORM": 0}
    for structure in structures:
        for feature in shared:
            for node, _ in structure.shared_values(feature):
                shared[feature] |= structure.nodes[node][0]
    return shared["NAME"], shared["FORM"]


def _exposes_form(structure: Structure) -> bool:
    """Whether a FORM is also the value of another feature, or is handed to a relation."""
    others = {child for node in structure.nodes for feature, child in node[1] if feature != "FORM"}
    others.update(node for _, arguments in structure.goals for node in arguments)
    return any(form in others for _, form in structure.shared_values("FORM"))
