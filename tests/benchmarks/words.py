"""Word lists and running text for a transducer, the same on every run."""

import random
from bisect import bisect
from itertools import accumulate
from unicodedata import normalize

from morphls.fst.runtime.flags import flag_of
from morphls.fst.runtime.packed import Packed

_LONGEST, _MOST_ARCS, _MOST_PATHS = 30, 100, 10_000
_WORDS_IN_A_SENTENCE = 12


def distinct_words(packed: Packed, count: int) -> list[str]:
    """From random paths. Once these bring little that is new, the rest are such words with letters changed."""
    rng, walker, found = random.Random(0), _Walker(packed), set()
    while len(found) < count:
        before = len(found)
        found.update(filter(str.isalpha, (walker.word(rng) for _ in range(10_000))))
        if len(found) < before + 2_000:
            break
    known = sorted(found)
    rng.shuffle(known)
    letters, listed = sorted(set("".join(known))), list(known)
    while len(listed) < count:
        word = rng.choice(known if rng.random() < 0.8 else listed)
        at = rng.randrange(len(word))
        changed = normalize("NFC", word[:at] + rng.choice(letters) + word[at + 1 :])
        if changed not in found:
            found.add(changed)
            listed.append(changed)
    return listed[:count]


class _Walker:
    def __init__(self, packed: Packed):
        self._finals = packed.finals
        flags = list(map(flag_of, packed.pairs))
        texts = ["" if flag else lower for flag, (_, lower) in zip(flags, packed.pairs, strict=True)]
        is_letter = [not text or text[0].isalpha() or "\u0300" <= text[0] <= "\u036f" for text in texts]
        arcs = [[arc for arc in packed.arcs(state) if is_letter[arc[0]]] for state in range(len(packed))]
        paths = list(packed.finals)
        for _ in range(2):  # The second round follows the arcs that lead back.
            for state in reversed(range(len(packed))):
                paths[state] = min(packed.finals[state] + sum(paths[to] for _, to in arcs[state]), _MOST_PATHS)
        self._arcs = [[(texts[label], flags[label], to) for label, to in row if paths[to]] for row in arcs]
        self._weights = [list(accumulate(paths[to] ** 0.5 for *_, to in row)) for row in self._arcs]

    def word(self, rng: random.Random) -> str:
        """Empty where the path comes to no end. Arcs that lead to many words are the likelier."""
        state, word, settings = 0, "", ()
        for _ in range(_MOST_ARCS):
            arcs, weights = self._arcs[state], self._weights[state]
            if self._finals[state] and (not arcs or rng.random() < 0.6):
                return normalize("NFC", word)
            if not arcs or len(word) > _LONGEST:
                break
            text, flag, target = arcs[bisect(weights, rng.random() * weights[-1])]
            after = flag.apply(settings) if flag else settings
            if after is not None:
                state, word, settings = target, word + text, after
            elif len(arcs) == 1:
                break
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
