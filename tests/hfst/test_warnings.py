"""What HFST passes over in silence."""

import pytest

from tests.hfst.shared import faults, fixed

HEAD = "Alphabet a b c x y о a:b a:c ;\nSets Vowel = a о ;\n"
RULES = HEAD + "Rules\n"
TAGS = "Multichar_Symbols +N +Sg\nLEXICON Root\n"
PLAIN = 'Alphabet a b %{A%}:a a:e X1:0 ; Rules "r" a:e => b _ ;'


@pytest.mark.parametrize(
    ("text", "code", "at", "message"),
    [
        (RULES + '"r" a:b => Vowl _ ; _ Vowl ;', "undeclared-symbol", "Vowl", "did you mean `Vowel`?"),
        (RULES + '"r" a:b => xy _ ;', "undeclared-symbol", "xy", "did you mean `x y`?"),
        (RULES + '"r" a:Out => x _ ; where Ou in (b c) ;', "undeclared-symbol", "Out", "did you mean `Ou`?"),
        (HEAD + 'All = Cns a ; Cns = b ; Rules "r" a:b => All _ ;', "undeclared-symbol", "Cns", "only further down"),
        (HEAD + 'Cns = b d f ; Rules "r" a:b => Cns _ ;', "undeclared-symbol", "d", "`d` and `f` are in no feasible"),
        (HEAD + 'Vowel = a ; Rules "r" a:b => x _ ;', "duplicate-name", "Vowel", "only the last"),
        (HEAD + 'C = b\u00a0c x ; Rules "r" a:b => C _ ;', "suspicious-character", "b\u00a0c", "`C` lacks `b` and `c`"),
        (RULES + '"r" a:b => o _ ;', "suspicious-character", "o", "CYRILLIC SMALL LETTER O"),
        (RULES + '"r" a:b => x \u0301y _ ;', "suspicious-character", "\u0301y", "stray COMBINING ACUTE"),
        (RULES + '"r" a:b => x\u0301 _ ;', "suspicious-character", "x\u0301", "is `x` with a COMBINING ACUTE"),
        ("Alphabet б в г д с c ; Sets C = б в г д c ; Rules", "suspicious-character", "c", "lacks the Cyrillic `с`"),
        (RULES + '"r" a:b <= x _ ; "s" a:c <= _ y ;', "rule-conflict", '"s"', "both apply in: x [a] y,"),
        (RULES + '"r" a:b <= x _ ; "s" a:c <= x _ y ;', "rule-conflict", '"s"', "resolve-conflicts"),
        (RULES + '"r" a:b <= x _ ; "s" a:b /<= _ .#. ;', "rule-conflict", '"s"', "x [a] .#.,"),
        (RULES + '"r" a:b => y _ ; "s" a:b <= x _ ;', "rule-conflict", '"s"', "outside the context of `r`"),
        (RULES + '"r" a:S <= L _ ; where S in (b c) L in (x y) ;', "rule-conflict", '"r"', "`matched`"),
        (RULES + '"r" a:b | a:c <= x _ ;', "rule-conflict", '"r"', "<[ … ]>"),
        (RULES + '"r" a:b => x _ ; except ? _ ;', "dead-rule", '"r"', "allows `a:b` nowhere"),
        (RULES + '"r" a:b <= [x & y] _ ;', "dead-rule", '"r"', "no word fits"),
        (RULES + '"r" Vowel:x => y _ ;', "dead-rule", '"r"', "centre matches no feasible pair"),
    ],
)
def test_twolc(text, code, at, message):
    (fault,) = faults(twolc=text)
    assert (fault.code, fault.severity, fault.span.text) == (code, "warning", at)
    assert message in fault.message


@pytest.mark.parametrize(
    "text",
    [
        RULES + '"r" a:b <= x _ ; "s" a:b <= _ y ;',
        RULES + '"r" a:b <= x _ ; "s" a:c <= y _ ;',
        RULES + '"r" a:b <= x _ ; "s" a:c <= x _ y ;\n! morphls: resolve-conflicts',
        RULES + '"r" a:b <= x _ ;\n"s" a:c <= _ y ; ! allow(rule-conflict)',
        RULES + '"r" %{A%}:b => x _ ; "s" a:c => %{A%}: q _ ;',
        'Alphabet a \u00a0 ; Rules "r" a:b => \u00a0 _ ;',
    ],
)
def test_sound_twolc(text):
    assert faults(twolc=text) == []


@pytest.mark.parametrize(
    ("text", "code", "at", "message"),
    [
        (TAGS + "a+Pl:a # ;\nb+Pl:b # ;", "undeclared-symbol", "+Pl", "not in `Multichar_Symbols`"),
        (TAGS + "a+Sg3:a # ;", "undeclared-symbol", "+Sg3", "did you mean `+Sg`?"),
        (TAGS + "a%<n%>:a # ;", "undeclared-symbol", "%<n%>", "split"),
        (TAGS + "@P.X.y@a # ;", "undeclared-symbol", "@P.X.y@", "no flag"),
        (TAGS + "a Noun ;\nb Noun ;\nLEXICON Nouns\n# ;", "undefined-name", "Noun", "did you mean `Nouns`?"),
        (TAGS + "# ;\nLEXICON B\n# ;\nLEXICON A\nB ;", "unreachable-state", "A", "after: `B`"),
        (TAGS + "# ;\nA ;\nLEXICON A\nB ;\nLEXICON B\nb B ;", "dead-state", "B", "only back to itself"),
        (TAGS + "A ;\nLEXICON A\n", "dead-state", "A", "is empty"),
        (TAGS + "# ;\nLEXICON Root\na # ;", "duplicate-name", "Root", "joins"),
        ("LEXICON Nouns\na # ;", "undefined-name", "Nouns", "no `LEXICON Root`"),
        (TAGS + "кoт:кoт # ;\nдoм # ;", "suspicious-character", "o", "otherwise Cyrillic"),
        (TAGS + "a\u00a0b # ;", "suspicious-character", "\u00a0", "NO-BREAK SPACE"),
        (TAGS + "a\u0301\u0301 # ;", "suspicious-character", "\u0301", "twice"),
        (TAGS + "a>b # ;", "syntax", ">", "`%>`"),
        (TAGS + 'a # "weight: 2,5" ;', "unused-weight", "weight: 2,5", "read as the weight 2"),
        (TAGS + '< a > # "weight: high" ;', "unused-weight", "weight: high", "no weight"),
        (TAGS + "хирĕ:хирĕ # ;\nдoм # ;", "suspicious-character", "ĕ", "in other places it is `o`"),
        (TAGS + "007:007 # ;", "suspicious-character", "0", "loses a digit"),
        (TAGS + "a\n# ;\n#\nRoot ;", "syntax", "#", "is a `;` missing?"),
        ("# Nouns.\nLEXICON Root\n# cat # ;\na # ;", "syntax", "#", "a comment begins with `!`"),
        ("Definitions Vowel = a ;\nLEXICON Root\n< Vowl > # ;", "undeclared-symbol", "Vowl", "`Vowel`?"),
        (TAGS + "< a [0:b]* > # ;", "unbounded", "< a [0:b]* > # ;", "endless words"),
        (TAGS + "A ;\nLEXICON A\n+N: Root ;\na # ;", "unbounded", "+N: Root ;", "endless readings"),
    ],
)
def test_lexc(text, code, at, message):
    (fault,) = faults(lexc=text)
    assert (fault.code, fault.severity, fault.span.text) == (code, "warning", at)
    assert message in fault.message


@pytest.mark.parametrize(
    "text",
    [
        TAGS + "C++:C++ # ;\n+s # ;\na%\u00a0b # ;\nCD-ром # ;\n\u0301 # ;",
        "Multichar_Symbols %<n%>\nLEXICON Root\n+и%<n%>:0 # ;",
        TAGS + 'a # "weight: 2" ;\n< b::1 "+Other":0 > # ;',
        TAGS + "1%0:1%0 # ;\n1:0 # ;\nab:a0 # ;\n:\u00a0 # ;",
        TAGS + "kot\n  # ;\n# ;\n< [ a | b ]+ > # ;",
        "Multichar_Symbols @P.F.x@ @D.F@\nLEXICON Root\n@D.F@@P.F.x@a:@D.F@@P.F.x@ Root ;\nb # ;",
    ],
)
def test_sound_lexc(text):
    assert faults(lexc=text) == []


@pytest.mark.parametrize(
    ("text", "at", "message"),
    [
        ("Multichar_Symbols %{B%}\nLEXICON Root\na:a%{B%} # ;", "%{B%}", "stays in the word"),
        ("Multichar_Symbols %{А%}\nLEXICON Root\na:a%{А%} # ;", "%{А%}", "only looks like"),
        ("LEXICON Root\na:aX1 # ;", "X1", "the rules do not see it"),
        ("LEXICON Root\na:qaz # ;\nb:q # ;", "q", "do not know `q` and `z`"),
        ("LEXICON Root\na:be # ;", "e", "only on the surface side"),
        ("Multichar_Symbols +N +Sg\nLEXICON Root\na+N+Sg # ;", "+N", "the tags `+N` and `+Sg` are on the lower side"),
    ],
)
def test_lexicon_symbols_that_the_rules_do_not_know(text, at, message):
    (fault,) = faults(lexc=text, twolc=PLAIN)
    assert (fault.severity, fault.span.text, message in fault.message) == ("warning", at, True)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("twolc", RULES + '"r" a:b => Vowl _ ; _ Vowl ;'),
        ("twolc", HEAD + 'C = a b\u00a0c x\u00a0y ; Rules "r" a:b => C _ ;'),
        ("twolc", RULES + '"r" a:b => x _\n"s" a:c => y _ ;'),
        ("lexc", TAGS + "a+Pl:a # ;\nb+Pl:b # ;"),
        ("lexc", "! A comment.\nLEXICON Root\na%<n%>:a # ;"),
        ("lexc", TAGS + "кoт:кoт # ;"),
        ("lexc", TAGS + "кoт # ;\nрaк # ;"),
        ("lexc", TAGS + "100:100 # ;"),
        ("lexc", TAGS + '< a "+Sgg":0 > # ;'),
        ("twolc", RULES + '"r" a:b <=> x 0 _ 0:0 ;'),
        ("lexc", TAGS + "a Noun ;\nb Noun ;\nLEXICON Nouns\n# ;"),
    ],
)
def test_one_fix_cures_all_repeats(kind, text):
    (fault,) = faults(**{kind: text})
    assert faults(**{kind: fixed(fault)}) == []


def test_a_letter_of_a_set_needs_no_pair_unless_the_lexicon_has_it():
    rules = 'Alphabet a b a:b ; Sets Cns = b d f sh ; Rules "r" a:b => Cns _ ;'
    found = [one.summary for one in faults(lexc="LEXICON Root\nbad # ;", twolc=rules) if one.path.endswith("twolc")]
    assert found == ["`d` and `sh` are in no feasible pair, so no set matches them"]


def test_what_is_meant_to_pass_the_rules_gets_no_warning():
    names = "".join(f"{'ab' * size} # ;\n" for size in range(1, 40)) * 30
    assert (
        faults(lexc=f"LEXICON Root\n{names}a-1.б # ;\nbé # ;\nbX1:bX1 # ;", twolc=PLAIN.replace("a b", "a b X")) == []
    )


@pytest.mark.parametrize(
    ("context", "message"),
    [("a:x", "lets `a` become `x`"), ("b:0", "lets `b` vanish"), ("0:x", "be inserted"), ("%{A%}", "stay as it is")],
)
def test_a_context_that_adds_a_pair(context, message):
    (fault,) = faults(twolc=f'Alphabet a b x a:b %{{A%}}:a ;\nRules\n"r" a:b => {context} _ ;')
    assert (fault.code, fault.span.text, message in fault.message) == ("undeclared-symbol", context, True)


def test_many_small_unreachable_lexicons_are_one_warning_and_a_large_one_another():
    small = "".join(f"LEXICON Class{number}\n# ;\n" for number in range(4))
    found = faults(lexc=f"LEXICON Root\n# ;\n{small}LEXICON Stems\n" + "a # ;\n" * 50)
    assert [(one.code, one.span.text, len(one.related)) for one in found] == [
        ("unreachable-state", "Class0", 3),
        ("unreachable-state", "Stems", 0),
    ]
