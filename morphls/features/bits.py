"""Gives each type bits of its own, so that a new type leaves the codes of the others as they are.

A type's code holds the bits of all its subtypes. So each type has a bit to spare, which a new subtype takes over: the
codes of the parent and of all above it then stay the same, and so does every structure and join that holds them.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence

_SPARE_AT_TOP = 16
"""`top` also serves new enum values, and new types whose parents have nothing left."""


def allot_bits(
    names: Sequence[str], donors: Callable[[str], Sequence[str]], single: Container[str], earlier: Mapping[str, int]
) -> dict[str, int]:
    """`names` start with `top`. A `single` one gets one bit. `donors` says whom a new type may take one from."""
    if not earlier:
        return _first_allotment(names, single)
    own = {name: _lowest(earlier[name]) if name in single else earlier[name] for name in names if name in earlier}
    used = sum(earlier.values())
    own["top"] |= used & ~sum(own.values())
    for name in names:
        if name not in own:
            donor = next((one for one in donors(name) if own[one].bit_count() > 1), None)
            if donor is None:
                return _first_allotment(names, single)
            own[name] = 1 << (own[donor].bit_length() - 1)
            own[donor] ^= own[name]
    return own


def _first_allotment(names: Sequence[str], single: Container[str]) -> dict[str, int]:
    own, position = {}, 0
    for name in names:
        count = 1 + _SPARE_AT_TOP if name == "top" else 1 if name in single else 2
        own[name] = ((1 << count) - 1) << position
        position += count
    return own


def _lowest(bits: int) -> int:
    return bits & -bits
