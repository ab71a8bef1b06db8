"""Text to tree, through cql-parser's grammar.

>>> parse("name==(a or b)").where == parse("name==a or name==b").where
True
"""

import threading
from typing import Any

from cql.parser import CQLParser12, CQLSearchClause, CQLTriple

from folio_storage.cql.tokens import Lexer, Tokens, syntax_error
from folio_storage.cql.tree import DEEPEST, And, Clause, Modifiers, Node, Not, Or, Query, QueryError, SortKey
from folio_storage.records.errors import shown
from folio_storage.records.schema.types import is_unstorable

RELATIONS = ("=", "==", "<>", "<", "<=", ">", ">=", "all", "any", "adj")
MOST_SORT_KEYS = 20
MODIFIERS: dict[str, dict[str, bool]] = {
    "number": {"number": True, "string": False},
    "string": {"number": False, "string": True},
    "masked": {},
    "ignorecase": {"respect_case": False},
    "respectcase": {"respect_case": True},
    "ignoreaccents": {"respect_accents": False},
    "respectaccents": {"respect_accents": True},
    "sort.ascending": {"descending": False},
    "sort.descending": {"descending": True},
}


class Grammar(CQLParser12):
    lexer: Any

    # The parser reads each rule from its docstring.
    def p_termList(self, p: Any) -> None:
        """searchClause : index relation LPAREN cqlQuery RPAREN"""
        p[0] = CQLSearchClause(term=p[4], relation=p[2], index=p[1])

    def p_error(self, p: Any) -> None:
        if p is None:
            raise syntax_error(len(self.lexer.lexer.lexdata), "the query ends too soon")
        raise syntax_error(p.lexpos)


class _PerThread(threading.local):
    """Each thread's own parser. One is slow to build, and gives wrong trees if threads share it."""

    def __init__(self) -> None:
        self.lexer: Any = Lexer()
        self.lexer.build()
        self.grammar: Any = Grammar()
        self.grammar.build(self.lexer)  # type: ignore[arg-type]


_own = _PerThread()


def parse(text: str) -> Query:
    if bad := is_unstorable(text):
        raise syntax_error(bad.start(), "no record can hold this character")
    root = _own.grammar.parser.parse(lexer=Tokens(_own.lexer, text)).root
    if len(root.sortSpecs) > MOST_SORT_KEYS:
        raise QueryError(f"there are more than {MOST_SORT_KEYS} sort keys")
    keys = tuple(SortKey(spec.index.name, _modifiers(spec.modifiers)) for spec in root.sortSpecs)
    return Query(_node(root, None)[0], keys)


def _node(parsed: Any, around: Any) -> tuple[Node, int]:
    """The node and its depth. `around` is the clause whose field and relation a bare term takes."""
    steps = []
    while isinstance(parsed, CQLTriple):  # A chain is as deep as it is long, so it is walked in a loop.
        steps.append((parsed.operator.value.lower(), parsed.right))
        parsed = parsed.left
    node, depth = _clause(parsed, around)
    for operator, operand in reversed(steps):
        if operator == "prox":
            raise QueryError("prox is not supported")
        right, right_depth = _node(operand, around)
        group = Or if operator == "or" else And
        if not isinstance(node, group):
            node, depth = group([node]), depth + 1
        assert isinstance(node, And | Or)
        if operator == "not":
            node.parts.append(Not(right))
        else:
            node.parts += right.parts if isinstance(right, And | Or) and isinstance(right, group) else [right]
        depth = max(depth, right_depth + 1)
        if depth > DEEPEST + 1:
            raise QueryError(f"and, or and not are nested more than {DEEPEST} deep")
    return node, depth


def _clause(parsed: Any, around: Any) -> tuple[Node, int]:
    named = parsed if parsed.index else around
    if not isinstance(parsed.term, str):
        return _node(parsed.term, named)
    if named is None or named.index.name.lower() == "cql.serverchoice":
        raise QueryError(f"{shown(parsed.term)} names no field; write field=term")
    relation = named.relation.comparitor.name
    if relation not in RELATIONS:
        raise QueryError(f"{shown(relation)} is not a relation; use one of {' '.join(RELATIONS)}")
    return Clause(named.index.name, relation, parsed.term, _modifiers(named.relation.modifiers)), 0


def _modifiers(parsed: Any) -> Modifiers:
    chosen: dict[str, Any] = {}
    subfields = []
    for modifier in parsed or ():
        name = modifier.name.name.lower()
        if name.startswith("@"):
            if modifier.comparitor not in (None, "="):
                raise QueryError(f"the modifier {shown(name)} can only be compared with =")
            subfields.append((name[1:], modifier.value))
        elif name in MODIFIERS:
            chosen |= MODIFIERS[name]
        else:
            raise QueryError(f"{shown(modifier.name.name)} is not a known modifier")
    return Modifiers(**chosen, subfields=tuple(subfields), given=bool(parsed))
