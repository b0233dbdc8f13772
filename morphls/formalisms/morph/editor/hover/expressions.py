"""Hovers on what is local to one unit: its own names, and the patterns and descriptions in it."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.descriptions import language_of
from morphls.formalisms.morph.compiler.patterns import Patterns
from morphls.formalisms.morph.editor.hover.parts import bullets, clipped, members, title
from morphls.formalisms.morph.editor.hover.values import expansion
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.dfa import labels
from morphls.model.answers import Name
from morphls.text.markdown import block, code, grid, listed, paragraphs


def local(name: Name, root: tree.Node, text: str) -> str:
    """`root` and `text` are the unit's."""

    def written(node: tree.Node) -> str:
        return " ".join(text[node.start : node.end].split())

    if name.space == "sharing":
        places = [place for node, place in _places(root) if isinstance(node, tree.Tag) and node.name == name.text]
        lead = "One and the same value stands at:" if places[1:] else "It stands only here, so nothing is shared:"
        return paragraphs(title("tag", "#" + name.text), bullets(lead, places))
    if name.space == "choice":
        found = [node for node in root.walk() if isinstance(node, tree.Distributed) and node.name == name.text]
        rows = [
            [f"{n + 1}.", *(written(one.parts[n]) if one.parts[n:] else "" for one in found)]
            for n in range(max(len(one.parts) for one in found))
        ]
        return paragraphs(title("alternatives", "$" + name.text, ", which vary together"), block(clipped(grid(rows))))
    if isinstance(root, tree.Rule | tree.Step):
        ranges = (written(one) for one in root.variables if one.name.text == name.text)
        how = "The rule holds for each value" + ", with the other variables' values at the same place." * root.matched
        return paragraphs(title("variable", next(ranges, name.text)), how.removesuffix(".") + ".")
    return title("parameter", name.text, f" of {code(root.name.text)}") if isinstance(root, tree.Template) else ""


def _places(root: tree.Node) -> Iterator[tuple[tree.Node, str]]:
    """Each node, with the path that leads to it in words."""
    agenda: list[tuple[tree.Node, tuple[str, ...], str]] = [(root, (), "")]
    if isinstance(root, tree.Combine):
        daughters = [(one, (), f"daughter {number}") for number, one in enumerate(root.daughters, 1)]
        agenda = [(root.mother, (), "the mother"), *daughters, *((call, (), "") for call in root.calls)]
    agenda.reverse()
    while agenda:
        node, path, whole = agenda.pop()
        yield node, " of ".join(filter(None, [code(".".join(path)) if path else "", whole])) or "the top level"
        below = [(child, path, whole) for child in node.children()]
        if isinstance(node, tree.Feature):
            below = [(node.value, (*path, *(name.text for name in node.path.features)), whole)]
        elif isinstance(node, tree.List):
            below = [(item, (*path, *["REST"] * n, "FIRST"), whole) for n, item in enumerate(node.items)]
            below += [(node.rest, (*path, *["REST"] * len(node.items)), whole)] if node.rest else []
        elif isinstance(node, tree.Call | tree.Relation):
            called = code(node.name.text)
            below = [(one, (), f"argument {n} of {called}") for n, one in enumerate(node.arguments, 1)]
            below += [(call, (), "") for call in node.calls] if isinstance(node, tree.Relation) else []
        agenda += reversed(below)


def expression(compilation: MorphCompilation, root: tree.Node, text: str, offset: int) -> tuple[tree.Node, str] | None:
    """The pair, pattern or description whose own punctuation is at an offset, and what it stands for."""
    around = [node for node in root.walk() if node.start <= offset < node.end]
    if not around or text[offset].isspace():
        return None
    node, environment, report = around[-1], compilation.environment, Report()
    bindings, written = Bindings(None, text, ""), text[node.start : node.end]
    unknown = {one.text for one in root.parameters} if isinstance(root, tree.Template) else set()
    unknown |= {one.name.text for one in root.variables} if isinstance(root, tree.Rule | tree.Step) else set()
    if any(isinstance(part, tree.Name) and part.text in unknown for part in node.walk()):
        return None
    said = _MEANS.get(type(node), "")
    if isinstance(node, tree.Pair) and not isinstance(root, tree.Alphabet):
        mask = Patterns(environment, report, over_pairs=True).pair(node, bindings)
        said = f"Pairs: {listed(map(environment.pairs.show, labels(mask)), 40)}."
    elif isinstance(node, tree.Regex):
        said = members(compilation, language_of(environment, report, node, bindings))
    elif isinstance(node, tree.Structure) and any(node is one.result for one in around if isinstance(one, tree.Change)):
        said = "The segment that has these values, and is otherwise like the target."
    elif isinstance(node, tree.Structure) and _in_pattern(root, around):
        mask = environment.segments(node, bindings, report)
        said = f"Segments: {listed(map(environment.pairs.symbols.show, labels(mask)), 60) or 'none'}."
    elif isinstance(node, tree.Structure | tree.And | tree.Call | tree.List) and not _in_pattern(root, around):
        is_relation = isinstance(node, tree.Call) and node.name.text in compilation.scope.relations
        said = "" if is_relation else expansion(compilation, written)
    return (node, said) if said and not report.failed else None


_MEANS: dict[type, str] = {
    tree.Boundary: "The edge of the word.",
    tree.Zero: 'Nothing: no symbol at all. The digit is written `"0"`.',
    tree.Wildcard: "Any one symbol or pair, but not the edge of the word. On one side of a pair, `0` too.",
    tree.Other: "Any one symbol or pair other than this.",
    tree.Blank: "The form is left to the rankings.",
    tree.Context: "`_` is the place of what the rule or constraint is about.",
}


def _in_pattern(root: tree.Node, around: list[tree.Node]) -> bool:
    """Whether the last of some nested nodes is part of a pattern of symbols."""
    for node in reversed(around[:-1]):
        if isinstance(node, tree.Feature):
            return False
        if isinstance(node, tree.Regex | tree.Pair | tree.Transition | tree.Change):
            return True
        if isinstance(node, tree.Context):
            return isinstance(root, tree.Rule | tree.Step)
    return False
