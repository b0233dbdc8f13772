"""`why` through stages, in the terminal and in the word panel."""

import pytest

from morphls.engine.explain.explanation import explain
from morphls.ide.words import word_for
from tests.cli.shell import run
from tests.compiling import compiled
from tests.engine.branches import of_lexc, of_morph, rules, with_stages
from tests.engine.test_branch import LEXC, MORPH

FILES = {
    "a.lexc": "LEXICON Root\nab # ;",
    "one.twolc": 'Alphabet a b c ; Rules "r" a:c <=> _ b ;',
    "two.twolc": 'Alphabet a b c d ; Rules "s" b:d <=> c _ ;',
}
IMPORTS = "".join(f'import "{name}"\n' for name in FILES)


@pytest.fixture(scope="module", params=["lexc", "morph"])
def opened(request):
    return of_lexc(LEXC) if request.param == "lexc" else of_morph(MORPH)


def reasons(morphology, word, reading=None):
    return [reason.message for miss in explain(morphology, word, reading).misses for reason in miss.reasons]


def test_only_the_stages_that_change_something_are_listed(opened):
    source = with_stages(opened, rules(raise_="a -> e || _ .#.", idle="x -> y", devoice="b -> p"), rules(n='"+N" -> 0'))
    (derivation,) = explain(source, "ape").derivations
    assert [(side, level.stage.name, level.output) for side, level in derivation.changes] == [
        ("below", "raise_", "abe"),
        ("below", "devoice", "ape"),
        ("above", "n", "ab+Pl"),
    ]


def test_the_rule_that_a_word_ignores_is_named(opened):
    source = with_stages(opened, rules(raising="a -> e || _ .#.", devoicing="b -> p"))
    assert reasons(source, "apa") == reasons(source, "apa", "ab+N+Pl") == ["the stage `raising` turns `aba` into `abe`"]


def test_the_rule_that_a_word_applies_out_of_its_context_is_named(opened):
    source = with_stages(opened, rules(devoicing="b -> p || _ .#."))
    assert reasons(source, "apa") == ["the stage `devoicing` does not apply to `aba`"]


def test_the_stage_that_drops_a_word_is_named(opened):
    source = with_stages(opened, rules(raising="a -> e || _ .#.", filter="~$e"))
    assert reasons(source, "abe") == reasons(source, None, "ab+N+Pl") == ["the stage `filter` drops `abe`"]


def test_the_filter_that_drops_a_reading_is_named(opened):
    source = with_stages(opened, above=rules(short='"+N" -> 0', singular='~$"+Pl"'))
    assert reasons(source, "aba") == reasons(source, None, "ab+N+Pl") == ["the stage `singular` drops `ab+Pl`"]
    assert reasons(source, "ab", "ab+N+Sg") == [
        "`ab` is `ab+N+Sg` in the lexicon, but the stages above turn that into `ab+Sg`"
    ]


def test_what_the_stages_above_do_to_another_reading_of_the_word_is_no_reason(opened):
    source = with_stages(opened, above=rules(singular='~$"+Pl"'))
    assert reasons(source, "aba", "ab+N+Pl") == ["the stage `singular` drops `ab+N+Pl`"]
    for reading in ("aba+N+Pl", "ab+V"):
        assert not any("singular" in reason for reason in reasons(source, "aba", reading))


def test_a_rule_of_a_second_file_objects(tmp_path):
    for name, text in {**FILES, "main.morph": IMPORTS}.items():
        (tmp_path / name).write_text(text)
    assert "the rule `s` demands `b:d`" in run("why", tmp_path / "main.morph", "cb").out
    lines = [line.split() for line in run("why", tmp_path / "main.morph", "cd").out.splitlines()]
    assert (lines[-3], lines[-2], lines[-1][:2]) == (["stages", "toward", "the", "word"], ["cb"], ["two.twolc", "cd"])


def test_the_panel_has_a_row_for_each_stage_that_changes_something():
    (analysis,) = word_for(compiled(IMPORTS, FILES), "cd").analyses
    ((stage, side, before, after, used, _),) = analysis.stages
    assert (stage.name, side, before, after, [rule.name for rule in used]) == ("two.twolc", "below", "cb", "cd", ["s"])
    assert [(pair.lexical, pair.surface) for pair in analysis.alignment] == [("a", "c"), ("b", "b")]


def test_the_panel_names_a_cause_by_its_declaration_or_entry():
    compilation = compiled(MORPH + "alphabet p\nrule devoicing := b:p <=> a _ a")
    assert [cause.name for cause in word_for(compilation, "aba").rejections[0].causes] == ["devoicing"]
    assert {cause.name for cause in word_for(compilation, "ba").rejections[0].causes} >= {"noun", "b", "pl"}


def test_a_lexicon_without_rules_says_so_before_it_rejects(tmp_path):
    (tmp_path / "a.lexc").write_text(FILES["a.lexc"])
    assert run("why", tmp_path / "a.lexc", "cb").out.startswith("note: no rules are loaded")
    assert "no rules" not in run("why", tmp_path / "a.lexc", "ab").out
    assert word_for(compiled('import "a.lexc"', FILES), "cb").note.startswith("No rules are loaded")
    assert word_for(compiled(IMPORTS, FILES), "cb").note is None


def test_one_stem_that_breaks_a_rule_is_nearer_than_a_compound_that_a_stage_spoils():
    files = {**FILES, "a.lexc": "LEXICON Root\nab # ;\nx Second ;\nLEXICON Second\nb # ;"}
    morphology = compiled('import "a.lexc"\nimport "one.twolc"', files).morphology
    source = with_stages((morphology, morphology.generating[0]), rules(opening="x -> a || _ .#."))
    assert [miss.subject for miss in explain(source, "ab").misses] == ["ab"]


def test_the_stages_above_are_not_blamed_for_what_they_did_not_do(opened):
    for stages, reading in ((rules(idle="x -> y"), "ab+N+Du"), (rules(short='"+N" -> 0'), "ab+Pl")):
        said = reasons(with_stages(opened, above=stages), "ab", reading)
        assert said and not any("stages above" in message for message in said)
