"""Builds the warnings for twolc and lexc files, in which all repeats of one cause are one message."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from morphls.text.diagnostic import Diagnostic, Fix, Related
from morphls.text.source import Span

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


def listed(texts: Iterable[str], most: int = 12) -> str:
    found = [f"`{text}`" for text in dict.fromkeys(texts)]
    if len(found) > most:
        return f"{', '.join(found[:most])} and {len(found) - most:,} more"
    return f"{', '.join(found[:-1])} and {found[-1]}" if found[1:] else "".join(found)
