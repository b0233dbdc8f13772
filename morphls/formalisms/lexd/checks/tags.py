"""Tags that are misspelt or lost, and filters that leave nothing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from morphls.formalisms.lexd.names import Names
from morphls.formalisms.lexd.tree import NO_TAGS, AnonymousLexicon, Element, LexdFile, Line, Segment
from morphls.formalisms.lexd.variants import Variants
from morphls.formalisms.xerox.wording import listed, undefined, warning
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span

_MOST_SUGGESTIONS = 50


def check_entry_tags(names: Names) -> Iterator[Diagnostic]:
    lost: list[Span] = []
    for file in names.files:
        for lexicon in file.lexicons:
            defaults = {tag.text for tag in lexicon.tags}
            for entry in lexicon.entries:
                for segment in entry.segments:
                    if _loses_tags(segment):
                        first, last = (
                            pick(segment.lost_tags.words(), key=lambda tag: tag.start) for pick in (min, max)
                        )
                        lost.append(file.source.span(entry.start + first.start, entry.start + last.end))
                    for tag in segment.tags.negative:
                        if tag.text not in defaults and not lexicon.broken:
                            summary = f"the heading of this lexicon gives no tag `{tag.text}` to remove"
                            yield Diagnostic("undefined-name", "error", file.span(tag, entry.start), summary)
    if lost:
        summary = "these tags are lost, since the list after the colon takes their place"
        yield warning("syntax", lost, summary, "hint: write all tags of a column in one list")


def _loses_tags(segment: Segment) -> bool:
    if segment.lost_tags is NO_TAGS:
        return False
    return not {tag.text for tag in segment.lost_tags.words()} <= {tag.text for tag in segment.tags.words()}


def check_selections(variants: Variants) -> Iterator[Diagnostic]:
    """A line that gives nothing is reported once, by its first cause."""
    names = variants.names
    strangers: dict[str, list[Span]] = {}
    for pattern, file, line in names.lines():
        checkpoint()
        tags = [tag for element in line.elements() for tag in element.filter.words()]
        unknown = [tag for tag in tags if tag.text not in names.entry_tags]
        for tag in unknown:
            strangers.setdefault(tag.text, []).append(file.span(tag))
        if pattern not in names.used:  # It has its warning, and may have faults that `lexd` does not look for.
            continue
        found = _emptiness(variants, file, line)
        if found and not unknown and not variants.failures:
            yield found
    for number, (text, spans) in enumerate(strangers.items()):
        found = undefined("tag", text, spans, names.entry_tags if number < _MOST_SUGGESTIONS else ())
        yield replace(found, summary=f"no entry has the tag `{text}`")
    for (file, line), error in variants.failures.items():
        yield Diagnostic("limit", "error", file.span(line), str(error))


def _emptiness(variants: Variants, file: LexdFile, line: Line) -> Diagnostic | None:
    if variants.starts(((file, line),)):
        return None
    for slot in line.slots:
        if isinstance(slot, str) or any(_gives_some(variants, file, element) for element in slot):
            continue
        element = slot[0]
        if _gives_some(variants, file, replace(element, filter=NO_TAGS)):
            summary = f"nothing passes the filter of `{file.span(element).text}`, so this line gives no word"
            note = "as in `lexd`, that holds though it is optional" if element.quantifier in ("?", "*") else ""
            return warning("empty-language", [file.span(element)], summary, note)
        inner = (_emptiness(variants, file, one) for one in line.lines() if element.start < one.start < element.end)
        return next(filter(None, inner), None)  # A named pattern that is empty has its own warning.
    filtered = [one for one in line.own_elements() if one.filter.words() and not isinstance(one, AnonymousLexicon)]
    if not filtered:
        return warning("empty-language", [file.span(line)], "these parentheses are empty, so this line gives no word")
    texts = listed(file.span(element).text for element in filtered)
    summary = f"no entry passes the filters of {texts} together, so this line gives no word"
    return warning("empty-language", [file.span(line)], summary, "hint: an `ALIAS` lets a lexicon give another entry")


def _gives_some(variants: Variants, file: LexdFile, element: Element) -> bool:
    return bool(variants.starts(((file, Line(((element,),), element.start, element.end)),)))
