"""Feature structures and clashes as people read them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import Hierarchy, subsumes
from morphls.features.languages import Language, Text
from morphls.features.signature import Signature
from morphls.features.solver import settle_types
from morphls.features.structure import Structure, Value
from morphls.features.subsumption import Outcome, Test, judge
from morphls.text.place import Origin
from morphls.text.quoting import quote
from morphls.text.width import pad, width

_STRETCH = ("FORM", "SURFACE", "PAIRS")
_MOST_NODES = 2_000


@dataclass
class Matrix:
    """One node of a structure, laid out as a tree. A shared node has its content at its first place only."""

    text: str
    """The type, enum values, string or pattern; empty where only the tag is repeated."""
    tag: int | None = None
    origin: Origin | None = None
    features: dict[str, Matrix] = field(default_factory=dict)

    def lines(self, *, origins: bool = True) -> list[str]:
        """One line per value, indented by depth, with where it came from in a comment."""
        rows: list[tuple[str, str]] = []
        stack = [("", 0, self)]
        while stack:
            label, depth, node = stack.pop()
            value = " ".join(filter(None, [f"#{node.tag}" if node.tag else "", node.text]))
            rows.append(("  " * depth + label + value, node.origin.owner if origins and node.origin else ""))
            longest = max(map(width, node.features), default=0) + 1
            stack += [(pad(name, longest), depth + 1, child) for name, child in reversed(node.features.items())]
        column = min(max(width(text) for text, _ in rows), 56)
        return [f"{pad(text, column)}  // from {owner}" if owner else text for text, owner in rows]

    def plain(self) -> object:
        """As JSON data: an atomic value is a string, any other node an object with `type` and its features."""
        if not self.features and not self.tag:
            return self.text
        head = {"type": self.text} if self.text else {}
        tag = {"tag": self.tag} if self.tag else {}
        return {**head, **tag, **{name: child.plain() for name, child in self.features.items()}}


def show_value(signature: Signature, code: int, value: Value) -> str:
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, Language):
        return " & ".join(sorted({part.source for part in value.written})) or "a pattern"
    return _as_complement(signature.hierarchy, code) or signature.hierarchy.show(code)


def _as_complement(hierarchy: Hierarchy, code: int) -> str | None:
    """Until it meets its feature's enum, `~sg` holds the values of every enum. It is shown as it was written."""
    if code in hierarchy.declared or not hierarchy.is_enum(code):
        return None
    excluded = hierarchy.enum_values & ~code
    if not excluded or _are_of_one_enum(hierarchy, code):
        return None
    if excluded.bit_count() > code.bit_count() and not _are_of_one_enum(hierarchy, excluded):
        return None
    shown = hierarchy.show(excluded)
    return f"~{shown}" if excluded.bit_count() == 1 else f"~({shown})"


def _are_of_one_enum(hierarchy: Hierarchy, values: int) -> bool:
    enums = hierarchy.parents[hierarchy.maximal(values)[0]]
    return any(subsumes(hierarchy.codes[name], values) for name in enums)


def matrix(signature: Signature, structure: Structure, root: int = 0) -> Matrix:
    """The full expansion of one root. A recursive type is left folded where nothing more is said of it."""
    graph = _unfolded(Graph.of(signature, structure))
    top = graph.find(graph.roots[root])
    uses = Counter(graph.find(child) for node in graph.reachable([top]) for child in graph.arcs[node].values())
    uses[top] += 1
    tags: dict[int, int] = {}
    holder = Matrix("")
    stack = [(holder, "", top)]
    while stack:
        parent, feature, node = stack.pop()
        if node in tags:
            parent.features[feature] = Matrix("", tags[node])
            continue
        value = graph.value[node]
        is_unwritten = value is None or (isinstance(value, Language) and not value.written)
        if feature in _STRETCH and uses[node] == 1 and is_unwritten:
            continue
        if uses[node] > 1:
            tags[node] = len(tags) + 1
        shown = Matrix(show_value(signature, graph.code[node], graph.value[node]), tags.get(node), graph.origin[node])
        parent.features[feature] = shown
        stack += [(shown, name, graph.find(child)) for name, child in sorted(graph.arcs[node].items(), reverse=True)]
    return holder.features[""]


def _unfolded(graph: Graph) -> Graph:
    signature = graph.signature
    roots = {graph.find(root) for root in graph.roots}
    while len(graph.code) < _MOST_NODES:
        folded = [
            node
            for node in graph.reachable(graph.roots)
            if not graph.expanded[node]
            and not signature.is_atomic(graph.code[node])
            and (node in roots or signature.may_unfold(graph.code[node]))
            and len(signature.constraint(graph.code[node]) or ()) == 1
        ]
        trial = graph.copy()
        trial.pending += folded
        results = settle_types(trial) if folded else []
        if len(results) != 1:
            break
        graph, roots = results[0], set()
    return graph


@dataclass(frozen=True)
class Mismatch:
    """A clash in words."""

    root: int
    """Which of the descriptions that were being unified leads to it."""
    sentence: str
    sides: tuple[tuple[Origin, str], ...]
    """Each value that has an origin, with a label for that place."""


def describe(clash: Clash) -> Mismatch:
    signature = clash.graph.signature
    root, path = clash.path()
    where = f"`{'.'.join(path)}`" if path else "it"
    if len(clash.sides) < 2:
        return Mismatch(root, f"at {where}, {clash.reason}" if path else clash.reason, ())
    shown = [show_value(signature, side.code, side.value) for side in clash.sides]
    codes = [side.code for side in clash.sides]
    owners = [side.origin.owner if side.origin else "" for side in clash.sides]
    first, second = map(_with_owner, shown, owners if owners[0] != owners[1] else ("", ""))
    sentence = f"{where} would have to be both {first} and {second}"
    if not any(signature.is_atomic(side.code) for side in clash.sides):
        sentence += ", which have no common subtype"
    elif all(isinstance(side.value, Text) for side in clash.sides) and "/" in "".join(shown):
        sentence += ", and no string is"
    for text, side in zip(shown, clash.sides, strict=True):
        if signature.hierarchy.is_undecided(side.code) and not all(map(signature.hierarchy.is_undecided, codes)):
            values = [f"`{signature.hierarchy.show(value)}`" for value in signature.hierarchy.values(side.code)]
            sentence += f", but a `{text}` is {' or '.join(values)}" if len(values) < 9 else ""
    sides = tuple(
        (side.origin, f"{where} is `{text}` here" if path else f"`{text}` is demanded here")
        for text, side in zip(shown, clash.sides, strict=True)
        if side.origin and side.origin.place
    )
    return Mismatch(root, sentence, sides)


def _with_owner(text: str, owner: str) -> str:
    if owner in ("", text):
        return f"`{text}`"
    return f"`{text}` (from {owner})" if owner.startswith("the ") else f"`{text}` (from `{owner}`)"


def difference(test: Test, graph: Graph) -> str:
    """Where the first root falls short of a description's first alternative."""
    if not test:
        return "the description is itself inconsistent"
    signature, wanted, graph = graph.signature, test[0], _unfolded(graph)
    images: dict[int, tuple[int, str]] = {}
    agenda: list[tuple[int, int | None, tuple[str, ...]]] = [(0, graph.find(graph.roots[0]), ())]
    for index, node, path in agenda:
        where = f"`{'.'.join(path)}`" if path else "it"
        if node is None:
            return f"there is no {where}"
        if images.setdefault(index, (node, where))[0] != node:
            return f"{where} is not shared with {images[index][1]}"
        code, arcs, text, _ = wanted.nodes[index]
        alone = Structure(((code, (), text, False),), (0,), (), (None,))
        if judge((alone,), graph, node).outcome is not Outcome.HOLDS:
            found = show_value(signature, graph.code[node], graph.value[node])
            return f"{where} is `{found}`, not `{show_value(signature, code, text)}`"
        agenda += [
            (child, graph.at(node, feature), (*path, feature)) for feature, child in arcs if images[index][1] == where
        ]
    return "it says less than the description does"
