"""cql-parser's lexer, repaired to split text as FOLIO does."""

import re
from collections import deque
from typing import Any

from cql.lexer import CQLLexer

from folio_storage.cql.tree import DEEPEST, MOST_CLAUSES, QueryError

WORD, STRING = "CHAR_STRING1", "CHAR_STRING2"
KEYWORDS = frozenset(CQLLexer.reserved.values())
SYMBOLS = frozenset({"EQ", "EQUALS", "NE", "LT", "LE", "GT", "GE"})
NAMED_RELATIONS = frozenset({"all", "any", "adj", "within", "encloses"})


def syntax_error(position: int, reason: str = "") -> QueryError:
    return QueryError(f"syntax error at column {position + 1}{reason and ': '}{reason}")


class Lexer(CQLLexer):
    # The lexer reads each rule's pattern from its docstring.
    def t_CHAR_STRING1(self, tok: Any) -> Any:
        r"""[^ \t\r\n()=<>"/][^ \t\r\n()=<>/]*"""
        return super().t_CHAR_STRING1(tok)

    def t_CHAR_STRING2(self, tok: Any) -> Any:
        r'''"(?:\\[\s\S]|[^"\\])*"'''
        tok.value = re.sub(r"\\([\s\S])", lambda pair: pair[0] if pair[1] in "*?^\\" else pair[1], tok.value[1:-1])
        return tok

    def t_error(self, tok: Any) -> None:
        raise syntax_error(tok.lexpos, "a quotation mark is not closed")


class Tokens:
    """The lexer's tokens, with adjacent words joined into one term and `a=b=c` cut to its last pair."""

    def __init__(self, lexer: Lexer, text: str) -> None:
        lexer.lexer.input(text)
        self._ahead = deque(iter(lexer.lexer.token, None))
        self._ready: deque[Any] = deque()
        depth = clauses = 0
        while self._ahead:
            if self._next_is("LPAREN"):
                depth += 1
                self._pass()
            else:
                clauses += self._clause()
                while self._next_is("RPAREN"):
                    depth -= 1
                    self._pass()
                self._joint()
            if depth > DEEPEST:
                raise QueryError(f"parentheses are nested more than {DEEPEST} deep")
            if clauses > MOST_CLAUSES:
                raise QueryError(f"there are more than {MOST_CLAUSES} clauses")

    def token(self) -> Any:
        return self._ready.popleft() if self._ready else None

    def _next_is(self, *kinds: str) -> bool:
        return bool(self._ahead) and self._ahead[0].type in kinds

    def _pass(self, count: int = 1) -> None:
        for _ in range(min(count, len(self._ahead))):
            self._ready.append(self._ahead.popleft())

    def _at_relation(self) -> bool:
        if self._next_is(WORD):
            return self._ahead[0].value in NAMED_RELATIONS or "." in self._ahead[0].value
        return self._next_is(*SYMBOLS)

    def _clause(self) -> int:
        """Passes a clause, or the field and relation that open a list of terms. Returns how many clauses that was."""
        start = len(self._ready)
        while self._next_is(WORD, STRING, *KEYWORDS):
            term = self._ahead.popleft()
            term.type, words = STRING, [term.value]
            while self._next_is(WORD, STRING) and not self._at_relation():
                words.append(self._ahead.popleft().value)
            term.value = " ".join(words)
            if not self._at_relation():
                self._ready.append(term)
                return 1
            if len(words) > 1:
                raise syntax_error(term.lexpos, f"{term.value[:80]!r} is not one field's name")
            while len(self._ready) > start:
                self._ready.pop()
            self._ready.append(term)
            self._pass()
            self._modifiers()
        if self._ahead and not self._next_is("LPAREN"):
            raise syntax_error(self._ahead[0].lexpos)
        return 0

    def _modifiers(self) -> None:
        while self._next_is("MODSTART"):
            self._pass(2)
            if self._next_is(*SYMBOLS):
                self._pass(2)

    def _joint(self) -> None:
        if self._next_is("SORTBY"):
            self._pass(len(self._ahead))
        elif self._next_is(*KEYWORDS):
            self._pass()
            self._modifiers()
        elif self._ahead and not self._next_is("LPAREN"):
            raise syntax_error(self._ahead[0].lexpos)
