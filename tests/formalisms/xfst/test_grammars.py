"""A script as a grammar, and as stages of another."""

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.errors import MorphlsError
from tests.compiling import path_of
from tests.formalisms.xfst.scripts import grammar, workspace_of

NOUNS = "Multichar_Symbols +Sg +Pl\nLEXICON Root\nfox N ;\ncat N ;\nLEXICON N\n+Sg:0 # ;\n+Pl:^s # ;\n"
RULES = "define Epenthesis [..] -> e || x %^ _ s ;\ndefine Cleanup %^ -> 0 ;\n"
READ = "read lexc nouns.lexc\ndefine Nouns ;\n"


def morphology_of(files):
    compilation = grammar(files)
    assert [str(one) for one in diagnose(compilation)] == []
    return compilation.morphology


@pytest.mark.parametrize(
    "files",
    [
        {"a.foma": f"{READ}{RULES}regex Nouns .o. Epenthesis .o. Cleanup ;"},
        {"a.xfst": f"{READ}source more/rules.xfst\nregex Nouns .o. Epenthesis .o. Cleanup ;", "more/rules.xfst": RULES},
        {"a.xfst": f"{READ}{RULES}regex Nouns .o. Epenthesis .o. Cleanup ;\ninvert net\nsave stack analyser.hfst"},
        {"a.xfst": f"{RULES}regex Epenthesis .o. Cleanup ;\nread lexc nouns.lexc\ncompose net"},
        {"a.xfst": f'{READ}regex Nouns .o. @re"r.regex" ;', "r.regex": "[..] -> e || x %^ _ s .o. %^ -> 0"},
        {
            "a.morph": 'import "nouns.lexc"\nimport "r.xfscript"\n',
            "r.xfscript": f"{RULES}regex Epenthesis .o. Cleanup ;",
        },
        {"a.morph": 'import "b.foma"\n', "b.foma": f"{READ}{RULES}regex Nouns .o. Epenthesis .o. Cleanup ;"},
    ],
)
def test_a_lexicon_that_is_only_composed_keeps_its_entries(files):
    morphology = morphology_of(files | {"nouns.lexc": NOUNS})
    assert morphology.generate("fox+Pl") == ["foxes"]
    assert morphology.analyze("cats") == ["cat+Pl"]
    (derivation,) = morphology.derivations("fox+Pl")
    assert [morph.name for morph in derivation.morphs] == ["fox", "+Pl"]
    assert len(derivation.below) == 2


def test_stages_above_a_lexicon():
    morphology = morphology_of({"a.xfst": f'{READ}regex ["+Many" <- "+Pl"] .o. Nouns ;', "nouns.lexc": NOUNS})
    assert morphology.generate("cat+Many") == ["cat^s"]
    assert morphology.analyze("cat^s") == ["cat+Many"]


def test_a_lexicon_within_another_operation():
    text = f'{READ}{RULES}regex [{{fox}} "+Pl"]:{{foxen}} .P. [Nouns .o. Epenthesis .o. Cleanup] ;'
    morphology = morphology_of({"a.foma": text, "nouns.lexc": NOUNS})
    assert [morphology.generate(one) for one in ("fox+Pl", "cat+Pl")] == [["foxen"], ["cats"]]
    assert [morphology.analyze(one) for one in ("foxen", "foxes")] == [["fox+Pl"], []]
    assert [morph.name for morph in morphology.derivations("cat+Pl")[0].morphs] == ["cat", "+Pl"]


@pytest.mark.parametrize("expression", ["Nouns - [{fox} ?*].u", 'Nouns .P. [{cat} "+Pl"]:x', "[Nouns .o. ~$x].r.r"])
def test_a_lexicon_that_must_be_built_into_a_transducer(expression):
    morphology = morphology_of({"a.foma": f"{READ}regex [{expression}] .o. %^ -> 0 ;", "nouns.lexc": NOUNS})
    assert morphology.generate("cat+Pl") == ["cats"]


def test_two_lexicons():
    text = f"{READ}read lexc verbs.lexc\ndefine Verbs ;\nregex [Nouns | Verbs] .o. %^ -> 0 ;"
    morphology = morphology_of({"a.foma": text, "nouns.lexc": NOUNS, "verbs.lexc": "LEXICON Root\nsit:sat # ;\n"})
    assert [morphology.analyze(one) for one in ("sat", "cats")] == [["sit"], ["cat+Pl"]]


def test_a_compiled_file_is_followed_to_its_source(tmp_path):
    for name, text in {
        "a.xfst": 'regex @"nouns.hfst" .o. @"r.hfst" ;',
        "nouns.lexc": NOUNS,
        "r.regex": "%^ -> 0 ;",
    }.items():
        (tmp_path / name).write_text(text)
    assert workspace_of({}).compile(str(tmp_path / "a.xfst")).morphology.generate("cat+Pl") == ["cats"]


def test_rules_alone_read_any_string():
    morphology = morphology_of({"a.xfst": "regex [n -> m || _ p] .o. [p -> m || m _] ;"})
    assert morphology.generate("känpat") == ["kämmat"]
    assert morphology.analyze("amma") == ["amma", "ampa", "anpa"]


def test_words_that_are_listed_in_the_script():
    morphology = morphology_of(
        {"a.xfst": f'{RULES}regex [{{fox}} | {{cat}}] ("+Pl":{{^s}}) .o. Epenthesis .o. Cleanup ;'}
    )
    assert morphology.analyze("foxes") == ["fox+Pl"]
    assert morphology.analyze("dogs") == []


@pytest.mark.parametrize("name", ["a.xfst", "a.foma"])
def test_flags_in_a_scripts_own_words_are_obeyed(name):
    morphology = morphology_of({name: 'regex ("@P.Neg.y@" {un}) [{do} | "@D.Neg@" {go}] .o. o -> u ;'})
    assert [morphology.generate(one) for one in ("undo", "go", "ungo")] == [["undu"], ["gu"], []]


def test_flags_that_a_rule_brings_in_are_obeyed():
    text = 'regex [{ab} | {cb}] .o. [a -> "@P.F.x@" a] .o. [b -> "@R.F@" b] ;'
    assert [morphology_of({"a.foma": text}).generate(one) for one in ("ab", "cb")] == [["ab"], []]


@pytest.mark.parametrize(("setting", "word"), [("", "ab"), ("set flag-is-epsilon ON", "xb"), ("eliminate flags", "xb")])
def test_a_flag_breaks_a_context_unless_the_script_says_otherwise(setting, word):
    lexicon = "Multichar_Symbols @P.F.x@\nLEXICON Root\na@P.F.x@b # ;\n"
    text = f"read lexc a.lexc\n{setting}\ndefine Words ;\nregex Words .o. a -> x || _ b ;"
    assert grammar({"a.foma": text, "a.lexc": lexicon}).morphology.generate("ab") == [word]


def test_a_script_that_builds_nothing_says_so():
    with pytest.raises(MorphlsError, match="builds no transducer"):
        grammar({"a.xfst": "define A a ;"}).morphology.generate("a")


def test_an_edit_to_a_file_that_the_script_reads_reaches_the_words():
    files = {"a.foma": f"{READ}source r.foma\nregex Nouns .o. R ;", "r.foma": "define R %^ -> 0 ;", "nouns.lexc": NOUNS}
    workspace = workspace_of(files)
    assert workspace.compile(path_of("a.foma")).morphology.generate("cat+Pl") == ["cats"]
    workspace.files.edit(path_of("r.foma"), "define R %^ -> e ;")
    assert workspace.compile(path_of("a.foma")).morphology.generate("cat+Pl") == ["cates"]
    workspace.files.edit(path_of("nouns.lexc"), NOUNS.replace("^s", "^n"))
    assert workspace.compile(path_of("a.foma")).morphology.generate("cat+Pl") == ["caten"]
