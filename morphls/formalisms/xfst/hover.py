"""What a definition, a rule or a symbol of a script is, with examples."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.errors import MorphlsError
from morphls.formalisms.xerox.characters import is_one_letter
from morphls.formalisms.xerox.nets import Net, Step
from morphls.formalisms.xerox.scope import Definition
from morphls.formalisms.xerox.tree import Node
from morphls.formalisms.xfst.reader import ScriptFile
from morphls.formalisms.xfst.script import Script
from morphls.fst.transducers.algebra import unweighted
from morphls.fst.transducers.changes import Example, examples, first_paths
from morphls.fst.transducers.transducer import LOWER, OTHER, UPPER, Transducer
from morphls.model.answers import Hover
from morphls.text.markdown import block, code, escape, grid, listed, paragraphs, prose
from morphls.text.source import Span

_EXAMPLES = 8
_MEMBERS = 30
_LONGEST_TEXT = 600

_ARROWS = {
    "->": "Replaces every match.",
    "<-": "Replaces every match, going from the lower side to the upper.",
    "<->": "Replaces every match, in both directions.",
    "@->": "Replaces the longest matches, from left to right.",
    "@>": "Replaces the shortest matches, from left to right.",
    "->@": "Replaces the longest matches, from right to left.",
    ">@": "Replaces the shortest matches, from right to left.",
}
_DIRECTIONS = {
    "||": "Both contexts are looked for in the input.",
    "//": "The left context is looked for in the output, so a change can spread to the right.",
    "\\\\": "The right context is looked for in the output, so a change can spread to the left.",
    "\\/": "Both contexts are looked for in the output.",
}


def hover(script: Script, file: ScriptFile, offset: int) -> Hover | None:
    def holds(span: Span) -> bool:
        return span.source is file.source and span.start <= offset < span.end

    for span, definition in (*script.scope.uses.items(), *((one.span, one) for one in script.definitions)):
        if holds(span):
            return Hover(span, _of_definition(script, definition))
    for span, node in script.scope.symbols.items():
        if holds(span):
            return Hover(span, _of_symbol(script, node))
    for token in (token for command in file.commands for token in command.tokens or ()):
        if token.kind == "direction" and holds(file.span(token)):
            return Hover(file.span(token), _DIRECTIONS[token.text])
        if token.kind == "arrow" and holds(file.span(token)):
            rules = [step for step in _steps(script) if step.is_rule and holds(step.span)]
            shown = _of_step(min(rules, key=lambda step: len(step.span.text))) if rules else ""
            return Hover(file.span(token), paragraphs(_of_arrow(token.text), shown))
    return None


def _steps(script: Script) -> list[Step]:
    nets = [*script.stack, *(one.net for one in script.definitions if one.net)]
    return [step for net in nets for step in net.steps]


def _of_arrow(arrow: str) -> str:
    meaning = _ARROWS.get(arrow.strip("()"), "Replaces some matches, going from the lower side to the upper.")
    return f"{meaning} Each may also stay as it is." if arrow.startswith("(") else meaning


def _of_definition(script: Script, definition: Definition) -> str:
    if definition not in script.definitions:
        return f"The parameter {code(definition.name)}."
    text = definition.whole.text
    written = block([text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} …"], "xfst")
    meaning = _of_net(definition.net) if definition.net else ""
    return paragraphs(written, prose(_comment_above(definition.whole)), meaning, _position(script, definition))


def _comment_above(span: Span) -> str:
    lines: list[str] = []
    for line in reversed(span.source.text[max(span.start - 2000, 0) : span.start].split("\n")[:-1]):
        if not line.lstrip().startswith(("!", "#")) or len(lines) == 6:
            break
        lines.append(line.lstrip("!# \t"))
    return " ".join(reversed(lines)).strip()


def _position(script: Script, definition: Definition) -> str:
    """Between which steps of the result it stands."""
    steps = script.result.steps if script.result else ()
    own = {step.span for step in definition.net.steps} if definition.net else set()
    found = [index for index, step in enumerate(steps) if step.span in own]
    if not found or len(found) == len(steps):
        return ""
    neighbours = [f"after {code(step.title)}" for step in steps[: found[0]][-1:]]
    neighbours += [f"before {code(step.title)}" for step in steps[found[-1] + 1 :][:1]]
    return f"It applies {' and '.join(neighbours)}." if neighbours else ""


def _of_net(net: Net) -> str:
    if len(net.steps) == 1:
        return _of_step(net.steps[0])
    rows = [[step.title, *_first_change(step)] for step in net.steps[:_MEMBERS]]
    more = f"… and {len(net.steps) - _MEMBERS} more." if len(net.steps) > _MEMBERS else ""
    return paragraphs(f"{len(net.steps)} steps, in this order:", block(grid(rows), ""), more)


def _first_change(step: Step) -> list[str]:
    if not step.is_rule or step.has_lexicon or step.term.compile():
        return []
    return [cell for row in _rows(examples(step.term.transducer, 1)) for cell in row]


def _of_step(step: Step) -> str:
    if step.is_broken:
        return "It has a fault."
    if step.has_lexicon:
        return f"The lexicon {code(step.title)}." if step.lexicon else "It is made from a lexicon."
    try:
        transducer = unweighted(step.term.transducer)
    except MorphlsError as error:
        return prose(f"It has a fault: {error}.")
    if transducer.paths.is_empty:
        return "It matches nothing."
    if transducer.is_acceptor:
        return "It changes nothing." if step.is_rule else _of_language(transducer)
    found = examples(transducer, _EXAMPLES)
    note = f"{code('?')} is any other symbol." if any(OTHER in side for example in found for side in example) else ""
    return paragraphs("For example:", block(grid(_rows(found)), ""), note)


def _of_language(language: Transducer) -> str:
    members = [_shown(upper, _are_letters(upper)) for upper, _ in first_paths(language, _MEMBERS + 1)]
    if len(members) <= _MEMBERS:
        return f"It matches {listed(members, _MEMBERS, ' or')}."
    amount = "many" if language.paths.is_finite else "infinitely many"
    return f"It matches {amount} strings, such as {listed(members[:_EXAMPLES], last=' and')}."


def _rows(found: Sequence[Example]) -> list[list[str]]:
    joined = all(_are_letters(side) for example in found for side in example)
    return [[_shown(upper, joined), "→", _shown(lower, joined)] for upper, lower in found]


def _are_letters(symbols: Sequence[str]) -> bool:
    return all(map(is_one_letter, symbols))


def _shown(symbols: Sequence[str], joined: bool) -> str:
    texts = ["?" if symbol == OTHER else symbol.replace(f"{OTHER}#", ".#.").replace(" ", "␣") for symbol in symbols]
    return ("" if joined else " ").join(texts) or "0"


def _of_symbol(script: Script, node: Node) -> str:
    symbol = node.text
    heading = f"The symbol {code(symbol)}."
    if not is_one_letter(symbol):
        heading = f"{code(symbol)} is one symbol" + (
            ", since no definition has that name." if node.operator == "name" else "."
        )
    changers: dict[str, list[str]] = {"Changed by": [], "Written by": []}
    steps = script.result.steps if script.result else ()
    for step in steps:
        if not step.has_lexicon and not step.term.compile():
            changes = [label for label in step.term.transducer.used.values() if label.upper != label.lower]
            for titles, side in zip(changers.values(), (UPPER, LOWER), strict=True):
                if any(label[side] == symbol for label in changes):
                    titles.append(step.title)
    return paragraphs(
        heading, *(f"{escape(verb)} {listed(titles, last=' and')}." for verb, titles in changers.items() if titles)
    )
