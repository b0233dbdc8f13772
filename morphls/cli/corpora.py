"""Analysed sentences for other tools: CoNLL-U, and the stream of VISL CG-3."""

from __future__ import annotations

import re
from collections.abc import Iterable
from unicodedata import category

from morphls.engine.texts.annotator import Annotation, Annotator
from morphls.engine.texts.cutting import Token
from morphls.engine.texts.readings import word_class
from morphls.engine.texts.sentences import Sentence, text_of

_IN_MISC = str.maketrans({"\\": r"\\", "|": r"\p", " ": r"\s", ",": r"\c", "=": r"\e"})


def as_conllu(annotator: Annotator, sentence: Sentence, number: int) -> str:
    """A column is filled only where all readings agree. MISC has them all."""
    lines = [f"# sent_id = {number}", f"# text = {text_of(sentence)}"]
    for index, token in enumerate(sentence, 1):
        annotations = annotator.annotations(token)
        sure = [one for one in annotations if not one.is_guess]
        lemma = _agreed(one.lemma for one in sure) if sure or token.is_word else token.text
        upos = _agreed(map(_word_class, sure)) if token.is_word else _class_of_sign(token.text)
        xpos = _agreed("+".join(one.tags).replace(" ", "_") for one in sure)
        misc = "|".join(_misc(annotator, token, is_last=index == len(sentence))) or "_"
        lines.append("\t".join([str(index), token.text, lemma, upos, xpos, "_", "_", "_", "_", misc]))
    return "\n".join([*lines, "", ""])


def _agreed(values: Iterable[str]) -> str:
    different = set(values)
    return (different.pop() or "_") if len(different) == 1 else "_"


def _word_class(annotation: Annotation) -> str:
    return next(filter(None, map(word_class, annotation.tags[:1])), "_") if "#" not in annotation.reading else "_"


def _class_of_sign(text: str) -> str:
    return {"P": "PUNCT", "N": "NUM"}.get(category(text[0])[0], "SYM")


def _misc(annotator: Annotator, token: Token, *, is_last: bool) -> list[str]:
    annotations, found = annotator.annotations(token), []
    if annotations and token.is_word:
        cell = annotator.glossed(token)
        found += [f"Gloss={''.join(cell.gloss).translate(_IN_MISC)}", f"MSeg={cell.morphs.translate(_IN_MISC)}"]
    if annotations:
        readings = ",".join(dict.fromkeys(one.reading.translate(_IN_MISC) for one in annotations))
        found.append(f"{'Guesses' if annotations[0].is_guess else 'Readings'}={readings}")
    if not token.has_space_after and not is_last:
        found.append("SpaceAfter=No")
    if token.is_word and not token.readings:
        found.append("Unknown=Yes")
    return found


def as_cg(annotator: Annotator, sentence: Sentence, number: int) -> str:
    """An unknown word has the tag `?`, and a guess the tag `<guess>`."""
    lines = []
    for token in sentence:
        lines.append(f'"<{_in_cg(token.text)}>"')
        readings = [_cg_reading(one) for one in annotator.annotations(token)]
        otherwise = f'\t"{_in_cg(token.text)}" {"?" if token.is_word else _class_of_sign(token.text)}'
        lines += dict.fromkeys(readings or [otherwise])
    return "\n".join([*lines, "", ""])


def _cg_reading(annotation: Annotation) -> str:
    tags = [re.sub(r'[\s"]', "_", tag) for tag in annotation.tags]
    if annotation.is_guess:
        tags.append("<guess>")
    return " ".join([f'\t"{_in_cg(annotation.lemma)}"', *tags])


def _in_cg(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
