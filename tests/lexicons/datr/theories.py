"""DATR theories from text, for tests."""

from morphls.formalisms.datr.reader import read_datr, read_query
from morphls.lexicons.datr.inheritance import NodeDefinition, Theory
from morphls.text.place import Place
from morphls.text.source import Source


def theory_of(text):
    """The anchor of every equation is the file's `Source`."""
    source = Source("test.dtr", text)
    file = read_datr(source)
    assert file.diagnostics == []
    nodes = {}
    for sentence in file.sentences:
        nodes.setdefault(sentence.name.text, []).extend((equation, source) for equation in sentence.equations)
    start = Place(source, 0, 0)
    definitions = {name: NodeDefinition(name, tuple(placed), start, is_lenient=True) for name, placed in nodes.items()}
    return Theory(definitions, file.variables)


def ask(theory, query):
    atoms = theory.query(*read_query(query)).atoms
    return None if atoms is None else " ".join(atoms)
