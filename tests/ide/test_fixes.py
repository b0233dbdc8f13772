import pytest

from morphls.ide.fixes import actions
from tests.ide.marked import NOUNS, Marked, mark


def offered(marked):
    """At the cursor, or else at the first diagnostic."""
    diagnostics = marked.diagnostics
    offset = marked.offset if marked.offset >= 0 else diagnostics[0].span.start
    found = actions(marked.compilation, marked.file, marked.file.source.span(offset, offset), diagnostics)
    return {action.fix.title: action.fix for action in found}


def fixed(text, title, files=None):
    marked = Marked(text, files)
    fixes = offered(marked)
    assert title in fixes, list(fixes)
    return marked.edited(fixes[title].edits)


AUTOMATON = "alphabet a\nautomaton A\n  start S\n  S -> T on a\n  final T\n"


@pytest.mark.parametrize(
    ("text", "title", "result"),
    [
        (NOUNS.replace("if plural", "if plurel"), "Change to `plural`", "if plural"),
        (
            NOUNS.replace("  kind\n", "  kind\n  hof\n  ‸o\n").replace("  hof\n", ""),
            "Declare the symbol `o`",
            '"+":0 o\n',
        ),
        (NOUNS.replace("  kind\n", "  kind\n  ho\n  bad\n"), "Declare all of `o b`", '"+":0 o b\n'),
        (
            'alphabet a\nalphabet a:0\ntemplate t := /a "-"/',
            'Declare `"-":0`, a boundary that is not spelled',
            'a:0 "-":0',
        ),
        ("// Top.\n/// Mine.\ntemplate t := /if/", 'Declare the symbol `"if"`', '// Top.\nalphabet "if"\n\n/// Mine.'),
        ("alphabet a b\ntemplate t := /a:b/", "Declare the pair `a:b`", "alphabet a b a:b"),
        (
            "alphabet a p m n N:n\nrule labial := N:m <= _ p\nrule plain := N:n <= a _\n",
            "Add `except _ p` to `plain`",
            "a _  except _ p",
        ),
        (
            AUTOMATON + "  /// Lost.\n  U -> T on a // why\n  final U T\n",
            "Delete the state `U` and its edges",
            "T\n  final T\n",
        ),
        (AUTOMATON + "  final U", "Delete the state `U` and its edges", "on a\n  final T"),
        (AUTOMATON + "  T -> D on a\n", "Make `D` final", "final T D"),
        (AUTOMATON + "  T -> D on a\n", "Allow `dead-state` on this line", "on a  // allow(dead-state)"),
        (NOUNS.replace('"mAnn"', "“mAnn”"), 'Write `"mAnn"`', '"mAnn"'),
        (NOUNS.replace("type agr", "type\u200b agr"), "Remove it", "type agr"),
        (NOUNS.replace('"mAnn"', '"mA\u00adnn"'), "Remove it", '"mAnn"'),
        (
            NOUNS.replace('"mAnn" ', "“mAnn”\u00a0").replace('"N"', "„N“") + "// “kept”\n",
            "Mend all 3 curly quotes and invisible characters in this file",
            "// “kept”",
        ),
        (
            NOUNS + "  Mann+N+nom+pl  <=> mannen // why",
            "Accept the result: `Mann+N+nom+pl <=> männer`",
            " <=> männer // why",
        ),
        (NOUNS + "  Mann+V <=> mann", "Accept the result: `*Mann+V <=> mann`", "*Mann+V"),
        (NOUNS + "  *kind+N+nom+sg <=> kind", "Accept the result: `kind+N+nom+sg <=> kind`", "*manner\n  kind+N"),
        (NOUNS + "  *kinder", "Accept the result: `kinder`", "  kinder"),
        (NOUNS + "  kinder => [AGR.NUM sg]", "Accept the result: `*kinder => [AGR.NUM sg]`", "*kinder"),
        (NOUNS + "test rules\n  ad+ <=> at", "Accept the result: `ad+ <=> ad`", "<=> ad"),
        (NOUNS + "test types\n  sg & pl", "Accept the result: `*sg & pl`", "*sg & pl"),
        ("node A\n  <x> == a 'B'\ntest nodes\n  A:<x> => c", "Accept the result: `A:<x> => a 'B'`", "=> a 'B'"),
        ("node A\n  <x> == a\ntest nodes\n  A:<y> => c", "Accept the result: `*A:<y>`", "*A:<y>"),
    ],
    ids=lambda value: value[-40:],
)
def test_a_fix_ends_its_fault(text, title, result):
    assert Marked(text).codes
    after = fixed(text, title)
    assert after.codes == []
    assert result in after.texts["main.morph"]


def test_a_symbol_is_declared_in_the_file_that_has_the_alphabet():
    files = {"sounds.morph": "alphabet A B C\nalphabet a b // small\n"}
    after = fixed('import "sounds.morph"\ntemplate t := /‸ŋ/\n', "Declare the symbol `ŋ`", files)
    assert after.texts["sounds.morph"] == "alphabet A B C\nalphabet a b ŋ // small\n"


def test_a_paradigm_is_written_out_once():
    title = "Write the rest of the paradigm of `Mann` out as tests"
    after = fixed(mark(NOUNS, '"mA‸nn"'), title)
    added = "  Mann+N+nom+sg  <=> mann\n  Mann+N+nom+pl  <=> männer\n  Mann+N+dat+sg  <=> mann\n"
    assert after.texts["main.morph"] == f'{NOUNS}\ntest words "Mann"\n{added}'
    assert after.codes == []
    assert offered(Marked(mark(after.texts["main.morph"], '"mA‸nn"'))) == {}


def test_a_written_paradigm_quotes_what_is_no_bare_word():
    text = 'alphabet a " "\nlexicon morph\n  ‸"a a"\nword morph'
    after = fixed(text, "Write the paradigm of `a a` out as tests")
    assert after.texts["main.morph"].endswith('word morph\n\ntest words "a a"\n  "a a"  <=> "a a"\n')
    assert after.codes == []
