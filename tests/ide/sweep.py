"""Calls every function at a place, and checks what must hold of any answer."""

from contextlib import suppress
from itertools import pairwise

from morphls.errors import MorphlsError
from morphls.ide import navigation, rename
from morphls.ide.colours import colours
from morphls.ide.completion import complete
from morphls.ide.fixes import actions
from morphls.ide.formatting import formatting
from morphls.ide.hover import hover
from morphls.ide.outline import folds, outline
from morphls.project.formalisms import FORMALISMS


def check_edits(edits):
    ordered = sorted((span.path, span.start, span.end) for span, _ in edits)
    assert all(0 <= span.start <= span.end <= len(span.source.text) for span, _ in edits)
    assert all(one[0] != other[0] or one[2] <= other[1] for one, other in pairwise(ordered))


def ask_at(compilation, file, offset, diagnostics):
    source = file.source
    if found := hover(compilation, file, offset):
        assert found.markdown.strip() and found.span.start - 1 <= offset <= found.span.end
    spans = navigation.definition(compilation, file, offset) + navigation.references([compilation], file, offset)
    assert all(0 <= span.start <= span.end <= len(span.source.text) for span in spans)
    assert all(one.span.path == source.path for one in navigation.highlights(compilation, file, offset))
    completions = complete(compilation, file, offset)
    assert completions.span.end == offset and "\n" not in completions.span.text
    compilation.editor_of(file).type_at(compilation, file, offset)
    with suppress(MorphlsError):
        check_edits(rename.rename([compilation], file, offset, "Fresh"))
    for action in actions(compilation, file, source.span(offset, offset), diagnostics):
        check_edits(action.fix.edits)


def ask_of(compilation, file):
    topics = list(outline(FORMALISMS, file))
    for topic in topics:
        assert topic.name.strip() and topic.span.start <= topic.selection.start <= topic.selection.end <= topic.span.end
        topics += topic.children
    assert all("\n" in fold.span.text for fold in folds(FORMALISMS, file))
    spans = [one.span for one in colours(compilation, file, 0, len(file.source.text))]
    assert all(one.end <= other.start for one, other in pairwise(spans))
    check_edits(formatting(FORMALISMS, file.source))


def damaged(text, random):
    for _ in range(random.randint(1, 4)):
        at, length = random.randrange(len(text)), random.choice((0, 0, 1, 2, 7, 30))
        scraps = [
            *"[](){}<>\"\\/#$~&|.:,+-*_'\t\n “\u200b𐌰\u0301",
            "",
            "",
            "\n  ",
            text[random.randrange(len(text)) :][:12],
        ]
        text = text[:at] + random.choice(scraps) + text[at + length :]
    return text
