"""The quick way through a large lexicon, where most entries differ only in name and form."""

import re

from morphls.text.names import NAME, nfc

_PLAIN = r'"([^"\\\n]*+)"'
_END = r"(?://.*)?\Z"
_ENTRY = re.compile(
    rf"(?:({NAME.pattern})|{_PLAIN})[ \t]*+"
    rf"(?:{_PLAIN}[ \t]*+(?=[^&|/\n]|{_END})"
    rf"|(?=[\[~]|{_END}|{NAME.pattern}(?:\(|[ \t]*+(?:[&|]|{_END}))))"
)


def split_entry(text: str) -> tuple[str, str | None, int] | None:
    """An entry's name, its form if it has one, and the offset of its description; None if it is not that simple.

    The rest, which may be empty or only a comment, is parsed in the mode "description".

    >>> split_entry('Mann "mAnn" [GENDER masc]')
    ('Mann', 'mAnn', 12)
    """
    match = _ENTRY.match(text)
    if match is None:
        return None
    name, quoted, form = match.groups()
    return nfc(name or quoted), form and nfc(form), match.end()
