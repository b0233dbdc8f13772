"""Another commit of morphls, taken from the project's history, as a peer."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

from tests.data import ROOT


def checked_out(folder: Path, commit: str) -> list[str]:
    """The command that runs it, without a C kernel. Its package and its grammars are then in `folder / commit`."""
    home = folder / commit
    if not home.exists():
        command = ["git", "archive", commit, "morphls", "grammars"]
        archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(home, filter="data")
    script = f"import sys; sys.path.insert(0, {str(home)!r}); from morphls.cli import main; main()"
    return [sys.executable, "-c", script]
