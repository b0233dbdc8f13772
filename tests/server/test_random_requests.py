"""Every kind of request, at random places in damaged grammars of every format. None may fail from within."""

import random
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from morphls.server.handlers import RUN_TESTS, all_handlers
from tests.server.foreign import DATR, LEXC, TWOLC
from tests.server.nouns import NOUNS, TYPES

ROOT = Path(__file__).parent.parent.parent
MIXED = {
    "foreign": {
        "main.morph": 'import "a.lexc"\nimport "a.twolc"\ntest words\n  el+N+Pl <=> eller\n  atlar\n  *ellar\n',
        "a.lexc": LEXC,
        "a.twolc": TWOLC,
    },
    "alone": {"a.twolc": TWOLC, "a.lexc": LEXC, "a.dtr": DATR},
    "tables": {
        "types.morph": TYPES,
        "nouns.morph": NOUNS + 'lexicon stem from "rows.csv"\ntest words from "gold.tsv"\n',
        "rows.csv": 'name,form,AGR.CASE,&\nLand,lAnd,nom | dat,\n"Rand",rAnd,,"[AGR [NUM sg, CASE nom]]"\n',
        "gold.tsv": "Land\tländer\tN;nom;pl\nRand+N+nom+sg\trand\n",
    },
}
SAMPLES = MIXED | {
    f"{path.parent.name}-{path.stem}": {path.name: path.read_text("utf-8")}
    for folder in ("tests/conformance", "grammars/papers")
    for path in sorted((ROOT / folder).rglob("*.morph"))
}
JUNK = [*'[](){}<>"/\\:;.,&|~#$_*+-0%!\t\n ', "", "", "", "\n  ", ":=", "<=>", "𐌰", "\u0308", "\u2028", "\0", "type "]


def damage(editor, name, chance):
    """Put junk, or a piece from elsewhere in the file, in the place of a few characters."""
    text = editor.texts[name]
    start, elsewhere = (chance.randint(0, len(text)) for _ in range(2))
    end = min(start + chance.choice([0, 0, 1, 1, 3, 12, 60]), len(text))
    editor.edit(name, start, end, chance.choice(JUNK) if chance.random() < 0.75 else text[elsewhere : elsewhere + 25])


def requests(editor, name, chance):
    text, document = editor.texts[name], editor.document(name)
    start, end = sorted(chance.randint(0, len(text)) for _ in range(2))
    offset = chance.choice([start, end])
    position = editor.position(name, offset) if chance.random() < 0.95 else types.Position(chance.randrange(999), 999)
    at = {"text_document": document, "position": position}
    stretch = {
        "text_document": document,
        "range": types.Range(editor.position(name, start), editor.position(name, end)),
    }
    faults = editor.diagnostics(name)
    spot = chance.choice([types.Range(position, position), *(fault.range for fault in faults[:3])])
    word = chance.choice(text.replace('"', " ").split() or [""])
    own = {"textDocument": {"uri": document.uri}}
    return [
        (types.TEXT_DOCUMENT_HOVER, types.HoverParams(**at)),
        (types.TEXT_DOCUMENT_DEFINITION, types.DefinitionParams(**at)),
        (types.TEXT_DOCUMENT_REFERENCES, types.ReferenceParams(context=types.ReferenceContext(True), **at)),
        (types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, types.DocumentHighlightParams(**at)),
        (types.TEXT_DOCUMENT_PREPARE_RENAME, types.PrepareRenameParams(**at)),
        (types.TEXT_DOCUMENT_RENAME, types.RenameParams(new_name=chance.choice([word, "Fresh", "fresh"]), **at)),
        (types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY, types.TypeHierarchyPrepareParams(**at)),
        (types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**at)),
        (types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionParams(document, spot, types.CodeActionContext(faults[:3]))),
        (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, types.DocumentSymbolParams(document)),
        (types.WORKSPACE_SYMBOL, types.WorkspaceSymbolParams(word)),
        (types.TEXT_DOCUMENT_FOLDING_RANGE, types.FoldingRangeParams(document)),
        (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, types.SemanticTokensParams(document)),
        (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, types.SemanticTokensRangeParams(**stretch)),
        (types.TEXT_DOCUMENT_FORMATTING, types.DocumentFormattingParams(document, types.FormattingOptions(2, True))),
        (types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(document)),
        (types.TEXT_DOCUMENT_INLAY_HINT, types.InlayHintParams(**stretch)),
        (types.WORKSPACE_EXECUTE_COMMAND, types.ExecuteCommandParams(RUN_TESTS, [document.uri, position.line])),
        ("morphls/tests", own | {"run": chance.random() < 0.5}),
        ("morphls/word", own | {"position": position}),
        ("morphls/word", own | {"text": word}),
        ("morphls/graph", own | {"position": position}),
        ("morphls/graph", own | {"name": word}),
        ("morphls/gloss", own | {"text": text[start : start + 60]}),
        ("morphls/guesses", own | {"word": word}),
        ("morphls/newEntry", own | {"word": word, "guess": word}),
    ]


def sequels(method, answer, chance):
    """The requests that carry a part of an earlier answer."""
    if method == types.TEXT_DOCUMENT_COMPLETION and (items := getattr(answer, "items", answer)):
        return [(types.COMPLETION_ITEM_RESOLVE, chance.choice(items))]
    if method == types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY and answer:
        return [
            (types.TYPE_HIERARCHY_SUPERTYPES, types.TypeHierarchySupertypesParams(answer[0])),
            (types.TYPE_HIERARCHY_SUBTYPES, types.TypeHierarchySubtypesParams(answer[0])),
        ]
    return []


async def batter(editor, files, chance, rounds):
    """Returns the methods that were sent, and the faults."""
    for name, text in files.items():
        editor.write(name, text)
    for name in files:
        await editor.open(name)
    sent, faults, later = set(), [], []
    for _ in range(rounds):
        name = chance.choice(list(files))
        if chance.random() < 0.3:
            editor.edit(name, 0, len(editor.texts[name]), files[name])
        damage(editor, name, chance)
        await editor.settled()
        shown = [one for name in files for one in editor.diagnostics(name)]
        faults += [(one.message, None, editor.texts[name]) for one in shown if one.code == "internal"]
        agenda, later = later + requests(editor, name, chance), []
        for method, params in agenda:
            sent.add(method)
            try:
                later += sequels(method, await editor.request(method, params), chance)
            except JsonRpcException as error:
                if error.code != types.LSPErrorCodes.RequestFailed:
                    faults.append((f"{method}: {error} {error.data}", params, editor.texts[name]))
    return sent, faults


@pytest.mark.parametrize("sample", SAMPLES)
async def test_no_request_fails_from_within(editor, sample):
    _, faults = await batter(editor, SAMPLES[sample], random.Random(sample), 16 if sample in MIXED else 4)
    assert faults == []
    assert editor.client.messages == []


async def test_every_kind_of_request_is_among_them(editor):
    sent, faults = await batter(
        editor, {"a.morph": "type aaaaaaaa := top\ntype bbbbbbbb := aaaaaaaa\n"}, random.Random(1), 20
    )
    assert faults == []
    assert sent == {types.WORKSPACE_EXECUTE_COMMAND, *(handler.method for handler in all_handlers())}
