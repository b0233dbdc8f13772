"""Compares a transducer of morphls with one that another compiler has written out."""

from itertools import product

from morphls.formalisms.xerox.tree import Dialect
from morphls.formalisms.xfst.listings import listed
from morphls.fst.transducers.algebra import are_alike, invert, language
from morphls.fst.transducers.transducer import LOWER, UPPER
from morphls.stages.transducer import TransducerStage
from tests.formalisms.xfst.scripts import TooMany, through


def from_prolog(text):
    """The first of the networks, which is the top of the stack."""
    return listed(Dialect.FOMA, "prolog", text.split("\nnetwork(")[0])


def difference(ours, theirs, length=4, most=400):
    """None if they are the same relation: by their paths, or else on all short strings, with the same weights."""
    ours, theirs = ours.reserving(()), theirs.reserving(())
    if are_alike(ours, theirs) and not (ours.weights or theirs.weights):
        return None
    for side in (UPPER, LOWER):
        if not are_alike(language(ours, side), language(theirs, side)):
            return f"side {side} is another language"
    ours, theirs = ours.naming(theirs.symbols), theirs.naming(ours.symbols)
    alphabet = [*sorted(ours.symbols), "§"]
    while len(alphabet) ** length > most:
        length -= 1
    inputs = [string for count in range(length + 1) for string in product(alphabet, repeat=count)]
    for first, second in ((ours, theirs), (invert(ours), invert(theirs))):
        stages = [TransducerStage(lambda one=one: one, "") for one in (first, second)]
        for symbols in inputs + _some_strings(first):
            try:
                found, wanted = (_rounded(through(stage, symbols, len(symbols) + 4)) for stage in stages)
            except TooMany:
                break
            if found != wanted:
                return f"{symbols}: {sorted(found.items())[:6]} instead of {sorted(wanted.items())[:6]}"
    return None


def _rounded(results):
    return {string: round(weight, 2) for string, weight in results.items()}


def _some_strings(transducer, count=20):
    upper = language(transducer, UPPER)
    return [
        tuple(upper.labels[at].upper for at in one) for one, _ in zip(upper.paths.strings(), range(count), strict=False)
    ]
