"""One invented noun morphology, written for morphls, for HFST and for foma, and a large type hierarchy."""

import random
from pathlib import Path

CELLS = [(case, number) for number in ("SG", "PL") for case in ("NOM", "GEN", "DAT", "ACC")]

# Each class's genitive singular, its plural, and whether the plural has umlaut. The dative plural adds -n.
CLASSES = {
    "e-plural": ("s", "e", False),
    "e-umlaut": ("s", "e", True),
    "er-umlaut": ("s", "er", True),
    "bare-umlaut": ("s", "", True),
    "en-plural": ("", "en", False),
    "s-plural": ("s", "s", False),
}
LETTERS = " ".join("abcdefghiklmnoprstuvwzäöü")

_ONSETS = [
    *"bdfghklmnprstwz",
    "bl",
    "br",
    "dr",
    "fl",
    "fr",
    "gl",
    "gr",
    "kl",
    "kr",
    "pl",
    "pr",
    "sch",
    "sp",
    "st",
    "tr",
]
_CODAS = [*[""] * 8, *"bdfgklmnrstz", "ch", "ld", "nd", "ng", "nk", "rf", "rm", "rt", "st"]

MORPH = """\
alphabet {letters}
alphabet A:a A:ä O:o O:ö U:u U:ü "+":0

set Vowel := a e i o u A O U
set Sibilant := s z

enum case := NOM | GEN | DAT | ACC
enum num := SG | PL
enum class := {classes}

type agr := [CASE case, NUM num, UMLAUT bool]
type inflected := sign & [AGR agr, CLASS class]
type stem := morph & inflected & [ANIMATE bool]
type number := morph & inflected
type case-ending := morph & inflected
type noun := inflected

affixes number
  singular "" [AGR [NUM SG, UMLAUT -]]
{plurals}

affixes case-ending
  plain "" [AGR [NUM SG, CASE ~GEN] | [NUM PL, CASE ~DAT]]
  genitive "+s" [AGR [NUM SG, CASE GEN], CLASS ~en-plural]
  weak-genitive "" [AGR [NUM SG, CASE GEN], CLASS en-plural]
  dative "+n" [AGR [NUM PL, CASE DAT], CLASS ~s-plural]
  foreign-dative "" [AGR [NUM PL, CASE DAT], CLASS s-plural]

combine noun := noun & [AGR #agr, CLASS #class]
  -> stem & [AGR #agr, CLASS #class], number & [AGR #agr, CLASS #class], case-ending & [AGR #agr, CLASS #class]
word noun tags "N" AGR.CASE AGR.NUM

rule umlaut := X:Y <=> _  if [AGR.UMLAUT +]  where X in (A O U), Y in (ä ö ü) matched
rule epenthesis := 0:e <=> Sibilant "+" _ s
rule elision := e:0 <=> e "+" _
rule degemination := n:0 <=> n "+" _
rule voicing := f:v <=> Vowel _ "+" e
rule devoicing := d:t <=> (l | n) _ #

test words
  wald+N+NOM+SG <=> walt
  wald+N+DAT+PL <=> wäldern
  hof+N+NOM+PL <=> höve
  kuss+N+GEN+SG <=> kusses
  rose+N+DAT+PL <=> rosen
  *walder

lexicon stem
{entries}
"""

TWOLC = """\
Alphabet {letters} A:a A:ä O:o O:ö U:u U:ü %+:0 %^U:0 ;
Sets
Vowel = a e i o u A O U ;
Sibilant = s z ;
Rules
"umlaut" X:Y <=> _ ?* %^U: ; where X in (A O U) Y in (ä ö ü) matched ;
"epenthesis" 0:e <=> Sibilant: %+: _ s: ;
"elision" e:0 <=> e: %+: _ ;
"degemination" n:0 <=> n: %+: _ ;
"voicing" f:v <=> Vowel: _ %+: e: ;
"devoicing" d:t <=> [ l: | n: ] _ (%^U:) .#. ;
"""

FOMA = """\
read lexc {name}.lexc
define Lexicon;
define Vowel a | e | i | o | u | A | O | U;
define Umlaut A -> ä, O -> ö, U -> ü || _ ?* "^U";
define Epenthesis [..] -> e || [s | z] "+" _ s;
define Elision e -> 0 || e "+" _;
define Degemination n -> 0 || n "+" _;
define Voicing f -> v || Vowel _ "+" e;
define Devoicing d -> t || [l | n] _ ("^U") .#.;
define Clean A -> a, O -> o, U -> u, "+" -> 0, "^U" -> 0;
define Rules Voicing .o. Devoicing .o. Umlaut .o. Elision .o. Epenthesis .o. Degemination .o. Clean;
regex Lexicon .o. Rules;
save stack {name}.foma
"""


def stems(count):
    """Pseudo-random (name, form, class), the same on every run. A capital in a form is a vowel that takes umlaut."""
    found = {"wald": ("wAld", "er-umlaut"), "hof": ("hOf", "e-umlaut"), "kuss": ("kUss", "e-umlaut")}
    found["rose"] = ("rose", "en-plural")
    rng = random.Random(1990)
    while len(found) < count:
        syllables = [[rng.choice(_ONSETS), rng.choice("aeiou"), rng.choice(_CODAS)] for _ in range(rng.randint(1, 3))]
        name, kind = "".join(map("".join, syllables)), rng.choice(list(CLASSES))
        if CLASSES[kind][2] and syllables[-1][1] in "aou":
            syllables[-1][1] = syllables[-1][1].upper()
        found.setdefault(name, ("".join(map("".join, syllables)), kind))
    return [(name, *entry) for name, entry in found.items()]


def morph(entries):
    plurals = [
        f'  {kind} "{"+" * bool(plural)}{plural}" [CLASS {kind}, AGR [NUM PL, UMLAUT {"-+"[umlaut]}]]'
        for kind, (_, plural, umlaut) in CLASSES.items()
    ]
    lines = [f'  {name} "{form}" [CLASS {kind}]' for name, form, kind in entries]
    return MORPH.format(
        letters=LETTERS, classes=" | ".join(CLASSES), plurals="\n".join(plurals), entries="\n".join(lines)
    )


def lexc(entries):
    lines = ["Multichar_Symbols +N +NOM +GEN +DAT +ACC +SG +PL ^U", "LEXICON Root"]
    lines += [f"{name}:{form} {kind} ;" for name, form, kind in entries]
    for kind, (genitive, plural, umlaut) in CLASSES.items():
        lines.append(f"LEXICON {kind}")
        for case, number in CELLS:
            suffixes = [genitive] if case == "GEN" else []
            if number == "PL":
                suffixes = [plural, "n"] if case == "DAT" and plural != "s" else [plural]
            ending = "".join("%+" + suffix for suffix in suffixes if suffix)
            if umlaut and number == "PL":
                ending += "^U"
            lines.append(f"+N+{case}+{number}:{ending or 0} # ;")
    return "\n".join(lines) + "\n"


def write(folder: Path, count: int) -> str:
    """Write the grammar for all three tools, and return the name that the files share."""
    name, entries = f"nouns{count}", stems(count)
    texts = {
        "morph": morph(entries),
        "lexc": lexc(entries),
        "twolc": TWOLC.format(letters=LETTERS),
        "xfst": FOMA.format(name=name),
    }
    for suffix, text in texts.items():
        (folder / f"{name}.{suffix}").write_text(text, encoding="utf-8")
    return name


def hierarchy(count):
    """Types with one to three parents each, of which every tenth introduces a feature."""
    rng = random.Random(1993)
    lines = ["type t0 := top"]
    for number in range(1, count):
        # Parents come from the first quarter, so the hierarchy is about six deep and most types are leaves.
        parents = {rng.randint(number // 8, number // 4) for _ in range(rng.randint(1, 3))}
        feature = f" & [F{number} bool]" if number % 10 == 0 else ""
        lines.append(f"type t{number} := {' & '.join(f't{parent}' for parent in sorted(parents))}{feature}")
    return "\n".join(lines) + "\n"
