"""What is said about a script, and where."""

from random import Random

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.errors import MorphlsError
from morphls.formalisms.xfst.formalism import FORMALISM
from morphls.ide.hover import hover
from morphls.project.workspace import Workspace
from tests.compiling import fixed
from tests.data import repository
from tests.formalisms.xfst.scripts import SLOW, faults, grammar

NOUNS = "Multichar_Symbols +Pl %^S\nLEXICON Root\nfish N ;\nLEXICON N\n# ;\n+Pl:%^S # ;\n"
WITH_NOUNS = "read lexc nouns.lexc\ndefine Nouns ;\n"


@pytest.mark.parametrize(
    ("text", "code", "where", "words"),
    [
        ("regex a -> b || c ;", "syntax", ";", "the `_` of a context"),
        ("regex [a | b ;", "syntax", "[", "never closed"),
        ("regex +Noun ;", "syntax", "+", "write `%+`"),
        ('regex "a ;', "syntax", '"', "not closed"),
        ("regex a -> ;", "syntax", ";", "what it becomes"),
        ("regex a", "syntax", "a", "expected `;`"),
        ("defien A a ;\nregex A ;", "syntax", "defien", "did you mean `define`"),
        ("define A a -> b\ndefine B [c ;", "syntax", "b", "expected `;`"),
        ("regex a(b) ;", "undefined-name", "a", "put a space"),
        ("define F(X) X ;\nregex F(a, b) ;", "not-allowed", "F", "is given 2"),
        ("define F(X) F(X) ;\nregex F(a) ;", "limit", "F(a)", "levels"),
        ("define Rule a ;\npush Rul", "undefined-name", "Rul", "did you mean `Rule`"),
        ("regex a ;\npop stack\ninvert net", "not-allowed", "invert net", "stack is empty"),
        ("regex a -> b || c:d _ ;", "not-allowed", "c:d _", "must be a language"),
        ("regex x ~[a:b] ;", "not-allowed", "~[a:b]", "needs a language"),
        ("regex a .m>. b ;", "not-allowed", ".m>.", "does not read"),
        ("regex a ;\ncompile-replace lower", "not-allowed", "compile-replace", "does not know"),
        ("regex x a^99999999 ;", "limit", "a^99999999", "more than"),
        ("regex " + "[" * 200 + "a" + "]" * 200 + " ;", "limit", "[", "nesting"),
        ("source missing.xfst", "unreadable-file", "missing.xfst", "no such file"),
        ("source rules.xfst", "not-allowed", "rules.xfst", "never end"),
        ('regex @"gone.hfst" ;', "unreadable-file", '@"gone.hfst"', "finds no source"),
    ],
)
def test_an_error(text, code, where, words):
    fault = faults(text)[0]
    assert (fault.code, fault.severity, fault.span.text) == (code, "error", where)
    assert words in fault.message


@pytest.mark.parametrize(
    ("text", "code", "where", "words"),
    [
        ("define Vowel a | e ;\nregex k -> g || Vowl _ ;", "undefined-name", "Vowl", "did you mean `Vowel`"),
        ("define Vowel a | e ;\nregex k -> g || Nasal _ ;", "undefined-name", "Nasal", "one symbol"),
        ("define Voicing k -> g ;\nregex Voicing .o. R2 ;", "undefined-name", "R2", "no definition"),
        ("define Voicing k -> g ;\nregex Voicng .o. a -> b ;", "undefined-name", "Voicng", "`Voicing`"),
        ("define R k -> g || Vow _ ;\ndefine Vow a ;\nregex R ;", "undefined-name", "Vow", "not yet defined"),
        ("define A a -> b ;\ndefine B c -> d ;\nregex A ;", "dead-rule", "B", "nothing uses it"),
        ("define A a -> b || _ .#. c ;\nregex A ;", "dead-rule", "A", "nothing can meet"),
        ("define A a -> b || c _ ;\ndefine B a -> d || c _ e ;\nregex A .o. B ;", "dead-rule", "B", "rule `A` on"),
        (
            "define A %^ -> 0 ;\ndefine B a -> b || _ %^ ;\nregex A .o. B ;",
            "undeclared-symbol",
            "%^",
            "`A` leaves none",
        ),
        (WITH_NOUNS + "regex Nouns .o. [..] -> e || sh _ %^S ;", "undeclared-symbol", "sh", "write `{sh}`"),
        (WITH_NOUNS + 'regex Nouns .o. "^Z" -> s ;', "undeclared-symbol", '"^Z"', "never applies"),
        (WITH_NOUNS + "regex Nouns .o. і -> e ;", "undeclared-symbol", "і", "CYRILLIC"),
        (WITH_NOUNS + "define R k -> g ;\nregex Nouns .o. R ;", "dead-rule", "R", "no earlier stage writes"),
        ("define A a ;", "empty-language", "A", "`regex A ;`"),
        ("regex a -> b\u00a0c ;", "suspicious-character", "b\u00a0c", "NO-BREAK SPACE"),
        ("regex [k -> 0] .o. [a -> b || k _] .o. [c -> d || k _] ;", "undeclared-symbol", "k", "leaves none"),
        ("regex a ;\nsystem rm -r x", "not-allowed", "system rm -r x", "runs no programs"),
        ("regex a -> b , c (->) d ;", "not-allowed", "c (->) d", "first arrow"),
        ("define A a\ndefine Bee b ;\nregex A Bee ;", "syntax", "a", "taken for symbols"),
        ("define A\n  a ;\nregex A ;", "syntax", "A", "from the stack"),
        ("define A c ;\nregex a:b ;\nsubstitute defined A for a", "not-allowed", "substitute defined A for a", "both"),
    ],
)
def test_a_warning(text, code, where, words):
    (fault,) = faults(text, nouns_lexc=NOUNS)
    assert (fault.code, fault.severity, fault.span.text) == (code, "warning", where)
    assert words in fault.message


@pytest.mark.parametrize(
    "text",
    [
        "define i3 x ;\nregex i2 -> i3 ;",
        'define Vowel a ;\nregex "Vowl" -> Vowel || Vowl _ ;',
        "define Marker a ;\nregex [b -> Markers] .o. [Markers -> Marker] ;",
        "define A a -> b || c _ ;\ndefine B a -> d ;\nregex A .o. B ;",
        "define A a (->) b ;\ndefine B a -> d ;\nregex A .o. B ;",
        "define A a -> b ;\ndefine B c -> a ;\nregex A .o. B .o. A ;",
        "regex [a -> b] .o. [[a | c] -> 0] ;",
        "regex [a -> b] .o. [c -> d || \\a _] ;",
        "regex [a -> b] .o. [c -> a // a _ ,, e -> a || _ f] ;",
        "regex a -> a ;",
        "define A a -> b ;\ndefine B c -> d ; # allow(dead-rule)\nregex A ;",
        WITH_NOUNS + "regex Nouns .o. [..] -> e || [s | z] h _ %^S .o. %^S -> s ;",
    ],
)
def test_no_warning(text):
    assert [str(one) for one in faults(text, nouns_lexc=NOUNS)] == []


def test_a_fault_leaves_the_rest_to_be_read_and_its_users_quiet():
    found = faults("define A [a ;\ndefine B A b ;\ndefine C c -> || ;\nregex A .o. B .o. C .o. x:y -> z ;")
    assert [(one.line, one.code) for one in found] == [(1, "syntax"), (3, "syntax"), (4, "not-allowed")]


def test_a_half_written_script_does_not_stop_the_checks_of_its_grammar():
    for text, code in (("define A a -> b ;", "empty-language"), ("regex a:b -> c ;", "not-allowed")):
        found = faults('import "nouns.lexc"\nimport "r.xfst"\n', "a.morph", nouns_lexc=NOUNS, r_xfst=text)
        assert [one.code for one in found if one.path.endswith(".xfst")] == [code]


def test_fixes():
    (misspelt,) = faults("define Vowel a ;\nregex k -> g || Vowl _ Vowl ;")
    assert fixed(misspelt.fixes[0]) == "define Vowel a ;\nregex k -> g || Vowel _ Vowel ;"
    (unended,) = faults("define A a ! Note.\nregex A ;")
    assert fixed(unended.fixes[0]) == "define A a ; ! Note.\nregex A ;"


@pytest.mark.parametrize(
    "language", ["lang-crk", "lang-ciw", "lang-fkv", "lang-liv", "lang-olo", "lang-sma"][: 6 if SLOW else 2]
)
def test_the_filters_of_giellalt_have_nothing_to_report(language):
    paths = sorted((repository(language) / "src" / "fst" / "filters").glob("*.regex"))
    assert paths
    assert [str(one) for path in paths for one in diagnose(Workspace().compile(str(path)))] == []


_WORDS = """define A B F( regex ; ; a b 0 ? [ ] ( ) { } " % -> (->) @-> <- => || // _ , ,, ... [. .] .#. .o. .x. .P. .O.
    | & - * + ~ $ \\ / : ::1 ^2 .i .u ` < source read lexc push pop invert compose substitute symbol defined for
    "@P.F.x@" @re"x" ! # \0 \ufffc eliminate flag save load"""
PIECES = [*_WORDS.split(), "\n", "\n"]
SOUND = "define A a | b ;\ndefine F(X) X -> c || A _ ;\ndefine B F(a) .o. [..] -> d // c _ ;\nregex B .o. ~$[d d] ;\n"


@pytest.mark.parametrize("name", ["fuzz.xfst", "fuzz.foma", "fuzz.regex"])
def test_no_text_breaks_the_reader_the_checks_or_the_editor(name):
    for seed in range(1000 if SLOW else 40):
        random = Random(seed)
        words = SOUND.replace("\n", " \n ").split(" ") if seed % 4 else random.choices(PIECES, k=12)
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(words))
            words[at : at + random.randint(0, 1)] = random.choices(PIECES, k=random.randint(0, 2)) or [""]
        text = random.choice([" ", " ", " ", ""]).join(words)
        compilation = grammar({name: text})
        file, offset = compilation.sources.roots[0], random.randint(0, len(text))
        found = diagnose(compilation)
        assert all(0 <= one.span.start <= one.span.end <= len(text) for one in found), text
        hover(compilation, file, offset)
        FORMALISM.editor.complete(compilation, file, offset, lambda _: ())
        assert all(topic.name for topic in FORMALISM.editor.outline(file)), text
        if not any(one.severity == "error" for one in found):
            try:
                assert isinstance(compilation.morphology.generate("ab"), list)
            except MorphlsError as error:
                assert str(error)
