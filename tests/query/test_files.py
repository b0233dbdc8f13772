"""Reading files."""

import random

import pytest

from morphls.query import files
from morphls.query.files import Files, UnreadableError


def test_what_is_no_text_is_read_again_only_once_it_has_changed(tmp_path, monkeypatch):
    path, known, reads = tmp_path / "compiled.foma", Files(), []
    monkeypatch.setattr(files, "read_bytes", lambda name: reads.append(name) or path.read_bytes())
    path.write_bytes(random.Random(0).randbytes(4000))
    for _ in range(3):
        with pytest.raises(UnreadableError, match="not a text file"):
            known.read(str(path))
    assert len(reads) == 1
    path.write_text("regex a ;", "utf-8")
    assert known.read(str(path)).source.text == "regex a ;"
