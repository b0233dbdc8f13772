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
    from morphls.project.formalisms import FORMALISMS
    from morphls.query.files import Files, identity

    files: dict[str, str] = {}
    for path in existing(paths):
        under = Files().under(path, FORMALISMS.formatted)
        for file in under if os.path.isdir(path) else [path]:
            files.setdefault(identity(file), file)
    if not files:
        raise MorphlsError(f"there is no {' or '.join(FORMALISMS.formatted)} file in {', '.join(paths)}")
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
    from morphls.project.formalisms import FORMALISMS
    from morphls.query.files import read_bytes
    from morphls.text.decoding import decode
    from morphls.text.source import Source

    name = shown_path(path)
    if not path.lower().endswith(FORMALISMS.formatted):
        raise MorphlsError(f"cannot format {name}: it is not a {' or '.join(FORMALISMS.formatted)} file")
    data = read_bytes(path)
    try:
        decoded = decode(data)
    except MorphlsError as error:
        raise MorphlsError(f"cannot read {name}: {error}") from None
    source = Source(path, decoded.text)
    text = FORMALISMS.of(path).formatted(source)
    if not isinstance(text, str):
        show_diagnostics(text, sys.stderr)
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
