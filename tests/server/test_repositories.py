"""A file of a GiellaLT or Apertium repository is judged within its recipe."""

from tests.project.samples import APERTIUM, GIELLALT, SIBLING

NOUNS = "lang/src/fst/morphology/stems/nouns.lexc"
YAML = "lang/src/fst/test/nouns_gt-norm.yaml"


def write_all(editor, files):
    for name, text in files.items():
        editor.write(name, text)


async def ask(editor, method, name, **more):
    return await editor.request(method, {"textDocument": {"uri": editor.uri(name)}, **more})


async def test_a_file_has_the_words_of_its_repository(editor):
    write_all(editor, GIELLALT | SIBLING)
    assert await editor.open(NOUNS) == []
    assert "tok+N+Pl" in str(await ask(editor, "morphls/word", NOUNS, text="Tocu"))
    assert "remove-error-strings" in str(await ask(editor, "morphls/word", NOUNS, text="mel+N+Err/Orth+Pl"))
    assert await editor.open("shared-mul/src/fst/stems/signs.lexc") == []


async def test_opening_shows_progress_and_typing_does_not(editor):
    write_all(editor, GIELLALT | SIBLING)
    reports = editor.client.progress_reports
    reports.clear()
    await editor.open(NOUNS)
    await editor.until(lambda: [one[-1].kind for one in reports.values() if one] == ["end"])
    ((begin, *_),) = reports.values()
    assert begin.title == "morphls" and begin.message.endswith(" lang")
    await editor.replace(NOUNS, "+N:tok", "+N:tek")
    assert len(reports) == 1


async def test_a_few_tests_run_on_each_save(editor):
    write_all(editor, GIELLALT | SIBLING)
    await editor.open(NOUNS)
    await editor.replace(NOUNS, "+N:tok", "+N:tek")
    await editor.save(NOUNS)
    (failure,) = editor.diagnostics(YAML)
    assert failure.message.startswith("`tok+N+Pl` should give `toku`, but gives `teki`")


async def test_many_tests_run_on_request(editor):
    write_all(editor, GIELLALT | SIBLING | {YAML: GIELLALT[YAML].replace("toku", "toki") + "#" * 20_000})
    await editor.open(NOUNS)
    assert not editor.diagnostics(YAML)
    listed, ran = [(await ask(editor, "morphls/tests", YAML, run=run))["blocks"] for run in (False, True)]
    assert [block["title"] for block in listed] == ["nouns", "signs"]
    assert [line.get("status") for line in listed[0]["lines"]] == [None] * 4
    assert [line["status"] for line in ran[0]["lines"]] == ["failed", "passed", "passed", "passed"]


async def test_a_file_that_no_build_reads_gets_one_note(editor):
    write_all(editor, GIELLALT | SIBLING)
    (note,) = await editor.open("lang/src/fst/morphology/incoming/old.lexc")
    assert note.code == "not-imported" and "no part of the repository's analyser" in note.message


async def test_a_change_to_a_makefile_is_followed(editor):
    write_all(editor, APERTIUM)
    rules = "apertium-xxx.xxx.twol"
    await editor.open(rules)
    assert "toke" not in str(await ask(editor, "morphls/word", rules, text="tok<pl>"))
    editor.write("Makefile.am", APERTIUM["Makefile.am"].replace("Dir/LR", "Use/None"))
    assert "toke" in str(await ask(editor, "morphls/word", rules, text="tok<pl>"))
    (block,) = (await ask(editor, "morphls/tests", "test/n-gen-input.txt", run=True))["blocks"]
    assert [line["status"] for line in block["lines"]] == ["failed", "passed"]
