"""A walk behind the scout finds what a walk alone does."""

import random

import pytest

from morphls.engine import analyser
from tests.hfst import generators
from tests.hfst.shared import grammar


@pytest.mark.parametrize("seed", range(30))
def test_random_grammars(seed, monkeypatch):
    rng = random.Random(seed)
    lexc, twolc = generators.lexc(rng), generators.twolc(rng).replace("Rules\n", 'Rules "no loop" 0:c => a _ b ;\n')
    twolc = "\n".join(line for line in twolc.split("\n") if not line.startswith('"r') or " 0:c " not in line[:9])
    alone = grammar(lexc=lexc, twolc=twolc).morphology
    words = [*sorted({word for _, word in alone.words(max_morphs=4) if word})[:40], "a", "ab", "cab"]
    expected = [alone.analyze(word) for word in words]
    scouts = []
    monkeypatch.setattr(analyser, "_UNSCOUTED_SHARE", 10**9)
    monkeypatch.setattr(
        analyser, "Scout", lambda *given, made=analyser.Scout: scouts.append(made(*given)) or scouts[-1]
    )
    scouted = grammar(lexc=lexc, twolc=twolc).morphology
    assert [scouted.analyze(word) for word in words] == expected
    assert scouts
