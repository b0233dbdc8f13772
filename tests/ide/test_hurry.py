"""An answer that would wait for words is given without them."""

from morphls.ide.hurry import is_hurried, promptly
from morphls.limits import checkpoint


def test_a_quick_answer_is_whole():
    assert promptly(is_hurried) is False


def test_an_endless_search_gives_way_to_the_hurried_answer():
    def answer():
        while not is_hurried():
            checkpoint()
        return "without words"

    assert (promptly(answer), is_hurried()) == ("without words", False)
