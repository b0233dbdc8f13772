"""Reads from a `configure.ac` what `./configure` would set, with no options and with HFST installed."""

from __future__ import annotations

import re

from morphls.text.source import Source, Span

_COMMENT = re.compile(r"(?m)^[ \t]*(?:#|dnl\b).*")
_SETTING = re.compile(r"AC_SUBST\(\s*\[?(\w+)\]?\s*,\s*(\[[^\]]*\]|[^)\n]*)\s*\)")
_CONDITION = re.compile(r"AM_CONDITIONAL\(\s*\[?(\w+)\]?\s*,\s*\[([^\]]*)\]")
_IS_SET = re.compile(r'"?x\$(\w+)"?\s*!=\s*"?x"?(?=\s|$)')
_SHARED = re.compile(r"gt_(?:USE|NEED)_SHARED\(\s*\[?([\w-]+)\]?\s*,\s*\[?([\w.-]+)\]?.*")
_HFST_TOOLS = (
    "compose compose-intersect concatenate determinize disjunct fst2fst fst2txt invert lexc minimize project regexp2fst"
    " remove-epsilons repeat reverse reweight strings2fst substitute subtract twolc txt2fst union xfst"
)

PROGRAMS = {
    **{f"HFST_{tool.upper().replace('-', '_')}": f"hfst-{tool}" for tool in _HFST_TOOLS.split()},
    **{name.upper(): name for name in ("foma", "lexd", "printf", "sed", "grep", "perl", "python", "make", "awk")},
    **{"MKDIR_P": "mkdir", "LN_S": "ln", "GAWK": "awk", "EGREP": "egrep", "XFST_TOOL": "hfst-xfst"},
    "INVERT_HFST": "invert net\\n",
}
"""The variables by which Makefiles call programs."""


class Configuration:
    def __init__(self, source: Source | None) -> None:
        self.variables = dict(PROGRAMS)
        self.conditions: dict[str, bool] = {}
        self.shared: dict[str, tuple[str, Span]] = {}
        """For each name of shared data, the sibling folder and the line that names it."""
        if source is None:
            return
        text = _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)
        for name, value in _SETTING.findall(text):
            value = value.strip("[]\"' ")
            self.variables[name] = re.sub(r"\$(\w+)", lambda used: self.variables.get(used[1], ""), value)
        for name, test in _CONDITION.findall(text):
            if test.strip() in ("true", "false"):
                self.conditions[name] = test.strip() == "true"
            elif names := _IS_SET.findall(test):
                self.conditions[name] = all(self.variables.get(one) for one in names)
        for match in _SHARED.finditer(text):
            self.shared.setdefault(match[1], (match[2], source.span(*match.span())))

    def words(self, name: str) -> list[str]:
        return self.variables.get(name, "").split()
