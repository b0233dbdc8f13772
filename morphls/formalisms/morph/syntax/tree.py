"""The syntax tree of one *unit*: a declaration, a block's header, or a block's item.

`start` and `end` count code points from the unit's own start, so a tree can be kept while its text moves.
All text in a tree is NFC, with escapes resolved. Parentheses leave no node, but widen the span of what they hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Literal, dataclass_transform


@dataclass_transform(frozen_default=True, eq_default=False)
class _Record:
    """Subclasses are dataclasses that only the type checker keeps frozen, which saves time at start and in parsing."""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # Or `dataclass` would work one out, slowly.
        dataclass(eq=False, repr=False)(cls)


class Node(_Record):
    """Nodes never change, and compare by identity."""

    start: int
    end: int

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(getattr(self, item.name)) for item in fields(self)[2:])})"

    def children(self) -> Iterator[Node]:
        for value in vars(self).values():
            if isinstance(value, Node):
                yield value
            elif isinstance(value, tuple):
                yield from (member for member in value if isinstance(member, Node))

    def walk(self) -> Iterator[Node]:
        """This node and all below it, parents first, in the order written."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(list(node.children())))


# Descriptions and patterns share their nodes. Those marked (d) or (p) occur in only one of the two.


class Name(Node):
    """A bare name; in descriptions and DATR also `+` and `-`."""

    text: str


class String(Node):
    text: str


class Call(Node):
    """`T(x, y)`: a template with arguments, or a relation."""

    name: Name
    arguments: tuple[Node, ...]


class And(Node):
    parts: tuple[Node, ...]


class Or(Node):
    parts: tuple[Node, ...]


class Not(Node):
    """`~x`"""

    part: Node


class Path(Node):
    features: tuple[Name, ...]


class Feature(Node):
    path: Path
    value: Node


class Structure(Node):
    """`[F d, G.H d]`; in a pattern, a description of a segment or morph."""

    features: tuple[Feature, ...]


class Tag(Node):
    """(d) `#name`"""

    name: str


class Distributed(Node):
    """(d) `$name{a | b}`"""

    name: str
    parts: tuple[Node, ...]


class Regex(Node):
    """(d) `/pattern/`"""

    pattern: Node


class List(Node):
    """(d) `<a, b . rest>`"""

    items: tuple[Node, ...]
    rest: Node | None


class State(Node):
    """(d) `Automaton.State`"""

    automaton: Name
    state: Name


class Blank(Node):
    """`_` as a form."""


class Sequence(Node):
    """(p) No parts at all, `()` or an empty side of a context, is the empty string."""

    parts: tuple[Node, ...]


class Minus(Node):
    """(p) `left - right`"""

    left: Node
    right: Node


class Repeat(Node):
    """(p)"""

    part: Node
    operator: Literal["*", "+", "?"]


class Other(Node):
    """(p) `\\part`"""

    part: Node


class Wildcard(Node):
    """(p) `.`"""


class Boundary(Node):
    """(p) `#`"""


class Zero(Node):
    """(p) A bare `0`, also in `alphabet` and in the values of a rule's variable."""


class Pair(Node):
    """(p) Each side is a Name, String, Zero, Wildcard or Structure."""

    lexical: Node
    surface: Node


class Context(Node):
    """`left _ right`"""

    left: Node
    right: Node


# Declarations and the headers of blocks.


class Import(Node):
    path: String
    is_standard: bool = False
    """Whether `path` is the name of a built-in filter."""
    is_above: bool = False
    is_inverted: bool = False
    without: tuple[String, ...] = ()
    """The marks of the lines to leave out."""
    uses: tuple[Name, ...] = ()
    """Of `analysis`, `generation` and `fallback`. With none, the file serves all."""


class Enum(Node):
    name: Name
    values: tuple[Name, ...]


class Type(Node):
    name: Name
    body: Node


class Template(Node):
    name: Name
    parameters: tuple[Name, ...]
    body: Node


class Alphabet(Node):
    members: tuple[Name | String | Zero | Pair, ...]


class Set(Node):
    name: Name
    members: tuple[Name | String | Zero, ...]


class Segments(Node):
    description: Node


class Automaton(Node):
    name: Name


class Slot(Node):
    """`{F}` in a lexicon's `by` path."""

    path: Path


class Lexicon(Node):
    """`lexicon` or `affixes`."""

    is_affixes: bool
    description: Node
    default: Node | None
    blocking: bool
    by: NodePath | None
    table: String | None


class Combine(Node):
    """`combine` or `phrase`."""

    is_phrase: bool
    name: Name
    mother: Node
    daughters: tuple[Node, ...]
    calls: tuple[Call, ...]


class Word(Node):
    description: Node
    tags: tuple[String | Path, ...]


class Sentence(Node):
    description: Node


class Variable(Node):
    """`X in (a b)`, or `X in Set`, where `values` holds the one name."""

    name: Name
    values: tuple[Name | String | Zero, ...]


class Rule(Node):
    name: Name
    centre: Pair
    arrow: Literal["=>", "<=", "<=>", "/<="]
    contexts: tuple[Context, ...]
    exceptions: tuple[Context, ...]
    filter: Node | None
    variables: tuple[Variable, ...]
    matched: bool


class Ranking(Node):
    name: Name
    per_word: bool


class NodeHeader(Node):
    name: Name


class Principle(Node):
    name: Name
    condition: Node
    consequence: Node
    calls: tuple[Call, ...]


class Relation(Node):
    """One clause."""

    name: Name
    arguments: tuple[Node, ...]
    calls: tuple[Call, ...]


class Test(Node):
    kind: Literal["words", "rules", "types", "nodes"]
    table: String | None
    condition: Node | None
    """The description after `test rules if`."""
    title: String | None


# Items of blocks.


class Entry(Node):
    """In `lexicon` and `affixes`. Under `by`, a node's name is parsed as the `description`, or as `form` before one."""

    name: Name | String
    form: Node | None
    description: Node | None


class Segment(Node):
    symbol: Name | String
    description: Node | None


class Start(Node):
    state: Name


class Final(Node):
    states: tuple[Name, ...]


class Transition(Node):
    source: Name
    target: Name
    pattern: Node | None


class Constraint(Node):
    """In `ranking`. The form is parsed as a description. In the context, `(…)` may also hold a description's `&`."""

    target: Node
    form: Node
    context: Context | None


class Atom(Node):
    """(DATR)"""

    text: str


class NodePath(Node):
    """(DATR) `<…>`, of Atom and Reference; in `by`, of Atom and Slot."""

    parts: tuple[Node, ...]


class Reference(Node):
    """(DATR) `Node`, `<path>` or `Node:<path>`; global if quoted."""

    node: Name | None
    path: NodePath | None
    is_global: bool


class Equation(Node):
    """In `node`. Grouping parentheses are flattened away."""

    path: NodePath
    value: tuple[Atom | Reference, ...]


class PairTest(Node):
    """`reading <=> word, word`. Bare words are Strings too."""

    negated: bool
    reading: String
    words: tuple[String, ...]


class WordTest(Node):
    """`word` or `word => description`."""

    negated: bool
    word: String
    description: Node | None


class TypeTest(Node):
    negated: bool
    left: Node
    right: Node | None


class NodeTest(Node):
    """`Node:<path>` or `Node:<path> => atoms`."""

    negated: bool
    query: Reference
    expected: tuple[Atom, ...] | None
