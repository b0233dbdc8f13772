"""The recipes of small repositories of both families."""

import json

import pytest

from morphls.model.recipe import BuiltIn, LexiconFile, StageFile
from morphls.project.layouts.families import find_repository
from morphls.query.files import Files
from tests.cli.shell import run
from tests.project.samples import APERTIUM, GIELLALT, SIBLING, write_all

MORPHOLOGY = "lang/src/fst/morphology"


def names(steps):
    return [step.name if isinstance(step, BuiltIn) else step.path.replace("\\", "/").rsplit("/")[-1] for step in steps]


def test_a_giellalt_language(write):
    write_all(write, GIELLALT | SIBLING)
    repository = find_repository(Files(), "lang")
    recipe = repository.recipe()
    [generator], [analyser] = recipe.generator, recipe.analyser
    assert names(generator.lexicon) == ["root.lexc", "nouns.lexc", "endings.lexc", "signs.lexc"]
    marks = ["remove-hyphenation-marks", "remove-infl_deriv-borders", "remove-word-boundary"]
    assert names(generator.below) == ["phonology.twolc", *marks]
    assert names(analyser.below) == ["phonology.twolc", *marks, "inituppercase.regex", "spellrelax.regex"]
    assert "remove-error-strings" in names(generator.above) and "remove-error-strings" not in names(analyser.above)
    assert names(analyser.above)[-2:] == ["remove-own-tags.regex", "remove-usage-tags"]
    assert analyser.above[-2].is_inverted
    assert (recipe.is_partial, repository.diagnostics()) == (False, [])
    assert repository.recipe(normative=True).analyser == (generator,)
    assert "gt-norm-dial_North" in repository.variants


@pytest.mark.parametrize("path", ["lang/src", MORPHOLOGY, f"{MORPHOLOGY}/stems/nouns.lexc"])
def test_a_repository_is_found_from_within(write, path):
    write_all(write, GIELLALT)
    assert find_repository(Files(), path).folder == "lang"


def test_absent_siblings_give_one_note(write):
    write_all(write, GIELLALT)
    repository = find_repository(Files(), "lang")
    [note] = repository.diagnostics()
    assert (note.code, note.severity, note.span.text[:13]) == ("absent-file", "warning", "gt_USE_SHARED")
    assert "`../shared-mul`" in note.summary and repository.recipe().is_partial


def test_a_listed_file_that_is_absent(write):
    write_all(write, {name: text for name, text in (GIELLALT | SIBLING).items() if "nouns" not in name})
    [note] = find_repository(Files(), "lang").diagnostics()
    assert (note.code, note.span.text) == ("absent-file", "stems/nouns.lexc")


def test_a_rule_that_make_would_pass_over(write):
    write_all(write, {name: text for name, text in (GIELLALT | SIBLING).items() if "remove-own" not in name})
    repository = find_repository(Files(), "lang")
    assert "since nothing makes `filters/remove-own-tags.hfst`" in repository.diagnostics()[0].summary
    assert names(repository.recipe().analyser[0].above)[-2:] == ["remove-area-tags", "remove-usage-tags"]


def test_the_build_is_read_again_only_when_it_changes(write):
    write_all(write, GIELLALT)
    files = Files()
    first = find_repository(files, "lang")
    first.recipe()
    write(f"{MORPHOLOGY}/root.lexc", "LEXICON Root\n")
    assert find_repository(files, "lang") is first
    write_all(write, SIBLING)
    assert not find_repository(files, "lang").recipe().is_partial


def test_yaml_files_go_by_their_names_and_the_folders_that_are_run(write):
    tests = ["run/a_gt-norm.yaml", "run/b_dict-gt-desc.ana.yaml", "run/c_gt-norm-dial_North.hfst.gen.yaml"]
    others = ["run/d_gt-norm.xfst.yaml", "run/notes.yaml", "old/a_gt-norm.yaml"]
    write_all(write, {name: text for name, text in GIELLALT.items() if not name.endswith(".yaml")})
    write_all(write, {f"lang/src/fst/test/{name}": "" for name in tests + others})
    write("lang/src/fst/test/run-yaml-testcases.sh", "yaml_file_subdir=run\n")
    assert [(one.variant, one.directions) for one in find_repository(Files(), "lang").test_files] == [
        ("gt-norm", ("generation", "analysis")),
        ("dict-gt-desc", ("analysis",)),
        ("gt-norm-dial_North", ("generation",)),
    ]


def test_an_apertium_language(write):
    write_all(write, APERTIUM)
    repository = find_repository(Files(), ".")
    [generator], [analyser] = repository.recipe().generator, repository.recipe().analyser
    assert generator.lexicon == (LexiconFile("apertium-xxx.xxx.lexc", ("Dir/LR",)),)
    assert analyser.lexicon == (LexiconFile("apertium-xxx.xxx.lexc", ("Dir/RL",)),)
    assert generator.above == analyser.above == (StageFile("apertium-xxx.xxx.twoc", "twolc"),)
    assert names(analyser.below) == ["apertium-xxx.xxx.twol", "apertium-xxx.xxx.spellrelax"]
    assert [one.directions for one in repository.test_files] == [("analysis",), ("generation",)]


@pytest.mark.parametrize("text", ["", "[1]", "{", json.dumps({"a": {"mode": 1, "input": None}, "b": 2})])
def test_a_faulty_list_of_corpora(write, text):
    write_all(write, APERTIUM | {"test/tests.json": text})
    assert find_repository(Files(), ".").test_files == []


def test_the_project_command(write):
    write_all(write, APERTIUM)
    ran = run("project", ".")
    assert ran.status == 0
    assert "    apertium-xxx.xxx.lexc, without the lines that hold Dir/LR\n" in ran.out
    assert ran.out.endswith("nothing is absent, and every step is followed\n")
    assert run("project", "--variant", "yyy", ".").err == "error: there is no variant `yyy`; this repository has xxx\n"


def test_the_project_command_elsewhere(write):
    ran = run("project", ".")
    assert ran.status == 2 and "is no GiellaLT or Apertium repository" in ran.err


def test_a_dictionary_of_lttoolbox_is_refused_with_the_reason(write):
    write_all(write, {"modes.xml": "", "a.dix": "", "Makefile.am": "x.automorf.bin: a.dix\n\tlt-comp lr $< $@\n"})
    for command in (["project", "."], ["check", "."], ["analyze", ".", "a"]):
        ran = run(*command)
        assert ran.status == 1 and "does not read the `.dix` dictionaries" in ran.out + ran.err


def test_a_rule_that_needs_what_the_family_would_make_from_it_is_passed_over(write):
    makefile = GIELLALT["lang/src/fst/Makefile.am"].replace(": .generated/analyser", ": ./analyser")
    write_all(write, {**GIELLALT, **SIBLING, "lang/src/fst/Makefile.am": makefile})
    assert "tok+N+Sg" in run("analyze", "lang", "tok").out


def test_a_file_that_the_two_directions_edit_differently(write):
    write_all(write, APERTIUM)
    expected = [run(command, ".", text) for command, text in (("words", "--limit=50"), ("analyze", "toko"))]
    write("Makefile.am", APERTIUM["Makefile.am"].replace("'Dir/LR'", "'Dir.LR'").encode())
    assert [run(command, ".", text) for command, text in (("words", "--limit=50"), ("analyze", "toko"))] == expected
