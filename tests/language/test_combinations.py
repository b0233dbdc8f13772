"""What `why`, test lines and `propose` make of grammars that combine several parts of the language."""

from morphls.engine.explain.explanation import explain
from morphls.project.services import proposing
from morphls.testing import tests
from tests.compiling import compiled

CIRCUMFIXES = """\
alphabet a b d e i k l n r
enum cat := n | a
type base := sign & [CAT cat]
type root := morph & base
type built := base
type left := morph & [MAKES cat]
type right := morph & [ENDS cat]
lexicon root
  adil [CAT a]
affixes left
  ke [MAKES n]
  ber [MAKES a]
affixes right
  an [ENDS n]
  kan [ENDS a]
combine around := built & [CAT #c] -> left & [MAKES #c], base, right & [ENDS #c]
word base tags CAT
test words
  keadilan => [CAT n]
  *keadilan => [CAT a]
  berkeadilankan => [CAT a]
"""

TONES = """\
alphabet a â m t T:\u0323 T:\u0301
enum tone := low | high
type root := morph & [TONE tone]
lexicon root
  mât "mâTt"
word root tags TONE
rule low := T:\u0323 <=> _ if [TONE low]
"""

DERIVATION = """\
alphabet a e g l m o z
enum cat := n | v
type base := sign & [CAT cat]
type root := morph & base
type built := base
type suffix := morph
type noun := sign
lexicon root
  goz [CAT n]
  gel [CAT n]
lexicon root blocking
  gel "mal" [CAT n]
affixes suffix
  le
combine verb := built & [CAT v] -> base & [CAT n], suffix
combine noun := noun -> base & [CAT n]
word noun | (root & [CAT n])
"""


def reasons(text, *arguments):
    misses = explain(compiled(text).morphology, *arguments).misses
    return [reason.message for miss in misses for reason in miss.reasons]


def test_nested_circumfixes_are_derived_from_the_word():
    compilation = compiled(CIRCUMFIXES)
    assert tests.check(compilation) == []
    names, _ = compilation.morphology.outline("berkeadilankan", "adil+a")
    assert names == ("ber", "ke", "adil", "an", "kan")
    assert reasons(CIRCUMFIXES, "keadilan", "adil+a") == ["these morphs give `keadilan`, but as `adil+n`"]


def test_a_miss_whose_marks_are_reordered_by_normalising():
    assert "needs the rule `low`" in reasons(TONES, "mật", "mât+high")[0]
    assert "`dead` forbids" in reasons(TONES + "rule dead := T:\u0323 /<= m â _ t #\n", "mật")[0]


def test_a_proposal_whose_marks_are_reordered_by_normalising():
    paradigm = {"+low": ["tậm"], "+high": ["tấm"]}
    proposal = proposing(compiled(TONES)).proposer(paradigm).propose("new", paradigm)
    (entry,) = proposal.entries
    assert (entry.form, proposal.differences) == ("tâTm", ())


def test_a_sign_that_covers_the_word_but_goes_no_further():
    assert "the rule `noun` does not take `goz + le`" in reasons(DERIVATION, "gozle")[0]


def test_a_blocked_morph_has_no_other_reason():
    assert reasons(DERIVATION, "gel") == ["it is blocked by `mal`, which has the same reading"]


def test_a_sentence_with_a_word_that_holds_a_space():
    text = """\
alphabet a b " "
type part := morph & [FIRST-WORD bool]
type whole := sign
lexicon part
  a [FIRST-WORD -]
  "b b" [FIRST-WORD -]
word part
phrase pair := whole -> [FIRST-WORD -], [FIRST-WORD +]
sentence whole
"""
    assert "the rule `pair` does not take `b b` after `a`" in reasons(text, "a b b")[0]
