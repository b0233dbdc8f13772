"""The filters by which a pattern chooses entries."""

from __future__ import annotations

from typing import NamedTuple

from morphls.formalisms.lexd.tree import TagList
from morphls.limits import Budget


class Filter(NamedTuple):
    required: frozenset[str]
    banned: frozenset[str]

    @property
    def is_impossible(self) -> bool:
        return not self.required.isdisjoint(self.banned)

    def joined(self, other: Filter) -> Filter:
        return Filter(self.required | other.required, self.banned | other.banned)

    def passes(self, tags: frozenset[str]) -> bool:
        return self.required <= tags and self.banned.isdisjoint(tags)


NO_FILTER = Filter(frozenset(), frozenset())


def filters_of(tags: TagList) -> list[Filter]:
    """The alternatives that a written filter stands for: `[^[a,b]]` is `[a,-b]` or `[b,-a]`."""
    filters = [Filter(frozenset(tag.text for tag in tags.positive), frozenset(tag.text for tag in tags.negative))]
    for choice in tags.choices:
        names = frozenset(tag.text for tag in choice.tags)
        Budget("alternatives").spend(len(filters) * len(names))
        options = [
            Filter(frozenset({name}), names - {name} if choice.is_exclusive else frozenset()) for name in sorted(names)
        ]
        filters = [one.joined(option) for one in filters for option in options]
    return [one for one in filters if not one.is_impossible]
