"""The filters that GiellaLT's languages share or generate, by their names there."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import groupby

from morphls.model.recipe import BuiltIn
from morphls.model.stage import Stage
from morphls.project.layouts.filter_stage import (
    After,
    Append,
    Either,
    Filter,
    FilterStage,
    Move,
    OneSymbol,
    Symbols,
    Test,
    Weigh,
)


def _among(symbols: str) -> Test:
    return frozenset(symbols.split()).__contains__


def _family(name: str) -> Test:
    """The tags that hold a name such as `Sem/`, whether they are suffixes or prefixes."""
    return lambda symbol: name in symbol and (symbol.startswith("+") or symbol.endswith("+"))


def _numbered(prefix: str, first: int, last: int) -> str:
    return " ".join(f"{prefix}{number}" for number in range(first, last + 1))


def _prefixed(prefix: str, names: str) -> str:
    return " ".join(prefix + name for name in names.split())


_USES = _prefixed("+Use/", "Circ CircN MT Ped NG NA NotDNorm DNorm") + " Use/NG+"
_TAGS: dict[str, Test] = {
    "area": _family("Area/"),
    "altorth": _family("AltOrth/"),
    "derivation": _family("Der/"),
    "dialect": _family("Dial/"),
    "error": _family("Err/"),
    "grammatical": _family("Gram/"),
    "orig_lang": _family("OLang/"),
    "semantic": _family("Sem/"),
    "usage": _family("Use/"),
    "homonymy": _among(_numbered("+Hom", 1, 4)),
    "hyph": _among("+Hyph"),
    "mwe": _among("+MWE"),
    "norm-comp": _among(
        _prefixed("+CmpNP/", "All First Pref Last Suff None Only")
        + _prefixed(" +CmpN/", "SgN SgG PlG SgNomLeft SgGenLeft PlGenLeft Def DefSgNom DefSgGen DefPlGen")
    ),
    "number-string": _among("+String +NumNum"),
    "orthography": _among("+Orth/Strd +Orth/IPA"),
    "transitivity": _among("+TV +IV +Gram/TV +Gram/IV"),
    "usage_except_NGminip": _among(_USES + _prefixed(" +Use/", "Marg -Spell -PLX SpellNoSugg Derrog")),
    "usage_except_speller": _among(_USES + " +Use/NGminip"),
    "v1": _among("+v1"),
    "variant": _among(_numbered("+v", 1, 8)),
    "NA": _among("+Use/NA Use/NA+"),
    "NG": _among("+Use/NG Use/NG+"),
    "PUNCT": _among("+PUNCT +CLB"),
    "MinusSpell": _among("+Use/-Spell"),
    "NGminip": _among("+Use/NGminip"),
    "UseCirc": _among("+Use/Circ"),
    "use_marg": _among("+Use/Marg"),
    "use_mt": _among("+Use/MT"),
    "Use_minusGC": _among("+Use/-GC"),
    "Use_minusTTS": _among("+Use/-TTS"),
    "Use_minus_PMatch": _among("+Use/-PMatch"),
    **{name: _among(f"+{name}") for name in ("ABBR", "ACR", "CLB", "Prop", "RCmpnd")},
    **{name: _among("+" + name.replace("_", "/")) for name in ("Use_GC", "Use_TTS", "Use_PMatch")},
    **{name: _among("+" + name.replace("_", "/")) for name in ("Orth_IPA", "Orth_Strd")},
}
"""For each X, the symbols of `remove-X-tags`, `make-optional-X-tags` and `remove-X-strings`."""


def _removing(test: Test) -> Filter:
    return OneSymbol(lambda symbol: [()] if test(symbol) else None)


def _optional(test: Test) -> Filter:
    return OneSymbol(lambda symbol: [(symbol,), ()] if test(symbol) else None)


def _dropping(test: Test) -> Filter:
    return OneSymbol(lambda symbol: [] if test(symbol) else None)


def _table(rows: dict[str, str]) -> Filter:
    """Each symbol with what it becomes: symbols parted by spaces, and alternatives by ` | `."""
    outputs = {symbol: [tuple(one.split()) for one in row.split(" | ")] for symbol, row in rows.items()}
    return OneSymbol(outputs.get, frozenset(rows))


def _deleting(symbols: str) -> dict[str, str]:
    return dict.fromkeys(symbols.split(), "")


def _comparison_of_adverbs(*, is_optional: bool) -> Filter:
    def applies(before: tuple[bool, ...]) -> bool:
        return any(before)

    return After(_among("+Comp +Superl"), "+Adv", 2, applies, is_optional=is_optional)


def _parts_of_speech() -> list[Symbols]:
    """What a semantic tag moves behind."""
    variants = _numbered("+v", 1, 8).split()
    nouns = [(variant, *use, "+N") for variant in variants for use in ((), ("+Use/NG",))]
    return [("+N",), ("+A",), ("+N", "+Prop"), *nouns, *((variant, "+A") for variant in variants[:4])]


_OTHERS: dict[str, Filter] = {
    "make-optional-homonymy-tags": _optional(_among(_numbered("+Hom", 1, 4) + " ⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹")),
    "make-optional-transitivity-tags": _optional(
        _among("+TV +IV +Ex/TV +Ex/IV +Gram/TV +Gram/IV +ExGram/TV +ExGram/IV")
    ),
    "make-optional-adv_comp-tags": _comparison_of_adverbs(is_optional=True),
    "remove-adv_comp-tags": _comparison_of_adverbs(is_optional=False),
    "remove-semantic-tags": After(_TAGS["semantic"], "+Prop", 1, lambda before: before == (False,)),
    "remove-variant-strings": _dropping(_among(_numbered("+v", 2, 8))),
    "remove-mwe-strings": _dropping(" ".__eq__),
    "remove-hyphenated-strings": _dropping(_among("-")),
    "remove-hyphenation-marks": _table(_deleting("^")),
    "remove-infl_boundary-marks": _table(_deleting("< >")),
    "remove-infl_deriv-borders": _table(
        _deleting("> < « » |» «|") | {"»7": "»", "«7": "«", "_7": "_", "[>]": ">", "[<]": "<"}
    ),
    "remove-word-boundary": _table(_deleting("# ## 😱 ∑") | {"#7": "#"}),
    "replace-hyphenation-chars": _table({"#": "-", "^": "-"}),
    "reorder-semantic-tags": Move(_TAGS["semantic"], _parts_of_speech()),
    "reorder-subpos-tags": Move(_among("+Prop"), [("+N",)]),
    "split-CmpNP-tags": Either("+CmpNP/First", "+CmpNP/Last"),
    "block-mwe-compounds": _table({"+MWE": "@U.CmpNone.TRUE@ +MWE"}),
    "convert_to_flags-CmpNP-tags": _table(
        {
            "+CmpNP/First": "@U.CmpFrst.TRUE@",
            "+CmpNP/Pref": "@U.CmpPref.TRUE@",
            "+CmpNP/Last": "@P.CmpLast.TRUE@",
            "+CmpNP/Suff": "@P.CmpOnly.FALSE@ @P.CmpLast.TRUE@ | @R.CmpOnly.TRUE@ @P.CmpLast.TRUE@",
            "+CmpNP/Only": "@P.CmpOnly.FALSE@ | @R.CmpOnly.TRUE@",
            "+CmpNP/None": "@U.CmpNone.TRUE@",
        }
    ),
}
_BY_FORM: dict[str, Callable[[Test], Filter]] = {
    "remove-(.+)-tags": _removing,
    "make-optional-(.+)-tags": _optional,
    "remove-(.+)-strings": _dropping,
}
_ALL_BUT = re.compile(r"remove-all_(dialects|areas|orths)_but_(.+)-strings")
_PREFIXES = {"dialects": "+Dial/", "areas": "+Area/", "orths": "+AltOrth/"}


def _all_but(prefix: str, kept: str, listed: Sequence[str]) -> Filter:
    def is_foreign(symbol: str) -> bool:
        name = symbol.removeprefix(prefix)
        if name in (symbol, kept):
            return False
        return name == f"-{kept}" or (name in listed if listed else not name.startswith("-"))

    return _dropping(is_foreign)


def _one_area(areas: Sequence[str]) -> Filter:
    """Flags that keep the parts of a word from belonging to different areas."""
    rows = {}
    for area in areas:
        rows[f"+Area/{area}"] = f"+Area/{area} @U.Area.{area}@"
        rows[f"+Area/-{area}"] = " | ".join(f"+Area/-{area} @U.Area.{other}@" for other in areas if other != area)
    return _table(rows)


def _filter(step: BuiltIn) -> Filter | None:
    if step.name in _OTHERS:
        return _OTHERS[step.name]
    if match := _ALL_BUT.fullmatch(step.name):
        return _all_but(_PREFIXES[match[1]], match[2], step.arguments)
    if match := re.fullmatch(r"remove-OLang_(\w+)-strings", step.name):
        return _dropping(_among(f"+OLang/{match[1]}"))
    for form, make in _BY_FORM.items():
        if (match := re.fullmatch(form, step.name)) and match[1] in _TAGS:
            return make(_TAGS[match[1]])
    match step.name, step.arguments:
        case "remove-mixed_area-strings", areas:
            return _one_area(areas)
        case "append", [_, *_]:
            return Append(step.arguments)
        case "weigh", [symbol, weight]:
            return Weigh(symbol, float(weight))
    return None


def standard_names() -> list[str]:
    forms = ("remove-{}-tags", "make-optional-{}-tags", "remove-{}-strings")
    return [*_OTHERS, *(form.format(name) for form in forms for name in _TAGS)]


def is_standard(name: str) -> bool:
    return _filter(BuiltIn(name)) is not None


def built_in_stages(steps: Sequence[BuiltIn], symbols: frozenset[str]) -> list[Stage]:
    """Neighbouring filters make one stage. `symbols` are those that can reach the first."""
    stages: list[Stage] = []
    for is_expression, row in groupby(steps, lambda step: step.name == "regex"):
        if is_expression:
            from morphls.formalisms.xfst.stages import expression_stages

            stages += [stage for step in row for stage in expression_stages(step.arguments[0], step.arguments[0])]
        else:
            stages.append(FilterStage([(step.name, found) for step in row if (found := _filter(step))], symbols))
    return stages
