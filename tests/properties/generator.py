"""Small random grammars in which the parts of the language meet."""

import random
import re
from itertools import count
from typing import NamedTuple

FRAME = """alphabet a k t A:a A:k
enum num := sg | du | pl
type head := [H bool]
type nominal := head
type base := sign & [NUM num, M bool, HEAD head]
type root := morph & base
type plural := root & [NUM pl]
type open-root := root & [FORM /.* a/]
type derived := base
type whole := base
type listed := morph & whole
type suffix := morph & base
type prefix := morph & base
type ending := morph & base
type copy := morph
type double := base
type marker := morph & base
type marked := base
template stem := root | derived
relation same(#x, #x)
relation next(sg, du)
relation next(du, pl)
relation next(pl, pl)
relation marks(sg, -)
relation marks(du | pl, +)
relation member(#x, <#x . list>)
relation member(#x, <top . #r>) where member(#x, #r)
"""

PRINCIPLES = [
    "base & [NUM sg] => [M +]",
    "derived & [NUM pl] => [M -]",
    "base & [M +] => [NUM sg | pl]",
    "root & [NUM sg] => [FORM /.* a/]",
    "root & [FORM /k .*/] => [M +]",
    "base & [HEAD nominal] => [M +]",
    "base & [NUM du, M -] => [HEAD nominal]",
    "suffix & [NUM pl] => [M +] | [HEAD nominal]",
    "derived => [NUM #n, M #m] where marks(#n, #m)",
    "whole & [M -] => [SURFACE /.* (a | t)/]",
]
DEFAULTS = ["[NUM sg]", "[NUM pl, M -]", "plural", "open-root", "[M +]", "[NUM du | pl]"]
BEGINNINGS = ["/k | t/", "/(k | t)?/", "/./", "/.? a/", "/(k | t)* (a | A)/", "/a | a . ./", "/.* a/"]
ENDS = ["/k | t/", "/(a | A)?/", "/./", "/a .?/", "/(a | A) (k | t)*/", "/a | . . a/", "/a .*/"]
STRETCHES = ["SURFACE /.* a/", "SURFACE /. .?/", "FORM /(a | k | A)*/", "FORM /. . .+/", "PAIRS /~(.* A:k .*)/"]
CHANGES = ["a -> t", "k -> a k", "k t -> t k", "a a? -> k", "a -> k, k -> a", "t -> 0", "0 -> a"]
CONTEXTS = ["_ #", "# _", "k _", "_ t", "a _ ; _ k", "(a | k) _ except _ a"]
CALLS = ["next(#n2, #n)", "same(#n, #n2)", "marks(#n2, #m)", "member(#n, <sg, pl>)", "member(#n2, <#n, du>)"]


class Grammar(NamedTuple):
    text: str
    is_regular: bool
    """Whether a transducer must exist for all its words."""
    may_be_silent: bool
    """Whether a morph that can repeat may surface as nothing."""

    @property
    def accepts_spellings(self):
        return "\naccept " in self.text

    @property
    def spelled_out(self):
        """The same grammar, with each choice of values in a lexicon written as alternatives in their own right."""
        names = count(1)
        return re.sub(
            r'(?m)^(  r\d ".*" \[NUM )(\w+ \| \w+)', lambda match: f"{match[1]}$n{next(names)}{{{match[2]}}}", self.text
        )


class _Dice:
    def __init__(self, seed):
        self.rng = random.Random(seed)

    def chance(self, probability):
        return self.rng.random() < probability

    def pick(self, *options):
        return self.rng.choice(options)

    def form(self, length):
        return "".join(self.rng.choices("aaktA", k=length))

    def features(self):
        found = []
        if self.chance(0.6):
            found.append("NUM " + self.pick("sg", "pl", "sg | pl", "du | pl"))
        if self.chance(0.35):
            found.append("M " + self.pick("+", "-"))
        if self.chance(0.1):
            found.append("HEAD nominal")
        return f"[{', '.join(found)}]" if found else "base"


class _Additions(_Dice):
    """Infixes, copies, ordered rules and the shorthands. Their own dice leave the rest of a seed alone."""

    def __init__(self, seed):
        super().__init__(f"additions {seed}")
        self.copies_without_end = self.may_be_silent = False

    def frame(self):
        labels = self.pick("sg | du | pl", "sg | du | pl", 'sg "" | du "PL+DU" | pl "PL"', 'sg "SG" | du "N" | pl "N"')
        return FRAME.replace("sg | du | pl", labels)

    def sharing(self):
        return f" sharing {self.pick('NUM', 'M', 'NUM M', 'HEAD.H')}" if self.chance(0.2) else ""

    def paradigm(self):
        if not self.chance(0.2):
            return []
        cells = [self.pick(f'"{self.form(1)}"', '""', "/a | t k/", "-") for _ in range(2)]
        return ["paradigm ending rows M columns NUM", "  sg pl", f"  + {' '.join(cells)}"]

    def placed(self, is_following, *, repeats=False):
        """The form and placement of an entry whose base lies on one side."""
        pattern = self.rng.choice(BEGINNINGS if is_following else ENDS)
        if self.chance(0.55):
            form = self.pick(f'"{self.form(1)}"', f'"{self.form(2)}"', "/k | t a/")
            if repeats:  # Infixes that may be any of a word's letters nest in too many ways.
                form = self.pick('"kt"', '"tk"', '"ta"')
            return f"{form} {'after' if is_following else 'before'} {pattern}"
        part = self.pick("all", *[f"{'first' if is_following else 'last'} {pattern}"] * 3)
        self.copies_without_end |= part == "all" or ".*" in part
        return self.pick("", "", '"t" ') + f"copy {part}"

    def stretch(self):
        return f" & [{self.rng.choice(STRETCHES)}]" if self.chance(0.15) else ""

    def marking(self, bases):
        """A rule with one or two infixes or copies, and the entries for it."""
        base = self.rng.choice(bases) + self.stretch()
        before, after = self.pick((1, 0), (1, 0), (0, 1), (0, 1), (2, 0), (0, 2), (1, 1))
        daughters = ["marker" + self.stretch() for _ in range(before + after)]
        daughters.insert(before, base)
        if before + after == 1 and self.chance(0.3):
            daughters.insert(self.rng.randrange(3), "ending")
        lines = [f"{self.pick('affixes', 'affixes', 'lexicon')} marker{self.pick('', '', '', '', ' blocking')}"]
        for number in range(self.pick(1, 2)):
            is_following = self.rng.random() < (before + 0.1) / (before + after + 0.2)
            lines.append(f"  m{number} {self.placed(is_following)} {self.features()}")
        if self.chance(0.3):
            lines.append(f'  plain "{self.form(self.pick(0, 1))}"')
        lines.append(f"combine marking := marked{self.stretch()} -> {', '.join(daughters)}{self.sharing()}")
        return [*lines, 'word marked tags "MK"' + self.pick("", " NUM")]

    def steps(self):
        lines = ["rewrite sounds"] if self.chance(0.4) else []
        for _ in range(self.pick(1, 2) if lines else 0):
            change = self.rng.choice(CHANGES)
            self.may_be_silent |= change == "t -> 0"
            manner = self.pick("", "", "", " optional", " left-to-right", " right-to-left")
            test = self.pick("", "", f" if {self.features()}", f" if {self.pick('root', 'marker', '[FORM /.* a/]')}")
            lines.append(f"  {change} / {self.rng.choice(CONTEXTS)}{manner}{test}")
        if self.chance(0.15):
            lines += ["accept typing", f"  {self.pick('k -> t', 't -> t t', 'a k -> k')}"]
        return lines


class _Writer(_Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.additions = _Additions(seed)
        self.lines = []
        self.is_regular, self.may_be_silent = True, False
        self.has_ranking = self.chance(0.4)

    def sharing(self, number="#n"):
        shared = [part for part in (f"NUM {number}", "M #m", "HEAD #h") if self.chance(0.7)]
        return f"[{', '.join(shared)}]" if shared else "base"

    def combine(self, name, mother, *daughters):
        call = f" where {self.pick(*CALLS)}" if self.chance(0.3) else ""
        parts = [
            daughter if daughter.startswith("copy") else f"{daughter} & {self.sharing(self.pick('#n', '#n', '#n2'))}"
            for daughter in daughters
        ]
        shared = self.additions.sharing()
        self.lines.append(f"combine {name} := {mother} & {self.sharing()} -> {', '.join(parts)}{shared}{call}")

    def lexicons(self):
        self.lines.append("lexicon root" + self.pick("", f" default {self.pick(*DEFAULTS)}"))
        for number in range(2):
            self.lines.append(f'  r{number} "{self.form(self.pick(1, 2, 2))}" {self.features()}')
        if self.chance(0.15):
            self.lines.append(f'  r2 $1{{"{self.form(2)}" | "{self.form(1)}"}} [NUM $1{{sg | pl}}]')
        if self.chance(0.35):
            self.lines.append(f"lexicon {self.pick('root', 'listed')} blocking")
            self.lines.append(f'  r0 "{self.form(3)}" {self.features()}')
        self.lines.append("affixes ending")
        self.lines.append(f'  none "" {self.features()}')
        open_form = "_" if self.has_ranking else "/a | k t/"
        self.lines.append(f"  some {self.pick(open_form, f'/{self.form(1)}/')} {self.features()}")
        self.lines += self.additions.paradigm()

    def derivation(self):
        shape = self.pick("left", "left", "right", "compound", "circumfix", "once", "passing")
        if shape == "compound":
            self.combine("compound", "derived", *self.pick(("stem", "root"), ("root", "stem")))
            return
        block = self.pick("lexicon", "lexicon", "affixes")
        if shape != "right":
            form = "_" if self.has_ranking and self.chance(0.4) else f'"{self.form(1)}"'
            self.lines += [f"{block} suffix", f"  s {form} {self.features()}"]
        if shape in ("right", "circumfix"):
            self.lines += [f"{block} prefix", f'  p "{self.form(1)}" {self.features()}']
        daughters = {
            "left": ("stem", "suffix"),
            "right": ("prefix", "stem"),
            "circumfix": ("prefix", "stem", "suffix"),
            "once": ("root", "suffix"),
        }
        if shape == "passing":
            self.combine("derivation", "derived & [FORM #f]", "root & [FORM #f]")
            self.combine("suffixed", "whole", "derived", "suffix")
        else:
            self.combine("derivation", "derived", *daughters[shape])
        self.is_regular = shape != "circumfix"
        if shape != "passing" and self.additions.chance(0.15):
            kind = "prefix" if shape == "right" else "suffix"
            placed = self.additions.placed(kind == "prefix", repeats=shape != "once")
            self.lines += [f"{block} {kind}", f"  inner {placed}"]
            self.is_regular &= shape == "once"
            self.may_be_silent |= "?/" in placed and "copy" in placed
        return shape

    def marking(self, has_finite_stems):
        self.lines += self.additions.marking(["root", "root", "stem", "stem", "whole"])
        self.is_regular &= has_finite_stems or not self.additions.copies_without_end

    def copies(self, has_finite_stems):
        source = self.pick("root", "stem", "derived") + " & [FORM #f]"
        other = self.pick("copy", "copy", "stem", "root") + " & [FORM #f]"
        if other.startswith("copy"):
            self.lines += [f"{self.pick('lexicon', 'affixes')} copy", "  red _"]
        daughters = [source, other]
        if self.chance(0.2):
            daughters.append(self.pick("ending", other))
        self.rng.shuffle(daughters)
        self.combine("doubling", "double", *daughters)
        self.lines.append('word double tags "RED"' + self.pick("", " NUM"))
        if self.chance(0.15) and other.startswith("copy"):
            self.combine("again", "whole", *self.rng.sample(["double & [FORM #f]", other], 2))
        self.is_regular &= has_finite_stems

    def ranking(self):
        self.lines.append("ranking forms" + self.pick("", "", " per word"))
        for _ in range(self.pick(1, 2)):
            context = self.pick("", f" when {self.features()} _", " when [FORM /.* a/] _")
            self.lines.append(f"  ending & {self.features()} -> {self.pick('/a/', '/k | t/', '/a?/')}{context}")
        self.lines += ["ranking last", '  suffix -> "k"', "  ending -> " + self.pick('""', "/a | t/")]

    def rules(self):
        if self.chance(0.7):
            arrow, context = self.pick("<=>", "=>", "<="), self.pick("", ".* a", "t")
            self.lines.append(f"rule raising := A:k {arrow} _ {context} if {self.features()}")
        if self.chance(0.2):
            self.lines.append(f"rule linking := 0:a <=> k _ t if {self.features()}")
        elif self.chance(0.2):
            self.lines.append(f"rule dropping := t:0 <=> {self.pick('t', 'k', 'a')} _")
            self.may_be_silent = True

    def grammar(self):
        self.lexicons()
        shape = self.derivation()
        self.combine("inflection", "whole", "stem", "ending")
        self.lines.append(f"word {self.pick('whole', 'whole', 'whole | stem')} tags {self.pick('NUM', 'M', 'NUM M')}")
        if self.chance(0.35):
            self.copies(shape in ("once", "passing"))
        if self.additions.chance(0.45):
            self.marking(shape in ("once", "passing"))
        for number, principle in enumerate(self.rng.sample(PRINCIPLES, self.pick(0, 1, 1, 2))):
            self.lines.append(f"principle p{number} := {principle}")
        if self.has_ranking:
            self.ranking()
        self.rules()
        self.lines += self.additions.steps()
        text = self.additions.frame() + "\n".join(self.lines) + "\n"
        return Grammar(text, self.is_regular, self.may_be_silent or self.additions.may_be_silent)


def random_grammar(seed):
    return _Writer(seed).grammar()
