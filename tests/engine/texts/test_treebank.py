"""German text, against the tokens of the treebank UD_German-GSD."""

from difflib import SequenceMatcher

import conllu

from tests.cli.shell import run
from tests.data import GRAMMARS, repository

TREEBANK = repository("UD_German-GSD") / "de_gsd-ud-dev.conllu"


def surface_tokens(sentence):
    """`im` is one token, which the treebank divides into two words."""
    inside = {
        n for token in sentence if isinstance(token["id"], tuple) for n in range(token["id"][0], token["id"][2] + 1)
    }
    return [token["form"] for token in sentence if token["id"] not in inside]


def test_words_are_cut_as_the_treebank_cuts_them():
    sentences = conllu.parse(TREEBANK.read_text(encoding="utf-8"))
    text = "\n\n".join(sentence.metadata["text"] for sentence in sentences)
    ran = run("text", GRAMMARS / "german" / "german.morph", "--format", "conllu", input=text)
    ours = iter([token["form"] for sentence in conllu.parse(ran.out) for token in sentence])
    same = total = 0
    for sentence in sentences:
        theirs, own = surface_tokens(sentence), []
        while len("".join(own)) < len("".join(sentence.metadata["text"].split())):
            own.append(next(ours))
        blocks = SequenceMatcher(None, theirs, own, autojunk=False).get_matching_blocks()
        same += sum(any(map(str.isalpha, token)) for start, _, size in blocks for token in theirs[start : start + size])
        total += sum(any(map(str.isalpha, token)) for token in theirs)
    print(f"{same} of {total} tokens")
    assert same / total >= 0.97
