"""The text that `morphls why` prints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import groupby, islice

from morphls.cli.layout import columns, indented, section
from morphls.cli.terminal import paint, shown_line
from morphls.compiler.compilation import Compilation
from morphls.engine.derivation import Derivation
from morphls.engine.explain.explanation import Explanation, explain, is_reading, lacks_rules
from morphls.engine.explain.misses import Miss
from morphls.engine.explain.tableaux import is_ranked, show_forms, show_outcome
from morphls.engine.morphology import Sentence
from morphls.errors import MorphlsError
from morphls.features.display import Matrix, matrix
from morphls.features.structure import Structure
from morphls.ide.words.glossary import Glossary, glossary_of
from morphls.lexicons.datr.inheritance import show_atoms, show_query
from morphls.lexicons.unification.derivation import Morph, Word
from morphls.model.runs import runs
from morphls.text.names import nfc
from morphls.text.place import Place
from morphls.text.quoting import quote
from morphls.text.render import visible

_MOST_DERIVATIONS = 20
_MOST_STEPS = 60
_NO_RULES = "no rules are loaded, so each word is spelled just as its entries are; import them with the lexicon"
_LONGEST_TABLEAU = 12
"""In a longer one, the constraints that do not match are given only by their numbers."""


def account(compilation: Compilation, word: str, reading: str | None) -> Iterator[str]:
    """The lines that say how a word is derived, or else what stops it. A reading may stand in place of the word."""
    morphology, teller = compilation.morphology, _Teller(compilation)
    verdict = f"`{word}` is not derived" + (f" as {reading}" if reading else "")
    if reading is None and not morphology.analyze(word) and is_reading(morphology, word):
        reading, verdict = word, f"the reading `{word}` gives no word"
        found = explain(morphology, None, reading)
    elif reading is not None and (analyses := morphology.analyses(word, reading)):
        found = Explanation(tuple(analyses))
    else:
        found = explain(morphology, word, reading)
    parts: list[Iterable[str]] = [*map(teller.sentence, found.sentences), *map(teller.derivation, found.derivations)]
    if found.misses:
        if lacks_rules(morphology):
            yield f"note: {_NO_RULES}"
        yield paint(visible(verdict), "error")
        misses = list(_by_subject(found.misses))
        first = misses[0].word
        shown = reading or (first.reading if first and any(map(is_ranked, first.morphs)) else None)
        parts = [teller.miss(miss, in_full=miss.subject == shown) for miss in misses]
        if reading:
            yield from indented(teller.gaps(reading))
    for number, part in enumerate(parts[:_MOST_DERIVATIONS]):
        if number or found.misses:
            yield ""
        yield from part
    if len(parts) > _MOST_DERIVATIONS:
        yield f"\nand {len(parts) - _MOST_DERIVATIONS:,} more derivations; name a reading to see its own"


def _by_subject(misses: Iterable[Miss]) -> Iterable[Miss]:
    joined: dict[str, Miss] = {}
    for miss in misses:
        first = joined.setdefault(miss.subject, miss)
        joined[miss.subject] = replace(first, reasons=tuple(dict.fromkeys(first.reasons + miss.reasons)))
    return joined.values()


def _values(node: Matrix, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """Each path to an atomic value, with that value."""
    if path and node.text and not node.features:
        yield ".".join(path), node.text
    for name, child in node.features.items():
        yield from _values(child, (*path, name))


class _Teller:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._morphology = compilation, compilation.morphology
        self._signature = compilation.morphology.grammar.signature
        self._symbols = compilation.morphology.machine.pairs.symbols

    @cached_property
    def _glossary(self) -> Glossary:
        """Only words that have features need it."""
        found = glossary_of(self._compilation)
        assert found is not None
        return found

    def _at(self, place: Place | None) -> str:
        return shown_line(self._compilation.locate(place)) if place and place.anchor is not None else ""

    def sentence(self, sentence: Sentence) -> Iterator[str]:
        yield paint(visible(f"`{sentence.surface}` is the sentence {sentence.reading}"), "success")
        phrases = columns([(f"phrase {rule.name}", self._at(rule.place)) for rule in sentence.phrases])
        yield from indented([*section("phrases, outermost first", phrases), *self._features(sentence.structure)])
        for derivation in sentence.words:
            yield from indented(["", *self.derivation(derivation, with_features=False)])

    def derivation(self, derivation: Derivation, *, with_features: bool = True) -> Iterator[str]:
        word = derivation.word
        yield paint(visible(f"`{derivation.surface}` is {derivation.reading}"), "success")
        yield from indented(self._forms(word) if word else section("morphs", self._morphs(derivation)))
        if derivation.has_spelling:
            yield from indented(section("spelling", self._spelling(derivation)))
        yield from indented(self._stages(derivation))
        if word and with_features:
            yield from indented(self._features(word.structure))
            yield from indented(section("features of the morphs", self._own_features(derivation)))

    def miss(self, miss: Miss, *, in_full: bool) -> Iterator[str]:
        lines = []
        for reason in miss.reasons:
            places = columns([(self._at(place), label) for place, label in dict.fromkeys(reason.places)])
            lines += [visible(reason.message), *indented(places)]
        built = miss.word or miss.attempt
        if built is not None and built.reading == miss.subject:
            with suppress(MorphlsError):
                words = ", ".join(f"`{word}`" for word in self._morphology.generate(miss.subject))
                lines.append(visible(f"this reading gives {words or 'no word'}"))
            if miss.word and in_full:
                lines += self._forms(miss.word)
        if miss.attempt:
            lines += self._stages(miss.attempt)
        yield from indented(
            [paint(visible(f"as {miss.subject}"), "summary"), *indented(lines)] if miss.subject else lines
        )

    def _morphs(self, derivation: Derivation) -> list[str]:
        return columns([(one.name, quote(one.form), one.category, self._at(one.place)) for one in derivation.morphs])

    def _stages(self, derivation: Derivation) -> Iterator[str]:
        """As in a textbook: the string that the stages are given, and then a line for each that changes it."""
        for side, title in (("below", "stages toward the word"), ("above", "stages toward the reading")):
            levels = [level for its_side, level in derivation.changes if its_side == side]
            rows = [("", level.input, "", "") for level in levels[:1]]
            for level in levels:
                rules = ", ".join(dict.fromkeys(f"`{use.name}`" for use in level.uses))
                rows.append((level.stage.name, level.output or "(nothing)", self._at(level.stage.place), rules))
            yield from section(title, columns(rows))

    def _says_nothing(self, value: str) -> bool:
        """Whether a value is just the name of a whole enum, or any string."""
        hierarchy = self._signature.hierarchy
        code = hierarchy.codes.get(value)
        return value == "string" or (code is not None and hierarchy.is_open(code))

    def _own_features(self, derivation: Derivation) -> list[str]:
        rows = []
        for number, morph in enumerate(derivation.morphs):
            own = self._morphology.own_features(derivation, number)
            values = [f"{path} {text}" for path, text in (_values(own) if own else ()) if not self._says_nothing(text)]
            if values:
                rows.append((morph.name, ", ".join(values)))
        return columns(rows)

    def gaps(self, reading: str) -> Iterator[str]:
        """The queries that a reading needs and that have no answer."""
        name, *tags = reading.split("+")
        entries = self._morphology.lexicon.named(name)
        queries = dict.fromkeys(
            one for entry in entries for one in self._glossary.queries_for(self._compilation, entry, set(tags))
        )
        for query in islice(queries, _MOST_DERIVATIONS):
            trace = self._compilation.theory.trace(*query)
            if trace.answer.atoms is None and not self._morphology.generate(reading):
                title = f"a gap in the paradigm: {show_query(*query)} has no answer, as {trace.answer.failure}"
                yield from section(title, self._steps(*query))

    def _forms(self, word: Word) -> Iterator[str]:
        yield from section("morphs", self._tree(word))
        for morph in {(morph.entry, morph.tableau): morph for morph in word.morphs}.values():
            if query := self._glossary.query_of(self._compilation, morph.entry):
                yield from section(f"inheritance of the form of `{morph.entry.name}`", self._steps(*query))
            if is_ranked(morph):
                yield from section(f"ranking of the forms of `{morph.entry.name}`", self._tableau(morph))

    def _tree(self, word: Word) -> list[str]:
        rows, ends = [], list[int]()
        for part, root in zip(word.parts, word.structure.roots, strict=True):
            ends = [end for end in ends if end > part.first]
            indent, kind = "  " * len(ends), self._signature.hierarchy.show(word.structure.nodes[root][0])
            if part.rule is not None:
                rows.append((f"{indent}combine {part.rule.name}", "", kind, self._at(part.rule.place)))
                ends.append(part.end)
            else:
                entry, form = word.morphs[part.first].entry, self._symbols.decode(word.morphs[part.first].form)
                kind = f"{kind}, blocking" if entry.entry_class.is_blocking else kind
                rows.append((indent + entry.name, quote(form), kind, self._at(self._morphology.details.place(entry))))
        return columns(rows)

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
        return columns(rows[:_MOST_STEPS]) + ([f"and {rest:,} more look-ups"] if rest > 0 else [])

    def _tableau(self, morph: Morph) -> Iterator[str]:
        yield visible(f"it starts with {show_forms(self._symbols, morph.own)}")
        is_long = len(morph.tableau) > _LONGEST_TABLEAU
        shown = {index: row for index, row in enumerate(morph.tableau) if not is_long or row.outcome != "no match"}
        cells = [(str(index + 1), row.constraint.text, self._at(row.constraint.place)) for index, row in shown.items()]
        heads = dict(zip(shown, columns(cells), strict=True))
        for is_shown, run in groupby(range(len(morph.tableau)), shown.__contains__):
            first, *rest = indices = list(run)
            if not is_shown:
                yield f"{first + 1}-{rest[-1] + 1} do not match" if rest else f"{first + 1} does not match"
            if is_shown:
                for index in indices:
                    yield heads[index]
                    yield " " * (len(cells[-1][0]) + 4) + visible(show_outcome(self._symbols, morph, index))

    def _spelling(self, derivation: Derivation) -> Iterator[str]:
        level = derivation.below[0]
        numbers: dict[tuple[str, str, str], int] = {}
        marks: list[dict[str, None]] = [{} for _ in level.columns]
        for use in level.uses:
            note = (f"`{use.name}` {use.verb} {level.columns[use.position].shown}", self._at(use.place), use.because)
            marks[use.position][str(numbers.setdefault(note, len(numbers) + 1))] = None
        blocks = [("", "lexical", "surface", "rule")]
        owners = [column.morph for column in level.columns] if derivation.morphs else []
        for number, positions in runs(owners, len(derivation.morphs)):
            morph, owned = derivation.morphs[number], [(level.columns[at], marks[at]) for at in positions]
            sides = [[nfc(column.input) or "0" for column, _ in owned], [nfc(one.output) or "0" for one, _ in owned]]
            lexical, surface, ruled = columns([*sides, [",".join(mark) for _, mark in owned]], " ")
            blocks.append((morph.name, lexical, surface, ruled))
        yield from columns(list(zip(*blocks, strict=True))[: 4 if numbers else 3], "   ")
        heads = columns([(str(number), *note[:2]) for note, number in numbers.items()])
        for head, (*_, because) in zip(heads, numbers, strict=True):
            yield head
            if because:
                yield visible(f"     its filter holds: {because}")

    def _features(self, structure: Structure) -> list[str]:
        fired = {number for _, _, value, _ in structure.nodes if isinstance(value, frozenset) for number in value}
        names = {self._signature.principles[number].name for number in fired}
        places = self._glossary.principle_places(self._compilation) if names else {}
        principles = [(name, self._at(place)) for name, place in places.items() if name in names]
        return [
            *section("principles that fired", columns(principles)),
            *section("features", map(visible, matrix(self._signature, structure).lines())),
        ]
