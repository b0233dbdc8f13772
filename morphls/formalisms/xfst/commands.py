"""The commands of hfst-xfst and foma, by every name and abbreviation that either accepts."""

from __future__ import annotations

import re
from functools import cache

PASSED_OVER, NOT_UNDERSTOOD = "passed over", "not understood"

_NAMES = {
    "define": "de·fine",
    "regex": "re·ad re·gex, re·gex",
    "undefine": "und·efine",
    "push": "pu·sh def·ined, pu·sh",
    "pop": "pop st·ack, po·p",
    "clear": "clear st·ack, clear",
    "turn": "tu·rn st·ack, tur·n",
    "rotate": "rot·ate st·ack, rot·ate",
    "source": "sou·rce",
    "read lexc": "re·ad lexc, lexc",
    "read att": "re·ad att, ratt",
    "read prolog": "re·ad prol·og, rpl",
    "read text": "re·ad text, rt",
    "read spaced-text": "re·ad spaced-text, rs",
    "save stack": "save stack, save, ss",
    "save defined": "save defined, saved",
    "write": "wr·ite att, watt, wr·ite prolog, wpl",
    "load stack": "load stack, load",
    "load defined": "load defined, loadd",
    "set": "set",
    "quit": "quit, exit, bye, stop, au revoir, hyvästi",
    "system": "sy·stem, hfst",
    "apply": "apply up, apply down, apply med, up, down, med",
    "inspect": "inspect net, inspect",
    "substitute symbol": "sub·stitute sym·bol",
    "substitute label": "sub·stitute label",
    "substitute defined": "sub·stitute def·ined",
    "eliminate flag": "eliminate flag",
    "eliminate flags": "eliminate flags",
    "twosided flag-diacritics": "twosided flag-diacritics, tfd",
    "compose net": "compo·se",
    "concatenate net": "conc·atenate",
    "crossproduct net": "cross·product",
    "ignore net": "igno·re",
    "intersect net": "intersect, conjunct",
    "minus net": "minus, subtract",
    "shuffle net": "shu·ffle",
    "union net": "uni·on, disjunct",
    "invert net": "inv·ert",
    "lower-side net": "lower-side",
    "upper-side net": "upper-side",
    "negate net": "neg·ate",
    "one-plus net": "one-·plus",
    "zero-plus net": "zero-·plus",
    "reverse net": "rev·erse",
    "substring net": "substring",
    "sigma net": "sigma net",
    "label net": "label net",
    PASSED_OVER: """
        pr·int, wr·ite, echo, show, help, apropos, test, assert, assert-stack, view, name, list, unlist, export,
        min·imize, minimise, det·erminize, determinise, epsilon-remove, pru·ne, sort, cleanup, compact sigma,
        lookup-optimize, lookup-optimise, remove-optimization, remove-optimisation, ambiguous,
        words, upper-words, lower-words, pairs, random-words, random-upper, random-lower, random-pairs, net, dot, wdot,
        sigma, size, stack, stack-size, defined, pdefined, labels, label-tally, sigma-tally, arc-tally, flags, pname,
        shortest-string, shortest-string-size, longest-string, longest-string-size, pss, psz, pls, plz, wt, wdef, wdefs,
        equivalent, functional, identity, overlap, sublanguage, equ, te, tf, tfu, ti, tid, tnn, tnu, tlu, tuu, tunam
    """,
    NOT_UNDERSTOOD: """
        compile-replace, com-rep, alias, complete, close, collect epsilon-loops, extract, examb, exunamb, factorize,
        sequentialize, letter machine, re·ad cmatrix, re·ad properties, add properties, edit properties
    """,
}
"""What follows a `·` may be cut short."""

COMMANDS = tuple(name for name in _NAMES if name not in (PASSED_OVER, NOT_UNDERSTOOD, "write", "apply", "inspect"))


@cache
def _spellings() -> dict[tuple[str, ...], str]:
    found: dict[tuple[str, ...], str] = {}
    for command, names in _NAMES.items():
        for name in names.split(","):
            phrases: list[tuple[str, ...]] = [()]
            for word in name.split():
                least, _, rest = word.partition("·")
                phrases = [(*phrase, least + rest[:length]) for phrase in phrases for length in range(len(rest) + 1)]
            if command.endswith(" net"):
                phrases += [(*phrase, "net") for phrase in phrases]
            found.update((phrase, command) for phrase in phrases)
    return found


_WORDS = re.compile(r"([^\W\d][\w-]*)(?:[ \t]+([^\W\d][\w-]*)(?![^\s;<>\[({\"]))?")


def command_at(text: str, offset: int) -> tuple[str, int] | None:
    """The command whose name begins here, and where the name ends."""
    match = _WORDS.match(text, offset)
    if match is None:
        return None
    if command := _spellings().get((match[1], match[2])):
        return command, match.end()
    if command := _spellings().get((match[1],)):
        return command, match.end(1)
    return None
