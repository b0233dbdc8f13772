"""The pieces that hovers of every kind are made of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from morphls.features.display import Matrix
from morphls.features.languages import Language
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import doc_comment
from morphls.text.markdown import block, code, listed, paragraphs, prose
from morphls.text.place import Place
from morphls.text.quoting import quote

MOST_LINES = 80
MOST_ALTERNATIVES = 4
_MOST_MEMBERS = 8


def title(what: str, name: str, more: str = "") -> str:
    return f"**{what}** {code(name)}{more}"


def documentation(compilation: MorphCompilation, place: Place | None) -> str:
    """The `///` lines above the line of a place."""
    if place is None:
        return ""
    span = compilation.locate(place)
    return prose(doc_comment(span.source, span.start))


def faults(compilation: MorphCompilation, place: Place) -> list[str]:
    """The errors in the unit that holds a place."""
    found = (one.diagnostic(compilation.locate) for one in compilation.findings if one.place.anchor == place.anchor)
    return [one.summary for one in found if one.severity == "error"]


def left_out(compilation: MorphCompilation, place: Place | None) -> str:
    why = next((f": {prose(one)}" for one in (faults(compilation, place) if place else ())), "")
    return f"It is left out of the grammar, because of an error{why}."


def clipped(lines: Sequence[str], most: int = MOST_LINES) -> list[str]:
    shown = [line if len(line) <= 200 else line[:199] + "…" for line in lines[:most]]
    return shown + ([f"// and {len(lines) - most:,} more lines"] if len(lines) > most else [])


def source(compilation: MorphCompilation, *units: Unit) -> str:
    texts = [compilation.program.written[unit] for unit in units]
    return block(clipped([line for text in texts for line in text.split("\n")], 20))


def structures(alternatives: Sequence[Matrix], *, has_more: bool = False) -> str:
    """Feature structures, with the declaration that each value came from."""
    shown = alternatives[:MOST_ALTERNATIVES]
    blocks = []
    for number, one in enumerate(shown, 1):
        one.origin = None
        if len(alternatives) > 1 or has_more:
            blocks.append(f"// alternative {number}")
        blocks += clipped([line for line in one.lines() if line], MOST_LINES // len(shown))
    return block(blocks + (["// and more alternatives"] if has_more or len(alternatives) > len(shown) else []))


def members(compilation: MorphCompilation, language: Language) -> str:
    """The shortest strings of a language."""
    pairs, automaton = compilation.environment.pairs, language.symbols or language.pairs
    if automaton is None or language.is_empty:
        return "It matches nothing."
    strings = list(islice(automaton.strings(), _MOST_MEMBERS + 1))
    shown = [
        quote(pairs.symbols.join(one)) if language.symbols else " ".join(map(pairs.show, one)) or '""'
        for one in strings[:_MOST_MEMBERS]
    ]
    if len(strings) <= _MOST_MEMBERS:
        return f"It matches only {listed(shown, last=' and')}."
    return f"Its shortest members are {listed(shown)}, and there are {'' if automaton.is_finite else 'endlessly '}more."


def bullets(lead: str, items: Iterable[str]) -> str:
    return paragraphs(lead, "\n".join(f"- {item}" for item in islice(items, MOST_LINES)))


def in_context(unit: Unit, context: tree.Context) -> str:
    """A context in words."""
    sides = []
    for node, word, edge in ((context.left, "after", "start"), (context.right, "before", "end")):
        if isinstance(node, tree.Boundary):
            sides.append(f"at the {edge} of the word")
        elif node.start < node.end:
            sides.append(f"{word} {code(unit.source_of(node))}")
    return " and ".join(sides) or "anywhere"
