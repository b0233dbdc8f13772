"""What is shown of one path through continuation classes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from unicodedata import normalize

from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation.links import INSIDE, Link, flag_symbol, lemma_of, spelt
from morphls.model.lexicon import Morph
from morphls.model.reasons import Reason


def morphs(path: Sequence[Link], *, is_one_stem: bool) -> list[tuple[Morph, range]]:
    """One for each entry that has something on either side. The steps of a regular expression are one entry.

    A stem's name is its lemma. Any other entry's is its upper side, or else the name of its class.
    """
    found, first = [], 0
    for end, link in enumerate(path, 1):
        if link.target.startswith(INSIDE):
            continue
        upper = tuple([symbol for one in path[first:end] for symbol in one.upper])
        form = normalize("NFC", "".join([spelt(one.lower) for one in path[first:end]]))
        lemma = spelt(upper) if is_one_stem else lemma_of(upper)
        name = normalize("NFC", lemma or spelt(upper))
        if is_one_stem:
            found.append((Morph(name, form, None, "", None, True), range(first, end)))
        elif name or form or (end == len(path) and not found):
            morph = Morph(name or link.lexicon, form, link.place, link.lexicon, link.lexicon_place, bool(lemma))
            found.append((morph, range(first, end)))
        first = end
    return found


def barring_flags(path: Sequence[Link]) -> Iterator[Reason]:
    settings: Settings = ()
    setters: dict[str, Link] = {}
    for link in path:
        for flag in link.flags:
            after = flag.apply(settings)
            if after is None:
                value = _value(settings, flag.feature)
                message = f"the flag `{flag_symbol(flag)}` bars the way, as `{flag.feature}` is {value}"
                places = [(link.place, "its flag bars the way")]
                if flag.feature in setters:
                    places.append((setters[flag.feature].place, "this decided it"))
                yield Reason(message, tuple(places))
            elif after != settings:
                settings, setters[flag.feature] = after, link


def _value(settings: Settings, feature: str) -> str:
    for name, value, is_so in settings:
        if name == feature:
            return f"`{value}`" if is_so else f"not `{value}`"
    return "not set"
