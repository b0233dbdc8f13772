"""Small random stages, and what they do to a string, worked out in the plainest way."""

from morphls.model.stage import Arc


class TableStage:
    """Its arcs are `(state, input, output, weight, target)`. A symbol that it does not name passes."""

    place = None
    start = 0

    def __init__(self, arcs, finals, name="table"):
        self.name, self.table, self.finals = name, arcs, finals
        self.symbols = frozenset(symbol for arc in arcs for symbol in arc[1:3]) - {""}

    def arcs(self, state, symbol, filter_bits):
        if symbol and symbol not in self.symbols:
            return [Arc(symbol, 0.0, state)]
        return [Arc(*arc[2:]) for arc in self.table if arc[:2] == (state, symbol)]

    def final(self, state):
        return self.finals.get(state)

    def outputs(self, symbol):
        if symbol and symbol not in self.symbols:
            return [symbol]
        return [arc[2] for arc in self.table if arc[1] == symbol]

    def afresh(self):
        return self


def random_stages(rng, symbols, most):
    """Only one of them inserts, since each that does multiplies the results many times."""
    count = rng.randint(0, most)
    inserting = rng.randrange(count + 1)
    return [random_stage(rng, symbols, inserts=number == inserting) for number in range(count)]


def random_stage(rng, symbols, *, inserts=True):
    """Insertions lead to a state that has none, so that the results have an end."""
    arcs = [(state, symbol, symbol, 0.0, rng.randrange(2)) for state in range(3) for symbol in symbols]
    arcs = [arc for arc in arcs if rng.random() < 0.93]
    for _ in range(rng.randint(1, 3)):
        arcs.append((rng.randrange(3), rng.choice(symbols), rng.choice([*symbols, ""]), rng.choice([0.0, 1.0]), 0))
    if inserts:
        arcs.append((rng.randrange(2), "", rng.choice(symbols), 0.5, 2))
    return TableStage(arcs, {state: rng.choice([0.0, 0.0, 2.0]) for state in range(3) if rng.random() < 0.9})


def applied(stage, symbols):
    """Each output, as a tuple of symbols, with its least weight."""
    found, agenda = {}, [(0, stage.start, (), 0.0)]
    for done, state, written, weight in agenda:
        if done == len(symbols) and stage.final(state) is not None:
            found[written] = min(weight + stage.final(state), found.get(written, float("inf")))
        for symbol in ["", *symbols[done : done + 1]]:
            for output, added, target in stage.arcs(state, symbol, 0):
                longer = (*written, output) if output else written
                agenda.append((done + bool(symbol), target, longer, weight + added))
    return found


def one_by_one(stages, symbols):
    found = {tuple(symbols): 0.0}
    for stage in stages:
        after = {}
        for string, so_far in found.items():
            for written, weight in applied(stage, string).items():
                after[written] = min(so_far + weight, after.get(written, float("inf")))
        found = after
    return found
