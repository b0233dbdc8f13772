"""Says in plain words why a parse stopped."""

from __future__ import annotations

import re

from morphls.formalisms.morph.syntax.fault import Fault, Refused
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.lalr import END, LalrParser, literal_of
from morphls.formalisms.morph.syntax.lexical import STRING, STRING_OR_REST
from morphls.formalisms.morph.syntax.tree import Step
from morphls.text.names import INVISIBLE, NAME, describe_character
from morphls.text.quoting import quote

_ITEMS = {
    "entry": ("an entry", 'Mann "mAnn" [GENDER masc]'),
    "segment": ("a segment", "i [HIGH +, BACK -]"),
    "automaton": ("a line of an automaton", "start X`, `X -> Y on a` or `final Y"),
    "constraint": ("a constraint", '[NUM pl] -> "+en" when [NAME "ox"] _'),
    "equation": ("an equation", '<form past> == "<root>" e d'),
    "row": ("a row of a paradigm", 'gen "ae" /"arum" | "um"/ -'),
    "step": ("a step", "voicing := p -> b / m _  except _ #  optional  left-to-right  if [NUM pl]"),
    "word-test": ("a test", "cat+N+pl <=> cats`, `cats => [NUM pl]` or `*catz"),
    "rule-test": ("a test of rules", "fox+s <=> foxes"),
    "type-test": ("a test of types", "stem => morph` or `*sg & pl"),
    "node-test": ("a test of nodes", "Walk:<past> => w a l k e d"),
    "description": ("a description", "noun & [NUM sg, CASE nom | acc]"),
    "query": ("a query", "Walk:<form past>"),
}
_WORDS = {
    "NAME": "a description",
    "NEW_NAME": "a name",
    "FEATURE": "a feature",
    "SYMBOL": "a symbol",
    "STATE": "a state",
    "ATOM": "an atom",
    "NODE_NAME": "a node",
    "RELATION_NAME": "a relation",
    "VALUE": "a value",
    "STRING": "text in double quotes",
    "BARE": "a word",
}
_COVERS = {
    "NAME": {"STRING", "LSQB", "PLUS", "MINUS", "TAG", "TILDE", "DISTRIBUTED", "OPEN_SLASH", "LESSTHAN", "LPAR"},
    "VALUE": {"PLUS", "MINUS"},
    "BACKSLASH": {"SYMBOL", "STRING", "LSQB", "ZERO", "PERIOD", "HASH", "TILDE", "LPAR"},
    "QUESTION": {"QUESTION", "STAR", "ONE_OR_MORE", "MINUS", "AMPERSAND", "VBAR"},
    "SYMBOL": {"STRING", "ZERO", "PERIOD", "LSQB"},
    "NEW_NAME": {"STRING", "PLUS", "MINUS"},
    "ATOM": {"QUOTED_ATOM", "PLUS", "MINUS", "LPAR"},
    "BARE": {"STRING"},
}
"""Where the key is expected, these go without saying."""

_CLOSER = {"[": "]", "(": ")", "{": "}", "<": ">", "/": "/", '"': '"'}
_MEANT = {
    **{"=": (":=", "==", "<=>"), ":": (":=",), "::=": (":=",), "==": (":=",), ":=": ("==",), ";": (",",)},
    **{"->": ("=>", "<=>"), "=>": ("->", "<=>"), "<->": ("<=>",), "<-": ("<=",), "<=": ("<=>",), "-->": ("->",)},
    **{"→": ("->", "=>"), "–>": ("->",), "—>": ("->",), "⇒": ("=>",), "⇐": ("<=",), "⇔": ("<=>",), "↔": ("<=>",)},
    **{">": ("->",), "⟶": ("->",), ",": (";",)},
    **{"，": (",",), "،": (",",), "、": (",",), "；": (";",), "؛": (";",), "：=": (":=",), "≔": (":=",)},
}
_TEXTBOOK_HINTS = {
    "{": "a choice is written `(p | b)`",
    "→": 'a change has one arrow; the symbol is written `"→"`',
    **dict.fromkeys(("<=>", "<=", "=>"), "a step is written with `->`; a two-level `rule` starts in column one"),
}
_CURLY = "\u201c-\u201f"
_STRAY = rf"(?:[^\S \t\n]|[\x00-\x08\x0e-\x1f\x7f-\x9f{INVISIBLE}])+"


def misplaced_step(machine: LalrParser, mode: str) -> Fault | None:
    """A textbook rule, `a -> b / c _ d`, on the line where the parse of something else stopped."""
    text = machine.text
    if mode == "step":
        return None
    start = text.rfind("\n", 0, machine.position) + 1
    as_rule = re.match(rf"rule\s+(?:{NAME.pattern}\s*:?=)?", text)
    if as_rule and start <= as_rule.end():
        start = as_rule.end()
    elif start == 0 and machine.tokens and mode == "declaration":
        return None
    reader = LalrParser("step", text[start:].lstrip().partition("\n")[0])
    try:
        step = reader.finish() if reader.feed(len(reader.text)) else None
    except Refused:
        return None
    is_alone = mode == "declaration" and not machine.tokens
    if not isinstance(step, Step) or not (step.contexts or as_rule or is_alone):
        return None
    arrow = next(token for token in reader.tokens if token.kind == "ARROW")
    offset = text.index(reader.text, start)
    message = f"a rule with `{arrow.text}` is an ordered rule, and stands in a `rewrite` block"
    hint = f"write a line `rewrite phonology`, and under it, indented, `{_short(reader.text[: step.end])}`"
    if as_rule:
        hint += "; `rule` is for two-level rules, such as `t:d <=> n _ a`"
    return Fault(offset + arrow.start, offset + arrow.end, message, hint)


def explain(machine: LalrParser, mode: str) -> Fault:
    """The fault at the place where the machine stopped."""
    text, at = machine.text, machine.position
    if fault := _stray_character(text, at) or _unclosed_string(machine):
        return fault
    if mode == "declaration" and not machine.tokens:
        return _no_declaration(text, at)
    if fault := _unclosed_bracket(machine):
        return fault
    expected = machine.expected()
    wanted = f"expected {_in_words(expected)}"
    if at >= len(text):
        if not machine.tokens:
            return Fault(0, 0, wanted, _example(machine, mode))
        last = machine.tokens[-1]
        return Fault(last.start, last.end, f"{wanted} after `{_short(last.text)}`", _hint(machine, mode, "", expected))
    found = _token_at(text, at)
    if fault := _half_pair(machine, expected):
        return fault
    message = f"{wanted}, but found `{_short(found)}`"
    literals = [literal for name in sorted(expected) if (literal := literal_of(name))]
    likely = ("<=>",) if found == "->" and mode == "word-test" and "+" in text[:at] else _MEANT.get(found, ())
    meant = next((other for other in likely if other in literals), None) or _nearest(found, literals)
    if meant and meant != found:
        return Fault(at, at + len(found), message, f"did you mean `{meant}`?", meant)
    if len(found) == 1 and not NAME.match(found) and found not in ",;:=" and _wants_symbol(machine, expected):
        return Fault(at, at + 1, message, f"punctuation is quoted to be a symbol: `{quote(found)}`", quote(found))
    return Fault(at, at + len(found), message, _hint(machine, mode, found, expected))


def _half_pair(machine: LalrParser, expected: frozenset[str]) -> Fault | None:
    """A colon with a space beside it, or with one side open as in twolc."""
    text, at = machine.text, machine.position
    if not re.compile(":(?![=:])").match(text, at) or not machine.tokens:
        return None
    last, is_tight = machine.tokens[-1], not text[at + 1 : at + 2].isspace() and at + 1 < len(text)
    if last.end < at and is_tight and "SYMBOL" in expected and "PERIOD" in expected:
        return Fault(at, at + 1, "this pair has no lexical side", "write `.` for any symbol, as in `.:b`", ".:")
    if "COLON" not in expected or last.kind in ("NODE_NAME", "ATOM"):
        return None
    if last.end < at:
        spaced = re.compile(r":\s*").match(text, at)
        assert spaced is not None
        return Fault(last.end, spaced.end(), "no space may stand beside the `:` of a pair", "write it like `a:b`", ":")
    hint = "write it like `a:b`, with no space; `a:.` is `a` with any surface side"
    return Fault(at, at + 1, "this pair has no surface side", hint)


def _wants_symbol(machine: LalrParser, expected: frozenset[str]) -> bool:
    char = machine.text[machine.position]
    is_list = bool(machine.tokens) and machine.tokens[0].kind in ("ALPHABET", "SET")
    return "SYMBOL" in expected and (is_list or char in "'`^@%!$")


def _token_at(text: str, at: int) -> str:
    match = re.compile(rf"{STRING}|[–—：]?[-<=>:]+|[#$]?{NAME.pattern}|.", re.DOTALL).match(text, at)
    assert match is not None
    return match[0]


def _short(text: str) -> str:
    return text if len(text) <= 40 else text[:39] + "…"


def _nearest(word: str, literals: list[str]) -> str | None:
    from difflib import get_close_matches

    keywords = [literal for literal in literals if literal.isalpha()]
    return next(iter(get_close_matches(word[:40].lower(), keywords, 1, 0.7)), None)


def _stray_character(text: str, at: int) -> Fault | None:
    if match := re.compile(_STRAY).match(text, at):
        spaces = "".join(" " for char in match[0] if char.isspace())
        if spaces:
            message = f"{describe_character(text[at])} cannot stand here"
            return Fault(at, match.end(), message, "it looks like a space: type a plain one", spaces)
        return Fault(
            at, match.end(), f"the invisible character {describe_character(text[at])} stands here", "remove it", ""
        )
    match = re.compile(rf'[{_CURLY}](?:([^"{_CURLY}\n]*)["{_CURLY}])?|"([^"{_CURLY}\n]*)[{_CURLY}]').match(text, at)
    if match is None or re.compile(STRING).match(text, at):
        return None
    inner = match[1] if match[1] is not None else match[2]
    curly = text[match.end() - 1 if text[at] == '"' else at]
    message = f"`{curly}` is {describe_character(curly)}, which does not quote text"
    return Fault(at, match.end(), message, 'use the straight quote `"`', '"' if inner is None else f'"{inner}"')


def _unclosed_string(machine: LalrParser) -> Fault | None:
    text, at = machine.text, machine.position
    for mark, terminal in (('"', "STRING"), ("'", "QUOTED_ATOM")):
        if text.startswith(mark, at) and terminal in machine.expected() and not text.startswith("''", at):
            return Fault(at, at + 1, f"this `{mark}` is never closed", f"add `{mark}` before the end of the line")
    return None


def _no_declaration(text: str, at: int) -> Fault:
    found = _token_at(text, at) if at < len(text) else ""
    if meant := _nearest(found, list(DECLARATIONS)):
        return Fault(at, at + len(found), f"`{found}` starts no declaration", f"did you mean `{meant}`?", meant)
    if found[:1] in ("#", "%", "!", ";", "/"):
        hint = "a comment starts with `//`"
    else:
        hint = f"indent the line if it belongs to the one above, or start it with {_listed(list(DECLARATIONS), '`')}"
    return Fault(at, at + len(found), f"expected a declaration, but found `{_short(found)}`", hint)


def _unclosed_bracket(machine: LalrParser) -> Fault | None:
    if not machine.open:
        return None
    bracket = machine.open[-1]
    closer = _CLOSER[bracket.text]
    rest = machine.text[machine.position :]
    if closer != '"':
        rest = re.sub(rf"{STRING_OR_REST}|//.*|<=>|=>", "", rest)
    depth = 1
    for char in rest:
        depth += -1 if char == closer else char == bracket.text
        if depth == 0:
            return None
    return Fault(bracket.start, bracket.end, f"this `{bracket.text}` is never closed", f"add the missing `{closer}`")


def _listed(words: list[str], mark: str = "") -> str:
    *others, last = (f"{mark}{word}{mark}" for word in words)
    return f"{', '.join(others)} or {last}" if others else last


def _in_words(expected: frozenset[str]) -> str:
    names = set(expected)
    for name, covered in _COVERS.items():
        if name in names:
            names -= covered
    names = names - {"DOT", "COLON", "CALL", "STEP_NAME", "AFTER", "BEFORE", "COPY"} or names
    words = sorted(_WORDS[name] for name in names if name in _WORDS)
    if "BACKSLASH" in names:
        words.append("a pattern")
    words += sorted({f"`{literal}`" for name in names - {"BACKSLASH"} if (literal := literal_of(name))})
    if END in names:
        words.append("the end of the line")
    return _listed(words)


def _hint(machine: LalrParser, mode: str, found: str, expected: frozenset[str]) -> str:
    text, at, tokens = machine.text, machine.position, machine.tokens
    if mode == "step" and found in _TEXTBOOK_HINTS:
        return _TEXTBOOK_HINTS[found]
    starts_line = "\n" in text[:at] and not text[text.rfind("\n", 0, at) : at].strip()
    if "BLANK" in expected and "BACKSLASH" in expected:
        for token in reversed(tokens):
            if token.kind == "SYMBOL" and "_" in token.text:
                return f"`{token.text}` is one name: put spaces around `_`"
        return "a context has one `_`, for the place between its left and right sides"
    if found in DECLARATIONS and (starts_line or not tokens):
        return "a declaration starts in column one"
    for terminal, mark in (("COLON", ":"), ("DOT", "."), ("CALL", "(")):
        if found.startswith(mark) and found != ":=" and terminal in expected:
            return f"no space may stand {'before' if mark == '(' else 'beside'} this `{mark}`"
    if mode == "step" and found in ("", "/") and tokens and tokens[-1].kind == "ARROW":
        return "to delete, write `-> 0`"
    if mode == "step" and found in ("except", "optional", "left-to-right", "right-to-left", "if", "/"):
        return "the order is: changes, `/` and contexts, `except`, `optional`, a direction, `if`, `where`"
    if mode == "step" and found == "_" and "CONTEXT_SLASH" in expected:
        return "a `/` stands between the result and the context"
    if tokens and tokens[-1].kind in ("AFTER", "BEFORE", "COPY", "FIRST", "LAST"):
        return 'write it like `"um" after /Cons?/`, `copy first /Cons Vowel/` or `copy all`'
    if found.startswith("$") and mode == "equation":
        return "variables can stand only in .dtr files"
    if found[:1] in ("#", "%", "!") and END in expected:
        return "a comment starts with `//`"
    if machine.open and machine.open[-1].kind == "LSQB":
        in_pattern = mode == "step" or any(token.kind in ("RULE", "OPEN_SLASH") for token in tokens)
        if in_pattern and tokens[-1].kind == "FEATURE":
            return "`[…]` holds features, as in `[HIGH +]`; a pattern is grouped by round brackets, as in `(a | b)`"
        return "features are written like `[NUM sg, AGR.CASE nom | acc]`"
    if tokens and tokens[-1].kind == "SYMBOL" and found == "" and "-" in tokens[-1].text:
        return f"`{tokens[-1].text}` is one name: put spaces around `-`"
    return _example(machine, mode)


def _example(machine: LalrParser, mode: str) -> str:
    if mode == "declaration":
        return f"an example is `{DECLARATIONS[machine.tokens[0].text]}`"
    what, example = _ITEMS[mode]
    return f"{what} is written like `{example}`"
