"""The `.mfst` file: a transducer as plain data. docs/transducers.md has the layout."""

from __future__ import annotations

import json
import struct
import sys
import zlib
from array import array
from itertools import accumulate, pairwise

from morphls.errors import MorphlsError
from morphls.fst.runtime.graph import Pair
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.transducer import Transducer

VERSION = 1

_MAGIC = b"\x89MFST\r\n\x1a"
_HEADER = struct.Struct("<8sIIQ")  # magic, version, CRC-32 of the body, length of the body
_COUNTS = struct.Struct("<III")  # bytes of the pair list, states, arcs
_LARGEST = 1 << 30


class MfstError(MorphlsError):
    """The bytes are not a transducer that can be used."""


def is_mfst(data: bytes) -> bool:
    """Whether the bytes start as an `.mfst` file does."""
    return data.startswith(_MAGIC[:5])


def dumps(transducer: Transducer) -> bytes:
    packed = transducer.packed
    pairs = json.dumps(packed.pairs, separators=(",", ":")).encode("ascii")
    degrees = array("I", map(int.__sub__, packed.offsets[1:], packed.offsets))
    counts = _COUNTS.pack(len(pairs), len(packed), len(packed.targets))
    numbers = [_little_endian(array("I", part)).tobytes() for part in (degrees, packed.labels, packed.targets)]
    body = zlib.compress(b"".join([counts, pairs, packed.finals, *numbers]), 1)
    return _HEADER.pack(_MAGIC, VERSION, zlib.crc32(body), len(body)) + body


def loads(data: bytes) -> Transducer:
    """Read a transducer, trusting nothing in the bytes."""
    if not is_mfst(data):
        raise MfstError("this is not an .mfst file: `morphls compile` makes one from a grammar")
    if len(data) < _HEADER.size:
        raise _damaged("it is cut short")
    magic, version, checksum, length = _HEADER.unpack_from(data)
    if magic != _MAGIC:
        raise _damaged("its first bytes were changed, as happens when it is copied as text")
    if version != VERSION:
        raise MfstError(
            f"this .mfst file has format version {version}, and this morphls reads version {VERSION}: "
            "upgrade morphls, or compile the grammar again"
        )
    body = data[_HEADER.size :]
    if len(body) != length:
        raise _damaged("it is cut short" if len(body) < length else "something follows its end")
    if zlib.crc32(body) != checksum:
        raise _damaged("its checksum does not match")
    try:
        return Transducer(_unpack(body))
    except (ValueError, RecursionError, struct.error, zlib.error):
        raise _damaged("what it holds is not a transducer") from None


def _unpack(body: bytes) -> Packed:
    inflater = zlib.decompressobj()
    data = inflater.decompress(body, _LARGEST)
    text, states, arcs = _COUNTS.unpack_from(data)
    cuts = list(accumulate([_COUNTS.size, text, states, 4 * states, 4 * arcs, 4 * arcs]))
    if not inflater.eof or cuts[-1] != len(data) or not states:
        raise ValueError
    listed, finals, *numbers = (data[start:end] for start, end in pairwise(cuts))
    degrees, labels, targets = (_little_endian(array("I", part)) for part in numbers)
    pairs = _pairs(json.loads(listed))
    if sum(degrees) != arcs or finals.strip(b"\0\1"):
        raise ValueError
    if arcs and (max(labels) >= len(pairs) or max(targets) >= states):
        raise ValueError
    return Packed(pairs, array("I", accumulate(degrees, initial=0)), labels, targets, finals)


def _pairs(listed: object) -> tuple[Pair, ...]:
    if not isinstance(listed, list):
        raise ValueError
    pairs = []
    for item in listed:
        match item:
            case [str(upper), str(lower)] if (upper + lower).encode():  # Not empty, and no lone surrogate.
                pairs.append((upper, lower))
            case _:
                raise ValueError
    return tuple(pairs)


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


def _damaged(reason: str) -> MfstError:
    return MfstError(f"this .mfst file is damaged: {reason}. Compile the grammar again")
