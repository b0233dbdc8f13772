"""What can be told of a text without a grammar: its smallest pieces, and the other ways to spell a word."""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple
from unicodedata import category, normalize

APOSTROPHES = "'’ʼ"
HYPHENS = "-‐‑"
JOINERS = APOSTROPHES + HYPHENS
SOFT_HYPHEN = "\xad"

_UNSPACED_LETTERS = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u1980-\u19df\u1a20-\u1aaf\u1b00-\u1b7f\u3005-\u3007\u3040-\u30ff"
    "\u3400-\u4dbf\u4e00-\u9fff\ua000-\ua48f\ua980-\ua9df\uf900-\ufaff\uff66-\uff9f\U00020000-\U000323af"
)
"""Of Thai, Lao, Burmese, Khmer, Tai, Balinese, Javanese, Chinese, Japanese and Yi, which put no space between words."""

has_unspaced = re.compile(f"[{_UNSPACED_LETTERS}]").search
_ATOM = re.compile(
    rf"(?P<number>\d+(?:[.,:]\d+)+)|(?P<letters>[^\W_{_UNSPACED_LETTERS}]+)|(?P<unspaced>[^\W_])|(?P<other>.)(?P=other)*",
    re.DOTALL,
)
_DOTLESS = str.maketrans("Iİ", "ıi")
_CLINGING = ("Mn", "Mc", "Me", "Cf")
_ZERO_WIDTH_SPACE = "\u200b"


class Sort(Enum):
    LETTERS = "letters"
    NUMBER = "number"
    UNSPACED = "unspaced"
    """One letter, with its marks, of a script that does not show where words end."""
    OTHER = "other"


class Atom(NamedTuple):
    """No word begins or ends inside one."""

    text: str
    sort: Sort


def atoms(text: str) -> list[Atom]:
    """Marks and invisible joiners stay with their letters.

    >>> [atom.text for atom in atoms("«l'हिन्दी»... 3,5")]
    ['«', 'l', "'", 'हिन्दी', '»', '...', ' ', '3,5']
    """
    found: list[Atom] = []
    for match in _ATOM.finditer(text):
        part, sort = match[0], Sort(match.lastgroup)
        clings = category(part[0]) in _CLINGING and part[0] != _ZERO_WIDTH_SPACE
        if found and (clings or sort is Sort.LETTERS is found[-1].sort):
            found[-1] = Atom(found[-1].text + part, found[-1].sort)
        else:
            found.append(Atom(part, sort))
    return found


def has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def spellings(word: str) -> list[str]:
    """The word, and how a lexicon may have it if capitals and typography are the text's own.

    >>> spellings("İSTANBUL"), spellings("Işık")
    (['İSTANBUL', 'istanbul', 'İstanbul'], ['Işık', 'işık', 'ışık'])
    """
    if word.isalpha() and word[1:].islower() and "ʼ" not in word and word[0] != "I":
        lower = _lower(word[0]) + word[1:]
        return [word] if lower == word else [word, lower]
    found = [word]
    if not word.isalpha() or "ʼ" in word:
        found += _retyped(word)
    if word != word.lower():
        found += [other for one in found for other in _uncapitalised(one)]
    return list(dict.fromkeys(found)) if len(found) > 1 else found


def _retyped(word: str) -> list[str]:
    plain = word.replace(SOFT_HYPHEN, "").replace("‐", "-").replace("‑", "-")
    return [plain, *(re.sub(f"[{APOSTROPHES}]", mark, plain) for mark in APOSTROPHES)]


def _uncapitalised(word: str) -> list[str]:
    found = []
    for lower in (_lower, _lower_as_in_turkish) if "I" in word else (_lower,):
        found.append(lower(word))
        found.append(word[0] + lower(word)[len(lower(word[0])) :] if word.isupper() else lower(word[0]) + word[1:])
    return found


def _lower(text: str) -> str:
    return text.lower() if text.isascii() else normalize("NFC", text.replace("İ", "i").lower())


def _lower_as_in_turkish(text: str) -> str:
    return _lower(text.translate(_DOTLESS))
