"""`morphls diff`"""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from morphls.cli.compile import max_morphs_option, transducer_of
from morphls.cli.grammars import is_mfst, open_mfst
from morphls.cli.streams import complain, emit
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.fst.runtime.difference import Missing


@click.command("diff")
@click.argument("old", type=click.Path())
@click.argument("new", type=click.Path())
@max_morphs_option
@click.option("--limit", type=click.IntRange(0), metavar="N", help="List at most N lost and N gained, the shortest.")
def diff_command(old: str, new: str, max_morphs: int | None, limit: int | None) -> None:
    """Show the words that an edit lost and gained.

    OLD and NEW are source files or compiled .mfst files. Each line has - for lost or + for gained, a reading and a
    word, separated by tabs. The exit status is 1 if there is any difference. Of a difference without end, as with
    compounds, the shortest words are listed.

    \b
    Examples:
      morphls diff released.mfst german.morph
      morphls diff old.morph new.morph --max-morphs 4
    """
    from morphls.fst.runtime.difference import difference

    if max_morphs and is_mfst(old) and is_mfst(new):
        raise MorphlsError("an .mfst does not know its morphs: give --max-morphs to `morphls compile`")
    sides = [open_mfst(path) if is_mfst(path) else transducer_of(path, max_morphs) for path in (old, new)]
    found = difference(sides[0], sides[1], limit)
    lost, gained = found.lost, found.gained
    lines = [(reading, False, word) for reading, word in lost.pairs]
    lines += [(reading, True, word) for reading, word in gained.pairs]
    emit("".join([f"{'-+'[is_gained]}\t{reading}\t{word}\n" for reading, is_gained, word in sorted(lines)]))
    if lost.is_empty and gained.is_empty:
        complain("no word is lost or gained", "same")
        return
    if lines or lost.has_more or gained.has_more:
        complain(f"{_amount(lost)} lost, {_amount(gained)} gained", "different")
    if lost.has_more or gained.has_more:
        complain("only the shortest are listed; --limit N says how many", "note")
    if lost.is_undecided or gained.is_undecided:
        complain("the search ended without proof that longer words are the same in both", "warning")
        complain("--max-morphs N compares all words up to a size", "hint")
    raise click.exceptions.Exit(1)


def _amount(missing: Missing) -> str:
    return f"{'more than ' if missing.has_more else 'at least ' * missing.is_undecided}{len(missing.pairs):,}"
