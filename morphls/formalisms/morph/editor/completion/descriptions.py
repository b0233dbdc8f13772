"""Offers the features and values that fit a place in a half-typed description.

The description is closed off at the cursor, with a tag there. Unifying it with its setting then gives that tag's type.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import reduce
from operator import or_
from typing import Any

from morphls.features.description import Shared, evaluate
from morphls.features.hierarchy import subsumes
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, Unknown
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.editor.hover.values import value_type
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lalr import CLOSERS, OPENERS
from morphls.formalisms.morph.syntax.parser import Token, parse
from morphls.limits import LimitError, checkpoint
from morphls.model.answers import Name, Offer

PROBE = "#‸"
_CLOSE = {"[": "]", "(": ")", "{": "}", "<": ">"}
_STARTS = ("NAME", "LSQB", "LPAR", "LESSTHAN", "TAG", "DISTRIBUTED", "TILDE")


def unclosed(read: Sequence[Token]) -> list[int]:
    """The indices of the brackets that are open after some tokens."""
    stack = []
    for index, token in enumerate(read):
        if token.kind in OPENERS:
            stack.append(index)
        elif token.kind in CLOSERS:
            stack.pop()
    return stack


def closed_off(text: str, read: Sequence[Token], *, is_feature: bool) -> tuple[int, str]:
    """The outermost description that the tokens end in, made whole, and the index of its first token.

    The probe stands for the value that is due or, if a feature is, for the structure that would have it.
    """
    stack, last = unclosed(read), read[-1] if read else None
    end, probe = last.end if last else 0, f" {PROBE}"
    if last and is_feature and last.kind == "DOT":
        end = last.start
    elif last and is_feature:
        end, probe = last.start if last.kind == "COMMA" else end, f"] & {PROBE}"
    closing = [index for index in stack if not (probe[0] == "]" and index == stack[-1])]
    first = max((index + 1 for index in stack if read[index].kind == "OPEN_SLASH"), default=0)
    depth = 0
    for index, token in enumerate(read):
        is_outside = depth == sum(opener < index for opener in stack)
        is_first = index == 0 or read[index - 1].kind not in ("AMPERSAND", "VBAR", "TILDE")
        if index >= first and is_outside and is_first and token.kind in _STARTS:
            closers = "".join(_CLOSE[read[opener].text] for opener in reversed(closing) if opener >= index)
            whole = text[token.start : end] + probe + closers
            if parse("description", whole).node:
                return index, whole
        depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
    return len(read), PROBE


def probed(compilation: MorphCompilation, setting: str, description: str) -> int:
    """The code of the types that the probe can have. What stands beside it is left out if that is inconsistent."""
    environment = compilation.environment
    for text, is_alone in ((f"({setting}\n) & ({description})", False), (description, False), (description, True)):
        node, bindings = parse("description", text).node, Bindings(None, text, "")
        if node is None:
            continue
        try:
            whole = Lowering(environment, Report()).lower(_chosen(node, is_alone=is_alone), bindings)
            graphs = environment.graphs([whole, Shared((bindings.space, PROBE))])
        except LimitError:
            continue
        if graphs:
            return reduce(or_, (graph.code[graph.find(graph.roots[1])] for graph in graphs))
    return environment.hierarchy.top


def _holds_probe(node: object) -> bool:
    return isinstance(node, tree.Node) and any(
        isinstance(one, tree.Tag) and one.name == PROBE[1:] for one in node.walk()
    )


def _chosen(node: tree.Node, *, is_alone: bool) -> tree.Node:
    """A description with only the alternatives that hold the probe."""
    inner = next(filter(_holds_probe, node.children()), None)
    if inner is None:
        return node
    chosen = _chosen(inner, is_alone=is_alone)
    if isinstance(node, tree.Or | tree.Distributed | tree.Not):
        return chosen
    if is_alone and isinstance(node, tree.Structure):
        return replace(node, features=(chosen,))  # type: ignore[arg-type]
    changes: dict[str, Any] = {}
    for item in fields(node):
        value = getattr(node, item.name)
        if isinstance(value, tuple):
            changes[item.name] = tuple(chosen if part is inner else part for part in value)
        elif value is inner:
            changes[item.name] = chosen
    return replace(node, **changes)


def features(compilation: MorphCompilation, code: int, written: set[str]) -> list[Offer]:
    """Those that the type has come first, then those that a subtype has; and the grammar's own before the built-in."""
    environment, found = compilation.environment, []
    for name, (owner, place) in environment.introductions.items():
        introducer = environment.signature.introducers[name]
        if introducer & code and name not in written:
            detail = f"{value_type(compilation, name)}, of {owner}".removeprefix(", ")
            found.append(
                ((not subsumes(introducer, code), place is None), Offer(name, "feature", detail, Name("feature", name)))
            )
    return [offer for _, offer in sorted(found, key=lambda one: one[0])]


def values(compilation: MorphCompilation, code: int, *, as_parent: bool = False, is_claim: bool = False) -> list[Offer]:
    """The names that narrow a type. An enum's values come first, and the built-in types last.

    A type's parent, and what a test claims, may be more general too.
    """
    ranked = sorted(_fitting(compilation, code, as_parent, is_claim), key=lambda one: one[0])
    return [offer for _, offer in ranked]


def _fitting(
    compilation: MorphCompilation, code: int, as_parent: bool, is_claim: bool
) -> Iterator[tuple[tuple[bool, ...], Offer]]:
    scope, environment = compilation.scope, compilation.environment
    hierarchy, is_enum = environment.hierarchy, environment.hierarchy.is_enum(code)
    enums = {value: enum for enum, own in scope.enums.items() for value in own}
    enums |= {value: enum for enum, own in scope.enums.items() if hierarchy.codes[enum] == code for value in own}
    for name, definition in scope.values.items():
        kind = definition.kind
        own = hierarchy.codes.get(name) or _stands_for(compilation, name, kind)
        is_wider = kind in ("type", "enum") and own != code and subsumes(own, code) and not as_parent
        is_wider &= not is_claim or is_enum
        if own & code and not is_wider and not (as_parent and kind in ("enum", "value")):
            rank = (is_enum and kind != "value", definition.block is None and not is_enum, kind == "value")
            yield rank, Offer(name, kind, enums.get(name, kind), Name("value", name))


def _stands_for(compilation: MorphCompilation, name: str, kind: str) -> int:
    """The types that a template or automaton can stand for."""
    environment, node = compilation.environment, compilation.scope.values[name].node

    def work() -> int:
        checkpoint()
        use: tree.Node = tree.Name(0, 0, name)
        if isinstance(node, tree.Template) and node.parameters:
            use = tree.Call(0, 0, tree.Name(0, 0, name), tuple(Unknown(0, 0) for _ in node.parameters))
        bindings = Bindings(None, "", "")
        if environment.is_pattern(use, bindings):
            return environment.signature.languages.code | environment.hierarchy.codes["config"] * (kind == "automaton")
        try:
            graphs = evaluate(environment.signature, [Lowering(environment, Report()).lower(use, bindings)])
        except (LimitError, RecursionError):
            return 0
        return reduce(or_, (graph.code[graph.find(graph.roots[0])] for graph in graphs), 0)

    return 0 if kind == "set" else compilation.memo(("stands for", name, environment), work)
