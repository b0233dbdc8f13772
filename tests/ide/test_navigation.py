from unicodedata import normalize

import pytest

from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.editor import lineage
from morphls.ide.navigation import definition, highlights, references
from tests.ide.marked import NOUNS, Marked, mark, name_of, shown


def defined(text, files=None):
    return [shown(span) for span in definition(*Marked(text, files).cursor)]


def used(text, files=None, **options):
    marked = Marked(text, files)
    return [shown(span) for span in references([marked.compilation], marked.file, marked.offset, **options)]


@pytest.mark.parametrize(
    ("place", "target"),
    [
        ("lexicon ‸stem", "type «stem» := morph & inflected & [STRONG bool]"),
        ("-> stem & [‸AGR", "type inflected := sign & [«AGR» agr]"),
        ('tags "N" AGR.CASE‸', "type agr := [«CASE» case, NUM num]"),
        ("‸Mann+N", '«Mann» "mAnn" [STRONG +]'),
        ("Mann+‸N", 'word noun tags "«N»" AGR.CASE AGR.NUM'),
        ("Mann+N+‸dat", "enum case := nom | «dat»"),
        ("<=> ‸männern", '«Mann» "mAnn" [STRONG +]'),
        ('"m‸Ann"', 'alphabet a d e h i k l m n r s t ä «A»:a A:ä "+":0'),
        ("ending & [AGR ‸#agr]", "combine suffixing := noun & [AGR #«agr»] -> stem & [AGR #agr], ending & [AGR #agr]"),
    ],
)
def test_definition(place, target):
    assert defined(mark(NOUNS, place)) == [target]


@pytest.mark.parametrize(
    ("text", "targets"),
    [
        ("type a := (‸top)", []),
        ("enum p := 1 | 2\nenum c := 1 | 3\ntemplate t := ‸1", ["enum p := «1» | 2", "enum c := «1» | 3"]),
        ("type x := top\ntemplate t(x) := [FIRST ‸x]", ["template t(«x») := [FIRST x]"]),
        ("alphabet a X\nrule r := ‸X:a => _ where X in (a)", ["rule r := X:a => _ where «X» in (a)"]),
        ("alphabet a\nenum e := a | b\ntemplate t := /‸a/", ["alphabet «a»"]),
        ("alphabet a V\nset V := a V\ntemplate t := /‸V/", ["set «V» := a V"]),
        (
            "alphabet a\nenum e := a\ntemplate P(X) := /X/\ntemplate Q(Y, X) := P(X)\ntemplate t := Q(a, ‸a)",
            ["alphabet «a»"],
        ),
        ("alphabet a\nenum e := a\ntemplate P(Y, X) := Y | /X/\ntemplate t := P(‸a, a)", ["enum e := «a»"]),
        ("alphabet a V\nset V := a ‸V", ["alphabet a «V»"]),
        ('alphabet a V\nset V := a\ntemplate t := /"‸V"/', ["alphabet a «V»"]),
        ('alphabet s h sh\nlexicon morph\n  x "ss‸h"', ["alphabet s h «sh»"]),
        ("template t := B.‸X\nautomaton A\n  start X\nautomaton B\n  final X\n  start X", ["final «X»"]),
        ("relation r(<>)\nrelation r(<top>) where ‸r(<>)", ["relation «r»(<>)", "relation «r»(<top>) where r(<>)"]),
        ('type a := morph\nranking a\n  morph -> "" when ‸a _', ["type «a» := morph"]),
        ('alphabet a\naffixes morph\n  pl "a"\ntemplate t := [NAME "‸pl"]', ['«pl» "a"']),
        ("alphabet a\nnode A\n  <> == a\nlexicon morph by <f>\n  x ‸A", ["node «A»"]),
        ("template t := [FIRST ‸u]\ntype u := [", ["type «u» := ["]),
        ("type a := top\ntype b := a & [F top]\ntype c := b & [‸F a]", ["type b := a & [«F» top]"]),
    ],
)
def test_which_namespace_a_name_is_in(text, targets):
    assert defined(text) == targets


def test_paths_lead_to_files():
    files = {"parts/a.morph": 'lexicon morph from "../t.tsv"\n', "t.tsv": "name\n"}
    [span] = definition(*Marked('import "parts/‸a.morph"\n', files).cursor)
    assert (name_of(span), span.start) == ("parts/a.morph", 0)
    files["parts/a.morph"] = mark(files["parts/a.morph"], "‸t.tsv")
    assert [name_of(span) for span in definition(*Marked('import "parts/a.morph"\n', files).cursor)] == ["t.tsv"]


def test_a_lemma_may_look_like_a_tag_or_hold_a_plus():
    text = NOUNS.replace("  kind\n", '  kind\n  N "n"\n  "a+d" "ad"\n')
    assert defined(text + "  ‸N+N+nom+sg <=> n") == ['«N» "n"']
    assert defined(text + "  N+‸N+nom+sg <=> n") == ['word noun tags "«N»" AGR.CASE AGR.NUM']
    assert defined(text + "  a+‸d+N+nom+sg <=> ad") == ['«"a+d"» "ad"']


def test_references_reach_tables_and_readings():
    text = mark(NOUNS, "nom | ‸dat") + 'lexicon stem from "more.csv"\ntest words from "gold.tsv"\n'
    tables = {"more.csv": 'name,&\nrind,"[NAME ""rind"", AGR.CASE dat]"\n', "gold.tsv": "rind\trind\tN; dat;sg\n"}
    assert used(text, tables, declaring=False) == [
        'ern "+ern" plural & [AGR.CASE «dat»]',
        "Mann+N+«dat»+pl <=> männern",
        'rind,"[NAME ""rind"", AGR.CASE «dat»]"',
        "rind\trind\tN; «dat»;sg",
    ]


def test_references_pass_over_comments_and_other_namespaces():
    assert used('type ‸a := top // a\nrule a := a:a => _\nalphabet a\ntemplate t := a & [NAME "a"]') == [
        "type «a» := top // a",
        'template t := «a» & [NAME "a"]',
    ]


def test_an_accent_may_be_typed_either_way():
    other = normalize("NFD", "né")
    assert used(f"type ‸né := morph\nlexicon morph\n  x _ {other}\n")[1:] == [f"x _ «{other}»"]


def test_local_names_stay_in_their_unit():
    found = highlights(*Marked("template a := <#x, #‸x>\ntemplate b := <#x>").cursor)
    assert [shown(one.span) for one in found] == ["template a := <#«x», #x>", "template a := <#x, #«x»>"]


def test_highlights_tell_the_declaration_from_its_uses():
    found = highlights(*Marked(mark(NOUNS, "[‸STRONG +]")).cursor)
    assert [one.declares for one in found] == [True, False, False]


def test_the_hierarchy_goes_up_and_down():
    marked = Marked(mark(NOUNS, "lexicon ‸stem"))
    stem, _ = marked.editor.type_at(*marked.cursor)
    assert (stem.name, stem.features) == ("stem", ("STRONG",))
    above = lineage.supertypes(morph_of(marked.compilation), "stem")
    assert [(one.name, one.span is None) for one in above] == [("morph", True), ("inflected", False)]
    assert [one.name for one in lineage.subtypes(morph_of(marked.compilation), "num")] == ["sg", "pl"]
    assert marked.editor.type_at(*Marked(mark(NOUNS, "if ‸plural")).cursor) is None


LEXC = "Multichar_Symbols +N\nLEXICON Root\nkat Noun ;\nLEXICON Noun\n+N:0 # ;\n"


def test_a_reading_leads_into_a_lexc_file():
    text = 'import "a.lexc"\ntest words\n  kat+N <=> kat\n'
    assert [line.replace("«", "")[:3] for line in defined(mark(text, "‸kat+"), {"a.lexc": LEXC})] == ["kat"]
    assert defined(mark(text, "+‸N"), {"a.lexc": LEXC}) == ["Multichar_Symbols «+N»"]


def test_other_formalisms_have_references():
    assert used('import "a.lexc"', {"a.lexc": mark(LEXC, "kat ‸Noun")}) == ["kat «Noun» ;", "LEXICON «Noun»"]
    files = {"a.dtr": "Verb:\n  <> == a.\n"}
    assert used('import "a.dtr"\nnode Walk\n  <> == ‸Verb\n', files) == ["<> == «Verb»", "«Verb»:"]


def test_references_reach_the_readings_of_a_yaml_file():
    files = {"t.yaml": "Tests:\n  dat:\n    kind+N+dat+sg: kind\n"}
    found = used(mark(NOUNS, "nom | ‸dat") + 'test words from "t.yaml"\n', files)
    assert found[-2:] == ["Mann+N+«dat»+pl <=> männern", "kind+N+«dat»+sg: kind"]
