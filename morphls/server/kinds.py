"""The protocol's nearest word for each kind of name, which chooses its icon and its colour."""

from lsprotocol.types import ClientCapabilities
from lsprotocol.types import CompletionItemKind as Item
from lsprotocol.types import SemanticTokenTypes as Token
from lsprotocol.types import SymbolKind as Symbol

_KINDS: dict[str, tuple[Symbol, Item, Token | None]] = {
    "type": (Symbol.Class, Item.Class, Token.Type),
    "enum": (Symbol.Enum, Item.Enum, Token.Enum),
    "value tag": (Symbol.EnumMember, Item.EnumMember, Token.EnumMember),
    "feature": (Symbol.Property, Item.Property, Token.Property),
    "template definition regex": (Symbol.Interface, Item.Interface, Token.Macro),
    "set": (Symbol.Array, Item.Struct, Token.Struct),
    "automaton node": (Symbol.Struct, Item.Struct, Token.Class),
    "lexicon affixes paradigm segments alphabet": (Symbol.Namespace, Item.Module, Token.Namespace),
    "rule rewrite accept combine phrase principle ranking word sentence": (
        Symbol.Function,
        Item.Function,
        Token.Function,
    ),
    "relation constraint equation": (Symbol.Method, Item.Method, Token.Function),
    "state variable sharing choice": (Symbol.Variable, Item.Variable, Token.Variable),
    "parameter": (Symbol.Variable, Item.Variable, Token.Parameter),
    "entry lemma affix": (Symbol.Key, Item.Reference, Token.Variable),
    "symbol": (Symbol.Constant, Item.Constant, Token.String),
    "atom": (Symbol.Constant, Item.Constant, None),
    "import file": (Symbol.File, Item.File, None),
    "folder": (Symbol.Package, Item.Folder, None),
    "test": (Symbol.Event, Item.Event, None),
    "keyword": (Symbol.Operator, Item.Keyword, Token.Keyword),
    "snippet": (Symbol.Operator, Item.Snippet, None),
}
_EACH = {kind: row for kinds, row in _KINDS.items() for kind in kinds.split()}

# A `word` is a declaration in an outline, but a surface word anywhere else.
_ITEM_KINDS = {kind: row[1] for kind, row in _EACH.items()} | {"word": Item.Text}
TOKEN_TYPES = {kind: row[2].value for kind, row in _EACH.items() if row[2] and kind != "word"}

# The protocol's first version had 18 kinds of each sort. A client knows the later ones only if it says so.
_OLDER_SYMBOLS = {
    Symbol.Object: Symbol.Variable,
    Symbol.Key: Symbol.Field,
    Symbol.EnumMember: Symbol.Constant,
    Symbol.Struct: Symbol.Class,
    Symbol.Event: Symbol.Function,
    Symbol.Operator: Symbol.Function,
}
_OLDER_ITEMS = {
    Item.Folder: Item.File,
    Item.EnumMember: Item.Value,
    Item.Constant: Item.Value,
    Item.Struct: Item.Class,
    Item.Event: Item.Function,
}


def symbol_kind(kind: str, client: ClientCapabilities, *, in_workspace: bool = False) -> Symbol:
    """For an outline, or for the search in the whole workspace."""
    best = _EACH[kind][0] if kind in _EACH else Symbol.Object
    outline = client.text_document.document_symbol if client.text_document else None
    search = client.workspace.symbol if client.workspace else None
    wishes = search if in_workspace else outline
    is_known = wishes and wishes.symbol_kind and best in (wishes.symbol_kind.value_set or ())
    return best if is_known else _OLDER_SYMBOLS.get(best, best)


def item_kind(kind: str, client: ClientCapabilities) -> Item:
    best, document = _ITEM_KINDS.get(kind, Item.Text), client.text_document
    wishes = document and document.completion and document.completion.completion_item_kind
    is_known = wishes and best in (wishes.value_set or ())
    return best if is_known else _OLDER_ITEMS.get(best, best)
