"""What someone does on a page, as one piece of work, and what they are told about it."""

import contextlib
from collections.abc import Iterator

from django.contrib import messages
from django.http import HttpRequest
from django.utils.text import capfirst

from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.staff.names import actor_of

SEEN = "_seen"  # The input that sends back each caution once it has been read.
MOST_NOTES = 10


@contextlib.contextmanager
def work_of(request: HttpRequest) -> Iterator[Work]:
    with steps.doing(Work(actor_of(request), seen=request.POST.getlist(SEEN))) as work:
        yield work
    for note in list(dict.fromkeys(map(str, work.notes)))[:MOST_NOTES]:
        messages.warning(request, sentence(note))


def sentence(text: str) -> str:
    return str(capfirst(text)) + ("" if text.endswith((".", "!", "?")) else ".")
