"""The syntax tree of one *unit*: a declaration, a block's header, or a block's item.

`start` and `end` count code points from the unit's own start, so a tree can be kept while its text moves.
All text in a tree is NFC, with escapes resolved. Parentheses leave no node, but widen the span of what they hold.
"""

from __future__ import annotations

from dataclasses import field
from typing import Literal

from morphls.lexicons.datr.tree import Atom as Atom
from morphls.lexicons.datr.tree import Equation as Equation
from morphls.lexicons.datr.tree import NodePath as NodePath
from morphls.lexicons.datr.tree import NodeTest as NodeTest
from morphls.lexicons.datr.tree import Reference as Reference
from morphls.text.tree import Name as Name
from morphls.text.tree import Node as Node
from morphls.text.tree import String as String

# Descriptions and patterns share their nodes. Those marked (d) or (p) occur in only one of the two.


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
    labels: tuple[String | None, ...] = field(default=(), repr=False)
    """One for each value."""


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


class Paradigm(Lexicon):
    """Affixes with no options."""

    rows: tuple[Path, ...]
    columns: Path


class Combine(Node):
    """`combine` or `phrase`."""

    is_phrase: bool
    name: Name
    mother: Node
    daughters: tuple[Node, ...]
    calls: tuple[Call, ...]
    sharing: tuple[Path, ...] = field(default=(), repr=False)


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


class Rewrite(Node):
    """`rewrite` or `accept`."""

    is_accept: bool
    name: Name
    table: String | None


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


class Infix(Node):
    """`after /P/` or `before /P/`."""

    side: Literal["after", "before"]
    pattern: Regex


class Copy(Node):
    """`copy first /P/`, `copy last /P/`, or `copy all`, which has no pattern."""

    part: Literal["first", "last", "all"]
    pattern: Regex | None


class Entry(Node):
    """In `lexicon` and `affixes`. Under `by`, a node's name is parsed as the `description`, or as `form` before one."""

    name: Name | String
    form: Node | None
    description: Node | None
    placement: Infix | Copy | None = field(default=None, repr=False)


class Row(Node):
    """In `paradigm`: values, then cells. Only the header tells a gap from the value `-`, so both are Names."""

    parts: tuple[Name | String | Regex, ...]


class Change(Node):
    """`target -> result`. Both are parsed as patterns."""

    target: Node
    result: Node


class Step(Node):
    """In `rewrite` and `accept`."""

    name: Name | None
    changes: tuple[Change, ...]
    contexts: tuple[Context, ...]
    exceptions: tuple[Context, ...]
    is_optional: bool
    direction: Literal["left-to-right", "right-to-left"] | None
    filter: Node | None
    variables: tuple[Variable, ...]
    matched: bool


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
