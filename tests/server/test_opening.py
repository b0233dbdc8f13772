"""Opening a file shows its own faults before the rest of its grammar is read, and closing one restores its results."""

from contextlib import suppress
from unittest.mock import Mock

from lsprotocol import types

from morphls.limits import Cancelled, cancellable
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


def test_the_results_for_a_closed_file_are_told_though_a_request_comes_just_then(tmp_path):
    path, text = tmp_path / "a.morph", "alphabet a b\nlexicon morph\n  a\nword morph\ntest words\n  a\n"
    path.write_text(text, encoding="utf-8")
    server, session = Mock(), Session(print)
    checker = Checker(server, session)
    session.open(types.TextDocumentItem(path.as_uri(), "morph", 1, text + "  b\n"))
    session.refresh()
    (grammar,) = session.active
    while checker.test():
        pass
    session.close(path.as_uri())
    session.refresh()
    before = grammar.last_run
    with suppress(Cancelled), cancellable(lambda: grammar.last_run is not before):
        checker.test()
    while checker.test():
        pass
    told = [call.args[1] for call in server.protocol.notify.call_args_list if call.args[0] == "morphls/testResults"]
    assert ["failed" in str(one) for one in told] == [True, False]
