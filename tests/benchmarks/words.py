"""Word lists and running text for a transducer, the same on every run."""

import random
from itertools import accumulate
from unicodedata import normalize

from morphls.fst.runtime.flags import flag_of
from morphls.fst.runtime.packed import Packed

_LONGEST = 30
_WORDS_IN_A_SENTENCE = 12


def distinct_words(packed: Packed, count: int) -> list[str]:
    """From random paths. Once these bring little that is new, the rest are such words with one letter changed."""
    rng, walker, found = random.Random(0), _Walker(packed), set()
    while len(found) < count:
        before = len(found)
        found.update(filter(str.isalpha, (walker.word(rng) for _ in range(10_000))))
        if len(found) < before + 1_000:
            break
    known = sorted(found)
    rng.shuffle(known)
    letters = sorted(set("".join(known[::50])))
    while len(found) < count:
        word = rng.choice(known)
        at = rng.randrange(len(word))
        found.add(normalize("NFC", word[:at] + rng.choice(letters) + word[at + 1 :]))
    changed = sorted(found.difference(known))
    rng.shuffle(changed)
    return [*known, *changed][:count]


class _Walker:
    def __init__(self, packed: Packed):
        self._finals = packed.finals
        flags = list(map(flag_of, packed.pairs))
        texts = ["" if flag else lower for flag, (_, lower) in zip(flags, packed.pairs, strict=True)]
        is_letter = [not text or text[0].isalpha() or "\u0300" <= text[0] <= "\u036f" for text in texts]
        self._arcs = [
            [(texts[label], flags[label], target) for label, target in packed.arcs(state) if is_letter[label]]
            for state in range(len(packed))
        ]

    def word(self, rng: random.Random) -> str:
        """Empty where the path comes to no end."""
        state, word, settings = 0, "", ()
        while len(word) < _LONGEST and settings is not None:
            arcs = self._arcs[state]
            if self._finals[state] and (not arcs or rng.random() < 0.7):
                return normalize("NFC", word)
            if not arcs:
                break
            text, flag, state = arcs[int(rng.random() * len(arcs))]
            word += text
            if flag:
                settings = flag.apply(settings)
        return ""


def zipf_tokens(words: list[str], count: int) -> list[str]:
    """The word of rank r is drawn in proportion to 1 / r."""
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
    return random.Random(0).choices(words, cum_weights=weights, k=count)


def running_text(tokens: list[str]) -> str:
    """A sentence to a line, with a comma and a full stop."""
    lines, half = [], _WORDS_IN_A_SENTENCE // 2
    for start in range(0, len(tokens), _WORDS_IN_A_SENTENCE):
        clauses = tokens[start : start + half], tokens[start + half : start + 2 * half]
        lines.append(", ".join(" ".join(clause) for clause in clauses if clause) + ".\n")
    return "".join(lines)
