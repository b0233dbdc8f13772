"""Glossing and guessing give way to other work, and go on from where they were."""

from itertools import count, product

import pytest

from morphls.ide.texts.glossing import glosser_of
from morphls.ide.texts.guesses import inquiry_into
from morphls.limits import Cancelled, cancellable
from tests.compiling import compiled
from tests.ide.marked import NOUNS

WORDS = ["".join(letters) for letters in product("dknt", repeat=3)]


def despite_cancellations(work, patience):
    """Each attempt is cancelled at a later checkpoint than the one before. Returns the result and the attempts."""
    for attempt in count(1):
        checkpoints = count()
        try:
            with cancellable(lambda: next(checkpoints) > patience * attempt):  # noqa: B023
                return work(), attempt
        except Cancelled:
            continue


@pytest.mark.parametrize("space", [" ", "\n"])
def test_a_text_can_be_cancelled_even_within_a_line(space):
    glosser, text = glosser_of(compiled(NOUNS)), space.join(["Kinder", *WORDS, "kind"])
    found, attempts = despite_cancellations(lambda: glosser.read(text, with_glosses=True), 20)
    assert attempts > 1 and (found.words, found.known) == (66, 2)
    assert found[1:] == glosser_of(compiled(NOUNS)).read(text, with_glosses=True)[1:]


def test_a_cancelled_inquiry_ends_as_any_other():
    def ended(inquiry):
        while (found := inquiry.go_on()).pending:
            pass
        return [(one.entry, one.paradigm.cells) for one in found.guesses]

    inquiry = inquiry_into(compiled(NOUNS), "lidern")
    found, attempts = despite_cancellations(lambda: ended(inquiry), 5)
    assert attempts > 1 and found == ended(inquiry_into(compiled(NOUNS), "lidern"))
    assert found[0][0] == "lid"


def test_a_grammar_with_errors_says_that_words_may_be_missing():
    found = glosser_of(compiled(NOUNS.replace('"+er"', '"+ex"'))).read("kinder kind", with_glosses=False)
    assert found.known == 1 and "has errors" in found.note
