"""Hovers on types, enums, templates, features, sets, symbols, automata and their states."""

from __future__ import annotations

import unicodedata

from morphls.features.display import matrix, show_value
from morphls.formalisms.morph.checks.automata import useless_states
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.expansion import expand
from morphls.formalisms.morph.compiler.scope import Definition
from morphls.formalisms.morph.editor.hover.parts import (
    MOST_ALTERNATIVES,
    clipped,
    documentation,
    faults,
    left_out,
    members,
    source,
    structures,
    title,
)
from morphls.fst.acceptors.dfa import labels
from morphls.text.counting import counted
from morphls.text.markdown import block, code, escape, listed, paragraphs, prose
from morphls.text.place import Place

_BUILT_IN = {
    "top": "Anything at all: every type is below it.",
    "bool": "Yes or no.",
    "string": "Text, written in double quotes.",
    "symbols": "A string of symbols, or a pattern for such strings.",
    "pairs": "A pattern for strings of pairs of lexical and surface symbol.",
    "list": "Written `<>`, `<a, b>` or `<first . rest>`.",
    "empty-list": "Written `<>`.",
    "nonempty-list": "A list with a `FIRST` member and a `REST`.",
    "segment": "A symbol that has features.",
    "undef": "The `EDGE` and `NEXT` of an automaton that has stopped.",
    "config": "An automaton in one state, with the input that is left.",
    "symbol-pair": "The `EDGE` of an automaton that reads pairs.",
    "sign": "A morph, or anything that is built of morphs.",
    "morph": "What each entry of a `lexicon` or of `affixes` is.",
    "FORM": "The lexical symbols of the stretch that the sign covers.",
    "SURFACE": "The surface symbols of the stretch that the sign covers.",
    "PAIRS": "The pairs of lexical and surface symbol in the stretch that the sign covers.",
    "NAME": "The entry's name.",
}


def value(compilation: MorphCompilation, name: str) -> str:
    definition = compilation.scope.values.get(name)
    if definition is None:
        return ""
    if definition.kind == "value":
        return _enum_value(compilation, name, definition)
    unit = definition.block.header if definition.block else None
    head = title(definition.kind if unit else f"built-in {definition.kind}", name)
    about = documentation(compilation, unit.place()) if unit else _BUILT_IN[name]
    is_lost = name in compilation.scope.broken or name in compilation.environment.unplaced
    if unit and (is_lost or (definition.kind in ("type", "template") and faults(compilation, unit.place()))):
        return paragraphs(head, about, source(compilation, unit), left_out(compilation, unit.place()))
    describe = {"type": _type, "enum": _enum, "template": _template, "set": _set, "automaton": _automaton}
    return paragraphs(head, about, *describe[definition.kind](compilation, name, definition))


def expansion(compilation: MorphCompilation, description: str) -> str:
    """A description's full feature structures, or why it has none."""
    found = expand(compilation, description, MOST_ALTERNATIVES)
    if found.alternatives:
        return structures(found.alternatives, has_more=found.has_more)
    reason = next((one.summary for one in found.diagnostics), "it cannot be expanded, because of an error")
    return prose(reason[:1].upper() + reason[1:] + ".")


def _type(compilation: MorphCompilation, name: str, definition: Definition) -> list[str]:
    hierarchy = compilation.environment.hierarchy
    parents = [parent for parent in hierarchy.parents[name] if parent != "top"]
    children = hierarchy.children[name]
    family = [f"Inherits from {listed(parents, last=' and')}."] if parents else []
    family += [f"Subtypes: {listed(children)}."] if children else []
    is_plain = definition.block is None and name not in {
        one for one, _ in compilation.environment.introductions.values()
    }
    return [" ".join(family), "" if is_plain else expansion(compilation, name), _segments(compilation, name)]


def _segments(compilation: MorphCompilation, name: str) -> str:
    environment = compilation.environment
    own = environment.hierarchy.codes[name]
    found = [
        environment.pairs.symbols.show(symbol)
        for symbol, alternatives in environment.segment_structures().items()
        if all(one.code & own == one.code for one in alternatives)
    ]
    return f"Segments: {listed(found, 60)}." if found and name != "top" else ""


def _enum(compilation: MorphCompilation, name: str, definition: Definition) -> list[str]:
    environment = compilation.environment
    own = environment.hierarchy.codes[name]
    features = [feature for feature in environment.introductions if own in _value_codes(compilation, feature)]
    users = f"The value of {listed(features, last=' and')}." if features else ""
    return [f"One of {listed(compilation.scope.enums[name], 60, ' or')}.", users]


def _enum_value(compilation: MorphCompilation, name: str, definition: Definition) -> str:
    enums = {enum: values for enum, values in compilation.scope.enums.items() if name in values}
    lines = [f"enum {enum} := {' | '.join(values)}" for enum, values in enums.items()]
    head = title("value", name, f" of {listed(enums, last=' and')}")
    label = compilation.scope.labels.get(name)
    printed = "" if label is None else f"Readings print {code(label) if label else 'nothing'} for it."
    return paragraphs(head, _own_documentation(compilation, definition.place), printed, block(clipped(lines)))


def _own_documentation(compilation: MorphCompilation, place: Place | None) -> str:
    """That of a name on a later line of its declaration. What stands above the first line is the declaration's."""
    if place is None:
        return ""
    span = compilation.locate(place)
    return documentation(compilation, place) if span.column <= place.start else ""


def _template(compilation: MorphCompilation, name: str, definition: Definition) -> list[str]:
    assert definition.block is not None
    written = source(compilation, definition.block.header)
    if getattr(definition.node, "parameters", ()):
        return [written]
    language = compilation.environment.own_language(name)
    return [written, members(compilation, language) if language else expansion(compilation, name)]


def _set(compilation: MorphCompilation, name: str, definition: Definition) -> list[str]:
    symbols = compilation.scope.sets.get(name, ())
    return [f"{counted(len(symbols), 'symbol')}: {listed(map(compilation.scope.symbols.show, symbols), 100)}."]


def _automaton(compilation: MorphCompilation, name: str, definition: Definition) -> list[str]:
    environment = compilation.environment
    automaton, language = environment.automata.get(name), environment.own_language(name)
    assert definition.block is not None
    written = source(compilation, *definition.block.items)
    if automaton is None or language is None:
        return [written]
    size = f"{counted(len(automaton.mentions), 'state')} and {counted(len(automaton.edges), 'edge')}."
    return [f"{size} {members(compilation, language)}", written]


def state(compilation: MorphCompilation, owner: str, name: str) -> str:
    automaton = compilation.environment.automata.get(owner)
    if automaton is None or name not in automaton.mentions:
        return ""
    unreachable, dead = useless_states(automaton)
    facts = {
        "The automaton starts here.": name in automaton.starts,
        "It is final.": name in automaton.finals,
        "No path from the start reaches it.": name in unreachable,
        "No path leads from it to a final state.": name in dead,
    }
    edges = [edge.unit for edge in automaton.edges if name in (edge.source, edge.target)]
    runs = expand(compilation, f"{owner}.{name}", 1).alternatives
    run = paragraphs("The shortest run from here, as a feature structure:", structures(runs)) if runs else ""
    head = title("state", name, f" of {code(owner)}")
    return paragraphs(head, " ".join(fact for fact, holds in facts.items() if holds), source(compilation, *edges), run)


def _value_codes(compilation: MorphCompilation, feature: str) -> dict[int, str]:
    """What the type that introduces a feature allows as its value."""
    environment = compilation.environment
    alternatives = environment.signature.constraint(environment.signature.introducers[feature]) or ()
    nodes = [one.nodes[node] for one in alternatives if (node := one.at(feature)) is not None]
    return {node[0]: show_value(environment.signature, node[0], node[2]) for node in nodes}


def value_type(compilation: MorphCompilation, feature: str) -> str:
    return " | ".join(_value_codes(compilation, feature).values())


def feature(compilation: MorphCompilation, name: str) -> str:
    environment = compilation.environment
    if name not in environment.introductions:
        return ""
    owner, place = environment.introductions[name]
    head = title("feature" if place else "built-in feature", name, f", introduced by {code(owner)}")
    parts = [head, _own_documentation(compilation, place) if place else _BUILT_IN.get(name, "")]
    for allowed, shown in list(_value_codes(compilation, name).items())[:MOST_ALTERNATIVES]:
        if shown in compilation.scope.enums:
            parts.append(
                f"Its value is of the enum {code(shown)}: {listed(compilation.scope.enums[shown], 60, ' or')}."
            )
        else:
            is_structure = environment.signature.may_unfold(allowed)
            parts += [f"Its value is {code(shown)}.", expansion(compilation, shown) if is_structure else ""]
    return paragraphs(*parts)


def symbol(compilation: MorphCompilation, text: str) -> str:
    scope, environment = compilation.scope, compilation.environment
    number, pairs = scope.symbols.number(text), environment.pairs
    if not number:
        return paragraphs(f"{code(text)} is not a declared symbol.", _characters(text))
    alternatives = environment.segment_structures().get(number, ())
    lexical = [pairs.sides[pair][1] for pair in labels(pairs.with_lexical(1 << number))]
    surface = [pairs.sides[pair][0] for pair in labels(pairs.with_surface(1 << number))]
    show, sets = scope.symbols.show, [name for name, symbols in scope.sets.items() if number in symbols]
    written = [f"{show(number)}:{show(other)}" for other in lexical] + [
        f"{show(one)}:{show(number)}" for one in surface
    ]
    facts = [f"Pairs: {listed(written, 24)}."]
    if not surface:
        facts.append("It stands only in lexical forms.")
    if not lexical:
        facts.append("It stands only in surface words.")
    facts += [f"In {listed(sets, last=' and')}."] if sets else []
    return paragraphs(
        title("segment" if alternatives else "symbol", show(number)),
        _characters(text),
        documentation(compilation, scope.segments[text][1].place() if alternatives and text in scope.segments else None)
        or documentation(compilation, scope.symbol_places.get(text)),
        " ".join(facts),
        structures([matrix(environment.signature, one) for one in alternatives]),
    )


def _characters(text: str) -> str:
    names = (f"U+{ord(one):04X} {unicodedata.name(one, '')}".strip() for one in text[:8])
    return escape(", ".join(names)) + (", …" if len(text) > 8 else "")
