"""The inner loops of transducers, in C. They are optional: without them, Python gives the same answers."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any

_INTERFACE = 2
"""The same number is in module.c. Both are raised when a call changes, so that a stale build is not used."""


def _load() -> tuple[Any, str]:
    if os.environ.get("MORPHLS_NO_KERNEL", "0") not in ("", "0"):
        return None, "pure Python, as MORPHLS_NO_KERNEL is set"
    try:
        module = import_module(f"{__name__}._native")
    except ImportError:
        return None, "pure Python, as the C kernel is not built"
    if module.INTERFACE != _INTERFACE:
        return None, "pure Python, as the C kernel was built for another version"
    return module, "C kernel"


native, DESCRIPTION = _load()
"""The compiled module or None, and what `--version` says of it. module.c lists its functions."""
