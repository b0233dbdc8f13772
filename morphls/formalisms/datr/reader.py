"""Reads standard DATR (`.dtr`). Reading never fails: a broken equation is reported and left out.

All offsets count from the start of the file.
"""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field
from difflib import get_close_matches

from morphls.formalisms.datr.tokens import Token, equation_starts, tokenize
from morphls.lexicons.datr import tree
from morphls.lexicons.datr.equations import AllBut
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.query.files import Reader
from morphls.text.diagnostic import Diagnostic, Fix, Related, Severity
from morphls.text.source import Source

_IGNORED = ("bool", "nc", "reset", "sort")
"""Directives that steer other interpreters and change no answer."""
_DIRECTIVES = ("atom", "hide", "include", "load", "node", "show", "uses", "vars", *_IGNORED)

STATEMENTS = "extensional statements"
"""The title of a file's tests."""


class Sentence(tree.Node):
    """`Node: <path> == value … .` Several sentences may define one node."""

    name: tree.Name
    equations: tuple[tree.Equation, ...]


@dataclass
class DatrFile:
    sentences: list[Sentence] = field(default_factory=list)
    tests: list[tree.NodeTest] = field(default_factory=list)
    """The extensional statements, `Node:<path> = atoms`: what the theory must imply."""
    variables: dict[str, frozenset[str] | AllBut] = field(default_factory=dict)
    declarations: dict[str, tree.Name] = field(default_factory=dict)
    """Where `#vars` names each variable. The other variables range over all atoms."""
    loads: list[tree.String] = field(default_factory=list)
    """The files of `#load` and `#include`, with `.dtr` added to a name without a suffix."""
    shown: list[tuple[str, ...]] = field(default_factory=list)
    """The paths of `#show`."""
    hidden: list[tree.Name] = field(default_factory=list)
    """The nodes of `#hide`."""
    names: list[tree.Name] = field(default_factory=list)
    """Each mention of a node, in directives and broken equations too."""
    diagnostics: list[Diagnostic] = field(default_factory=list)


def read_datr(source: Source) -> DatrFile:
    return _Reader(source).read()


def read_query(text: str) -> tuple[str, tuple[str, ...]] | None:
    """The node and path of a query such as `Spell:<form past>`, or None if it is no query."""
    tokens = [token for token in tokenize(text) if token.kind != "comment"]
    while tokens and (tokens[-1].kind == "." or tokens[-1].text == "?"):
        tokens.pop()
    kinds = [token.kind for token in tokens]
    if kinds[:3] != ["word", ":", "<"] or kinds[-1] != ">" or not {"word", "quoted"}.issuperset(kinds[3:-1]):
        return None
    return _text(tokens[0]), tuple(map(_text, tokens[3:-1]))


def _text(token: Token) -> str:
    text = token.text[1:-1].replace("''", "'") if token.kind == "quoted" else token.text
    return unicodedata.normalize("NFC", text)


def _name(token: Token) -> tree.Name:
    return tree.Name(token.start, token.end, _text(token))


class _Broken(Exception):
    """The fault is already reported; reading goes on at the next equation or sentence."""


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = [token for token in tokenize(source.text) if token.kind != "comment"]
        self._starts = equation_starts(self._tokens, source.text)
        end = self._tokens[-1].end if self._tokens else 0
        self._tokens += [Token("end", "", end, end)] * 3
        self._at = 0
        self._is_node: dict[str, bool] = {}
        self._file = DatrFile()

    def read(self) -> DatrFile:
        while self._next.kind != "end":
            checkpoint()
            before = self._at
            is_directive = self._next.kind == "word" and self._next.text.startswith("#")
            try:
                if is_directive:
                    self._directive()
                else:
                    self._sentence()
            except _Broken:
                self._at = max(self._at, before + 1)
                while not self._is_at_sentence() and self._take().kind != ".":
                    pass
            read = self._tokens[before : self._at]
            if not is_directive or {"#node", "#hide", "node", "hide"} & {token.text for token in read[:2]}:
                self._file.names += [_name(token) for token in read if self._names_node(token)]
        return self._file

    # Tokens and faults

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _is_at_sentence(self) -> bool:
        """Whether the next token can only begin a sentence or a directive, or is the end of the file."""
        token = self._next
        if token.kind != "word":
            return token.kind == "end"
        if self._tokens[self._at + 1].kind == ":":
            return self._at + 2 in self._starts
        name = token.text[1:] or self._tokens[self._at + 1].text
        return token.text[0] == "#" and name in _DIRECTIVES and self._source.line_start(token.start) == token.start

    def _is_at_boundary(self) -> bool:
        return self._at in self._starts or self._next.kind == "." or self._is_at_sentence()

    def _report(
        self, place: Token | tree.Node, summary: str, code: str = "syntax", severity: Severity = "error"
    ) -> _Broken:
        self._file.diagnostics.append(Diagnostic(code, severity, self._source.span(place.start, place.end), summary))
        return _Broken()

    def _unexpected(self, wanted: str) -> _Broken:
        token = self._next
        if token.kind == "unclosed":
            return self._report(token, "this `'` is not closed on its line")
        found = "the end of the file" if token.kind == "end" else f"`{token.text}`"
        return self._report(token, f"expected {wanted}, but found {found}")

    def _close(self, kind: str, opener: Token) -> Token:
        if self._next.kind == kind:
            return self._take()
        if self._is_at_boundary() or self._next.kind in ("==", "="):
            raise self._report(opener, f"this `{opener.text}` is never closed with `{kind}`")
        raise self._unexpected(f"`{kind}`")

    def _full_stop(self, what: str) -> None:
        if self._next.kind == ".":
            self._take()
            return
        last = self._tokens[self._at - 1]
        fix = Fix("Add the full stop", ((self._source.span(last.end, last.end), "."),))
        span = self._source.span(last.start, last.end)
        self._file.diagnostics.append(Diagnostic("syntax", "error", span, f"expected `.` to end {what}", fixes=(fix,)))

    def _names_node(self, token: Token) -> bool:
        first = token.text[:1]
        return token.kind == "word" and self._is_node.get(_text(token), first.isupper() or first.istitle())

    # Sentences

    def _sentence(self) -> None:
        if self._next.kind != "word":
            hint = " (the full stop above ended the last one)" if self._at in self._starts and self._at else ""
            raise self._unexpected(f"a node's name{hint}")
        head = self._take()
        name = _name(head)
        if self._next.kind == ":":
            self._take()
            if not self._names_node(head):
                self._report(head, f"a node's name starts with a capital, unless `#node {name.text}.` declares it")
        else:
            fault = self._report(head, f"expected `:` after `{name.text}`")
            if self._at not in self._starts:
                raise fault
        equations: list[tree.Equation] = []
        tests, faults = len(self._file.tests), len(self._file.diagnostics)
        is_whole = True
        while self._next.kind != "." and not self._is_at_sentence():
            before = self._at
            try:
                if equation := self._statement(name):
                    equations.append(equation)
                is_whole = True
            except _Broken:
                is_whole = False
                self._at = max(self._at, before + 1)
                while not self._is_at_boundary():
                    self._at += 1
        is_definition = equations or len(self._file.tests) == tests or len(self._file.diagnostics) > faults
        if is_whole or self._next.kind == ".":
            self._full_stop(f"the node `{name.text}`")
        if is_definition:
            self._file.sentences.append(Sentence(head.start, self._tokens[self._at - 1].end, name, tuple(equations)))

    def _statement(self, node: tree.Name) -> tree.Equation | None:
        if self._next.kind != "<":
            raise self._unexpected("a path such as `<mor past>`")
        path = self._path(0)
        if self._next.kind not in ("==", "="):
            raise self._unexpected("`==`")
        is_test = self._take().kind == "="
        value = self._descriptors(0)
        if not self._is_at_boundary():
            raise self._unexpected("an atom, a node, a path or `.`")
        end = self._tokens[self._at - 1].end
        left = self._only_atoms(path.parts, "the path on the left of an equation holds only atoms and variables")
        if is_test:
            expected = self._only_atoms(value, "after `=` stand only atoms, the expected answer; to inherit write `==`")
            query = tree.Reference(path.start, path.end, node, path, False)
            self._file.tests.append(tree.NodeTest(path.start, end, False, query, expected))
            return None
        equation = tree.Equation(path.start, end, path, tuple(value))
        if self._source.text.find("$", path.start, end) >= 0:
            self._bind(left, equation)
        return equation

    def _only_atoms(self, parts: tuple[tree.Node, ...], rule: str) -> tuple[tree.Atom, ...]:
        for part in parts:
            if not isinstance(part, tree.Atom):
                raise self._report(part, rule)
        return tuple(part for part in parts if isinstance(part, tree.Atom))

    def _bind(self, left: tuple[tree.Atom, ...], equation: tree.Equation) -> None:
        bound = {atom.text for atom in left}
        for atom in equation.walk():
            if isinstance(atom, tree.Atom) and self._source.text[atom.start] == "$" and len(atom.text) > 1:
                if atom.text not in bound:
                    summary = f"`{atom.text}` has no value: it does not occur in the path on the left"
                    raise self._report(atom, summary, "undefined-name")
                self._file.variables.setdefault(atom.text, AllBut())

    def _path(self, depth: int) -> tree.NodePath:
        opener = self._take()
        parts = self._descriptors(depth + 1)
        return tree.NodePath(opener.start, self._close(">", opener).end, parts)

    def _descriptors(self, depth: int) -> tuple[tree.Atom | tree.Reference, ...]:
        if depth > LIMITS.nesting:
            raise self._report(self._tokens[self._at - 1], str(LimitError("nesting")), "limit")
        parts: list[tree.Atom | tree.Reference] = []
        while not self._is_at_boundary():
            token = self._next
            if token.kind == "(":
                self._take()
                parts += self._descriptors(depth + 1)
                self._close(")", token)
            elif token.kind == '"':
                self._take()
                if self._is_at_boundary() or (self._next.kind != "<" and not self._names_node(self._next)):
                    raise self._report(token, "a node or a path must follow `\"`; an atom is quoted as `'this'`")
                inner = self._reference(depth)
                parts.append(tree.Reference(token.start, self._close('"', token).end, inner.node, inner.path, True))
            elif token.kind == "<" or self._names_node(token):
                parts.append(self._reference(depth))
            elif token.kind in ("word", "quoted"):
                parts.append(tree.Atom(token.start, token.end, _text(self._take())))
            else:
                break
        return tuple(parts)

    def _reference(self, depth: int) -> tree.Reference:
        first = self._next
        node = None
        if first.kind == "word":
            node = _name(self._take())
            if self._next.kind != ":":
                return tree.Reference(first.start, first.end, node, None, False)
            self._take()
            if self._next.kind != "<":
                raise self._unexpected(f"a path after `{node.text}:`")
        path = self._path(depth)
        return tree.Reference(first.start, path.end, node, path, False)

    # Directives

    def _directive(self) -> None:
        head = self._take()
        if head.text == "#" and self._next.kind == "word":
            name = self._take()
            head = Token("word", f"#{name.text}", head.start, name.end)
        match head.text[1:]:
            case "vars":
                self._variables()
            case "atom" | "node":
                self._is_node.update((_text(token), head.text == "#node") for token in self._words())
            case "hide":
                self._file.hidden += map(_name, self._words())
            case "load" | "include":
                self._loads()
            case "show":
                while self._next.kind == "<":
                    atoms = self._only_atoms(self._path(0).parts, "a path in `#show` holds only atoms")
                    self._file.shown.append(tuple(atom.text for atom in atoms))
                    self._at += self._next.text == ","
            case other:
                if other == "uses":
                    summary = "`#uses` is ignored: there is no library of nodes, so define them or `#load` them"
                    self._report(head, summary, "not-allowed", "warning")
                elif other not in _IGNORED:
                    nearest = "".join(f"; did you mean `#{name}`?" for name in get_close_matches(other, _DIRECTIVES, 1))
                    self._report(
                        head, f"the directive `{head.text}` is unknown and ignored{nearest}", severity="warning"
                    )
                while not self._is_at_boundary():
                    self._take()
        if not self._is_at_boundary():
            raise self._unexpected(f"`.` to end `{head.text}`")
        self._full_stop(f"`{head.text}`")

    def _words(self) -> list[Token]:
        words = []
        while self._next.kind in ("word", "quoted") and not self._is_at_boundary():
            words.append(self._take())
        return words

    def _loads(self) -> None:
        words = self._words()
        if not words:
            raise self._unexpected("a file's name, such as `'verbs.dtr'`")
        stop, suffix = self._tokens[self._at : self._at + 2]
        if words[-1].kind == "word" and stop.kind == "." and suffix.text == "dtr" and stop.end == suffix.start:
            words[-1] = words[-1]._replace(text=f"{words[-1].text}.dtr", end=suffix.end)
            self._at += 2
        for token in words:
            name = _text(token)
            has_suffix = "." in name.rpartition("/")[2]
            self._file.loads.append(tree.String(token.start, token.end, name if has_suffix else f"{name}.dtr"))

    def _variables(self) -> None:
        """`#vars $x: a b $y - c.` A range that starts with `-`, or is missing, starts from all atoms."""
        names = self._words()
        if wrong := [name for name in names if not name.text.startswith("$")]:
            raise self._report(wrong[0], f"expected a variable such as `${wrong[0].text}`, then `:` and its atoms")
        if not names:
            raise self._unexpected("a variable such as `$vowel`")
        words = []
        if self._next.kind == ":":
            self._take()
            words = self._words()
        minus = next((index for index, word in enumerate(words[:-1]) if word.text == "-"), len(words))
        taken, left_out = self._range(words[:minus]) if minus else AllBut(), self._range(words[minus + 1 :])
        for token in names:
            name = _name(token)
            earlier = self._file.declarations.setdefault(name.text, name)
            if earlier is name:
                self._file.variables[name.text] = _complement(_union(_complement(taken), left_out))
                continue
            related = (Related(self._source.span(earlier.start, earlier.end), "first declared here"),)
            span, summary = self._source.span(name.start, name.end), f"`{name.text}` is declared twice"
            self._file.diagnostics.append(Diagnostic("duplicate-name", "error", span, summary, related=related))

    def _range(self, words: list[Token]) -> frozenset[str] | AllBut:
        variables = [word for word in words if word.text.startswith("$") and len(word.text) > 1]
        atoms: frozenset[str] | AllBut = frozenset(_text(word) for word in words if word not in variables)
        for word in variables:
            if _text(word) in self._file.declarations:
                atoms = _union(atoms, self._file.variables[_text(word)])
            else:
                self._report(word, f"no `#vars` above declares `{word.text}`", "undefined-name")
        return atoms


def _complement(atoms: frozenset[str] | AllBut) -> frozenset[str] | AllBut:
    return atoms.atoms if isinstance(atoms, AllBut) else AllBut(atoms)


def _union(one: frozenset[str] | AllBut, other: frozenset[str] | AllBut) -> frozenset[str] | AllBut:
    if isinstance(one, AllBut):
        return AllBut(frozenset(atom for atom in one.atoms if atom not in other))
    return one | other if isinstance(other, frozenset) else _union(other, one)


datr_of: Reader[DatrFile] = Reader(lambda source, _: read_datr(source))
