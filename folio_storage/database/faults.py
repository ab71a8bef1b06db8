"""What the database's errors mean for whoever asked."""

import psycopg2.errors
from django.conf import settings
from django.db import InterfaceError, OperationalError

TOO_MUCH = (
    psycopg2.errors.InvalidRegularExpression,
    psycopg2.errors.NumericValueOutOfRange,
    psycopg2.errors.ProgramLimitExceeded,
    psycopg2.errors.StatementTooComplex,
)
MUST_OWN = "connect as the user who owns the database and all that is in it"


class Unconfirmed(psycopg2.OperationalError):
    """The connection was lost or given up while a write was being committed."""


def unusable(database: str | None, reason: str) -> psycopg2.OperationalError:
    return psycopg2.OperationalError(f"Cannot use the database {database}: {reason}.")


def limit_passed(fault: BaseException) -> str:
    """Which limit the request went past, if that is what happened."""
    cause = fault.__cause__
    if isinstance(cause, psycopg2.errors.QueryCanceled):
        return f"it took the database more than {settings.FOLIO_STATEMENT_SECONDS} seconds"
    return f"it is too much for the database: {cause.diag.message_primary}" if isinstance(cause, TOO_MUCH) else ""


def is_passing(fault: BaseException) -> bool:
    """Whether the database is away, is no longer the primary, or gave up on a lock or a deadlock."""
    was_demoted = isinstance(fault.__cause__, psycopg2.errors.ReadOnlySqlTransaction)
    return was_demoted or isinstance(fault, OperationalError | InterfaceError)


def is_locked_out(fault: BaseException) -> bool:
    return isinstance(fault.__cause__, psycopg2.errors.LockNotAvailable)


def may_take_effect(fault: BaseException | None) -> bool:
    """Whether this fault, or one that it followed while tidying up, is an unconfirmed write."""
    return fault is not None and (isinstance(fault, Unconfirmed) or may_take_effect(fault.__context__))


def first_line(fault: BaseException) -> str:
    """Returns a fault's first line, for a log. The later lines quote statements and records."""
    return str(fault).strip().partition("\n")[0]
