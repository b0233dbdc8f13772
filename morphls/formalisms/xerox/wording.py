"""Builds the warnings for the files of HFST and its kin, in which all repeats of one cause are one message."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from morphls.formalisms.xerox.characters import Twins, difference
from morphls.text.diagnostic import Diagnostic, Fix, Related
from morphls.text.source import Span
from morphls.text.suggestions import nearest

_MOST_PLACES = 5


def warning(
    code: str,
    spans: Sequence[Span],
    summary: str,
    *notes: str,
    related: Iterable[tuple[Span, str]] = (),
    fix: tuple[str, str] | None = None,
) -> Diagnostic:
    """It stands at the first span. `fix` is a title, and the text that replaces every span. Empty notes are dropped."""
    first, *others = dict.fromkeys(spans)
    again = [Related(span, "and here") for span in others[:_MOST_PLACES]]
    count = f"the same holds in {len(others):,} more places" if len(others) > _MOST_PLACES else ""
    fixes = (Fix(fix[0], tuple((span, fix[1]) for span in (first, *others))),) if fix else ()
    places = (*(Related(*one) for one in related), *again)
    return Diagnostic(code, "warning", first, summary, "", places, tuple(filter(None, (count, *notes))), fixes)


_twins = lru_cache(8)(Twins)


@lru_cache(256)
def suggestion(name: str, known: frozenset[str]) -> tuple[str | None, str]:
    """The known name that may have been meant, and a note that tells the two apart if they look the same."""
    twin = _twins(known).of(name)
    return (twin, difference(name, twin)) if twin else (nearest(name, sorted(known)), "")


def undefined(what: str, name: str, spans: Sequence[Span], known: Collection[str], effect: str = "") -> Diagnostic:
    """A warning of a name that is not declared, with the known one that may have been meant as its fix."""
    meant, note = suggestion(name, frozenset(known))
    return warning(
        "undefined-name",
        spans,
        f"there is no {what} `{name}`" + (f", so {effect}" if effect else ""),
        note,
        f"hint: did you mean `{meant}`?" if meant else "",
        fix=(f"Change to `{meant}`", meant) if meant else None,
    )


def listed(texts: Iterable[str], most: int = 12) -> str:
    found = [f"`{text}`" for text in dict.fromkeys(texts)]
    if len(found) > most:
        return f"{', '.join(found[:most])} and {len(found) - most:,} more"
    return f"{', '.join(found[:-1])} and {found[-1]}" if found[1:] else "".join(found)
