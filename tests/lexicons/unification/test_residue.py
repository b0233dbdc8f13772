"""A principle that waits in every affix of a recursion leaves the words those of a finite transducer."""

import pytest

from morphls.engine.export.composer import compose
from tests.compiling import compiled
from tests.properties.test_agreement import assert_lists_agree, derived_words

GRAMMAR = """
alphabet a k t t:k
enum num := sg | pl
type head := [H bool]
type nominal := head
type base := sign & [NUM num, M bool, HEAD head]
type root := morph & base
type derived := base
type suffix := morph & base
type ending := morph & base
type whole := sign
lexicon root
  a
lexicon suffix
  t
lexicon ending
  noun "a" [HEAD nominal]
  other ""
combine close := whole -> base & [HEAD #h], ending & [HEAD #h]
word whole
"""
MARKS = "principle p := base & [HEAD nominal] => [M +]\n"
FILTER = "rule r := t:k <=> _  if [M +]\n"
UNFILTERED = "rule r := t:k <=> _  if root\n"
EITHER = ["akk", "akt", "atk", "att"]


def recursion(both=""):
    return f"combine c := derived & [HEAD #h] -> base & [HEAD #h{both}], suffix & [HEAD #h{both}]\n"


CASES = {
    "a filter sees each suffix's own value": (MARKS + FILTER + recursion(), ["akka"], EITHER),
    "the daughters share the value": (MARKS + UNFILTERED + recursion(", M #m"), ["atta"], ["att"]),
    "the daughters share a value that a filter sees": (MARKS + FILTER + recursion(", M #m"), ["akka"], EITHER),
    "the daughters share some other value": (MARKS + FILTER + recursion(", NUM #n"), ["akka"], EITHER),
    "the principle offers a choice": (
        "principle p := suffix & [HEAD nominal] => [M +] | [NUM pl]\n" + FILTER + recursion(),
        ["akka", "akta", "atka", "atta"],
        EITHER,
    ),
    "the principle ties the value to the head": (
        "principle p := suffix & [HEAD nominal] => [M #m, HEAD [H #m]]\n" + FILTER + recursion(),
        ["akka", "atta"],
        EITHER,
    ),
    "one principle feeds another": (
        "principle p := suffix & [HEAD nominal] => [NUM pl]\nprinciple q := suffix & [NUM pl] => [M +]\n"
        + FILTER
        + recursion(),
        ["akka"],
        EITHER,
    ),
}


@pytest.mark.parametrize(("rules", "woken", "asleep"), CASES.values(), ids=CASES)
def test_a_principle_that_waits_in_each_suffix_compiles(rules, woken, asleep):
    morphology = compiled(GRAMMAR + rules).morphology
    whole = compose(morphology)
    assert sorted(whole.generate("a+t+t+noun")) == woken
    assert sorted(whole.generate("a+t+t+other")) == asleep
    assert whole.generate("a+t+t+t+t+t+noun") == morphology.generate("a+t+t+t+t+t+noun") != []
    assert sorted({one.surface for one in morphology.derivations("a+t+t+noun")}) == woken
    assert_lists_agree(morphology, derived_words(morphology))
