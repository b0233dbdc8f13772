"""The names that a grammar declares: values, symbols, sets and relations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.fst.acceptors.alphabet import NOTHING, Symbols, UnknownSymbolError
from morphls.fst.acceptors.components import components
from morphls.query.tracking import TrackedNames, note
from morphls.text.finding import Finding, duplicate
from morphls.text.names import NAME, nfc
from morphls.text.place import Place
from morphls.text.quoting import quote
from morphls.text.suggestions import nearest, undeclared_symbol

BUILT_IN_TYPES: dict[str, tuple[tuple[str, ...], dict[str, str]]] = {
    "top": ((), {}),
    "bool": (("top",), {}),
    "string": (("top",), {}),
    "symbols": (("top",), {}),
    "pairs": (("top",), {}),
    "list": (("top",), {}),
    "empty-list": (("list",), {}),
    "nonempty-list": (("list",), {"FIRST": "top", "REST": "list"}),
    "segment": (("top",), {}),
    "undef": (("top",), {}),
    "config": (("top",), {"EDGE": "top", "NEXT": "top", "INPUT": "list"}),
    "symbol-pair": (("top",), {"LEX": "string", "SURF": "string"}),
    "sign": (("top",), {"FORM": "symbols", "SURFACE": "symbols", "PAIRS": "pairs"}),
    "morph": (("sign",), {"NAME": "string"}),
}
"""Each one's parents, and the features that it introduces with the types of their values."""

SCOPE_KEYWORDS = {"enum", "type", "template", "automaton", "set", "alphabet", "segments", "relation", "principle"}


class Definition(NamedTuple):
    kind: str
    """`type`, `enum`, `value`, `template`, `set` or `automaton`."""
    block: Block | None = None
    """None for what is built in."""
    name: tree.Name | None = None

    @property
    def place(self) -> Place | None:
        return self.block.header.place(self.name) if self.block else None

    @property
    def node(self) -> tree.Node | None:
        return self.block.header.node if self.block else None


def distinct(blocks: Iterable[Block], what: str, findings: list[Finding]) -> Iterator[Block]:
    """The blocks, but for those that repeat an earlier one's name."""
    first: dict[str, Place] = {}
    for block in blocks:
        name = block.header.parsed.name
        if name is not None and name.text in first:
            findings.append(duplicate(what, name.text, block.header.place(), first[name.text]))
            continue
        if name is not None:
            first[name.text] = block.header.place()
        yield block


def misspelt(blocks: Iterable[Block], keyword: str) -> list[Unit]:
    """The headers that start with no keyword, but with something near this one."""
    unknown = (block for block in blocks if block.keyword not in DECLARATIONS)
    return [block.header for block in unknown if nearest(block.keyword, DECLARATIONS) == keyword]


def declares_names(block: Block) -> bool:
    return block.keyword in SCOPE_KEYWORDS or block.keyword not in DECLARATIONS


class Scope:
    """Built from the blocks for which `declares_names` holds, and from pairs that other formalisms declare."""

    def __init__(self, blocks: Sequence[Block], foreign_pairs: Sequence[tuple[str, str]] = ()) -> None:
        self.blocks = blocks
        self.findings: list[Finding] = []
        self.values = TrackedNames({name: Definition("type") for name in BUILT_IN_TYPES})
        self.values.update({"bool": Definition("enum"), "+": Definition("value"), "-": Definition("value")})
        self.enums: dict[str, list[str]] = {"bool": ["+", "-"]}
        self.labels: dict[str, str] = {}
        """What readings print for the enum values that have a label."""
        self._label_places: dict[str, Place] = {}
        self.relations: TrackedNames[list[tuple[Unit, tree.Relation]]] = TrackedNames()
        self.segments: dict[str, tuple[Unit, Unit]] = {}
        """Each segment's header and item."""
        self.symbol_places: dict[str, Place] = {}
        self.quiet: set[str] = set()
        """Names and symbols that a broken declaration may have been meant to declare."""
        self.broken: set[str] = set()
        """Names whose declarations are broken."""
        self._pairs: dict[tuple[str, str], Place | None] = {}
        for block in blocks:
            self._declare(block)
        self._pairs |= {pair: None for pair in foreign_pairs if pair not in self._pairs and any(pair)}
        self._symbols = Symbols(text for pair in self._pairs for text in pair)
        number = self.symbols.number
        self.pairs = {(number(a) or NOTHING, number(b) or NOTHING): place for (a, b), place in self._pairs.items()}
        """The declared pairs, each with its first declaration."""
        self.sets: TrackedNames[tuple[int, ...]] = TrackedNames()
        self._fill_sets()

    @property
    def symbols(self) -> Symbols:
        note("symbols")
        return self._symbols

    def _declare(self, block: Block) -> None:
        unit, node = block.header, block.header.node
        for broken in (one for one in (unit, *block.items) if one.node is None):
            self.quiet.update(map(nfc, NAME.findall(broken.text)))
            if block.keyword in ("alphabet", "segments") or block.keyword not in DECLARATIONS:
                self.quiet.update(nfc(broken.text), *(nfc(word).split('"') for word in broken.text.split()))
        name = unit.parsed.name
        if name and block.keyword in ("enum", "type", "template", "set", "automaton"):
            if not self._define(Definition(block.keyword, block, name)):
                return
            if node is None or any(item.node is None for item in block.items):
                self.broken.add(name.text)
        if name and block.keyword == "relation" and node is None:
            self.broken.add(name.text)
        match node:
            case tree.Enum():
                self._declare_values(block, node)
            case tree.Relation():
                self.relations.setdefault(node.name.text, []).append((unit, node))
            case tree.Alphabet():
                for member in node.members:
                    sides = (member.lexical, member.surface) if isinstance(member, tree.Pair) else (member, member)
                    self._declare_pair(unit, member, sides)
        for item in block.items:
            if isinstance(item.node, tree.Segment):
                text = item.node.symbol.text
                self._declare_pair(item, item.node.symbol, (item.node.symbol, item.node.symbol))
                if text in self.segments:
                    earlier = self.segments[text][1]
                    self.findings.append(duplicate("a segment", text, item.place(item.node.symbol), earlier.place()))
                self.segments.setdefault(text, (unit, item))

    def _define(self, definition: Definition) -> bool:
        assert definition.name and definition.place
        name = definition.name.text
        earlier = self.values.setdefault(name, definition)
        if earlier is not definition:
            what = {"enum": "an enum", "value": "an enum value", "automaton": "an automaton"}.get(earlier.kind)
            self.findings.append(duplicate(what or f"a {earlier.kind}", name, definition.place, earlier.place))
        return earlier is definition

    def _declare_values(self, block: Block, node: tree.Enum) -> None:
        members: dict[str, tree.Name] = {}
        for value in node.values:
            known = self.values.get(value.text)
            if value.text in members:
                places = block.header.place(value), block.header.place(members[value.text])
                self.findings.append(duplicate("a value", value.text, *places))
            elif (known and known.kind == "value") or self._define(Definition("value", block, value)):
                members[value.text] = value
        self.enums[node.name.text] = list(members)
        for value, label in zip(node.values, node.labels, strict=True):
            if label is not None and members.get(value.text) is value:
                self._declare_label(value.text, label.text, block.header.place(label))

    def _declare_label(self, value: str, label: str, place: Place) -> None:
        earlier = self.labels.setdefault(value, label)
        first = self._label_places.setdefault(value, place)
        if earlier != label:
            summary = f"the value `{value}` already has the label `{quote(earlier)}`"
            hint = "hint: a value has one label in all its enums; to print it in two ways, make it two values"
            self.findings.append(Finding("duplicate-name", place, summary, "", ((first, "given here"),), (hint,)))

    def _declare_pair(self, unit: Unit, node: tree.Node, sides: tuple[tree.Node, tree.Node]) -> None:
        texts = [side.text if isinstance(side, tree.Name | tree.String) else "" for side in sides]
        if not any(texts) or not all(isinstance(side, tree.Name | tree.String | tree.Zero) for side in sides):
            summary = "an alphabet lists symbols and pairs of symbols, and at most one side of a pair may be `0`"
            hint = 'hint: the digit zero is written `"0"`'
            self.findings.append(Finding("not-allowed", unit.place(node), summary, notes=(hint,)))
            return
        self._pairs.setdefault((texts[0], texts[1]), unit.place(node))
        for text, side in zip(texts, sides, strict=True):
            self.symbol_places.setdefault(text, unit.place(side))

    def _fill_sets(self) -> None:
        nodes = {
            name: (one.block.header, one.node)
            for name, one in self.values.items()
            if one.block and isinstance(one.node, tree.Set)
        }

        def inner(name: str) -> list[str]:
            members = nodes[name][1].members
            # A set may share its name with a symbol that it lists.
            return [
                m.text for m in members if isinstance(m, tree.Name) and m.text in nodes and not self._is_own(name, m)
            ]

        for part in components(nodes, inner):
            if len(part) > 1 or part[0] in inner(part[0]):
                first = min(part, key=list(nodes).index)
                through = "".join(f", through `{name}`" for name in part if name != first)
                self.findings.append(
                    Finding("inheritance-cycle", nodes[first][0].place(), f"the set `{first}` holds itself{through}")
                )
                self.broken.update(part)
                continue
            unit, node = nodes[part[0]]
            found = [self.members(unit, member, self.findings, part[0]) for member in node.members]
            self.sets[part[0]] = tuple(dict.fromkeys(symbol for members in found for symbol in members or ()))
            if None in found:
                self.broken.add(part[0])

    def _is_own(self, name: str, member: tree.Name) -> bool:
        return member.text == name and self.symbols.number(name) is not None

    def members(self, unit: Unit, node: tree.Node, findings: list[Finding], owner: str = "") -> tuple[int, ...] | None:
        """The symbols that a member of a set, or a value of a variable, stands for; None if it is faulty."""
        if isinstance(node, tree.Zero):
            return (NOTHING,)
        assert isinstance(node, tree.Name | tree.String)
        if isinstance(node, tree.Name) and not self._is_own(owner, node):
            if node.text in self.broken and self.values.get(node.text, Definition("")).kind == "set":
                return None
            if node.text in self.sets:
                return self.sets[node.text]
        if (number := self.symbols.number(node.text)) is not None:
            return (number,)
        names = self.sets if isinstance(node, tree.Name) else ()
        findings.append(undeclared_symbol(node.text, unit.place(node), self.symbols, names))
        return None

    def split(self, text: str, place: Place, written: str, findings: list[Finding]) -> tuple[int, ...] | None:
        """The symbols of a string, which is `written` at a place; None if it is faulty."""
        try:
            return self.symbols.split(text)
        except UnknownSymbolError as error:
            findings.append(undeclared_symbol(error.character, place, self.symbols, written=written))
            return None
