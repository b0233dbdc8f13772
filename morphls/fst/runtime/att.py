"""AT&T text that HFST and foma read alike.

Both tools cut a query into symbols by longest match, once, and normalise nothing. So symbols are written in NFC, and
one of several letters, such as a tag, stays whole only where longest match cannot go wrong.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from itertools import zip_longest
from unicodedata import normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.clusters import DIACRITICS, whole_letters
from morphls.fst.runtime.flags import texts_of
from morphls.fst.runtime.graph import INPUT, OUTPUT, Graph, Pair, collector_paused
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.transducer import Transducer

_NOTHING = "@0@"
_letters = re.compile(f".[{DIACRITICS}]*", re.DOTALL).findall  # foma never parts a letter from these marks.
_is_tag = re.compile(r"[!-/:-?\[-`{-~][^\s@]+").fullmatch
_unwritable = re.compile(r"[\0\t\n\v\f\r]").search


def dumps(transducer: Transducer) -> str:
    with collector_paused():
        packed = _one_symbol_per_arc(whole_letters(transducer.packed))
        formats = [_line_format(pair) for pair in packed.pairs]
        lines = []
        for state, is_final in enumerate(packed.finals):
            for label, target in packed.arcs(state):
                lines.append(formats[label](state, target))
            if is_final:
                lines.append(f"{state}\n")
        return "".join(lines)


def _line_format(pair: Pair) -> Callable[[int, int], str]:
    if found := _unwritable("".join(pair)):
        raise MorphlsError(f"AT&T text cannot hold the character U+{ord(found[0]):04X}: compile to .mfst instead")
    upper, lower = (normalize("NFC", text).replace("{", "{{").replace("}", "}}") or _NOTHING for text in pair)
    source = "{0}"
    if " " in upper + lower:
        # HFST splits a line at white space, reads five fields and wants @_SPACE_@. foma splits it at tabs, takes a
        # field's leading number and wants the space itself. So HFST's arc is put inside foma's first field.
        source = " ".join(["{0}", "{1}", upper.replace(" ", "@_SPACE_@"), lower.replace(" ", "@_SPACE_@"), "0"])
    return f"{source}\t{{1}}\t{upper}\t{lower}\n".format


def _one_symbol_per_arc(packed: Packed) -> Packed:
    texts = [(normalize("NFC", a), normalize("NFC", b)) for a, b in texts_of(packed)]
    tags = {text for pair in texts for text in pair if _is_tag(text)}
    while unsafe := {tag for side in (INPUT, OUTPUT) for tag in _misread(packed, [p[side] for p in texts], tags)}:
        tags -= unsafe
    paths = [list(zip_longest(_symbols(a, tags), _symbols(b, tags), fillvalue="")) for a, b in texts]
    if all(len(path) <= 1 for path in paths):
        return packed
    graph = Graph()
    packed.copy_into(graph)
    long = {graph.label(*pair): path for pair, path in zip(packed.pairs, paths, strict=True) if len(path) > 1}
    cut = [(state, label, row.pop(label)) for state, row in enumerate(graph.rows) for label in long.keys() & row.keys()]
    for state, label, target in cut:
        graph.path(state, long[label], target)
    return pack(graph)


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
        for label, target in packed.arcs(state) if tag not in misread else ():
            if texts[label].startswith(missing):
                misread.add(tag)
            elif missing.startswith(texts[label]) and (item := (target, tag, missing[len(texts[label]) :])) not in seen:
                seen.add(item)
                stack.append(item)
    return misread
