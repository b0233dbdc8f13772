"""AT&T text that HFST and foma read alike.

Both tools cut a query into symbols by longest match, once, and normalise nothing. So symbols are written in NFC, and
one of several letters, such as a tag, stays whole only where longest match cannot go wrong. Only a character that NFC
would replace by another, such as U+0387, is left as the grammar has it, for so it is in the user's texts.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from itertools import zip_longest

from morphls.errors import MorphlsError
from morphls.fst.runtime.clusters import DIACRITICS, EndlessMarksError, whole_letters
from morphls.fst.runtime.flags import flag_of
from morphls.fst.runtime.graph import Graph, collector_paused
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.symbols import INPUT, OUTPUT, UNKNOWN, Label, composed
from morphls.fst.runtime.transducer import Transducer

_NOTHING, _IDENTITY, _UNKNOWN = "@0@", "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
_letters = re.compile(f".[{DIACRITICS}]*", re.DOTALL).findall  # foma never parts a letter from these marks.
_is_tag = re.compile(r"[!-/:-?\[-`{-~][^\s@]+").fullmatch
_unwritable = re.compile(r"[\0\t\n\v\f\r]").search


def dumps(transducer: Transducer) -> str:
    """The transducer that generates. An .att file has no room for a second one."""
    with collector_paused():
        packed, tags = _one_symbol_per_arc(_with_whole_letters(transducer.packed))
        # To the tools, a symbol is known if it is on an arc.
        packed = packed.spelt_out(text for pair in packed.pairs for text in pair)
        formats = [_line_format(label) for label in packed.alphabet]
        lines = []
        for state, is_final in enumerate(packed.finals):
            for label, target in packed.arcs(state):
                lines.append(formats[label](state, target))
            if is_final:
                lines.append(f"{state}\n")
        dead_end = len(packed)
        lines += [_line_format(Label(symbol, symbol))(0, dead_end) for symbol in _known_without_arcs(packed, tags)]
        return "".join(lines)


def _with_whole_letters(packed: Packed) -> Packed:
    """Where `?` repeats, so does every known mark. Such marks keep their own arcs, as in the tools' own build."""
    try:
        return whole_letters(packed)
    except EndlessMarksError:
        if packed.has_unknown:
            return packed
        raise


def _known_without_arcs(packed: Packed, tags: set[str]) -> list[str]:
    on_arcs = {composed(text) for label in packed.alphabet for text in (label.upper, label.lower)}
    known = {symbol for symbol in map(composed, packed.known) if symbol in tags or len(_letters(symbol)) == 1}
    return sorted(symbol for symbol in known - on_arcs if not _unwritable(symbol))


def _line_format(label: Label) -> Callable[[int, int], str]:
    if found := _unwritable(label.upper + label.lower):
        raise MorphlsError(f"AT&T text cannot hold the character U+{ord(found[0]):04X}: compile to .mfst instead")
    upper, lower = _field(label.upper), _field(label.lower)
    if upper == lower == _UNKNOWN:
        upper = lower = _IDENTITY
    weight = f"{label.weight:f}".rstrip("0").rstrip(".")
    source = "{0}"
    if " " in upper + lower:
        # HFST splits a line at white space, reads five fields and wants @_SPACE_@. foma splits it at tabs, takes a
        # field's leading number and wants the space itself. So HFST's arc is put inside foma's first field.
        source = " ".join(["{0}", "{1}", upper.replace(" ", "@_SPACE_@"), lower.replace(" ", "@_SPACE_@"), weight])
    fields = [source, "{1}", upper, lower]
    if label.weight:
        fields.append(weight)
    return ("\t".join(fields) + "\n").format


def _field(text: str) -> str:
    if text == UNKNOWN:
        return _UNKNOWN
    return composed(text).replace("{", "{{").replace("}", "}}") or _NOTHING


def _one_symbol_per_arc(packed: Packed) -> tuple[Packed, set[str]]:
    """The same relation, and the symbols of several letters that stay whole in it."""
    texts = [("", "") if flag_of((a, b)) else (composed(a), composed(b)) for a, b, _ in packed.alphabet]
    tags = {text for pair in texts for text in pair if _is_tag(text)}
    tags.update(text for text in map(composed, packed.known) if len(_letters(text)) > 1 and "@" not in text)
    while unsafe := {tag for side in (INPUT, OUTPUT) for tag in _misread(packed, [p[side] for p in texts], tags)}:
        tags -= unsafe
    paths = [list(zip_longest(_symbols(a, tags), _symbols(b, tags), fillvalue="")) for a, b in texts]
    if all(len(path) <= 1 for path in paths):
        return packed, tags
    graph = Graph()
    packed.copy_into(graph)
    long = {graph.label(*label): path for label, path in zip(packed.alphabet, paths, strict=True) if len(path) > 1}
    cut = [(state, label, row.pop(label)) for state, row in enumerate(graph.rows) for label in long.keys() & row.keys()]
    for state, label, target in cut:
        graph.path(state, long[label], target, graph.alphabet[label].weight)
    return pack(graph), tags


def _symbols(text: str, tags: Container[str]) -> list[str]:
    return [text] if text in tags else _letters(text)


def _misread(packed: Packed, texts: list[str], tags: set[str]) -> set[str]:
    """The tags that longest match would find where a path has other symbols, as `+N` in `Haus+Nase`."""
    longer: dict[str, list[str]] = {}
    for tag in tags:
        for end in range(1, len(tag)):
            longer.setdefault(tag[:end], []).append(tag)
    misread = set()
    begun: dict[int, list[tuple[str, str]]] = {}
    for label, text in enumerate(texts):
        symbols = _symbols(text, tags)
        for index, symbol in enumerate(symbols):
            rest = "".join(symbols[index:])
            for tag in longer.get(symbol, ()):
                if rest.startswith(tag):
                    misread.add(tag)
                elif tag.startswith(rest):
                    begun.setdefault(label, []).append((tag, tag[len(rest) :]))
    arcs = {arc for arc in zip(packed.labels, packed.targets, strict=True) if arc[0] in begun}
    stack = [(target, *item) for label, target in arcs for item in begun[label]]
    seen = set(stack)
    while stack:
        state, tag, missing = stack.pop()
        if tag not in misread:
            for label, target in packed.arcs(state):
                if texts[label].startswith(missing):
                    misread.add(tag)
                elif (
                    missing.startswith(texts[label])
                    and (item := (target, tag, missing[len(texts[label]) :])) not in seen
                ):
                    seen.add(item)
                    stack.append(item)
    return misread
