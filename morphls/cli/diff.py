"""`morphls diff`"""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from morphls.cli.compile import max_morphs_option, transducer_of
from morphls.cli.files import shown_path
from morphls.cli.grammars import is_mfst, open_mfst
from morphls.cli.progress import progress
from morphls.cli.streams import complain, emit
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.fst.runtime.difference import Difference, Missing
    from morphls.fst.runtime.transducer import Transducer


@click.command("diff")
@click.argument("old", type=click.Path())
@click.argument("new", type=click.Path())
@max_morphs_option
@click.option("--limit", type=click.IntRange(0), metavar="N", help="List at most N lost and N gained, the shortest.")
@click.option("--weights", is_flag=True, help="Print weights, and list a word whose weight changed as lost and gained.")
def diff_command(old: str, new: str, max_morphs: int | None, limit: int | None, weights: bool) -> None:
    """Show the words that an edit lost and gained.

    OLD and NEW are source files or compiled .mfst files. Each line has - for lost or + for gained, a reading and a
    word, separated by tabs. The exit status is 1 if there is any difference. Of a difference without end, as with
    compounds, the shortest words are listed.

    \b
    Examples:
      morphls diff released.mfst german.morph
      morphls diff old.morph new.morph --max-morphs 4
    """
    from morphls.fst.runtime.difference import accepted_difference, difference

    if max_morphs and is_mfst(old) and is_mfst(new):
        raise MorphlsError("an .mfst does not know its morphs: give --max-morphs to `morphls compile`")
    before, after = _opened(old, max_morphs), _opened(new, max_morphs)
    with progress("comparing"):
        generated = difference(before, after, limit, weights=weights)
        accepted = accepted_difference(before, after, generated, limit, weights=weights)
    lines = _lines(generated, before, after, weights, "")
    lines += _lines(accepted, before.permissive, after.permissive, weights, "\tin analysis")
    emit("".join([line for *_, line in sorted(lines)]))
    if not weights and (before.permissive.packed.is_weighted or after.permissive.packed.is_weighted):
        complain("weights are compared only with --weights", "note")
    _conclude(generated.lost + accepted.lost, generated.gained + accepted.gained)


def _opened(path: str, max_morphs: int | None) -> Transducer:
    if is_mfst(path):
        return open_mfst(path)
    with progress(f"compiling {shown_path(path)}"):
        return transducer_of(path, max_morphs)


def _lines(
    found: Difference, before: Transducer, after: Transducer, weights: bool, remark: str
) -> list[tuple[str, bool, str, str]]:
    """Each line, after what it is sorted by."""
    from morphls.fst.runtime.difference import weights_of
    from morphls.fst.runtime.symbols import UNKNOWN, UNKNOWN_SHOWN

    lines = []
    for sign, missing, owner in (("-", found.lost, before), ("+", found.gained, after)):
        for reading, word in missing.pairs:
            line = f"{sign}\t{reading}\t{word}".replace(UNKNOWN, UNKNOWN_SHOWN)
            if weights:
                line += f"\t{min(weights_of(owner, reading, word).values(), default=0):f}"
            lines.append((reading, sign == "+", word, f"{line}{remark}\n"))
    return lines


def _conclude(lost: Missing, gained: Missing) -> None:
    if lost.is_empty and gained.is_empty:
        complain("no word is lost or gained", "same")
        return
    if lost.pairs or gained.pairs or lost.has_more or gained.has_more:
        complain(f"{_amount(lost)} lost, {_amount(gained)} gained", "different")
    if lost.has_more or gained.has_more:
        complain("only the shortest are listed; --limit N says how many", "note")
    if lost.is_undecided or gained.is_undecided:
        complain("the search ended without proof that longer words are the same in both", "warning")
        complain("--max-morphs N compares all words up to a size", "hint")
    raise click.exceptions.Exit(1)


def _amount(missing: Missing) -> str:
    count = f"{len(missing.pairs):,}"
    if missing.has_more:
        return f"more than {count}"
    return f"at least {count}" if missing.is_undecided else count
