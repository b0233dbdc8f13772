"""A name that is not defined is a symbol to the compilers, and a definition that is not used is nothing to them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from difflib import SequenceMatcher

from morphls.formalisms.xerox.characters import UNSEEN, is_one_letter
from morphls.formalisms.xerox.scope import Definition
from morphls.formalisms.xerox.tree import Node
from morphls.formalisms.xerox.wording import warning
from morphls.formalisms.xfst.script import Script
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span
from morphls.text.suggestions import nearest, skeleton, unicode_names

_ALIKE = 0.8


def check_names(script: Script, given: Collection[str]) -> Iterator[Diagnostic]:
    """`given` are the symbols that the script is known to read."""
    meant = _meant_as_symbols(script).union(given)
    suspects: dict[str, list[Span]] = {}
    for span, node in script.scope.symbols.items():
        if node.operator == "name" and span.text == node.text and (node.text not in meant or UNSEEN.search(node.text)):
            suspects.setdefault(node.text, []).append(span)
    definitions = {one.name: one for one in reversed(script.definitions) if one.net}
    steps = {step.span for step in script.result.steps} if script.result and definitions else set()
    for name, spans in suspects.items():
        if unseen := UNSEEN.search(name):
            summary = f"this has {unicode_names(unseen[0])}, which parts nothing and becomes part of a symbol"
            yield warning("suspicious-character", spans, summary, fix=("Use a plain space", UNSEEN.sub(" ", name)))
        elif name in definitions:
            yield from _defined_later(definitions[name], spans)
        elif not is_one_letter(name):
            twin = nearest(name, definitions)
            summary = f"there is no definition `{name}`, so this is one symbol"
            hint = f'hint: if the symbol is meant, write `"{name}"`'
            if twin and (_are_alike(name, twin) or not steps.isdisjoint(spans)):
                yield warning("undefined-name", spans, summary, f"hint: did you mean `{twin}`?", fix=_change(twin))
            elif not steps.isdisjoint(spans) or (definitions and _looks_like_a_name(name)):
                yield warning("undefined-name", spans, summary, hint)


def _change(name: str) -> tuple[str, str]:
    return f"Change to `{name}`", name


def _meant_as_symbols(script: Script) -> set[str]:
    """Those that are quoted or escaped somewhere, or substituted, or that some rule writes."""
    found = {
        node.text for span, node in script.scope.symbols.items() if node.operator != "letter" and span.text != node.text
    }
    for file in script.files:
        found |= file.swallowed
        for node in (node for command in file.commands if command.expression for node in command.expression.walk()):
            found.update(word.text for part in _written_by(node) for word in part.words())
    names = {definition.name for definition in script.definitions}
    return found - names | script.placeholders | {name for file in script.files for name in file.swallowed}


def _written_by(node: Node) -> tuple[Node, ...]:
    if node.operator == "mapping":
        return node.operands[:1] if "<" in node.text else node.operands[1:]
    return node.operands[1:] if node.operator in (":", "`") else ()


def _defined_later(definition: Definition, spans: list[Span]) -> Iterator[Diagnostic]:
    """`define a a ;` and `define V [ V | a ] ;` mean the symbol, and so may a single letter."""
    whole = definition.whole
    inside = [span for span in spans if span.path == whole.path and whole.start <= span.start < whole.end]
    if not inside and len(definition.name) > 1:
        summary = f"`{definition.name}` is not yet defined here, so this is one symbol"
        related = [(definition.span, "it is defined here")]
        yield warning(
            "undefined-name", spans, summary, "hint: move the definition above its first use", related=related
        )


def _are_alike(name: str, twin: str) -> bool:
    """Names that differ only in a number, as `i2` and `i3` do, are different on purpose."""
    if skeleton(name) == skeleton(twin):
        return True
    if len(name) < 3 or (name[-1].isdigit() and len(name) < 5):
        return False
    if sorted(name.casefold()) == sorted(twin.casefold()):
        return True
    return SequenceMatcher(None, name.casefold(), twin.casefold()).ratio() >= _ALIKE


def _looks_like_a_name(text: str) -> bool:
    return len(text) > 3 and text.isalpha() and text[0].isupper() and not text.isupper()


def check_result(script: Script) -> Iterator[Diagnostic]:
    """Definitions alone make no grammar."""
    file = script.files[0]
    defined = [one for one in script.definitions if one.net and one.span.source is file.source]
    if script.result is None and defined and not file.swallowed:
        last, end = defined[-1], len(file.source.text)
        line = f"regex {last.span.text} ;"
        fix = Fix(f"Add `{line}`", ((file.source.span(end, end), f"\n{line}\n"),))
        summary = "this script builds no transducer, since it leaves nothing on the stack"
        notes = (f"hint: end it with `{line}`",)
        yield Diagnostic("empty-language", "warning", last.span, summary, notes=notes, fixes=(fix,))


def check_unused_rules(script: Script) -> Iterator[Diagnostic]:
    if script.result is None or script.result.is_broken:
        return
    used = set(script.scope.uses.values())
    used.update(one for saved in script.named_files.saved_definitions.values() for one in saved.values())
    misspelt = [node.text for node in script.scope.symbols.values() if node.operator == "name" and len(node.text) > 2]
    for definition in script.definitions:
        is_rule = definition.net and definition.body and all(step.is_rule for step in definition.net.steps)
        if is_rule and definition not in used and not any(_are_alike(one, definition.name) for one in set(misspelt)):
            summary = f"the rule `{definition.name}` never applies, since nothing uses it"
            later = [one for one in script.definitions if one.name == definition.name and one is not definition]
            related = [(one.span, "this has the same name") for one in later[-1:]]
            yield warning("dead-rule", [definition.span], summary, "hint: compose it with `.o.`", related=related)
