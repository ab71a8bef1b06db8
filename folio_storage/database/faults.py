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


def limit_passed(fault: BaseException) -> str:
    """Which limit the request went past, if that is what happened."""
    cause = fault.__cause__
    if isinstance(cause, psycopg2.errors.QueryCanceled):
        return f"it took the database more than {settings.FOLIO_STATEMENT_SECONDS} seconds"
    return f"it is too much for the database: {cause.diag.message_primary}" if isinstance(cause, TOO_MUCH) else ""


def is_passing(fault: BaseException) -> bool:
    """The database is away, is no longer the primary, or gave up on a deadlock with a load."""
    was_demoted = isinstance(fault.__cause__, psycopg2.errors.ReadOnlySqlTransaction)
    return was_demoted or isinstance(fault, OperationalError | InterfaceError)


def first_line(fault: BaseException) -> str:
    """For a log: the later lines quote statements and records."""
    return str(fault).strip().partition("\n")[0]
