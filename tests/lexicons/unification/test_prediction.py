"""Word grammars whose 36 slots each print a tag: far too many signs to build, so the reading must lead the way."""

import os
import random
from itertools import product

import pytest

from morphls.lexicons.unification.chart import ForeseenLimitError, Lattice
from morphls.lexicons.unification.network import Slot
from morphls.lexicons.unification.prediction import Predictor
from morphls.limits import LimitError
from morphls.stages.cascade import IDENTITY
from morphls.testing.tests import run_tests
from tests import compiling
from tests.cli.shell import run
from tests.properties.generator import random_grammar

SLOTS = 36
FEWER = 22
"""Still four million readings, and quicker to compile."""
SYLLABLES = ["".join(letters) for letters in product("ptkmnlrwy", "aeio")]
HEAD = "alphabet a e i o u p t k m n l r w y s\n"


def features(slots, kind="bool"):
    return ", ".join(f"F{n} {kind.format(n)}" for n in range(slots))


def names(slots, without=None):
    return " ".join(f"F{n}" for n in range(slots) if n != without)


def slot(n, kind, on, off):
    return f"""
type x{n} := morph & valued
affixes x{n}
  on{n} "{SYLLABLES[n]}" [F{n} {on.format(n)}]
  off{n} "" [F{n} {off.format(n)}]
"""


def layered(slots, kind="bool", on="+", off="-", enums="", is_prefixing=False):
    """One rule for each slot, with an overt and a null affix."""
    text = HEAD + "".join(dict.fromkeys(enums.format(n) + "\n" for n in range(slots)))
    text += f"type valued := sign & [{features(slots, kind)}]\ntype root := morph\ntype l0 := valued\n"
    text += "lexicon root\n  su\ncombine start := l0 -> root\n"
    for n in range(slots):
        daughters = f"x{n}, l{n}" if is_prefixing else f"l{n}, x{n}"
        text += f"type l{n + 1} := valued{slot(n, kind, on, off)}"
        text += f"combine add{n} := l{n + 1} -> {daughters} sharing {names(slots)}\n"
    return text + f'word l{slots} tags "V" {names(slots)}\n'


def flat(slots):
    """One rule with all the slots."""
    text = HEAD + f"type valued := sign & [{features(slots)}]\ntype root := morph\ntype verb := valued\n"
    text += "lexicon root\n  su\n" + "".join(slot(n, "bool", "+", "-") for n in range(slots))
    daughters = ", ".join(f"x{n}" for n in range(slots))
    return (
        text + f'combine verb := verb -> root, {daughters} sharing {names(slots)}\nword verb tags "V" {names(slots)}\n'
    )


def optional(slots):
    """No null affixes: each rule switches one value on, after any earlier slot."""
    text = HEAD + "enum level := " + " | ".join(f"n{n}" for n in range(slots + 1))
    text += f"\ntype verb := sign & [LEVEL level, {features(slots)}]\ntype root := morph\nlexicon root\n  su\n"
    text += f"combine start := verb & [LEVEL n0, {features(slots, '-')}] -> root\n"
    for n in range(slots):
        earlier = " | ".join(f"n{m}" for m in range(n + 1))
        text += f'type x{n} := morph\naffixes x{n}\n  on{n} "{SYLLABLES[n]}"\n'
        text += f"combine add{n} := verb & [LEVEL n{n + 1}, F{n} +] -> verb & [LEVEL {earlier}, F{n} -], x{n}"
        text += f" sharing {names(slots, without=n)}\n"
    return text + f'word verb tags "V" {names(slots)}\n'


def recursive(slots):
    """One rule for all the slots, whose affixes know their order. The values lie in one shared structure."""
    text = HEAD + "enum level := " + " | ".join(f"n{n}" for n in range(slots + 1))
    text += f"\ntype values := [{features(slots)}]\ntype valued := sign & [V values, LEVEL level]\n"
    text += "type verb := valued\ntype root := morph\ntype suffix := morph & valued & [AFTER level]\n"
    text += "lexicon root\n  su\naffixes suffix\n"
    for n in range(slots):
        text += f'  on{n} "{SYLLABLES[n]}" [AFTER n{n}, LEVEL n{n + 1}, V.F{n} +]\n'
        text += f'  off{n} "" [AFTER n{n}, LEVEL n{n + 1}, V.F{n} -]\n'
    text += "combine start := verb & [LEVEL n0] -> root\n"
    text += "combine add := verb & [V #v, LEVEL #l] -> verb & [V #v, LEVEL #a], suffix & [V #v, AFTER #a, LEVEL #l]\n"
    return text + f'word verb & [LEVEL n{slots}] tags "V" ' + " ".join(f"V.F{n}" for n in range(slots)) + "\n"


def prefixing(slots):
    return layered(slots, is_prefixing=True)


def labelled(slots):
    return layered(slots, "e{0}", "yes{0}", "no{0}", 'enum e{0} := no{0} "" | yes{0} "F{0}"')


def reading_of(filled):
    return "su+V" + "".join(f"+F{n}" for n in filled)


def word_of(filled, style=layered):
    if style is prefixing:
        return "".join(SYLLABLES[n] for n in reversed(filled)) + "su"
    return "su" + "".join(SYLLABLES[n] for n in filled)


STYLES = [layered, flat, optional, recursive, prefixing, labelled]


@pytest.mark.parametrize("style", STYLES)
def test_each_reading_gives_its_word(style):
    morphology = compiling.compiled(style(FEWER)).morphology
    assert isinstance(morphology.morphotactics.network, ForeseenLimitError)
    for filled in ([], [0, 17, 21], range(FEWER)):
        assert morphology.generate(reading_of(filled)) == [word_of(filled, style)]
    assert morphology.generate(reading_of([17, 0])) == morphology.generate("su+F0") == []


EXTRA = f"""
type irregular := l{SLOTS} & morph
lexicon irregular & [F0 +, F1 +, {", ".join(f"F{n} -" for n in range(2, SLOTS))}] blocking
  su "sus"
test words
  su+V+F0+F35 <=> supayo
  su+V+F0+F1 <=> sus
"""


@pytest.fixture(scope="module")
def blocked():
    return compiling.compiled(layered(SLOTS) + EXTRA)


def test_tests_run_and_a_listed_word_blocks(blocked):
    assert [result.status for result in run_tests(blocked)] == ["passed", "passed"]
    assert blocked.morphology.analyze("supape") == []


def test_why_names_the_word_that_blocks(tmp_path):
    (tmp_path / "g.morph").write_text(layered(SLOTS) + EXTRA, encoding="utf-8")
    assert "it is blocked by `sus`" in run("why", tmp_path / "g.morph", "supape").out


def test_a_paradigm_is_refused(blocked):
    with pytest.raises(LimitError, match="signs"):
        blocked.morphology.paradigm("su")


def short_words(network, text):
    """The sequences of up to four slots that end in some tags."""
    ways, seen, found = [(0, ())], {(0, ())}, set()
    for state, slots in ways:
        if network.all_tags.get(text) in network.tags[state]:
            found.add(slots)
        for step, target in network.arcs[state]:
            longer = (*slots, step[:3]) if isinstance(step, Slot) else slots
            if len(longer) <= 4 and (target, longer) not in seen:
                seen.add((target, longer))
                ways.append((target, longer))
    return found


@pytest.mark.parametrize("seed", range(200 if os.environ.get("MORPHLS_SLOW_TESTS") else 10))
def test_no_word_of_a_reading_is_lost_in_a_random_grammar(seed):
    morphotactics = compiling.compiled(random_grammar(seed).text).morphology.morphotactics
    morphs, forests = morphotactics.morphs, morphotactics.forests
    predictor, lattice = Predictor(morphotactics.grammar, morphs), Lattice.bounded(list(morphs), 3)
    whole = morphotactics.over(lattice)
    for text in random.Random(seed).sample(sorted(whole.all_tags), min(3, len(whole.all_tags))):
        chart = forests.chart(morphs, lattice, allows=predictor.predict([text]).allow)
        assert short_words(morphotactics.of_forest(forests.forest_of(chart)), text) == short_words(whole, text)


def test_a_tag_that_any_slot_may_print_gives_a_word_for_each():
    morphology = compiling.compiled(layered(FEWER, "mark", "one", "none", 'enum mark := none "" | one')).morphology
    assert morphology.generate("su+V+one") == sorted(word_of([n]) for n in range(FEWER))


@pytest.mark.parametrize(
    ("reading", "said"),
    [("su+V+F0+F5", "supate"), ("su+V+F5+F0", "did you mean `su+V+F0+F5`"), ("su+F3", "the nearest is `+V+F3`")],
)
def test_why_explains_a_reading(tmp_path, reading, said):
    (tmp_path / "g.morph").write_text(layered(FEWER), encoding="utf-8")
    assert said in run("why", tmp_path / "g.morph", reading).out


def test_the_tags_are_found_in_a_reading_that_a_stage_has_changed():
    morphology = compiling.compiled(labelled(FEWER)).morphology
    assert morphology.own.varied(above=[IDENTITY]).generate("su+V+F1+F5") == ["supete"]


def test_an_entry_with_a_fault_gives_no_word():
    morphology = compiling.compiled(layered(FEWER) + "lexicon root & l0\n  so\n").morphology
    assert morphology.generate("so+V") == []
