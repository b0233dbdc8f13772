"""A direct reading of what the manual says a step does, to compare the stage with."""

from morphls.fst.acceptors.alphabet import EDGE


def rewritten(step, word, filter_bits):
    """All results for a word, which is a tuple of (symbol, owner). `filter_bits` has those of each owner."""
    is_backward = step.direction == "right-to-left"
    results = set()

    def applies(change, start, end, owner, written):
        before, after = word[:start], word[end:]
        if step.direction == "left-to-right":
            before = written
        if is_backward:
            after = written
        before, after = [EDGE, *labels(before)], [*labels(after), EDGE]

        def matches(contexts):
            return any(one.before.accepts(before) and one.after.accepts(after) for one in contexts)

        is_wanted = matches(change.contexts) or not change.contexts
        return is_wanted and not matches(change.exceptions) and change.passes(filter_bits[owner])

    def labels(symbols):
        return [step.label(symbol) for symbol, _ in symbols]

    def joined(written, more):
        return more + written if is_backward else written + more

    def result(change, owner):
        return tuple((step.symbols.texts[label], owner) for label in change.result)

    def insert(place, written):
        owner = word[max(place - 1, 0)][1] if word else 0
        insertions = (one for one in step.changes if one.target is None)
        change = next((one for one in insertions if applies(one, place, place, owner, written)), None)
        if change:
            rewrite(place, joined(written, result(change, owner)))
        if not change or step.is_optional:
            rewrite(place, written)

    def rewrite(place, written):
        if is_backward:
            stretches = [(start, place) for start in range(place)]
        else:
            stretches = [(place, end) for end in range(len(word), place, -1)]
        if not stretches:
            results.add(written)
            return
        found = [
            (start, end, change)
            for start, end in stretches
            for change in step.changes
            if change.target and change.target.accepts(labels(word[start:end]))
            if applies(change, start, end, word[start][1], written)
        ]
        for start, end, change in found[:1]:
            insert(start if is_backward else end, joined(written, result(change, word[start][1])))
        if not found or step.is_optional:
            start, end = stretches[-1]
            insert(start if is_backward else end, joined(written, word[start:end]))

    insert(len(word) if is_backward else 0, ())
    return results
