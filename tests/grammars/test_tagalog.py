"""The Tagalog grammar against UniMorph's paradigms."""

from tests.grammars.tables import shares


def test_proposed_entries_give_most_forms_and_few_others(tmp_path):
    given, extra = shares("tagalog", tmp_path, quick_step=10)
    assert given >= 0.90
    assert extra < 0.05
