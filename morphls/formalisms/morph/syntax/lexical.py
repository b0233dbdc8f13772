"""What a name, a comment and a stray character look like, for code that reads text without parsing it."""

import re
from unicodedata import name, normalize

INVISIBLE = r"\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff"
"""The inside of a character class. The joiners U+200C and U+200D are not here: they belong to words."""

LETTER = rf"[^\s\x00-\x2f:-@\x5b-`{{-\x9f\u201c-\u201f{INVISIBLE}]"
NAME = re.compile(rf"{LETTER}++(?:[-_]+{LETTER}+)*+")
STRING = r'"(?:[^"\\\n]|\\.)*+"'
STRING_OR_REST = STRING + "?"
"""Takes in the rest of the line if the string is not closed, so that searching for strings takes linear time."""
SPACE = re.compile(r"(?:[ \t\n]+|//.*)*+")
"""White space and comments."""


def nfc(text: str) -> str:
    return text if text.isascii() else normalize("NFC", text)


def describe_character(character: str) -> str:
    return f"U+{ord(character):04X} {name(character, '(a control character)')}"
