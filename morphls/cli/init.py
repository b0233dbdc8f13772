"""`morphls init`"""

from __future__ import annotations

import json
from importlib import metadata, resources
from pathlib import Path
from urllib.parse import urlsplit

import click

from morphls.cli.files import write_atomically
from morphls.cli.streams import complain, emit
from morphls.errors import MorphlsError
from morphls.project.formalisms import FORMALISMS

_GRAMMAR = f"grammar{FORMALISMS.default.suffixes[0]}"
_WORKFLOW = ".github/workflows/morphls.yml"


@click.command("init")
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
def init_command(folder: Path) -> None:
    """Start a grammar: a small working one, with tests.

    Writes grammar.morph, and a GitHub workflow that checks it, into FOLDER or the current folder. No file is ever
    overwritten.

    \b
    Examples:
      morphls init
      morphls init my-language
    """
    grammar, workflow = folder / _GRAMMAR, folder / _WORKFLOW
    if grammar.exists():
        raise MorphlsError(f"{grammar} is already there; name another folder")
    _write(grammar, _starter(_GRAMMAR))
    if workflow.exists():
        emit(f"kept {workflow}\n")
    else:
        origin = metadata.distribution("morphls").read_text("direct_url.json")
        wanted = requirement(origin, metadata.version("morphls"))
        _write(workflow, _starter("workflow.yml").replace("REQUIREMENT", json.dumps(wanted or "")))
        if not wanted:
            complain(f"in {workflow}, set MORPHLS to the address that GitHub can install morphls from", "note")
    name = f'"{grammar}"' if " " in str(grammar) else grammar
    emit(f"\nNow try:\n  morphls check {name}\n  morphls analyze {name} foxes\n  morphls words {name}\n")


def requirement(origin: str | None, version: str) -> str | None:
    """What pip needs to install this same morphls elsewhere, given its `direct_url.json`; None if it is local."""
    if origin is None:
        return f"morphls=={version}"
    record = json.loads(origin)
    address = urlsplit(record["url"])
    if address.scheme not in ("http", "https"):
        return None
    url: str = address._replace(netloc=address.netloc.rpartition("@")[2], query="").geturl()  # No password or token.
    if control := record.get("vcs_info"):
        return f"{control['vcs']}+{url}@{control['commit_id']}"
    return url


def _starter(name: str) -> str:
    return (resources.files("morphls.cli") / "starter" / name).read_text(encoding="utf-8")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, text.encode())
    emit(f"wrote {path}\n")
