"""What the running code wants of any connection it uses: a tenant's schema and a time limit."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import NamedTuple

from django.conf import settings

SCHEMA_SUFFIX = "_folio_storage"


class Session(NamedTuple):
    tenant: str
    statement_seconds: int = 0

    @property
    def schema(self) -> str:
        return self.tenant + SCHEMA_SUFFIX


_current: ContextVar[Session | None] = ContextVar("session", default=None)


def current() -> Session:
    return _current.get() or Session(settings.FOLIO_DEFAULT_TENANT)


@contextlib.contextmanager
def use(session: Session) -> Iterator[None]:
    previous = _current.set(session)
    try:
        yield
    finally:
        _current.reset(previous)
