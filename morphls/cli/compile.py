"""`morphls compile`"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import click

from morphls.cli.files import shown_path, write_atomically
from morphls.cli.grammars import grammar_argument, is_mfst, open_source
from morphls.cli.progress import progress
from morphls.cli.streams import complain
from morphls.cli.terminal import shown_line
from morphls.errors import MorphlsError
from morphls.limits import LimitError
from morphls.text.counting import counted

if TYPE_CHECKING:
    from morphls.fst.runtime.transducer import Transducer

max_morphs_option = click.option(
    "--max-morphs", type=click.IntRange(1), metavar="N", help="Keep only words of at most N morphs, null ones included."
)


@click.command("compile")
@grammar_argument
@click.option("-o", "--output", required=True, type=click.Path(), metavar="FILE", help="An .mfst or .att file.")
@max_morphs_option
@click.option("--descriptive", is_flag=True, help="Write one transducer that has the accepted spellings too.")
def compile_command(grammar: str, output: str, max_morphs: int | None, descriptive: bool) -> None:
    """Compile a grammar into one transducer.

    An .mfst file is for `morphls analyze`, `generate`, `words` and `diff`, and for Python. An .att file is AT&T text
    for HFST and foma, with readings on the input side. The transducer has exactly the grammar's words. If no
    transducer can, the rule at fault is named, and --max-morphs is needed. Sentences are left out.

    \b
    Examples:
      morphls compile german.morph -o german.mfst
      morphls compile german.morph -o german.att --max-morphs 6
    """
    from morphls.fst.runtime import att, mfst

    if not output.lower().endswith((".mfst", ".att")):
        raise MorphlsError(f"cannot tell the format of {output}: end its name in .mfst or .att")
    if not os.path.isdir(os.path.dirname(output) or os.curdir):
        raise MorphlsError(f"cannot write {output}: there is no folder {os.path.dirname(output)}")
    with progress(f"compiling {shown_path(grammar)}"):
        transducer = transducer_of(grammar, max_morphs)
        if descriptive:
            transducer = transducer.permissive
        write_atomically(output, mfst.dumps(transducer) if is_mfst(output) else att.dumps(transducer).encode())
    if transducer.descriptive is not None and not is_mfst(output):
        complain("an .att file holds one transducer, so spellings that are only accepted are left out", "note")
        complain("--descriptive writes the transducer that has them", "hint")
    if not any(transducer.packed.finals):
        complain("the transducer has no words", "warning")
    size = f"{counted(transducer.state_count, 'state')}, {counted(transducer.arc_count, 'arc')}"
    bound = f", words of at most {counted(max_morphs, 'morph')}" if max_morphs else ""
    complain(f"{shown_path(output)} ({size}{bound})", "wrote")


def transducer_of(path: str, max_morphs: int | None) -> Transducer:
    """The words of a source grammar: exactly all of them, or all up to a size."""
    from morphls.engine.export.composer import compose
    from morphls.lexicons.unification.chart import NotRegularError

    compilation = open_source(path)
    morphology = compilation.morphology

    def placed(error: NotRegularError) -> str:
        return f"{shown_line(compilation.locate(error.rule.place))}: {error}"

    def warn(error: NotRegularError) -> None:
        complain(f"{placed(error)}, so only words of at most {max_morphs} morphs block others here", "warning")

    try:
        transducer = compose(morphology, max_morphs, warn)
    except NotRegularError as error:
        complain(f"{placed(error)}, so no exact transducer can be built")
        if max_morphs is None:
            complain("add --max-morphs N to keep only the words of at most N morphs", "hint")
        raise click.exceptions.Exit(2) from None
    except LimitError as error:
        if error.name == "word_length":
            complain("an entry of the lexicon is longer than a word may be", "note")
        else:
            complain(f"a {'smaller' if max_morphs else 'small'} --max-morphs leaves out the longer words", "note")
        raise
    if morphology.sentence_types:
        complain(f"the sentences of {shown_path(path)} are left out: a transducer holds only words", "note")
    return transducer
