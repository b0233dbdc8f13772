"""Standard input, output and error."""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import IO, Any
from unicodedata import normalize

import click

from morphls.cli.progress import progress, progress_hidden
from morphls.errors import MorphlsError
from morphls.text.decoding import BOMS, decode, unicode_encoding

_CHUNK = 65_536
_ANSWERS_AT_ONCE = 256
OTHER_WHITE_SPACE = (
    "\t\v\f\r\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)
"""All that `str.strip` takes away, but for the line feed."""


def use_utf8() -> None:
    """A stream that was closed from the start takes all that is written, and keeps nothing."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def emit(text: str) -> None:
    """Write to standard output at once. No line end is added."""
    sys.stdout.write(text)
    sys.stdout.flush()


def complain(message: str, level: str = "error") -> None:
    from morphls.text.render import visible

    with progress_hidden():
        print(f"{level}: {visible(message)}", file=sys.stderr, flush=True)


def clean(argument: str) -> str:
    """A word from the command line, trimmed and in NFC, even where the locale could not decode it."""
    try:
        argument.encode()
    except UnicodeEncodeError:
        argument = decode(os.fsencode(argument)).text
    return normalize("NFC", argument.strip())


def input_blocks() -> Iterator[str]:
    """The lines of standard input that hold anything, trimmed and in NFC, several at a time as they arrive."""
    if sys.stdin is None:
        return
    if sys.stdin.isatty():
        complain(f"type one to a line, and {'Ctrl-Z' if os.name == 'nt' else 'Ctrl-D'} to end", "reading")
    stream = sys.stdin.buffer
    for text in decoded_lines(iter(lambda: stream.read1(_CHUNK), b"")):  # type: ignore[union-attr]
        block = normalize("NFC", text.replace("\ufeff", ""))
        if not _is_tidy(block):
            block = "\n".join([*filter(None, map(str.strip, block.replace("\r", "\n").split("\n"))), ""])
        yield block


def _is_tidy(block: str) -> bool:
    """Whether it has single line ends, and no other white space. To tell that is quicker than to cut it up."""
    has_full_lines = block.endswith("\n") and not block.startswith("\n") and "\n\n" not in block
    return has_full_lines and not any(map(block.__contains__, OTHER_WHITE_SPACE))


def decoded_lines(chunks: Iterator[bytes], name: str = "the input", *, at_spaces: bool = False) -> Iterator[str]:
    """Whole lines of text, several at a time, without waiting for more bytes than they need.

    With `at_spaces`, a very long line comes in parts.
    """
    head = b""
    for chunk in chunks:
        head += chunk
        if not any(bom.startswith(head) for bom, _ in BOMS) and (len(head) > 3 or head.endswith((b"\n", b"\r"))):
            break
    bom, encoding = unicode_encoding(head)
    chunks = chain([head[len(bom) :]], chunks)
    if encoding != "utf-8":
        chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
    code_page = None
    for data in _whole_lines(chunks, at_spaces):
        try:
            yield data.decode()
        except UnicodeDecodeError:
            code_page = code_page or _guess(data, name)
            yield data.decode(code_page, "replace")


def _guess(data: bytes, name: str) -> str:
    try:
        encoding = decode(data).encoding
    except MorphlsError:
        complain(f"{name} holds bytes that are not UTF-8; they are read as \ufffd", "warning")
        return "utf-8"
    complain(f"{name} is not in UTF-8, and is read as {encoding}", "warning")
    return encoding


def _whole_lines(chunks: Iterable[bytes], at_spaces: bool) -> Iterator[bytes]:
    pending: list[bytes] = []
    for chunk in chunks:
        cut = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1 if at_spaces else None) + 1
        if not cut and at_spaces and len(pending) > 1:
            cut = chunk.rfind(b" ") + 1
        if cut:
            yield b"".join([*pending, chunk[:cut]])
            pending.clear()
        pending.append(chunk[cut:])
    yield b"".join(pending)


def as_lookup(text: str, results: Sequence[str]) -> str:
    """The answer to one input, as `flookup` prints it. The results must be sorted and distinct."""
    if len(results) == 1:
        return f"{text}\t{results[0]}\n\n"
    if not results:
        return f"{text}\t+?\n\n"
    return f"{text}\t" + f"\n{text}\t".join(results) + "\n\n"


def _lines_of(block: str) -> list[str]:
    return block.split("\n")[:-1]


def answer_lines(
    arguments: Sequence[str],
    find: Callable[[str], Sequence[Any]],
    show: Callable[[str, Sequence[Any]], str] = as_lookup,
    in_bulk: Callable[[str], Sequence[bytes | str]] = _lines_of,
) -> None:
    """Answer each input. One that cannot be answered is named on standard error, and makes the exit status 1.

    `in_bulk` cuts a block of standard input into its lines, and may put their answers, in UTF-8, in the place of some.
    """
    failed, count = False, 0

    def answer(text: str) -> bytes:
        nonlocal failed, count
        count += 1
        try:
            shown = show(text, find(text))
        except MorphlsError as error:
            complain(f"{text if len(text) <= 60 else text[:59] + '…'}: {error}")
            shown, failed = show(text, ()), True
        return shown.encode(errors="replace")

    def write(pieces: Sequence[bytes | str]) -> None:
        for start in range(0, len(pieces), _ANSWERS_AT_ONCE):
            some = pieces[start : start + _ANSWERS_AT_ONCE]
            sys.stdout.buffer.write(b"".join([answer(one) if isinstance(one, str) else one for one in some]))
            sys.stdout.buffer.flush()

    with _progress_through_input(lambda: count):
        write([clean(argument) for argument in arguments])
        for block in () if arguments else input_blocks():
            pieces, before = in_bulk(block), count
            write(pieces)
            count = before + block.count("\n")
    if failed:
        raise click.exceptions.Exit(1)


def _progress_through_input(count: Callable[[], int]) -> AbstractContextManager[None]:
    """Only while the answers go to a file: those in a pipe may well end on the same terminal."""
    if _file_size(sys.stdout) is None or sys.stdin is None or sys.stdin.isatty():
        return nullcontext()
    size = _file_size(sys.stdin)

    def done() -> str:
        share = f" ({os.lseek(sys.stdin.fileno(), 0, os.SEEK_CUR) / size:.0%})" if size else ""
        return f"{count():,} lines{share}"

    return progress("looking up", done)


def _file_size(stream: IO[Any]) -> int | None:
    try:
        status = os.fstat(stream.fileno())
    except (OSError, ValueError):
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None
