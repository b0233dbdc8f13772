"""A reading as a lemma and tags."""

from __future__ import annotations

import re
from collections.abc import Iterable

_TAG = re.compile(r"<([^<>]+)>|\[([^][]+)\]|\+([^+<\[#]+)")

_WORD_CLASSES = {
    "ADJ": "a adj adjective",
    "ADP": "adp po post postp pr prep",
    "ADV": "adv adverb",
    "AUX": "aux vaux",
    "CCONJ": "cc cconj cnjcoo",
    "DET": "art det",
    "INTJ": "ij interj intj",
    "NOUN": "n noun",
    "NUM": "num numeral",
    "PART": "part pcle",
    "PRON": "prn pro pron pronoun",
    "PROPN": "np propn",
    "PUNCT": "clb cm punct sent",
    "SCONJ": "cnjsub cs sconj",
    "VERB": "v v.cvb v.msdr v.ptcp vblex verb",
}
"""The usual first tags of UniMorph, GiellaLT and Apertium, by their names in Universal Dependencies."""
_CLASS_OF = {tag: name for name, tags in _WORD_CLASSES.items() for tag in tags.split()}


def word_class(tag: str) -> str | None:
    return _CLASS_OF.get(tag.casefold())


def tags_in(text: str) -> list[str]:
    return ["".join(tag) for tag in _TAG.findall(text)]


def lemma_and_tags(reading: str, stems: Iterable[str] = ()) -> tuple[str, list[str]]:
    """The members of a compound are joined with `#`. Only the names of its stems can tell them from tags with `+`.

    >>> lemma_and_tags("ev<n><pl>"), lemma_and_tags("Haus+Tür+N", ["Haus", "Tür"]), lemma_and_tags("a+N+Cmp#b+N")
    (('ev', ['n', 'pl']), ('Haus#Tür', ['N']), ('a#b', ['N', 'Cmp', 'N']))
    """
    names = list(stems)
    joined = "+".join(names)
    if names and reading.startswith(joined):
        return "#".join(names), tags_in(reading[len(joined) :])
    first, rest = reading[:1], reading[1:]
    between = [text.strip("#") for text in _TAG.sub("\n", rest).split("\n")]
    return "#".join([first + between[0], *filter(None, between[1:])]), tags_in(rest)
