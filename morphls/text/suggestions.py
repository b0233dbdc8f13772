"""Findings for names and symbols that are not declared, with what may have been meant."""

from __future__ import annotations

import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Protocol

from morphls.text.finding import Finding
from morphls.text.lost_letters import ENCODING_ADVICE, LOST_LETTER
from morphls.text.place import Place

_COMPARED = 500
_LOOK_ALIKE = str.maketrans(
    "аеорсухіјѕһԁԛԝӏАВЕКМНОРСТХІЈЅοινρΑΒΕΖΗΙΚΜΝΟΡΤΥΧɡɑıǝәʼ’‘ʻʹ′ː꞉",
    "aeopcyxijshdqwlABEKMHOPCTXIJSoivpABEZHIKMNOPTYXgaiəə''''''::",
)


class Symbols(Protocol):
    """The declared symbols."""

    @property
    def texts(self) -> Sequence[str]: ...

    def number(self, text: str, /) -> int | None: ...


def skeleton(text: str) -> str:
    """The same string for texts that look the same."""
    plain = unicodedata.normalize("NFKD", text).translate(_LOOK_ALIKE)
    return "".join(character for character in plain if unicodedata.category(character) != "Cf")


def unicode_names(text: str) -> str:
    return " + ".join(unicodedata.name(character, f"U+{ord(character):04X}") for character in text)


class _Names:
    """Indexed, so that many faults among many names do not take time for each pair of them."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.forwards, self.backwards = sorted(names), sorted(name[::-1] for name in names)
        self.by_case = {name.casefold(): name for name in reversed(self.forwards)}
        self.by_shape: dict[str, list[str]] = {}
        for name in filter(None, names):
            self.by_shape.setdefault(skeleton(name), []).append(name)

    def near(self, text: str) -> list[str]:
        """All names or, of very many, those that start or end most like a text."""
        if len(self.forwards) <= _COMPARED:
            return self.forwards
        starting, ending = bisect_left(self.forwards, text), bisect_left(self.backwards, text[::-1])
        found = self.forwards[max(starting - 8, 0) : starting + 8]
        return found + [name[::-1] for name in self.backwards[max(ending - 8, 0) : ending + 8]]


_indexed = lru_cache(8)(_Names)


def _look_alike(text: str, known: Iterable[str]) -> tuple[str, str] | None:
    """A known name that only looks like the text, and a note that tells them apart."""
    twin = next((name for name in _indexed(tuple(known)).by_shape.get(skeleton(text), ()) if name != text), None)
    if twin is None:
        return None
    written = "".join(dict.fromkeys(character for character in text if character not in twin)) or text
    declared = "".join(dict.fromkeys(character for character in twin if character not in text))
    instead = f", where the declared `{twin}` has {unicode_names(declared)}" if declared else f"; `{twin}` is declared"
    return twin, f"this has {unicode_names(written)}{instead}"


def nearest(text: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    names = _indexed(tuple(known))
    return names.by_case.get(text.casefold()) or next(iter(get_close_matches(text, names.near(text), 1, 0.65)), None)


def undefined(what: str, text: str, place: Place, known: Iterable[str], hint: str = "") -> Finding:
    """`what` says which kinds of name could stand here."""
    names = list(known)
    twin = _look_alike(text, names)
    meant = twin[0] if twin else nearest(text, names)
    notes = [twin[1]] if twin else []
    if meant or hint:
        notes.append(f"hint: did you mean `{meant}`?" if meant else f"hint: {hint}")
    fixes = ((f"Change to `{meant}`", ((place, meant),)),) if meant else ()
    return Finding("undefined-name", place, f"there is no {what} `{text}`", "", (), tuple(notes), fixes, text)


def undeclared_symbol(
    text: str, place: Place, symbols: Symbols, names: Iterable[str] = (), written: str = ""
) -> Finding:
    """`text` is the whole of the place, or else a character in `written`, which is."""
    names = list(names)
    twin = _look_alike(text, [*symbols.texts, *names])
    meant = twin[0] if twin else nearest(text, [*names, *symbols.texts]) if len(text) > 1 else None
    summary = f"`{text}` is not a declared symbol" + (", set or template" if names and len(text) > 1 else "")
    notes = [twin[1]] if twin else [] if text.isascii() or len(text) > 2 else [f"it is {unicode_names(text)}"]
    parts = text.replace("_", " _ ").replace("-", " - ").split()
    if not twin and len(parts) > 1 and all(part in "_-" or part in names or symbols.number(part) for part in parts):
        meant = " ".join(parts)
    elif not twin and meant not in names and len(text) > 1 and all(map(symbols.number, text)):
        meant = " ".join(text)
    if written and text in written:
        start = place.start + written.index(text)
        place = Place(place.anchor, start, start + len(text))
    elif written:
        meant = None
    if LOST_LETTER in text:
        return Finding("undeclared-symbol", place, summary, notes=ENCODING_ADVICE, subject=text)
    if not skeleton(text) and (not written or text in written):
        notes.append("hint: remove it, unless it is meant")
        return Finding(
            "undeclared-symbol", place, summary, "", (), tuple(notes), (("Remove it", ((place, ""),)),), text
        )
    notes.append(f"hint: did you mean `{meant}`?" if meant else "hint: add it to an `alphabet`, if it is meant")
    fixes = ((f"Change to `{meant}`", ((place, meant),)),) if meant else ()
    return Finding("undeclared-symbol", place, summary, "", (), tuple(notes), fixes, text)
