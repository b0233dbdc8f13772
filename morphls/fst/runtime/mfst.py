"""The `.mfst` file: a transducer as plain data. docs/transducers.md has the layout.

A transducer that version 1 can hold is written in version 1, so that every release reads it.
"""

from __future__ import annotations

import json
import struct
import sys
import zlib
from array import array
from itertools import accumulate, pairwise

from morphls.errors import MorphlsError
from morphls.fst.runtime import kernel
from morphls.fst.runtime.clusters import may_be_unordered
from morphls.fst.runtime.minimal import Arrays
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import HEAVIEST, INPUT, OUTPUT, Label
from morphls.fst.runtime.transducer import Transducer

VERSION = 2

_MAGIC = b"\x89MFST\r\n\x1a"
_HEADER = struct.Struct("<8sIIQ")  # magic, version, CRC-32 of the body, length of the body
_SECTION = struct.Struct("<4sQ")  # name, length
_COUNTS = struct.Struct("<III")  # bytes of the JSON, states, arcs
_MAIN, _DESCRIPTIVE = b"MAIN", b"DESC"
_LARGEST = 1 << 30


class MfstError(MorphlsError):
    """The bytes are not a transducer that can be used."""


def is_mfst(data: bytes) -> bool:
    """Whether the bytes start as an `.mfst` file does."""
    return data.startswith(_MAGIC[:5])


def dumps(transducer: Transducer) -> bytes:
    if transducer.descriptive is None and _fits_version_1(transducer.packed):
        version, body = 1, _deflated(transducer.packed, transducer.packed.pairs)
    else:
        version, body = 2, _section(_MAIN, transducer.packed)
        if transducer.descriptive is not None:
            body += _section(_DESCRIPTIVE, transducer.descriptive)
    return _HEADER.pack(_MAGIC, version, zlib.crc32(body), len(body)) + body


def _fits_version_1(packed: Packed) -> bool:
    if packed.has_unknown or any(may_be_unordered(pair[side] for pair in packed.pairs) for side in (INPUT, OUTPUT)):
        return False
    return packed.alphabet == tuple(Label(*pair) for pair in packed.pairs)


def _section(name: bytes, packed: Packed) -> bytes:
    content = _deflated(packed, {"labels": packed.alphabet, "known": sorted(packed.known)})
    return _SECTION.pack(name, len(content)) + content


def _deflated(packed: Packed, description: object) -> bytes:
    text = json.dumps(description, separators=(",", ":")).encode("ascii")
    degrees = array("I", map(int.__sub__, packed.offsets[1:], packed.offsets))
    counts = _COUNTS.pack(len(text), len(packed), len(packed.targets))
    numbers = [_little_endian(array("I", part)).tobytes() for part in (degrees, packed.labels, packed.targets)]
    return zlib.compress(b"".join([counts, text, packed.finals, *numbers]), 1)


def loads(data: bytes) -> Transducer:
    """Read a transducer, trusting nothing in the bytes."""
    if not is_mfst(data):
        raise MfstError("this is not an .mfst file: `morphls compile` makes one from a grammar")
    if len(data) < _HEADER.size:
        raise _damaged("it is cut short")
    magic, version, checksum, length = _HEADER.unpack_from(data)
    if magic != _MAGIC:
        raise _damaged("its first bytes were changed, as happens when it is copied as text")
    if not 1 <= version <= VERSION:
        raise _too_new(f"has format version {version}, and this morphls reads versions up to {VERSION}")
    body = data[_HEADER.size :]
    if len(body) != length:
        raise _damaged("it is cut short" if len(body) < length else "something follows its end")
    if zlib.crc32(body) != checksum:
        raise _damaged("its checksum does not match")
    try:
        return Transducer(_inflated(body, version)) if version == 1 else _of_sections(body)
    except (ValueError, RecursionError, struct.error, zlib.error):
        raise _damaged(f"what it holds is not a transducer of format version {version}") from None


def _of_sections(body: bytes) -> Transducer:
    sections = {}
    start = 0
    while start < len(body):
        name, length = _SECTION.unpack_from(body, start)
        start += _SECTION.size + length
        if start > len(body) or name in sections or not name.isalpha():
            raise ValueError
        if name[:1].isupper() and name not in (_MAIN, _DESCRIPTIVE):
            raise _too_new(f"has a section `{name.decode()}`, which this morphls does not know")
        sections[name] = body[start - length : start]
    if _MAIN not in sections:
        raise ValueError
    descriptive = _inflated(sections[_DESCRIPTIVE], 2) if _DESCRIPTIVE in sections else None
    return Transducer(_inflated(sections[_MAIN], 2), descriptive)


def _inflated(content: bytes, version: int) -> Packed:
    inflater = zlib.decompressobj()
    data = inflater.decompress(content, _LARGEST)
    text, states, arcs = _COUNTS.unpack_from(data)
    cuts = list(accumulate([_COUNTS.size, text, states, 4 * states, 4 * arcs, 4 * arcs]))
    if not inflater.eof or cuts[-1] != len(data) or not states:
        raise ValueError
    description, finals, *numbers = (data[start:end] for start, end in pairwise(cuts))
    alphabet, known = _described(json.loads(description), version)
    degrees, labels, targets = (_little_endian(array("I", part)) for part in numbers)
    if finals.strip(b"\0\1"):
        raise ValueError
    offsets = _checked_offsets(degrees, labels, targets, len(alphabet))
    return Packed(alphabet, Arrays(offsets, labels, targets, finals), known)


def _checked_offsets(degrees: array[int], labels: array[int], targets: array[int], label_count: int) -> array[int]:
    """Raises `ValueError` unless every number points to something."""
    if kernel.native:
        return array("I", kernel.native.checked_offsets(degrees, labels, targets, label_count))
    if sum(degrees) != len(labels) or (labels and (max(labels) >= label_count or max(targets) >= len(degrees))):
        raise ValueError
    return array("I", accumulate(degrees, initial=0))


def _described(description: object, version: int) -> tuple[list[Label], list[str]]:
    """The labels and the known symbols."""
    match version, description:
        case 1, list(pairs):
            return [_label(pair, 2) for pair in pairs], []
        case 2, {"labels": list(labels), "known": list(known)}:
            return [_label(label, 3) for label in labels], [_text(symbol) for symbol in known]
    raise ValueError


def _label(fields: object, count: int) -> Label:
    if not isinstance(fields, list) or len(fields) != count:
        raise ValueError
    upper, lower, weight = [*fields, 0.0][:3]
    if type(weight) not in (int, float) or not abs(weight) <= HEAVIEST or not (upper or lower or weight):
        raise ValueError
    return Label(_text(upper), _text(lower), float(weight))


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise ValueError
    text.encode()  # Refuses a lone surrogate.
    return text


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


def _too_new(reason: str) -> MfstError:
    return MfstError(f"this .mfst file {reason}: upgrade morphls, or compile the grammar again")


def _damaged(reason: str) -> MfstError:
    return MfstError(f"this .mfst file is damaged: {reason}. Compile the grammar again")
