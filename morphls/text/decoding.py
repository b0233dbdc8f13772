"""Turns a file's bytes into text, however it was saved, and back."""

from __future__ import annotations

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from morphls.errors import MorphlsError

BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "mac_roman"),
    *("cp932", "gb18030", "cp949", "cp950"),
)
_SAMPLE = 65_536
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


class Decoded(NamedTuple):
    text: str
    """Without the byte-order mark, and with the line ends as they were."""
    encoding: str
    bom: bytes = b""
    guessed: bool = False
    """The encoding is a code page, which the bytes cannot prove."""

    def encode(self, text: str) -> bytes:
        """Text as this file would hold it."""
        try:
            return self.bom + text.encode(self.encoding)
        except UnicodeEncodeError as error:
            raise MorphlsError(f"`{text[error.start]}` cannot be written in the encoding {self.encoding}") from None


def decode(data: bytes) -> Decoded:
    """Read UTF-8, UTF-16 or UTF-32, or else guess a code page. Raises `MorphlsError` for what is no text."""
    bom, encoding = unicode_encoding(data)
    try:
        decoded = Decoded(data[len(bom) :].decode(encoding), encoding, bom)
    except UnicodeDecodeError as error:
        _refuse_binary(data[len(bom) :][:_SAMPLE].decode(encoding, "replace"))
        if not bom and encoding != "utf-8":
            raise MorphlsError("this is not a text file") from None
        if bom or _is_mostly_utf8(data):
            line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
            raise MorphlsError(
                f"the file is in {encoding.upper()}, but line {line} holds bytes that are not; retype them"
            ) from None
        encoding = guess_code_page(data)
        return Decoded(data.decode(encoding), encoding, guessed=True)
    _refuse_binary(decoded.text[:_SAMPLE])
    return decoded


def unicode_encoding(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark and the form of Unicode that the first bytes point to."""
    for bom, encoding in BOMS:
        if data.startswith(bom):
            return bom, encoding
    sample = data[:_SAMPLE]
    if b"\0" not in sample or _is_text(sample.decode("utf-8", "replace").replace("\ufffd", "\0")):
        return b"", "utf-8"
    # Spaces, line ends and punctuation are ASCII in every script, and come out as such only in the right encoding.
    scores = {}
    for encoding in ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = sample.decode(encoding, "replace")
        unreadable = len(_CONTROLS.findall(text)) + text.count("\ufffd")
        scores[encoding] = len(re.findall(r"[\t\n\r -~]", text)) - 3 * unreadable - 100 * text.count("\0")
    return b"", max(scores, key=scores.__getitem__)


def refuse_binary(head: bytes) -> None:
    """Raises `MorphlsError` unless a stream that begins so is text."""
    bom, encoding = (b"", "utf-8") if head.startswith(b"PK\x03\x04") else unicode_encoding(head)
    _refuse_binary(head[len(bom) :].decode(encoding, "replace"))


def _refuse_binary(sample: str) -> None:
    if sample.startswith(("PK\x03\x04", "\ufffd\ufffd\x11")):
        raise MorphlsError("this is a spreadsheet, a document or an archive, not text; save it as UTF-8 text or CSV")
    if not _is_text(sample, spare=2):
        raise MorphlsError("this is not a text file")


def _is_text(sample: str, spare: int = 0) -> bool:
    """Whether control characters are rare."""
    return len(_CONTROLS.findall(sample)) <= max(len(sample) // 20, spare)


def _is_mostly_utf8(data: bytes) -> bool:
    """A damaged UTF-8 file is not read as a code page, which would garble all its sound letters."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged > 2 * damaged


def guess_code_page(data: bytes) -> str:
    """The likeliest code page in which all of the bytes can be read."""
    words = b" ".join(list(dict.fromkeys(word for word in data.split() if not word.isascii()))[:2000])
    oddities = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            oddities[encoding] = _oddity(words.decode(encoding, "replace"))
    fewest = min(oddities.values())
    candidates = [encoding for encoding, oddity in oddities.items() if oddity == fewest]
    if candidates[0] == "cp1252" or len(candidates) == 1:
        return candidates[0]
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=candidates).best()
    return best.encoding if best else candidates[0]


def _oddity(text: str) -> int:
    """Counts what real words seldom hold, and words read in the wrong code page often do."""
    count = 0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        kind, script = unicodedata.category(char), _script(char)
        neighbours = [other for other in (before, after) if other.isalpha()]
        if kind[0] == "C" or script == "HALFWIDTH":
            count += 1
        elif kind[0] == "M":
            count += _script(before) != script
        elif kind[0] != "L":
            count += char not in "’·–\xa0\xad" and len(neighbours) >= (2 if kind[0] == "P" else 1)
        elif script == "LATIN":
            crowded = len(neighbours) == 2 and not before.isascii() and not after.isascii()
            count += crowded or (char.isupper() and before.islower())
        else:
            count += any(map(str.isascii, neighbours)) or (char.isupper() and before.islower())
    return count


def _script(char: str) -> str:
    return unicodedata.name(char, "").partition(" ")[0]
