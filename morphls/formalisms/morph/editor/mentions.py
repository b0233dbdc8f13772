"""The names that one unit mentions. They are read off its tokens, so a half-typed unit has them too.

Nothing here depends on the rest of the grammar, so the result is kept for as long as the text is the same.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.entries import split_entry
from morphls.formalisms.morph.syntax.lalr import CLOSERS, OPENERS
from morphls.formalisms.morph.syntax.lexical import STRING, STRING_OR_REST
from morphls.formalisms.morph.syntax.parser import Mode, Token, parse, tokens
from morphls.stages.twolevel.product import STRETCH_FEATURES
from morphls.text.names import NAME, nfc
from morphls.text.quoting import quote


class Mention(NamedTuple):
    start: int
    end: int
    """Quotes are not part of it, nor is the `#` or `$` of a local name."""
    text: str
    role: str
    """The name's space (see `answers.Name`), or what only the whole grammar can tell:

    - `pattern`, a bare name in a pattern, and `member`, one in a set or among a variable's values;
    - `argument`, a bare name that a template may put into a pattern;
    - `string`, some symbols; `reading`, a lemma with its tags; and `tags`, those of a test in a table;
    - `entry`, an entry's own name, and `morph`, a string that is a `NAME`;
    - `heading`, a feature at the top of a table, in either case;
    - `unread`, a word after a syntax error.
    """
    declares: bool = False
    owner: str = ""
    """The automaton that is named before a state, or the template that takes an argument."""
    position: int = 0
    """Which argument it is."""


_DECLARES = {
    **dict.fromkeys(("enum", "type", "template", "set", "automaton"), "value"),
    **dict.fromkeys(("combine", "phrase"), "combine"),
    **{keyword: keyword for keyword in ("rule", "principle", "relation", "ranking", "node")},
}
_PLAIN = {
    "FEATURE": "feature",
    "VALUE": "value",
    "RELATION_NAME": "relation",
    "NODE_NAME": "node",
    "TAG": "sharing",
    "DISTRIBUTED": "choice",
}
_WORDS = re.compile(rf"{STRING_OR_REST}|//.*|[#$]{NAME.pattern}|({NAME.pattern})")
_HEAD = re.compile(rf'({STRING}|[^\s"\[~/]+)[ \t]*({STRING})?')


def unquoted(text: str) -> str:
    """What the inside of a string stands for."""
    return nfc(re.sub(r"\\(.)", r"\1", text) if "\\" in text else text)


def as_test_word(text: str) -> str:
    """A word or reading as a test line has it: bare, if it can be."""
    return text if [(one.kind, one.text) for one in tokens("word-test", text)] == [("BARE", text)] else quote(text)


@lru_cache(maxsize=20_000)
def mentions(mode: Mode, text: str, under: str = "") -> tuple[Mention, ...]:
    """In the order written. `under` is the feature whose value a description is."""
    read = tokens(mode, text)
    found = list(_Reader(mode, read, under).mentions())
    for word in _WORDS.finditer(text, read[-1].end if read else 0):
        if word[1]:
            found.append(Mention(*word.span(), nfc(word[1]), "unread"))
    return tuple(found)


def entry_mentions(text: str, *, by_node: bool) -> list[tuple[int, Sequence[Mention]]]:
    """An entry's mentions in parts, each with its offset. Entries that share a description share the work on it."""
    if by_node:
        return [(0, _with_node(text))]
    split, head = split_entry(text), _HEAD.match(text)
    if split is None or head is None:
        return [(0, mentions("entry", text))]
    name, form, offset = split
    quoted = text[0] == '"'
    own = [Mention(quoted, head.end(1) - quoted, name, "entry", True)]
    if form:
        own.append(Mention(head.start(2) + 1, head.end(2) - 1, form, "string"))
    rest = text[offset:]
    if "//" in rest and "\n" not in rest and '"' not in (code := rest.partition("//")[0]) and "/" not in code:
        rest = code
    if rest.startswith(("after", "before", "copy")):
        return [(0, mentions("entry", text))]
    return [(0, own), (offset, mentions("description", rest))]


def call_around(read: Sequence[Token]) -> tuple[str, int] | None:
    """The template that some tokens end in a call of, and the number of the argument; None within its brackets."""
    depth = commas = 0
    for index in reversed(range(len(read))):
        kind = read[index].kind
        if depth == 0 and kind in OPENERS and kind != "LPAR":
            return (nfc(read[index - 1].text), commas) if kind == "CALL" else None
        commas += kind == "COMMA" and depth == 0
        depth = max(depth + (kind in CLOSERS) - (kind in OPENERS), 0)
    return None


def _with_node(text: str) -> Sequence[Mention]:
    """The mentions of an entry in a lexicon with `by`, where a node stands in place of the form."""
    found, entry = mentions("entry", text), parse("entry", text).node
    if isinstance(entry, tree.Entry) and len(found) > 1:
        node = entry.form or entry.description
        if isinstance(node, tree.Name | tree.String) and (entry.form or node.text[:1].isupper()):
            return (found[0], found[1]._replace(role="node"), *found[2:])
    return found


class _Reader:
    def __init__(self, mode: Mode, read: Sequence[Token], under: str) -> None:
        self._mode, self._tokens = mode, read
        self._keyword = read[0].text if read and mode == "declaration" else ""
        self._open: list[str] = []
        """The kinds of the brackets that are open."""
        self._features = [under]
        """The last feature within each of them."""
        self._seen: set[str] = set()
        """The kinds of the tokens so far."""
        self._is_rule = self._keyword == "rule" or mode == "step"
        own = [nfc(token.text) for token in read[2:] if token.kind == "NEW_NAME"]
        self._locals = dict.fromkeys(own if self._keyword == "template" or self._is_rule else (), self._local_space)

    @property
    def _local_space(self) -> str:
        return "parameter" if self._keyword == "template" else "variable"

    def mentions(self) -> Iterator[Mention]:
        for index, token in enumerate(self._tokens):
            if token.kind in OPENERS:
                self._open.append(token.kind)
                self._features.append(self._features[-1])
            elif token.kind in CLOSERS:
                del self._open[-1], self._features[-1]
            elif token.kind == "FEATURE":
                self._features[-1] = token.text
            self._seen.add(token.kind)
            role, declares = self._role(index, token)
            if role:
                yield from self._mention(index, token, role, declares)

    def _mention(self, index: int, token: Token, role: str, declares: bool) -> Iterator[Mention]:
        is_quoted = token.kind in ("STRING", "QUOTED_ATOM")
        start, end = token.start + (is_quoted or token.kind in ("TAG", "DISTRIBUTED")), token.end - is_quoted
        written = token.text[start - token.start : end - token.start]
        if (
            role == "value"
            and not declares
            and (call := call_around(self._tokens[:index] if "CALL" in self._open else ()))
        ):
            yield Mention(start, end, nfc(written), "argument", False, *call)
        elif role == "tag":
            for piece in re.finditer(r"[^+]+", written):
                yield Mention(start + piece.start(), start + piece.end(), unquoted(piece[0]), role, True)
        elif written:
            owner = nfc(self._tokens[index - 2].text) if role == "state" and self._kind(index - 1) == "DOT" else ""
            yield Mention(
                start, end, unquoted(written) if token.kind == "STRING" else nfc(written), role, declares, owner
            )

    def _kind(self, index: int) -> str:
        return self._tokens[index].kind if 0 <= index < len(self._tokens) else ""

    def _role(self, index: int, token: Token) -> tuple[str, bool]:
        """The role, if the token is a name, and whether it declares."""
        kind, mode, keyword = token.kind, self._mode, self._keyword
        if index == 0 and mode in ("entry", "segment"):
            return "entry" if mode == "entry" else "symbol", True
        if keyword == "alphabet" and kind in ("SYMBOL", "STRING"):
            return "symbol", True
        if kind == "STEP_NAME":
            return "rule", True
        if kind == "NEW_NAME" and keyword in ("rewrite", "accept"):
            return "", False
        if kind == "NEW_NAME":
            return _DECLARES[keyword] if index == 1 else "value" if keyword == "enum" else self._local_space, True
        if kind == "STRING" or kind == "BARE":
            return self._text_role(index), False
        if kind == "STATE" or (kind in ("START", "FINAL") and self._kind(index + 1) == "ARROW"):
            return "state", False
        if kind in ("NAME", "SYMBOL"):
            return self._name_role(token), False
        if kind in ("PLUS", "MINUS") and mode not in ("equation", "node-test") and not self._is_minus(index):
            return "value", keyword == "enum"
        if kind in ("ATOM", "QUOTED_ATOM"):
            return "node" if kind == "ATOM" and token.text[0].istitle() else "atom", False
        return _PLAIN.get(kind, "keyword" if token.text.replace("-", "").isalpha() else ""), False

    def _is_minus(self, index: int) -> bool:
        """Whether a sign is the difference of two patterns, or a DATR atom, rather than a value."""
        if self._mode == "step" and "WHERE" in self._seen:
            return False
        if self._mode == "row" and not self._in_pattern():
            return self._tokens[index].kind == "MINUS"  # Mostly a gap, and the value `-` cannot be renamed.
        return self._in_pattern() or ("BY" in self._seen and self._open[-1:] == ["LESSTHAN"])

    def _in_pattern(self) -> bool:
        for kind in reversed(self._open):
            if kind in ("OPEN_SLASH", "LSQB"):
                return kind == "OPEN_SLASH"
        if self._is_rule:
            return "IF" not in self._seen or "WHERE" in self._seen
        return self._keyword == "set" or self._mode == "automaton" or "WHEN" in self._seen

    def _name_role(self, token: Token) -> str:
        local = self._locals.get(nfc(token.text))
        if token.kind == "NAME":
            return local if local and self._keyword != "rule" else "value"
        if self._keyword == "set" or (self._keyword == "rule" and "WHERE" in self._seen):
            return "member"
        if self._mode == "step" and "WHERE" in self._seen:
            return "pattern"
        return local or ("value" if self._mode == "constraint" and "OPEN_SLASH" not in self._open else "pattern")

    def _text_role(self, index: int) -> str:
        mode, feature = self._mode, self._features[-1]
        if self._kind(index - 1) in ("IMPORT", "FROM"):
            return "file"
        if mode in ("word-test", "rule-test") and "RIGHT_ARROW" not in self._seen:
            if "BOTH_ARROW" in self._seen or self._kind(index + 1) != "BOTH_ARROW":
                return "word"
            return "reading" if mode == "word-test" else "string"
        if "TAGS" in self._seen or self._keyword == "enum":
            return "tag"
        if (
            self._in_pattern()
            or feature in STRETCH_FEATURES
            or (not feature and mode in ("entry", "constraint", "row"))
        ):
            return "string"
        return "morph" if feature == "NAME" else ""
