"""What a lexicon's entries look like, and so how likely a new one is.

An entry's form is a *body*, which spells the beginning of its name, and a *tail*. With the name `katto` and the form
`kat`, the body is `kat`, the form has no tail, and the name has the tail `to`. Entries of one class with the same tails
are a *group*. A new entry is a group's tails on a new body.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from math import log
from typing import NamedTuple

from morphls.limits import checkpoint
from morphls.model.stems import Form, Stem

_LONGEST_TAIL = 8
_SAMPLE = 20_000
"""Of so many entries, the sequences of three symbols are counted."""
_DOUBT = 3.0
"""What entries with one ending say counts for half where there are so many of them."""
_EDGE = "\0"
_LAST = "\U0010ffff"


class _Evidence(NamedTuple):
    """What all entries say of one symbol of a form."""

    ending: str
    """Up to and with this symbol."""
    with_it: int
    without_it: int
    """How many forms end so, and how many do but for this symbol."""
    anywhere: float
    """Its chance before the two symbols that follow it, wherever in a form these stand."""


class _Shape(NamedTuple):
    name_tail: str
    tail: Form
    swaps_case: bool
    """Whether a name begins with a capital and its form with a small letter, or the other way round."""


class Endings:
    """Some forms, each from its end to its start, with one character for each symbol."""

    def __init__(self, backwards: Iterable[str]) -> None:
        self.sorted = sorted(backwards)

    def count(self, ending: str) -> int:
        return bisect_left(self.sorted, ending + _LAST) - bisect_left(self.sorted, ending)


class Group:
    def __init__(self, stems: list[Stem], shape: _Shape, codes: Mapping[str, str]) -> None:
        self.stems, self._codes = stems, codes
        self.name_tail, self.tail, self.swaps_case = shape
        self.shelf, self.filling = stems[0].shelf, stems[0].filling

    @cached_property
    def endings(self) -> Endings:
        return Endings(backwards(stem.form, self._codes) for stem in self.stems)

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset([key for stem in self.stems for key in stem.form])

    @cached_property
    def capitalised(self) -> float:
        """The share of names that begin with a capital."""
        return (sum(stem.name[:1].isupper() for stem in self.stems) + 0.1) / (len(self.stems) + 0.2)

    @cached_property
    def _usual(self) -> list[tuple[str, int]]:
        """The entries with the commonest tags, by their endings."""
        tags = Counter(stem.tags for stem in self.stems).most_common(1)[0][0]
        return sorted((backwards(stem.form, self._codes), n) for n, stem in enumerate(self.stems) if stem.tags == tags)

    def nearest(self, form: Form) -> Stem:
        """The entry that ends most like a form."""
        wanted = backwards(form, self._codes)
        index = bisect_left(self._usual, (wanted, 0))
        neighbours = self._usual[max(index - 1, 0) : index + 1]
        return self.stems[max(neighbours, key=lambda one: _agreement(one[0], wanted))[1]]


def backwards(form: Form, codes: Mapping[str, str]) -> str:
    return "".join(map(codes.__getitem__, reversed(form))) + _EDGE


def _agreement(one: str, other: str) -> int:
    return next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))


class Analogy:
    def __init__(self, stems: Iterable[Stem], alphabet: Mapping[str, str]) -> None:
        found = [stem for stem in stems if stem.form and stem.name]
        self._codes = {key: chr(number) for number, key in enumerate(alphabet, 1)}
        in_names = set("".join([stem.name for stem in found]))
        self.in_forms = {key for stem in found for key in stem.form}
        self.letters = {
            key: text for key, text in alphabet.items() if _is_letter(text, in_names, is_in_forms=key in self.in_forms)
        }
        """The symbols that a name spells as they are."""
        self.spelling = self.letters | _spelling_of_marks(found, self.letters)
        """Also the others, such as `{a}`, which a name may spell `a`."""
        self.merging = _merging(alphabet)
        """For a symbol, those with which it would be read as a longer one, as `e` and `i` are as `ei`."""
        self.groups = self._grouped(found)
        self.group_of = {stem.morph: (group, stem) for group in self.groups for stem in group.stems}
        forms = [backwards(stem.form, self._codes) for stem in found]
        self._endings, self.size = Endings(forms), len(forms)
        sample = "".join(forms[:: len(forms) // _SAMPLE + 1])
        self._ngrams = Counter(sample[at : at + size] for size in (1, 2, 3) for at in range(len(sample) - size + 1))
        self._ngrams[""] = len(sample)

    def _grouped(self, stems: list[Stem]) -> list[Group]:
        members: dict[tuple[_Shape, Hashable], list[Stem]] = {}
        for stem in stems:
            checkpoint()
            shape = self._shape(stem)
            if len(shape.tail) <= _LONGEST_TAIL:
                members.setdefault((shape, (stem.shelf, stem.filling, stem.tags[:1])), []).append(stem)
        return [Group(these, shape, self._codes) for (shape, _), these in members.items()]

    def _shape(self, stem: Stem) -> _Shape:
        first = self.spelling.get(stem.form[0], "")[:1]
        swaps_case = first != stem.name[0] == first.swapcase()
        name, position = _swapped(stem.name) if swaps_case else stem.name, 0
        for index, key in enumerate(stem.form):
            text = self.spelling.get(key)
            if text is None or not name.startswith(text, position):
                return _Shape(name[position:], stem.form[index:], swaps_case)
            position += len(text)
        return _Shape(name[position:], (), swaps_case)

    def name(self, group: Group, form: Form) -> str:
        body = form[: len(form) - len(group.tail)]
        name = "".join([self.spelling[key] for key in body]) + group.name_tail
        return _swapped(name) if group.swaps_case else name

    def evidence(self, form: Form) -> list[_Evidence]:
        """For each symbol from the end, and then for the start."""
        text, found, before = backwards(form, self._codes), [], self.size
        for index in range(len(text)):
            chance = 1 / (len(self._codes) + 1)
            for first in range(index, max(index - 3, -1), -1):
                chance = _blended(self._ngrams[text[first : index + 1]], self._ngrams[text[first:index]], chance)
            count = self._endings.count(text[: index + 1]) if before else 0
            found.append(_Evidence(text[: index + 1], count, before, chance))
            before = count
        return found

    def cost(self, group: Group, form: Form, evidence: list[_Evidence]) -> float:
        """Minus the logarithm of the chance that a new entry is of this group and has this form.

        Each symbol is judged by the group's entries that end alike, then by the other entries that do.
        """
        before = len(group.stems)
        total = log(before / self.size)
        for ending, count_in_all, before_in_all, anywhere in evidence[len(group.tail) :]:
            count = group.endings.count(ending) if before else 0
            in_others = _blended(count_in_all - count, before_in_all - before, anywhere)
            total += log(_blended(count, before, in_others))
            before = count
        is_capitalised = self.spelling.get(form[0], "")[:1].isupper() != group.swaps_case
        return -total - log(group.capitalised if is_capitalised else 1 - group.capitalised)


def _swapped(name: str) -> str:
    return name[:1].swapcase() + name[1:]


def _blended(count: int, total: int, otherwise: float) -> float:
    return (count + _DOUBT * otherwise) / (total + _DOUBT)


def _merging(alphabet: Mapping[str, str]) -> dict[str, set[str]]:
    keys = {text: key for key, text in alphabet.items()}
    found: dict[str, set[str]] = {}
    for text in keys:
        for cut in range(1, len(text)):
            if text[:cut] in keys:
                rest = text[cut:]
                found.setdefault(keys[text[:cut]], set()).update(
                    key for one, key in keys.items() if one.startswith(rest)
                )
    return found


def _is_letter(text: str, in_names: set[str], *, is_in_forms: bool) -> bool:
    """A small lexicon may lack a letter. A capital that only forms have is more likely an archiphoneme."""
    return in_names.issuperset(text) or (text[0].isalpha() and (text.islower() or not is_in_forms))


def _spelling_of_marks(stems: list[Stem], letters: Mapping[str, str]) -> dict[str, str]:
    """What names have in the place of each symbol that is no letter, judged by the forms that have just one."""
    votes: dict[str, Counter[str]] = {}
    for stem in stems:
        marks = [index for index, key in enumerate(stem.form) if key not in letters]
        if len(marks) != 1:
            continue
        before, after = ("".join(map(letters.__getitem__, part)) for part in _around(stem.form, marks[0]))
        if before in (stem.name[: len(before)], _swapped(stem.name[: len(before)])) and stem.name[
            len(before) :
        ].endswith(after):
            spelled = stem.name[len(before) : len(stem.name) - len(after)]
            votes.setdefault(stem.form[marks[0]], Counter())[spelled] += 1
    return {key: counts.most_common(1)[0][0] for key, counts in votes.items()}


def _around(form: Form, index: int) -> tuple[Form, Form]:
    return form[:index], form[index + 1 :]
