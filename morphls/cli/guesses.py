"""`--guess`, for `analyze` and `text`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from morphls.cli.streams import complain
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.engine.guessing.guesser import Guesser
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.transducer import Transducer

guess_option = click.option("--guess", is_flag=True, help="Guess the readings of unknown words, the likeliest first.")


def open_guesser(relation: Morphology | Transducer) -> Guesser:
    from morphls.engine.guessing.guesser import Guesser
    from morphls.engine.morphology import Morphology

    if not isinstance(relation, Morphology):
        raise MorphlsError("an .mfst does not know its entries: --guess needs the grammar's source")
    guesser = Guesser(relation)
    if not guesser.has_models:
        complain("nothing can be guessed, as the grammar has no entry whose form is a plain string", "note")
    return guesser


def guessed(guesser: Guesser | None, word: str) -> list[str]:
    """The readings of a word in a text, where a capital may be the sentence's."""
    from morphls.engine.texts.characters import spellings

    try:
        return guesser.readings(spellings(word)) if guesser else []
    except MorphlsError as error:
        complain(f"{word}: no guess, as {error}", "note")
        return []
