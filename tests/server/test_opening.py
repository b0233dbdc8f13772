"""Opening a file shows its own faults before the rest of its grammar is read."""

from unittest.mock import Mock

from lsprotocol import types

from morphls.server.checker import Checker
from morphls.server.session import Session
from tests.project.samples import GIELLALT, SIBLING

NOUNS = "lang/src/fst/morphology/stems/nouns.lexc"


def publications_on_opening(folder, added):
    """The codes in each that the first tier sends for the file."""
    for name, text in (GIELLALT | SIBLING).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    server, session, uri = Mock(), Session(print), (folder / NOUNS).as_uri()
    checker = Checker(server, session)
    checker.notice()
    session.open(types.TextDocumentItem(uri, "lexc", 1, GIELLALT[NOUNS] + added))
    while checker.diagnose_locally():
        pass
    sent = [call.args[0] for call in server.text_document_publish_diagnostics.call_args_list]
    return [[one.code for one in params.diagnostics] for params in sent if params.uri == uri]


def test_a_syntax_error_comes_before_what_needs_the_other_files(tmp_path):
    published = publications_on_opening(tmp_path, "a:b:c Number ;\nd Nowhere ;\n")
    assert published == [["syntax"], ["syntax", "undefined-name"]]


def test_nothing_is_said_early_of_a_file_that_reads_well(tmp_path):
    assert publications_on_opening(tmp_path, "d Nowhere ;\n") == [["undefined-name"]]
