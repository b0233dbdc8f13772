"""Fuzzes the kernel with damaged `.mfst` files, under AddressSanitizer and UndefinedBehaviorSanitizer.

    python -m tests.fuzz.mfst CPU_SECONDS [FIRST_SEED]

It needs Linux and GCC. It builds a kernel of its own in a temporary folder, and ends with status 0 if nothing is found.
The files have right checksums, so the damage reaches the arrays. The kernel is also given such arrays directly.
"""

import itertools
import os
import random
import shutil
import struct
import subprocess
import sys
import sysconfig
import tempfile
import time
import zlib
from array import array
from collections import Counter
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from morphls.errors import MorphlsError
from morphls.fst.runtime import kernel, mfst
from morphls.fst.runtime.flags import without_flags
from morphls.fst.runtime.minimal import Arrays
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import UNKNOWN
from morphls.fst.runtime.transducer import Transducer
from morphls.limits import LIMITS
from tests.data import ROOT
from tests.fst.runtime.judges import random_machine

PLAIN = [("a", "b", 0), ("ab", "", 0), ("", "é𐌰", 0), *((f"@{one}.F.x@",) * 2 + (0,) for one in "PNRDCU")]
RICH = [*PLAIN, (UNKNOWN, UNKNOWN, 1), (UNKNOWN, "", -1e9), ("", "", 1e9), ("\u0301", "\u0323", 0), ("\0", "b", 2)]
EXTREMES = [0, 1, 2, 3, 5, 0xFF, 0xFFFF, 2**31 - 1, 2**31, 2**32 - 1]


def damaged(rng, content):
    """Most changes hit a whole number in the arrays, which lie at the end."""
    content = bytearray(content)
    for _ in range(rng.randint(0, 3)):
        anywhere = rng.randrange(len(content) + 1)
        kind = rng.randrange(10)
        if kind < 7:
            start = max(0, len(content) - 4 * rng.randint(1, 24))
            content[start : start + 4] = struct.pack("<I", rng.choice(EXTREMES[:4] * 3 + EXTREMES))
        elif kind < 9:
            content[anywhere : anywhere + 1] = rng.choice([rng.randbytes(1), b"9", b"e", b"a", b'"'])
        else:
            content[anywhere : anywhere + rng.randint(0, 8)] = rng.randbytes(rng.randint(0, 8))
    return bytes(content)


def damaged_file(rng, machine):
    data = mfst.dumps(machine)
    is_version_1 = data[8] == 1
    body = zlib.compress(damaged(rng, zlib.decompress(data[24 if is_version_1 else 36 :])))
    if not is_version_1:
        body = b"MAIN" + struct.pack("<Q", len(body)) + body
        if rng.random() < 0.1:
            body = damaged(rng, body + body.replace(b"MAIN", b"DESC"))
    return data[:12] + struct.pack("<IQ", zlib.crc32(body), len(body)) + body


def damaged_arrays(rng, packed):
    arrays = [array("I", part) for part in packed.arrays[:3]]
    victim = rng.choice(arrays)
    start = rng.randrange(len(victim) + 1)
    victim[start : start + rng.randint(0, 1)] = array("I", rng.choices(EXTREMES, k=rng.randint(0, 1)))
    return Packed(packed.alphabet, Arrays(*arrays, packed.finals), packed.known)


def exercise(rng, machine, *, is_checked):
    texts = ["".join(rng.choices("aabbé𐌰z\0\n\u0323\ud800", k=rng.randint(0, 5))) for _ in range(8)]
    for finder in (machine.analyser, machine.generator):
        finder.many(texts)
        finder.lines("\n".join(texts) + "\n", weights=rng.random() < 0.5, best=rng.choice([None, 1]))
        if is_checked:
            with suppress(MorphlsError):
                finder.weighted(texts[0])
    with suppress(MorphlsError):
        without_flags(machine.packed.unweighted())


def fuzz(seeds):
    counts = Counter()
    with patch.multiple(LIMITS, steps=500, results=30, transducer_states=5000):
        for seed in seeds:
            rng = random.Random(seed)
            try:
                machine = random_machine(rng, rng.choice([PLAIN, RICH]), known="ab")[0]
                with suppress(ValueError):
                    exercise(rng, Transducer(damaged_arrays(rng, machine.packed)), is_checked=False)
                exercise(rng, mfst.loads(damaged_file(rng, machine)), is_checked=True)
                counts["opened"] += 1
            except mfst.MfstError:
                counts["refused"] += 1
            except Exception as error:
                error.add_note(f"the seed was {seed}")
                raise
    return counts


def run_sanitized(arguments):
    with tempfile.TemporaryDirectory() as folder:
        for package in ("morphls", "tests"):
            shutil.copytree(ROOT / package, Path(folder, package), ignore=shutil.ignore_patterns("*.so"))
        sources = Path(folder, "morphls/fst/runtime/kernel")
        options = ["-shared", "-fPIC", "-g", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        options += ["-DMORPHLS_EXACT_ROOM", "-I", sysconfig.get_path("include")]
        subprocess.run(["gcc", *options, *sources.glob("*.c"), "-o", sources / "_native.abi3.so"], check=True)
        library = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
        environment = {**os.environ, "PYTHONPATH": folder, "PYTHONMALLOC": "malloc", "MORPHLS_NO_KERNEL": ""}
        environment |= {"LD_PRELOAD": library, "ASAN_OPTIONS": "detect_leaks=0"}
        command = [sys.executable, "-m", "tests.fuzz.mfst", "--sanitized", *arguments]
        return subprocess.run(command, cwd=folder, env=environment).returncode


def main(seconds="60", first_seed="0"):
    assert kernel.native, kernel.DESCRIPTION
    end = time.process_time() + float(seconds)
    counts = fuzz(itertools.takewhile(lambda _: time.process_time() < end, itertools.count(int(first_seed))))
    print(f"nothing found: {counts['opened']:,} files opened and {counts['refused']:,} refused")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--sanitized"]:
        main(*sys.argv[2:])
    else:
        sys.exit(run_sanitized(sys.argv[1:]))
