"""Hovers on two-level rules, `combine` and `phrase` rules, rankings, principles and relations."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.features.display import Matrix, matrix
from morphls.features.graph import Graph
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.editor.hover.parts import (
    MOST_ALTERNATIVES,
    bullets,
    clipped,
    documentation,
    in_context,
    left_out,
    source,
    structures,
    title,
)
from morphls.formalisms.morph.editor.hover.steps import named_step
from morphls.formalisms.morph.editor.hover.uses import test_words
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.dfa import labels
from morphls.text.counting import counted
from morphls.text.markdown import block, code, listed, paragraphs

_SAYS = {
    "<=>": ("Lexical {0} is spelled {1}", "Lexical {0} is dropped", "{1} is inserted"),
    "=>": ("Lexical {0} may be spelled {1}", "Lexical {0} may be dropped", "{1} may be inserted"),
    "<=": ("Lexical {0} must be spelled {1}", "Lexical {0} must be dropped", "{1} must be inserted"),
    "/<=": ("Lexical {0} is never spelled {1}", "Lexical {0} is never dropped", "{1} is never inserted"),
}
"""For each arrow: of a change, a deletion and an insertion."""


def declaration(compilation: MorphCompilation, space: str, name: str) -> str:
    keywords = ("combine", "phrase") if space == "combine" else (space,)
    blocks = [
        one
        for one in compilation.program.blocks
        if one.keyword in keywords and (own := one.header.parsed.name) and own.text == name
    ]
    if not blocks:
        return named_step(compilation, name) if space == "rule" else ""
    first = blocks[0]
    unit, parts = first.header, [source(compilation, first.header)]
    match node := unit.node:
        case tree.Rule():
            parts = list(_rule(compilation, unit, node))
        case tree.Combine():
            parts = list(_combination(compilation, unit, node))
        case tree.Ranking():
            parts = list(_ranking(first, node))
        case tree.Principle():
            calls = f", and {_all(unit, node.calls)} must hold" if node.calls else ""
            condition, consequence = code(unit.source_of(node.condition)), code(unit.source_of(node.consequence))
            parts = [f"Whatever fits {condition} must also fit {consequence}{calls}.", _concerned(compilation, name)]
        case tree.Relation():
            size = f"{counted(len(node.arguments), 'argument')} and {counted(len(blocks), 'clause')}"
            parts = [
                f"It has {size}. A call waits until at most one clause fits.",
                source(compilation, *(one.header for one in blocks)),
            ]
    return paragraphs(title(first.keyword, name), documentation(compilation, unit.place()), *parts)


def _all(unit: Unit, nodes: tuple[tree.Node, ...]) -> str:
    return listed(map(unit.source_of, nodes), last=" and")


def _concerned(compilation: MorphCompilation, name: str) -> str:
    hierarchy = compilation.environment.hierarchy
    principles = [one for one in compilation.environment.signature.principles if one.name == name]
    codes = [alternative.code for one in principles for alternative in one.condition]
    types = [one for one in hierarchy.names if any(hierarchy.codes[one] & own == hierarchy.codes[one] for own in codes)]
    return f"It watches every {listed(types, last=' and')}." if types else ""


def _rule(compilation: MorphCompilation, unit: Unit, node: tree.Rule) -> Iterator[str]:
    sides = (node.centre.lexical, node.centre.surface)
    kind = 2 if isinstance(sides[0], tree.Zero) else 1 if isinstance(sides[1], tree.Zero) else 0
    lead = _SAYS[node.arrow][kind].format(*(code(unit.source_of(side)) for side in sides))
    places = [in_context(unit, context) for context in node.contexts]
    limits = [f"but not {in_context(unit, context)}" for context in node.exceptions]
    limits += [f"in a morph that fits {code(unit.source_of(node.filter))}"] if node.filter else []
    if len(places) + len(limits) > 3 or len(places) > 1:
        yield bullets(f"{lead}:", [places[0], *(f"or {place}" for place in places[1:]), *limits])
    else:
        yield f"{lead} {', '.join([*places, *limits])}."
    variants = [rule for one in compilation.compiled_rules if one.unit is unit for rule in one.variants]
    if node.arrow in ("=>", "<=>") and variants:
        centre = sum({1 << pair for rule in variants for pair in labels(rule.centre)})
        own = compilation.declarations.numbered_rules.rules
        rules = compilation.morphology.machine.rules if compilation.foreign else own
        others = [one.name for one in rules if one.licenses and one.centre & centre and one.name != node.name.text]
        yield (
            f"Elsewhere, only {listed(others, last=' or')} can allow that." if others else "That happens nowhere else."
        )
    if node.variables:
        ranges = listed(map(unit.source_of, node.variables), last=" and")
        how = ", first with first and so on" if node.matched else ", in every combination"
        yield f"With {ranges}{how if node.variables[1:] else ''}."
    pairs = {rule.pairs.sides[pair]: rule.pairs.show(pair) for rule in variants for pair in labels(rule.centre)}
    if len(pairs) > 1:
        yield f"Pairs: {listed(pairs.values(), 24)}."
    yield test_words(compilation, unit.place()) if variants else left_out(compilation, unit.place())


def _combination(compilation: MorphCompilation, unit: Unit, node: tree.Combine) -> Iterator[str]:
    declarations = compilation.declarations
    rules = (*declarations.word_grammar.combinations, *declarations.phrases)
    rule = next((one for one in rules if one.place == unit.place()), None)
    if rule is None:
        yield from (source(compilation, unit), left_out(compilation, unit.place()))
        return
    first, show = rule.alternatives[0], compilation.environment.hierarchy.show
    mother, *daughters = (code(show(first.nodes[root][0])) for root in first.roots)
    calls = f", where {_all(unit, node.calls)} holds" if node.calls else ""
    yield f"Builds {mother} from {' + '.join(daughters)}{calls}."
    yield from (_shared(unit, path, first) for path in node.sharing)
    yield test_words(compilation, rule.place)
    yield structures([_together(compilation, one) for one in rule.alternatives[: MOST_ALTERNATIVES + 1]])


def _shared(unit: Unit, path: tree.Path, rule: Structure) -> str:
    values = [rule.at(*(name.text for name in path.features), start=root) for root in rule.roots]
    tied = (number for number, value in enumerate(values) if value is not None and values.count(value) > 1)
    *others, last = [f"daughter {number}" if number else "the mother" for number in tied] or [""]
    return f"{code(unit.source_of(path))} is shared by {', '.join(others)} and {last}." if others else ""


def _together(compilation: MorphCompilation, rule: Structure) -> Matrix:
    """Mother and daughters in one matrix, so that it shows what they share."""
    signature = compilation.environment.signature
    graph = Graph.of(signature, rule)
    top = graph.new(signature.hierarchy.top)
    graph.expanded[top] = True
    graph.arcs[top] = {f"{number:04}": root for number, root in enumerate(graph.roots)}
    parts = matrix(signature, graph.freeze([top])).features.values()
    return Matrix("", features={f"daughter {n}:" if n else "mother:": part for n, part in enumerate(parts)})


def _ranking(ranking: Block, node: tree.Ranking) -> Iterator[str]:
    skipped = "for the whole word if it would leave one morph" if node.per_word else "where it would leave a morph"
    yield f"{counted(len(ranking.items), 'constraint')}, highest first. Each is skipped {skipped} no form."
    lines = [item.source_of(item.node) if item.node else item.text for item in ranking.items]
    yield block(clipped([f"{number}. {line}" for number, line in enumerate(lines, 1)]))


def constraint(compilation: MorphCompilation, unit: Unit, node: tree.Constraint) -> str:
    constraints = compilation.declarations.constraints
    rank = next((number for number, one in enumerate(constraints, 1) if one.place.anchor is unit), None)
    if rank is None:
        return ""
    own = constraints[rank - 1]
    around = f" and stands {in_context(unit, node.context)}" if node.context else ""
    whole = ", in it or in another morph of the word" if own.per_word else ""
    says = (
        f"A morph that fits {code(unit.source_of(node.target))}{around} keeps only those of its forms that match "
        f"{code(unit.source_of(node.form))}, unless that would leave none{whole}."
    )
    head = f"**constraint** {rank} of {len(constraints)}, in {code(own.ranking)}"
    return paragraphs(head, documentation(compilation, own.place), says, test_words(compilation, own.place))
