"""Numbers with their nouns."""

from collections.abc import Iterable


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted_list(texts: Iterable[str], most: int = 8) -> str:
    """
    >>> quoted_list("abc", 2), quoted_list([])
    ('`a`, `b` and 1 more', 'nothing')
    """
    found = [f"`{text}`" for text in texts]
    more = f" and {len(found) - most} more" if len(found) > most else ""
    return ", ".join(found[:most]) + more or "nothing"
