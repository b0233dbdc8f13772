"""An answer that would wait for words is given without them."""

import pytest

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.ide.hover import hover
from morphls.ide.hurry import WORDS_TO_COME, is_hurried, promptly
from morphls.limits import checkpoint
from tests.ide.marked import NOUNS, Marked, mark


def test_a_quick_answer_is_whole():
    assert promptly(is_hurried) is False


def test_an_endless_search_gives_way_to_the_hurried_answer():
    def answer():
        while not is_hurried():
            checkpoint()
        return "without words"

    assert (promptly(answer), is_hurried()) == ("without words", False)


@pytest.mark.parametrize("place", ["rule ‸umlaut", "combine ‸suffixing"])
def test_a_hover_does_not_wait_for_the_word_grammar(monkeypatch, place):
    def endless(_):
        while True:
            assert not is_hurried()
            checkpoint()

    monkeypatch.setattr(MorphCompilation, "morphotactics", property(endless))
    cursor = Marked(mark(NOUNS, place)).cursor
    assert WORDS_TO_COME in promptly(lambda: hover(*cursor)).markdown
