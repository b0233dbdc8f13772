from tests.compiling import check, codes

WORDS = "alphabet a b c\nword morph\nlexicon morph\n  ab\ntest words\n  ab <=> ab\n"


def test_an_endless_insertion_is_one_fault_however_many_tests_meet_it():
    assert codes(WORDS + "  ab <=> ab\nalphabet 0:c\n") == ["unbounded"]


def test_the_fix_for_a_demand_that_is_not_allowed_ends_the_conflict():
    text = WORDS + "rule only := a:c => b _\nrule always := a:c <= c _\n"
    (conflict,) = check(text)
    ((span, replacement),) = conflict.fixes[0].edits
    assert codes(text[: span.start] + replacement + text[span.end :]) == []


def test_a_misspelt_keyword_excuses_just_the_tests_that_its_rule_may_concern():
    text = WORDS + "  b <=> c\nlexicon morph\n  b\nalphabet a:c\nrulee only := a:c => b _\n"
    assert [(one.code, one.line) for one in check(text)] == [("test-failed", 7), ("syntax", 11)]
