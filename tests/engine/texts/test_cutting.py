"""Words and sentences, from source and from a compiled transducer."""

import pytest

from morphls.engine.export.composer import compose
from morphls.engine.texts import cutting
from morphls.engine.texts.cutting import Cutter
from morphls.engine.texts.sentences import sentences, text_of
from morphls.engine.texts.vocabulary import CompiledVocabulary, SourceVocabulary
from tests.compiling import compiled

WORDS = [
    *("koira", "on", "on.", "etc.", "l'", "homme", "o'zbek", "o", "ice-cream", "ice", "cream", "New York", "New"),
    *(
        "in front of",
        "in",
        "front",
        "istanbul",
        "ışık",
        "Ankara",
        "हिन्दी",
        "है",
        "我",
        "喜欢",
        "北京",
        "北",
        "ሰላም",
        "ta'",
    ),
]


def lexc(words):
    return "LEXICON Root\n" + "".join(f"{word.replace(' ', '% ')} # ;\n" for word in words)


@pytest.fixture(scope="module", params=["source", "compiled", "compiled, in a long text"])
def cutter_for(request):
    def fail(word, error):
        raise error

    def make(text):
        morphology = compiled('import "words.lexc"', {"words.lexc": text}).morphology
        if request.param == "source":
            return Cutter(SourceVocabulary(morphology, fail))
        vocabulary = CompiledVocabulary(compose(morphology), fail)
        if request.param != "compiled":
            vocabulary.may_follow(["word"] * 2000)
        return Cutter(vocabulary)

    return make


@pytest.fixture(scope="module")
def cutter(cutter_for):
    return cutter_for(lexc(WORDS))


def cut(cutter, text):
    """Unknown words have a star."""
    tokens = [token for piece in cutter.pieces(text) for token in piece.tokens]
    return "|".join(f"*{one.text}" if one.is_word and not one.readings else one.text for one in tokens)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Koira, KOIRA (koira)!", "Koira|,|KOIRA|(|koira|)|!"),
        ("kissa... 3,5 koira", "*kissa|...|3,5|koira"),
        ("on. etc., koira", "on|.|etc.|,|koira"),
        ("l'homme L’homme 'koira'", "l'|homme|L’|homme|'|koira|'"),
        ("o'zbek o'zga ta'", "o'zbek|*o'zga|ta'"),
        ("ice-cream cream-ice ice-box ice-Box", "ice-cream|cream|-|ice|*ice-box|ice|-|*Box"),
        ("koi\xadra", "koi\xadra"),
        ("in New York, in front of New\nYork in front", "in|New York|,|in front of|New|*York|in|front"),
        ("In   front\tof (NEW", "In front of|(|NEW"),
        ("İstanbul İSTANBUL Işık IŞIK ANKARA ankara", "İstanbul|İSTANBUL|Işık|IŞIK|ANKARA|*ankara"),
        ("हिन्दी है।", "हिन्दी|है|।"),
        ("我喜欢北京。我爱你北", "我|喜欢|北京|。|我|*爱你|北"),
        ("ሰላም፡ሰላም።", "ሰላም|ሰላም|።"),
        ("a" * 2000, "*" + "a" * 2000),
    ],
    ids=lambda text: text[:20],
)
def test_words(cutter, text, tokens):
    assert cut(cutter, text) == tokens


def test_marks_that_no_word_has_are_cut_off(cutter_for):
    assert cut(cutter_for(lexc(["ice"])), "ice-box don't") == "ice|-|*box|*don|'|*t"


def test_a_guesser_does_not_swallow_a_line(cutter_for):
    assert cut(cutter_for("LEXICON Root\n< ?+ > # ;\na% b # ;"), "one two") == "one|two"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Koira on. Kissa on! «Koira?» Ei", ["Koira on.", "Kissa on!", "«Koira?»", "Ei"]),
        ("J. Koira on 3. Mai etc. Koira usw. koira", ["J. Koira on 3. Mai etc. Koira usw. koira"]),
        ("koira on. koira", ["koira on.", "koira"]),
        ("A title\nkoira on\n", ["A title", "koira on"]),
        ("koira " * 11 + "\nkoira\n", ["koira " * 11 + "koira"]),
        ("koira " * 11 + "\n\nkoira\n", [("koira " * 11).strip(), "koira"]),
        ("我喜欢北京。我！हिन्दी है। है", ["我喜欢北京。", "我！", "हिन्दी है।", "है"]),
    ],
)
def test_sentences(cutter, text, expected):
    assert [text_of(sentence) for sentence in sentences(cutter.pieces(text))] == expected


def test_what_is_kept_has_a_bound(cutter_for, monkeypatch):
    monkeypatch.setattr(cutting, "_MOST_KEPT", 20)
    cutter = cutter_for(lexc(WORDS))
    for length in range(1, 200):
        assert cut(cutter, f"{'x' * length} koira") == f"*{'x' * length}|koira"
    assert len(cutter._pieces) + len(cutter._readings) < 50


def test_what_may_follow_a_space_is_told_whatever_the_flags_say():
    text = "Multichar_Symbols @P.A.b@ @R.A.b@\n" + lexc(["in front of", "@P.A.b@kuin @R.A.b@ka", "cat"])
    morphology = compiled('import "words.lexc"', {"words.lexc": text}).morphology
    texts = ["front", "of", "ka", "in", "fron", "cat", "front of"]
    found = CompiledVocabulary(compose(morphology), print).may_follow(texts * 200)
    assert found[: len(texts)] == [True, True, True, False, False, False, False]
