"""What a name and a stray character look like."""

import re
from unicodedata import name, normalize

INVISIBLE = r"\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff"
"""The inside of a character class. The joiners U+200C and U+200D are not here: they belong to words."""

LETTER = rf"[^\s\x00-\x2f:-@\x5b-`{{-\x9f\u201c-\u201f{INVISIBLE}]"
NAME = re.compile(rf"{LETTER}++(?:[-_]+{LETTER}+)*+")


def nfc(text: str) -> str:
    return text if text.isascii() else normalize("NFC", text)


def describe_character(character: str) -> str:
    return f"U+{ord(character):04X} {name(character, '(a control character)')}"
