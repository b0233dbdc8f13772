"""Seeded random replace rules over a small alphabet. They keep clear of the compilers' faults in docs/xfst.md."""

LETTERS = "abcd"


def _symbol(random):
    return random.choice(LETTERS)


def _named(random):
    first, second = random.sample(LETTERS, 2)
    return random.choice([first, first, first, f"[{first}|{second}]", f"{first}+"])


def _piece(random):
    return random.choice([_named(random), _named(random), _named(random), f"\\{_symbol(random)}", "?"])


def _source(random):
    found = " ".join(_named(random) for _ in range(random.choice([1, 1, 1, 2, 2, 3])))
    return f"{found} ({_symbol(random)})" if random.random() < 0.1 else found


def _target(random, source, longest=2):
    """It keeps no symbol of the source."""
    first, second = random.choices([letter for letter in LETTERS + "x" if letter not in source], k=2)
    return random.choice([first, first, "0", f"[{first}|{second}]", f"{first} {second}" if longest > 1 else first])


def _context(random):
    def side():
        pieces = [random.choice([_piece(random), f"{_symbol(random)}*", f"({_symbol(random)})"]) for _ in range(2)]
        return random.choice(["", _piece(random), _piece(random), " ".join(pieces)])

    left, right = side(), side()
    return f"{'.#. ' if random.random() < 0.12 else ''}{left} _ {right}{' .#.' if random.random() < 0.12 else ''}"


def _mapping(random, arrow, direction):
    source = _source(random)
    if "<" in arrow:
        source = source.replace("+", "").partition(" (")[0]
        return f"{_target(random, source)} {arrow} {source}"
    if direction == "||" and "(" not in arrow and random.random() < 0.15:
        return f"{source} {arrow} {_target(random, source, 1)} ... {_target(random, source, 1)}"
    target = _target(random, source)
    return f"{source} {arrow} {'x' if target == '0' and arrow in ('@>', '>@', '->@') else target}"


def _group(random, arrow, is_insertion=False):
    direction = random.choice(["||", "||", "||", "//", "\\\\", "\\/"])
    mappings = " , ".join(_mapping(random, arrow, direction) for _ in range(random.choice([1, 1, 1, 2])))
    if is_insertion:
        mappings = f"[..] {arrow} {_symbol(random)}"
    if random.random() < 0.2:
        return mappings
    return f"{mappings} {direction} {' , '.join(_context(random) for _ in range(random.choice([1, 1, 1, 2])))}"


def rule(random, arrows):
    if random.random() < 0.12:
        return _group(random, random.choice(["->", "->", "(->)"]), is_insertion=True)
    arrow = random.choice(arrows)
    groups = [_group(random, arrow) for _ in range(random.choice([1, 1, 1, 2]))]
    if arrows is HFST_ARROWS and not all("||" in group for group in groups):
        return groups[0]
    if not all("_" in group and "..." not in group for group in groups):
        return groups[0]  # foma misreads a `,,` next to a rule with no context, and HFST fails on markup there.
    return " ,, ".join(groups)


FOMA_ARROWS = ["->", "->", "->", "->", "(->)", "(->)", "@->", "@->", "@>", "(@->)", "<-", "(<-)"]
HFST_ARROWS = ["->", "->", "->", "(->)", "@->", "@>", "->@", ">@", "<-", "(<-)"]


def cascade(random, arrows):
    return " .o. ".join(f"[ {rule(random, arrows)} ]" for _ in range(random.randint(1, 4)))


def words(random, count):
    return ["".join(random.choices(LETTERS * 4 + "xz", k=random.randint(1, 4))) for _ in range(count)]
