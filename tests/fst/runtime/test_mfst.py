import base64
import struct
import zlib
from pathlib import Path

import pytest

from morphls.fst.runtime import mfst
from morphls.fst.runtime.symbols import UNKNOWN
from morphls.fst.runtime.transducer import Transducer
from tests.fst.runtime.judges import same, transducer, weighted

MACHINE = transducer([("ox", "öx"), ("+pl", "en")], same("@P.A.B@", "य"))
DATA = mfst.dumps(MACHINE)


def test_round_trip():
    assert mfst.loads(DATA).words() == [("ox+pl", "öxen"), ("य", "य")]
    assert mfst.loads(mfst.dumps(transducer())).words() == []


def test_a_version_1_file_still_opens():
    machine = mfst.loads(base64.b64decode((Path(__file__).parent / "umlaut-version-1.mfst.base64").read_bytes()))
    assert machine.analyze("männern") == ["Mann+N+dat+pl"]
    assert machine.generate("klagen+lich+Adj") == ["kläglich"]


def test_every_changed_byte_and_every_cut_is_noticed():
    for index in range(len(DATA)):
        for broken in (DATA[:index], DATA[:index] + bytes([DATA[index] ^ 4]) + DATA[index + 1 :]):
            with pytest.raises(mfst.MfstError):
                mfst.loads(broken)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"alphabet a b", "not an .mfst file"),
        (DATA[:-3], "damaged: it is cut short"),
        (DATA + b"\n", "something follows"),
        (DATA.replace(b"\r\n", b"\n"), "copied as text"),
        (DATA[:8] + b"\2" + DATA[9:], "format version 2"),
        (DATA[:-1] + bytes([DATA[-1] ^ 1]), "checksum"),
    ],
)
def test_the_message_says_what_is_wrong(data, message):
    with pytest.raises(mfst.MfstError, match=message):
        mfst.loads(data)


def test_nonsense_with_a_right_checksum_is_refused_or_harmless():
    content, refused = zlib.decompress(DATA[24:]), 0
    for index in range(len(content)):
        for value in (0, 2, 255):
            body = zlib.compress(content[:index] + bytes([value]) + content[index + 1 :])
            try:
                machine = mfst.loads(DATA[:12] + struct.pack("<IQ", zlib.crc32(body), len(body)) + body)
            except mfst.MfstError:
                refused += 1
            else:
                assert machine.analyze("nothing") == []
                assert len(machine.words(limit=3)) <= 3
    assert refused > len(content)


def stored(name):
    return base64.b64decode((Path(__file__).parent / name).read_bytes())


def with_body(body):
    return DATA[:8] + struct.pack("<IIQ", 2, zlib.crc32(body), len(body)) + body


def test_a_version_2_file_still_opens():
    machine = mfst.loads(stored("guesser-version-2.mfst.base64"))
    assert machine.weighted_analyses("küsse") == [("Kuss+Pl", 0.5), ("küsse+Guess", 10)]
    assert machine.analyze("kuesse") == ["Kuss+Pl", "kuesse+Guess"]
    assert machine.normative.analyze("kuesse") == ["kuesse+Guess"]
    assert machine.generate("Kuss+Pl") == ["küsse"]
    assert machine.analyze("x") == []


def test_the_oldest_version_that_can_hold_a_transducer_is_written():
    newer = [weighted([("a", "b", 1)]), weighted(same(UNKNOWN)), Transducer(MACHINE.packed, MACHINE.packed)]
    assert [mfst.dumps(machine)[8] for machine in [MACHINE, *newer]] == [1, 2, 2, 2]


def test_what_a_later_release_adds_is_passed_over_or_named():
    body = stored("guesser-version-2.mfst.base64")[24:]
    assert mfst.loads(with_body(body + b"note" + struct.pack("<Q", 2) + b"hi")).generate("Kuss+Pl") == ["küsse"]
    with pytest.raises(mfst.MfstError, match=r"section `MORE`.*upgrade"):
        mfst.loads(with_body(body + b"MORE" + struct.pack("<Q", 0)))
    with pytest.raises(mfst.MfstError, match=r"format version 3.*upgrade"):
        mfst.loads(DATA[:8] + b"\3" + DATA[9:])
    for broken in (b"", body + body, body[:-1], body.replace(b"MAIN", b"main")):
        with pytest.raises(mfst.MfstError, match="damaged"):
            mfst.loads(with_body(broken))
