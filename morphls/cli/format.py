"""`morphls format`"""

from __future__ import annotations

import os
import re
import sys
from collections import Counter

import click

from morphls.cli.files import existing, shown_path, write_atomically
from morphls.cli.streams import complain, emit
from morphls.errors import MorphlsError


@click.command("format")
@click.argument("paths", nargs=-1, required=True, type=click.Path(), metavar="PATH...")
@click.option("--check", is_flag=True, help="Change nothing, and fail if a file would change.")
def format_command(paths: tuple[str, ...], check: bool) -> None:
    """Tidy the spacing and columns of .morph files.

    A file keeps its encoding, line ends, line breaks and comments. One with syntax errors is left alone.

    \b
    Examples:
      morphls format nouns.morph
      morphls format --check .
    """
    from morphls.query.files import Files, identity, language_of

    files: dict[str, str] = {}
    for path in existing(paths):
        under = [file for file in Files().under(path) if language_of(file) == "morph"]
        for file in under if os.path.isdir(path) else [path]:
            files.setdefault(identity(file), file)
    if not files:
        raise MorphlsError(f"there is no .morph file in {', '.join(paths)}")
    status = 0
    for path in files.values():
        try:
            status = max(status, _format_file(path, check))
        except MorphlsError as error:
            complain(str(error))
            status = 2
    raise click.exceptions.Exit(status)


def _format_file(path: str, check: bool) -> int:
    from morphls.cli.terminal import show_diagnostics
    from morphls.formalisms.morph.syntax.formatter import format_text, syntax_errors
    from morphls.query.files import read_bytes
    from morphls.text.decoding import decode
    from morphls.text.source import Source

    name = shown_path(path)
    if not path.lower().endswith(".morph"):
        raise MorphlsError(f"cannot format {name}: it is not a .morph file")
    data = read_bytes(path)
    try:
        decoded = decode(data)
    except MorphlsError as error:
        raise MorphlsError(f"cannot read {name}: {error}") from None
    source = Source(path, decoded.text)
    text = format_text(source)
    if text is None:
        show_diagnostics(syntax_errors(source), sys.stderr)
        complain(f"{name} has syntax errors, and is left as it is")
        return 1
    if text == source.text:
        return 0
    if decoded.guessed:
        complain(f"{name} is not in UTF-8, and is taken to be in {decoded.encoding}", "warning")
    if not check:
        line_ends = Counter(re.findall(r"\r\n?|\n", decoded.text) or ["\n"])
        write_atomically(path, decoded.encode(text.replace("\n", line_ends.most_common(1)[0][0])))
    emit(f"{'would format' if check else 'formatted'} {name}\n")
    return int(check)
