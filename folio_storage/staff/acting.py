"""What someone does on a page, as one piece of work."""

import contextlib
from collections.abc import Iterator

from django.http import HttpRequest

from folio_storage.records import working
from folio_storage.records.workflow import Work
from folio_storage.staff.names import actor_of


@contextlib.contextmanager
def work_of(request: HttpRequest) -> Iterator[Work]:
    with working.doing(Work(actor_of(request))) as work:
        yield work
