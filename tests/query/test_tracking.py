"""Tracked queries and the memo, by themselves."""

import pytest

from morphls.query.memo import Memo
from morphls.query.tracking import Queries, TrackedNames, note, note_everything, untracked


class World:
    """Sizes by name, and queries on one version of them after another."""

    def __init__(self, **sizes):
        self.sizes, self.results, self.log = TrackedNames(sizes), {}, []

    def ask(self, key, work):
        return self.queries(self.results, key, work)

    def edit(self, **sizes):
        self.sizes.update(sizes)
        self.log.clear()
        self.queries = Queries({"name": self.sizes.get}, self.log)
        return self


def test_a_query_runs_again_only_after_a_change_to_what_it_read():
    world = World(a=1, b=2).edit()
    assert world.ask("twice", lambda: 2 * world.sizes["a"]) == 2
    assert world.edit(b=5).ask("twice", lambda: 2 * world.sizes["a"]) == 2
    assert world.log == []
    assert world.edit(a=4).ask("twice", lambda: 2 * world.sizes["a"]) == 8
    assert world.log == ["twice"]


def test_that_a_name_is_absent_is_a_fact_too():
    world = World().edit()
    assert world.ask("has", lambda: "a" in world.sizes) is False
    assert world.edit(a=1).ask("has", lambda: "a" in world.sizes) is True


def test_a_query_reads_all_that_the_queries_within_it_read_even_if_they_are_reused():
    world = World(a=1, b=2).edit()

    def inner():
        return world.ask("inner", lambda: world.sizes["a"])

    inner()
    assert world.ask("outer", lambda: inner() + world.sizes["b"]) == 3
    assert world.edit(a=10).ask("outer", lambda: inner() + world.sizes["b"]) == 12
    assert world.edit(b=0).ask("outer", lambda: inner() + world.sizes["b"]) == 10
    assert world.log == ["outer"]


def test_an_equal_fact_stops_a_change():
    world = World(a=1)

    def parity():
        return world.ask("parity", lambda: world.sizes["a"] % 2)

    def word():
        note("parity")
        return "odd" if untracked(parity) else "even"

    for size, ran in [(1, ["word", "parity"]), (3, ["parity"])]:
        world.edit(a=size).queries.facts["parity"] = lambda _: parity()
        assert (world.ask("word", word), world.log) == ("odd", ran)


def test_the_result_from_before_a_slip_is_still_there_when_it_is_mended():
    world = World()
    for size, ran in [(1, ["a"]), (2, ["a"]), (1, [])]:
        assert (world.edit(a=size).ask("a", lambda: world.sizes["a"]), world.log) == (size, ran)


def test_a_result_that_read_everything_lasts_until_the_next_edit():
    world = World().edit()
    world.ask("all", note_everything)
    world.ask("all", note_everything)
    assert world.log == ["all"]
    world.edit().ask("all", note_everything)
    assert world.log == ["all"]


def test_a_query_that_is_interrupted_leaves_nothing_behind():
    world = World(a=1).edit()
    with pytest.raises(ZeroDivisionError):
        world.ask("ratio", lambda: world.sizes["a"] // 0)
    assert world.ask("ratio", lambda: world.sizes["a"]) == 1


def test_the_memo_forgets_only_what_has_long_gone_unused():
    memo = Memo()
    used, unused = memo("used", object), memo("unused", object)
    for _ in range(10):
        memo.sweep()
        assert memo("used", object) is used
    assert memo("unused", object) is not unused
