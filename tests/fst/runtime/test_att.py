import random
from itertools import product
from unicodedata import normalize

import pytest

from morphls.errors import MorphlsError
from morphls.fst.runtime import att
from tests.fst.runtime.judges import assert_tools_agree, needs_tools, same, transducer

CASES = {
    "spaces": [same("a", " ", "b"), [("c", " "), (" ", ""), ("d e", "f")]],
    "special to the tools": [same(*"0?@:\\%#{}ε"), same("0"), same("?"), same("@0@"), [("+0", "0")]],
    "one text, two cuts": [[("one", "sh")], [("t", "s"), ("wo", "h")]],
    "a tag that begins a name": [[("Haus", "haus"), ("+", ""), ("Nase", "nase"), ("+N", "")], [("+NOM", "x")]],
    "accents on their own": [same("e", "\u0301"), same("e", "x"), same("o", "\u0323", "\u0300"), same("q", "\u0301")],
    "an accent after a boundary": [[("e", "e"), ("+V", ""), ("", "\u0301")], [("e", "e"), ("+N", "")]],
    "Hangul": [same(*"\u1100\u1161"), same(*"\u1100\u1161\u11ab"), same(*"\u1100\u1161\u1100\u1161")],
    "Indic": [same(*"कि"), same(*"क\u093c"), same("க", "\u0bc6", "\u0bbe"), same("க", "\u0bc6")],
    "flags": [same("@P.A.B@", "e", "@R.A.B@", "\u0301"), same("b", "@R.A.B@"), same("b", "c")],
    "nothing": [],
}


@needs_tools
@pytest.mark.parametrize("case", CASES)
def test_hfst_and_foma_answer_as_morphls_does(case, tmp_path):
    machine = transducer(*CASES[case])
    pairs = machine.words()
    assert len(pairs) >= len(CASES[case]) - 1
    texts = {"b", *(text for pair in pairs for text in pair)}
    texts |= {miss for text in texts for miss in (text[:-1], text[1:], text + text[-1]) if miss}
    texts = {normalize("NFC", text) for text in texts}
    assert_tools_agree(machine, texts, texts, tmp_path)


@needs_tools
def test_all_sequences_of_flags_mean_what_they_mean_in_the_tools(tmp_path):
    flags = [f"@{operator}.F.{value}@" for operator in "PNRDU" for value in "12"] + ["@R.F@", "@D.F@", "@C.F@"]
    sequences = [*product(flags, repeat=2), *random.Random(4).sample(list(product(flags, repeat=3)), 300)]
    # The tools disagree with each other on @D.F.2@ after @N.F.1@.
    sequences = [sequence for sequence in sequences if not {"N", "D"} <= {flag[1] for flag in sequence}]
    words = ["".join(chr(97 + flags.index(flag)) for flag in sequence) for sequence in sequences]
    machine = transducer(*(same(*word, *sequence) for word, sequence in zip(words, sequences, strict=True)))
    assert 100 < len(machine.words()) < 400
    assert_tools_agree(machine, words, [], tmp_path)


def test_tags_and_flags_stay_whole_and_letters_are_composed():
    text = att.dumps(transducer([("ä", "ä"), ("@P.A.B@", "@P.A.B@"), ("+PL", "en")]))
    assert text == "0\t1\tä\tä\n1\t2\t@P.A.B@\t@P.A.B@\n2\t3\t+PL\te\n3\t4\t@0@\tn\n4\n"


def test_what_cannot_be_written_is_refused():
    with pytest.raises(MorphlsError, match=r"U\+0009"):
        att.dumps(transducer(same("\t")))
    with pytest.raises(MorphlsError, match="any number of combining marks"):
        att.dumps(transducer(same("a"), loops=[same("\u0301")]))
