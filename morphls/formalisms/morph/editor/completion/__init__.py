"""Offers what can stand at the cursor. The parser says what kind of thing that is, from the text before it alone."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.bindings import Bindings
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.completion import descriptions, tables, words
from morphls.formalisms.morph.editor.index import Index
from morphls.formalisms.morph.editor.keywords import ARROWS, DIRECTIONS, MEANINGS, SNIPPETS
from morphls.formalisms.morph.editor.mentions import as_test_word, call_around, mentions, unquoted
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.lalr import CLOSERS
from morphls.formalisms.morph.syntax.layout import Declaration, document_of, layout
from morphls.formalisms.morph.syntax.lexical import SPACE, STRING
from morphls.formalisms.morph.syntax.parser import Mode, Token, expected, literal_of, parse, tokens
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.datr.inheritance import show_atoms
from morphls.model.answers import Completions, Listing, Name, Offer
from morphls.query.files import File, beside
from morphls.text.names import LETTER, NAME, nfc
from morphls.text.quoting import quote
from morphls.text.source import Source

_NAME_BACKWARDS = re.compile(rf"(?:(?:{LETTER}|[-_])*{LETTER})?[#$]?")
_BARE_BACKWARDS = re.compile(r'(?:(?!>=)[^\s,"])*')
_OPEN_STRING = re.compile(rf'(?:{STRING}|(?!//)[^"\n])*+"((?:[^"\\\n]|\\.)*+)')
_TABLES = (".tsv", ".csv", ".txt", ".tab", ".yaml", ".yml", ".xlsx", ".xlsm")
_RULES = ("rule", "rewrite", "accept")
_AFTER_DESCRIPTION = ("DEFAULT", "BY", "TAGS", "ROWS", "RIGHT_ARROW")
_DESCRIPTION_STARTS = {"principle": 3, "lexicon": 1, "affixes": 1, "paradigm": 1, "word": 1}
"""The number of the token at which a declaration's description does."""
_ENDINGS = {*CLOSERS, "STRING", "BLANK", "PERIOD", "ONE_OR_MORE", "STAR", "QUESTION", "PLUS", "MINUS"}


def complete(compilation: MorphCompilation, file: File, offset: int, listing: Listing = lambda _: ()) -> Completions:
    source, nothing = file.source, Completions(file.source.span(offset, offset), [])
    if not source.path.lower().endswith(".morph"):
        text = tables.as_block(Index(compilation), file, offset)
        if text is None:
            return nothing
        found = complete(compilation, File(Source("cell.morph", text), None, None), len(text))
        return found._replace(span=source.span(offset - len(found.span.text), offset))
    unit = document_of(file).unit_at(offset)
    if unit is None:  # The line is blank: see what a letter would be part of.
        typed = Source(source.path, f"{source.text[:offset]}x{source.text[offset:]}")
        unit = layout(typed, document_of(file)).unit_at(offset)
    if unit is not None:
        with suppress(MorphlsError):
            return _Cursor(Index(compilation), source, offset, *unit).complete(listing)
    return nothing


class _Cursor:
    def __init__(self, index: Index, source: Source, offset: int, block: Declaration, start: int, text: str) -> None:
        self._index, self._compilation, self._source, self._offset = index, index.compilation, source, offset
        self._block, self._whole, self._before = block, text, source.text[start:offset]
        self._mode: Mode = block.item_mode if start > block.start and block.item_mode else "declaration"
        self._header = parse("declaration", block.text).node if self._mode != "declaration" else None
        self._tokens: list[Token] = []
        """Those before the name that is being typed."""
        self._expected: frozenset[str] = frozenset()

    def complete(self, listing: Listing) -> Completions:
        is_datr = self._mode in ("equation", "node-test")
        if not is_datr and (string := _OPEN_STRING.fullmatch(self._before.rpartition("\n")[2])):
            self._stop_before(f'"{string[1]}')
            return self._in_string(string[1], listing) if "STRING" in self._expected else self._answer("", [])
        backwards, before = self._before[::-1], self._before
        if self._mode in ("word-test", "rule-test") and (bare := _BARE_BACKWARDS.match(backwards)):
            self._stop_before(typed := bare[0][::-1].removeprefix("*"))
            if "BARE" in self._expected:
                return self._in_test(typed)
            self._before = before
        name = _NAME_BACKWARDS.match(backwards)
        self._stop_before(typed := name[0][::-1] if name else "")
        if not typed and self._tokens and self._tokens[-1].end == len(before) and self._kinds[-1] in _ENDINGS:
            return self._answer("", [])  # A list that opened now would take the Enter that ends the line.
        return self._answer(typed, list(self._local_tags(typed[0]) if typed[:1] in ("#", "$") else self._names()))

    def _stop_before(self, typed: str) -> None:
        self._before = self._before[: len(self._before) - len(typed)]
        self._tokens = [token for token in tokens(self._mode, self._before + "x") if token.start < len(self._before)]
        self._expected = expected(self._mode, self._before)
        if self._tokens and self._tokens[-1].end > len(self._before):
            self._expected = frozenset()

    def _answer(self, typed: str, offers: list[Offer], *, is_partial: bool = False) -> Completions:
        distinct = {offer.label: offer for offer in reversed(offers)}
        span = self._source.span(self._offset - len(typed), self._offset)
        return Completions(span, [offer for offer in offers if distinct[offer.label] is offer], is_partial)

    @cached_property
    def _kinds(self) -> list[str]:
        return [token.kind for token in self._tokens]

    def _in_string(self, typed: str, listing: Listing) -> Completions:
        if self._kinds[-1:] in (["IMPORT"], ["FROM"]):
            folder, _, name = typed.rpartition("/")
            endings = (
                "/",
                *(self._compilation.whole.sources.formalisms.suffixes if self._kinds[-1] == "IMPORT" else _TABLES),
            )
            own = self._source.path
            names = [
                one for one in listing(beside(own, folder)) if one.lower().endswith(endings) and one[0] not in ".~"
            ]
            others = [one for one in sorted(names) if beside(own, typed.removesuffix(name) + one) != own]
            return self._answer(name, [Offer(one, "folder" if one[-1] == "/" else "file") for one in others])
        if "BARE" in self._expected:
            return self._in_test(typed if "BOTH_ARROW" in self._kinds else typed.rpartition(" ")[2], is_quoted=True)
        if next((token.text for token in reversed(self._tokens) if token.kind == "FEATURE"), "") == "NAME":
            affixes = [Offer(name, "affix", "affix", Name("affix", name)) for name in self._index.affixes]
            return self._answer(typed, words.lemmas(self._index, nfc(typed)) + affixes, is_partial=True)
        return self._answer("", [])

    def _in_test(self, typed: str, *, is_quoted: bool = False) -> Completions:
        if self._mode == "rule-test":
            return self._answer("", [])
        if "BOTH_ARROW" in self._kinds:
            if typed:  # The user is saying what to expect. An offer would put the grammar's own word in its place.
                return self._answer("", [])
            texts = [unquoted(one.text[1:-1]) if one.kind == "STRING" else nfc(one.text) for one in self._tokens]
            offers = words.spellings(self._index, texts[self._kinds.index("BOTH_ARROW") - 1])
            fresh = [one for one in offers if one.label not in texts[self._kinds.index("BOTH_ARROW") :]]
            return self._answer(
                typed, [one if is_quoted else one._replace(label=as_test_word(one.label)) for one in fresh]
            )
        before, plus, piece = typed.rpartition("+")
        offers = words.tags(self._index, nfc(before + plus)) if plus else []
        is_lemma = not plus or (piece and not any(one.label.lower().startswith(piece.lower()) for one in offers))
        lemmas = words.lemmas(self._index, nfc(piece)) if is_lemma else []
        return self._answer(piece, offers + lemmas, is_partial=True)

    def _local_tags(self, mark: str) -> Iterator[Offer]:
        if ("TAG" if mark == "#" else "DISTRIBUTED") in self._expected:
            found = re.finditer(rf"{STRING}|//.*|({re.escape(mark)}{NAME.pattern})", self._whole)
            yield from (Offer(one[1], "sharing") for one in found if one[1] and one.start() != len(self._before))

    def _names(self) -> Iterator[Offer]:
        kinds, compilation = self._expected, self._compilation
        if self._mode == "declaration" and not self._tokens:
            if kinds and not self._before:
                for label, snippet in SNIPPETS.items():
                    keyword = label.split()[0]
                    yield Offer(
                        label, "snippet", DECLARATIONS[keyword] * (label == keyword), Name("keyword", keyword), snippet
                    )
            return
        if "FEATURE" in kinds:
            yield from self._features()
        if self._names_node():
            yield from (Offer(name, "node", "node", Name("node", name)) for name in compilation.theory.nodes)
        is_test = self._mode == "constraint" and "OPEN_SLASH" not in self._open
        call = call_around(self._tokens)
        if call and not kinds.isdisjoint(("NAME", "SYMBOL")) and self._index.takes_pattern(*call):
            yield from self._symbols()
        elif "NAME" in kinds or ("SYMBOL" in kinds and is_test):
            yield from self._values()
        elif "SYMBOL" in kinds and self._block.keyword != "alphabet":
            yield from self._symbols()
            if self._mode == "step" and "WHERE" in self._kinds:
                yield from self._variable_values()
        if "VALUE" in kinds:
            yield from self._row_values()
        if "STATE" in kinds:
            yield from self._states()
        if "RELATION_NAME" in kinds:
            yield from (
                Offer(name, "relation", "relation", Name("relation", name)) for name in compilation.scope.relations
            )
        if "ATOM" in kinds:
            yield from self._atoms()
        for literal in sorted(filter(None, map(literal_of, kinds))):
            if literal in MEANINGS or literal in DIRECTIONS:
                yield Offer(literal, "keyword", name=Name("keyword", literal))
            elif literal in ARROWS and self._block.keyword == "rule":
                yield Offer(literal, "keyword", ARROWS[literal])

    @cached_property
    def _open(self) -> list[str]:
        return [self._kinds[index] for index in descriptions.unclosed(self._tokens)]

    def _names_node(self) -> bool:
        if isinstance(self._header, tree.Lexicon) and self._header.by:
            return len(self._tokens) < 2 and bool(self._expected)
        is_local = self._mode == "equation" and "EQUALS" in self._kinds
        return "NODE_NAME" in self._expected or ("ATOM" in self._expected and is_local)

    # Descriptions.

    def _features(self) -> list[Offer]:
        written: set[str] = set()
        if self._open[-1:] == ["LSQB"]:
            first, description = descriptions.closed_off(self._before, self._tokens, is_feature=True)
            written = self._siblings() if self._kinds[-1] != "DOT" else written
            setting = self._setting(first)
        else:  # A path among a word's tags, or in the braces of `by`.
            path = re.search(rf"(?:{NAME.pattern}\.)*$", self._before[-500:])
            setting, description = self._setting(len(self._tokens)), descriptions.PROBE
            description = f"[{path[0][:-1]} {descriptions.PROBE}]" if path and path[0] else description
        return descriptions.features(
            self._compilation, descriptions.probed(self._compilation, setting, description), written
        )

    def _siblings(self) -> set[str]:
        """The features that the innermost brackets already give a value."""
        stack = descriptions.unclosed(self._tokens)
        return {
            nfc(self._tokens[at].text)
            for at in range(stack[-1] + 1, len(self._tokens) - 1)
            if self._kinds[at] == "FEATURE"
            and "DOT" not in self._kinds[at - 1 : at + 2]
            and descriptions.unclosed(self._tokens[:at]) == stack
        }

    def _values(self) -> list[Offer]:
        first, description = descriptions.closed_off(self._before, self._tokens, is_feature=False)
        if self._block.keyword == "type" and not self._open:
            offers = descriptions.values(self._compilation, self._compilation.environment.hierarchy.top, as_parent=True)
            return [one for one in offers if all(one.label != nfc(token.text) for token in self._tokens[1:])]
        code = descriptions.probed(self._compilation, self._setting(first), description)
        is_claim = self._block.keyword == "test" and "RIGHT_ARROW" in self._kinds
        own = self._locals("variable" if self._mode == "step" else "parameter")
        return [*own, *descriptions.values(self._compilation, code, is_claim=is_claim)]

    def _variable_values(self) -> Iterator[Offer]:
        """A step's variable ranges over an enum, or over a list of values."""
        kind = "value" if self._open else "enum"
        named = self._compilation.scope.values.items()
        return (Offer(name, kind, kind, Name("value", name)) for name, one in named if one.kind == kind)

    def _row_values(self) -> list[Offer]:
        """In a paradigm: those of the columns' feature on its first line, and else those of the next row feature."""
        header, first = self._header, next(self._block.items(), None)
        if not isinstance(header, tree.Paradigm) or first is None:
            return []
        is_first = first[0] >= self._offset - len(self._whole) and first[1] == self._whole
        if not is_first and len(self._tokens) >= len(header.rows):
            return []
        path = header.columns if is_first else header.rows[len(self._tokens)]
        description = f"[{self._block.text[path.start : path.end]} {descriptions.PROBE}]"
        code = descriptions.probed(self._compilation, self._setting(0), description)
        taken = {nfc(token.text) for token in self._tokens} if is_first else set()
        offers = descriptions.values(self._compilation, code)
        return [offer for offer in offers if offer.kind == "value" and offer.label not in taken]

    def _setting(self, first: int) -> str:
        """What the description that starts at a token describes."""
        kinds, keyword, header = self._kinds[:first], self._block.keyword, self._header
        around = [kinds[index] for index in descriptions.unclosed(self._tokens[:first])]
        if "OPEN_SLASH" in around or keyword == "automaton" or (keyword in _RULES and "IF" not in kinds):
            return "segment"
        if "CALL" in around:
            return "top"
        if self._mode == "constraint" and kinds[-1:] == ["ARROW"]:
            return "symbols"
        built_in = _DESCRIBES.get(keyword, "top")
        if keyword == "test":
            built_in = {"word-test": "sign", "declaration": "morph"}.get(self._mode, "top")
        own = ""
        if isinstance(header, tree.Lexicon | tree.Segments):
            own = self._block.text[header.description.start : header.description.end]
        elif ends := [index for index, kind in enumerate(kinds) if kind in _AFTER_DESCRIPTION]:
            start = _DESCRIPTION_STARTS.get(keyword, int(kinds[0] == "NEGATION"))
            end = ends[0] - (kinds[ends[0] - 1] == "BLOCKING")
            own = "" if self._mode == "word-test" else self._before[self._tokens[start].start : self._tokens[end].start]
        return f"{built_in} & ({own}\n)" if not SPACE.fullmatch(own) else built_in

    # Patterns, automata and nodes.

    def _locals(self, space: str) -> Iterator[Offer]:
        names = [one.text for one in mentions(self._mode, self._whole) if one.role == space and one.declares]
        if space == "variable" and self._block.keyword in _RULES:  # They are declared after the cursor.
            names += re.findall(rf"(?:\bwhere|,)\s+({NAME.pattern})\s+in\b", self._whole)
        return (Offer(name, space, space) for name in names)

    def _symbols(self) -> Iterator[Offer]:
        scope, environment = self._compilation.scope, self._compilation.environment
        pairs, bindings = environment.pairs, Bindings(None, "", "")
        is_member = self._block.keyword == "set" or "WHERE" in self._kinds
        last = self._kinds[-1] if self._kinds else ""
        is_centre = self._block.keyword == "rule" and last == "DEFINE"
        if last == "COLON" and (lexical := scope.symbols.number(nfc(self._tokens[-2].text.strip('"')))):
            for pair in labels(pairs.with_lexical(1 << lexical)):
                yield self._symbol(pairs.sides[pair][1], f"the pair {pairs.show(pair)}")
        yield from () if is_member else (*self._locals("variable"), *self._locals("parameter"))
        for name, definition in scope.values.items():
            node = tree.Name(0, 0, name)
            is_language = last != "COLON" and not is_centre and environment.is_pattern(node, bindings)
            is_segment = definition.kind == "type" and environment.describes_segments(node, bindings)
            if definition.kind == "set" or (not is_member and (is_language or is_segment)):
                yield Offer(name, definition.kind, definition.kind, Name("value", name))
        yield from (self._symbol(number, "symbol") for number in labels(scope.symbols.all))

    def _symbol(self, number: int, detail: str) -> Offer:
        symbols = self._compilation.scope.symbols
        text = symbols.texts[number]
        is_taken = text in MEANINGS or text in self._compilation.scope.sets
        return Offer(quote(text) if is_taken else symbols.show(number), "symbol", detail, Name("symbol", text))

    def _states(self) -> Iterator[Offer]:
        owner = self._header.name.text if isinstance(self._header, tree.Automaton) else ""
        owner = nfc(self._tokens[-2].text) if self._kinds[-1:] == ["DOT"] else owner
        automaton = self._compilation.environment.automata.get(owner)
        if automaton:
            for state, place in automaton.mentions.items():
                if self._compilation.locate(place).end != self._offset:
                    yield Offer(state, "state", "state", Name("state", state, owner))

    def _atoms(self) -> Iterator[Offer]:
        """Within a path, the atoms that the equations' paths have; elsewhere, the symbols."""
        if self._open[-1:] != ["LESSTHAN"]:
            atoms: Iterable[str] = self._compilation.scope.symbols.texts[1:]
        else:
            equations = (one for node in self._compilation.theory.nodes.values() for one, _ in node.equations)
            atoms = dict.fromkeys(
                part.text for one in equations for part in one.path.parts if isinstance(part, tree.Atom)
            )
        return (Offer(show_atoms([atom]), "atom") for atom in atoms)


_DESCRIBES = {
    **dict.fromkeys(("lexicon", "affixes", "paradigm", "ranking", *_RULES), "morph"),
    **dict.fromkeys(("combine", "phrase", "word", "sentence"), "sign"),
    "segments": "segment",
}
