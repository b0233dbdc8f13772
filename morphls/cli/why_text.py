"""The text that `morphls why` prints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice, zip_longest

from morphls.cli.terminal import paint, shown_line
from morphls.compiler.compilation import Compilation
from morphls.engine.explain.alignment import show_tested
from morphls.engine.explain.explanation import Explanation, Miss, explain
from morphls.engine.explain.tableaux import is_ranked, show_forms, show_outcome
from morphls.engine.morphology import Sentence
from morphls.errors import MorphlsError
from morphls.features.display import matrix
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.compiler.queries import queries_for, query_of
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import Symbols
from morphls.lexicons.datr.inheritance import show_atoms, show_query
from morphls.lexicons.unification.derivation import Derivation, Morph, Word
from morphls.stages.twolevel.rules import Rule
from morphls.text.place import Place
from morphls.text.quoting import quote
from morphls.text.render import visible
from morphls.text.width import pad, width

_MOST_DERIVATIONS = 20
_MOST_STEPS = 60
_WIDEST_COLUMN = 64
_LONGEST_TABLEAU = 12
"""In a longer one, the constraints that do not match are given only by their numbers."""


def account(compilation: Compilation, word: str, reading: str | None) -> Iterator[str]:
    """The lines that say how a word is derived, or else what stops it."""
    teller, found = _Teller(compilation), explain(compilation.morphology, word, reading)
    if found.misses and reading is None and "+" in word and (derivations := compilation.morphology.derivations(word)):
        found = Explanation(tuple(derivations))  # A reading was given in place of a word.
    parts: list[Iterable[str]] = [*map(teller.sentence, found.sentences), *map(teller.derivation, found.derivations)]
    if found.misses:
        yield paint(visible(f"`{word}` is not derived" + (f" as {reading}" if reading else "")), "error")
        misses = list(_by_subject(found.misses))
        first = misses[0].word
        shown = reading or (first.reading if first and any(map(is_ranked, first.morphs)) else None)
        parts = [teller.miss(miss, in_full=miss.subject == shown) for miss in misses]
        yield from _indented(teller.gaps(reading)) if reading else ()
    for number, part in enumerate(parts[:_MOST_DERIVATIONS]):
        yield from [""] * bool(number or found.misses)
        yield from part
    if len(parts) > _MOST_DERIVATIONS:
        yield f"\nand {len(parts) - _MOST_DERIVATIONS:,} more derivations; name a reading to see its own"


def _by_subject(misses: Iterable[Miss]) -> Iterable[Miss]:
    joined: dict[str, Miss] = {}
    for miss in misses:
        first = joined.setdefault(miss.subject, miss)
        joined[miss.subject] = replace(first, reasons=tuple(dict.fromkeys(first.reasons + miss.reasons)))
    return joined.values()


def _is_lexc(word: Word) -> bool:
    """Such a word has no features, and may have symbols that the grammar does not declare."""
    return any(hasattr(morph.entry, "lexicon") for morph in word.morphs)


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}".rstrip() for line in lines)


def _section(title: str, lines: Iterable[str]) -> list[str]:
    found = list(_indented(lines))
    return ["", paint(visible(title), "summary"), *found] if found else []


def _columns(rows: Sequence[Sequence[str]], gap: str = "  ") -> list[str]:
    """A very wide cell does not widen its column."""
    rows = [[visible(cell) for cell in row] for row in rows]
    widths = [
        max((size for size in map(width, column) if size <= _WIDEST_COLUMN), default=0)
        for column in zip_longest(*rows, fillvalue="")
    ]
    return [gap.join(pad(*sized) for sized in zip(row, widths, strict=False) if any(sized)).rstrip() for row in rows]


class _Teller:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._morphology = morph_of(compilation), compilation.morphology
        self._signature = compilation.morphology.grammar.signature
        self._symbols = compilation.morphology.machine.pairs.symbols

    def _at(self, place: Place) -> str:
        return shown_line(self._compilation.locate(place))

    def sentence(self, sentence: Sentence) -> Iterator[str]:
        yield paint(visible(f"`{sentence.surface}` is the sentence {sentence.reading}"), "success")
        phrases = _columns([(f"phrase {rule.name}", self._at(rule.place)) for rule in sentence.phrases])
        yield from _indented([*_section("phrases, outermost first", phrases), *self._features(sentence.structure)])
        for derivation in sentence.words:
            yield from _indented(["", *self.derivation(derivation, with_features=False)])

    def derivation(self, derivation: Derivation, *, with_features: bool = True) -> Iterator[str]:
        word = derivation.word
        yield paint(visible(f"`{derivation.surface}` is {word.reading}"), "success")
        yield from _indented(self._forms(word, derivation.pairs.symbols))
        yield from _indented(_section("spelling", self._spelling(derivation)))
        yield from _indented(self._features(word.structure) if with_features and not _is_lexc(word) else ())

    def miss(self, miss: Miss, *, in_full: bool) -> Iterator[str]:
        lines = []
        for reason in miss.reasons:
            places = _columns([(self._at(place), label) for place, label in dict.fromkeys(reason.places)])
            lines += [visible(reason.message), *_indented(places)]
        if miss.word is not None and miss.word.reading == miss.subject:
            with suppress(MorphlsError):
                words = ", ".join(f"`{word}`" for word in self._morphology.generate(miss.subject))
                lines.append(visible(f"this reading gives {words or 'no word'}"))
            lines += self._forms(miss.word, self._symbols) if in_full and not _is_lexc(miss.word) else []
        yield from _indented(
            [paint(visible(f"as {miss.subject}"), "summary"), *_indented(lines)] if miss.subject else lines
        )

    def gaps(self, reading: str) -> Iterator[str]:
        """The queries that a reading needs and that have no answer."""
        name, *tags = reading.split("+")
        entries = self._morphology.lexicon.named(name)
        queries = dict.fromkeys(one for entry in entries for one in queries_for(self._compilation, entry, set(tags)))
        for query in islice(queries, _MOST_DERIVATIONS):
            trace = self._compilation.theory.trace(*query)
            if trace.answer.atoms is None and not self._morphology.generate(reading):
                title = f"a gap in the paradigm: {show_query(*query)} has no answer, as {trace.answer.failure}"
                yield from _section(title, self._steps(*query))

    def _forms(self, word: Word, symbols: Symbols) -> Iterator[str]:
        yield from _section("morphs", self._tree(word, symbols))
        for morph in {(morph.entry, morph.tableau): morph for morph in word.morphs}.values():
            if query := query_of(self._compilation, morph.entry):
                yield from _section(f"inheritance of the form of `{morph.entry.name}`", self._steps(*query))
            if is_ranked(morph):
                yield from _section(f"ranking of the forms of `{morph.entry.name}`", self._tableau(morph))

    def _tree(self, word: Word, symbols: Symbols) -> list[str]:
        rows, ends = [], list[int]()
        for part, root in zip(word.parts, word.structure.roots, strict=True):
            ends = [end for end in ends if end > part.first]
            indent, kind = "  " * len(ends), self._signature.hierarchy.show(word.structure.nodes[root][0])
            if part.rule is not None:
                rows.append((f"{indent}combine {part.rule.name}", "", kind, self._at(part.rule.place)))
                ends.append(part.end)
            else:
                entry, form = word.morphs[part.first].entry, symbols.decode(word.morphs[part.first].form)
                kind = getattr(entry, "lexicon", kind) + ", blocking" * entry.entry_class.is_blocking
                rows.append((indent + entry.name, quote(form), kind, self._at(self._morphology.details.place(entry))))
        return _columns(rows)

    def _steps(self, node: str, path: tuple[str, ...]) -> list[str]:
        """Each look-up under the one that asked for it, with its value and the equation that it inherits."""
        steps = self._compilation.theory.trace(node, path).steps
        asked = Counter(id(step.parent) for step in steps)
        rows: list[tuple[str, str, str]] = []
        depths: dict[int, int] = {id(None): -1}
        for step in steps:
            above = step.parent
            is_handed_on = bool(
                above and above.path == step.path and above.atoms == step.atoms and asked[id(above)] == 1
            )
            depth = depths[id(step)] = depths[id(above)] + (not is_handed_on)
            value = "" if step.atoms is None else f" = {show_atoms(step.atoms) or '(nothing)'}"
            query = rows.pop()[0] if is_handed_on else "  " * min(depth, 12) + show_query(step.node, step.path) + value
            if step.placed is None:
                rows.append((query, "", f"{step.node} has no equation for it"))
                continue
            equation, anchor = step.placed
            span = self._compilation.locate(Place(anchor, equation.start, equation.end))
            rows.append((query, shown_line(span), f"{step.node}: {' '.join(span.text.split())}"))
        rest = len(rows) - _MOST_STEPS
        return _columns(rows[:_MOST_STEPS]) + ([f"and {rest:,} more look-ups"] if rest > 0 else [])

    def _tableau(self, morph: Morph) -> Iterator[str]:
        yield visible(f"it starts with {show_forms(self._symbols, morph.own)}")
        is_long = len(morph.tableau) > _LONGEST_TABLEAU
        shown = {index: row for index, row in enumerate(morph.tableau) if not is_long or row.outcome != "no match"}
        cells = [(str(index + 1), row.constraint.text, self._at(row.constraint.place)) for index, row in shown.items()]
        heads = dict(zip(shown, _columns(cells), strict=True))
        for is_shown, run in groupby(range(len(morph.tableau)), shown.__contains__):
            first, *rest = indices = list(run)
            if not is_shown:
                yield f"{first + 1}-{rest[-1] + 1} do not match" if rest else f"{first + 1} does not match"
            for index in indices if is_shown else ():
                yield heads[index]
                yield " " * (len(cells[-1][0]) + 4) + visible(show_outcome(self._symbols, morph, index))

    def _spelling(self, derivation: Derivation) -> Iterator[str]:
        pairs, applying = derivation.pairs, derivation.rules_at(self._morphology.machine.rules)
        numbers: dict[tuple[str, ...], int] = {}
        marks = []
        for pair, morph, rules in zip(derivation.string, derivation.owners, applying, strict=True):
            notes = (self._note(derivation, pair, morph, rule) for rule in rules if rule.centre >> pair & 1)
            marks.append(",".join(dict.fromkeys(str(numbers.setdefault(note, len(numbers) + 1)) for note in notes)))
        blocks, left = [("", "lexical", "surface", "rule")], iter(marks)
        for morph, owned in zip(derivation.word.morphs, derivation.alignment, strict=True):
            sides = [[pairs.symbols.texts[pairs.sides[pair][side]] or "0" for pair in owned] for side in (0, 1)]
            lexical, surface, ruled = _columns([*sides, [next(left) for _ in owned]], " ")
            blocks.append((morph.entry.name, lexical, surface, ruled))
        yield from _columns(list(zip(*blocks, strict=True))[: 4 if numbers else 3], "   ")
        heads = _columns([(str(number), *note[:2]) for note, number in numbers.items()])
        for head, (*_, because) in zip(heads, numbers, strict=True):
            yield head
            yield from [visible(f"     {because}")] * bool(because)

    def _note(self, derivation: Derivation, pair: int, morph: Morph, rule: Rule) -> tuple[str, str, str]:
        """What a rule that applies does at a position, where it is, and why its filter holds."""
        action, because = f"{'allows' if rule.arrow == '=>' else 'demands'} {derivation.pairs.show(pair)}", ""
        if rule.filter is not None:
            tested = show_tested(self._morphology.grammar, derivation.word.structure, morph, rule.filter)
            because = f"its filter holds: {tested.message}"
        return f"`{rule.name}` {action}", self._at(rule.place), because

    def _features(self, structure: Structure) -> list[str]:
        fired = {number for _, _, value, _ in structure.nodes if isinstance(value, frozenset) for number in value}
        names = {self._signature.principles[number].name for number in fired}
        principles = [
            (node.name.text, self._at(block.header.place()))
            for block, node in self._compilation.program.declared(tree.Principle)
            if node.name.text in names
        ]
        return [
            *_section("principles that fired", _columns(principles)),
            *_section("features", map(visible, matrix(self._signature, structure).lines())),
        ]
