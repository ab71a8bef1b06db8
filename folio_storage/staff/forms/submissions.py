"""Stores each form once, however often it is sent. The second answer is the first one's.

Every showing of a page has a CSRF token of its own. So the same values with the same token are the same form again,
and a form that is changed, or opened afresh, is another. A browser's Back button fills a fresh showing with the old
values, so a form that adds a record also sends a mark that stays with its place in the browser's history.
"""

import functools
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.contrib import messages
from django.contrib.messages.storage.base import Message
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.html import strip_tags

from folio_storage.records import tables
from folio_storage.staff.forms.unsaved_forms import TOKEN, View, unsaved_page
from folio_storage.staff.models import Submission

V = TypeVar("V", bound=View)

WAIT_SECONDS = 5  # For the first sending to finish, before the page says that it is still under way.
ABANDONED_AFTER = timedelta(minutes=15)
TRY_LOCK = "SELECT pg_try_advisory_xact_lock(hashtextextended(%s, 0))"
PLACE, ANOTHER = "_place", "_another"
SAVED_BEFORE = "You have saved this form already"
STILL_SAVING = "This form is still being saved", "It was sent a moment ago, and is saved only once."


def commits_as_it_goes(view: V) -> V:
    """Marks a view that must not run in one transaction, as it waits for another server between two."""
    view.commits_as_it_goes = True  # type: ignore[attr-defined]
    return view


def stored_once(view: View) -> View:
    @functools.wraps(view)
    def once(request: HttpRequest, *args: object, **kwargs: object) -> HttpResponseBase:
        answer = functools.partial(view, request, *args, **kwargs)
        if TOKEN not in request.POST or request.FILES:  # A file is only previewed when it is sent.
            return answer()
        return _first_answer(request, answer, is_atomic=not hasattr(view, "commits_as_it_goes"))

    return once


def form_digest(request: HttpRequest) -> str:
    """What tells this form from any other. Buttons have no value, so which of them was pressed plays no part."""
    values = sorted((name, values) for name, values in request.POST.lists() if any(values))
    sent = repr([request.user.pk, request.get_full_path(), values])
    return salted_hmac(__name__, sent, algorithm="sha256").hexdigest()


def _first_answer(request: HttpRequest, answer: Callable[[], HttpResponseBase], *, is_atomic: bool) -> HttpResponseBase:
    _forget_old()
    digest = form_digest(request)
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with transaction.atomic():
            # The whole page takes turns, as a second press may be on another of its buttons.
            [(is_free,)] = tables.rows_of(TRY_LOCK, [repr(request.POST[TOKEN])])
            submission, is_first = Submission.objects.get_or_create(digest=digest) if is_free else (None, False)
            if submission and is_first and is_atomic:
                return _remembered(request, submission, _question_after_back(request) or answer())
        if submission and is_first:
            return _outside_a_transaction(request, submission, answer)
        if submission and submission.status:
            return _repeated(request, submission)
        time.sleep(0.05)
    return unsaved_page(request, *STILL_SAVING, button="See whether it has finished", sends_itself=True)


def _place_digest(request: HttpRequest) -> str:
    place = repr([request.user.pk, request.POST[PLACE]])
    return salted_hmac(__name__, place, algorithm="sha256").hexdigest()


def _question_after_back(request: HttpRequest) -> HttpResponseBase | None:
    """Asks before a form that has added a record adds another."""
    if PLACE not in request.POST or ANOTHER in request.POST:
        return None
    if not (earlier := Submission.objects.filter(digest=_place_digest(request)).first()):
        return None
    said = " ".join(strip_tags(message.message) for message in earlier.messages[:1])
    advice = f"It said then: {said} Nothing more is saved yet."
    return unsaved_page(request, SAVED_BEFORE, advice, button="Save it as another one", step=ANOTHER)


def _outside_a_transaction(
    request: HttpRequest, submission: Submission, answer: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    try:
        response = answer()
    except Exception:
        submission.delete()
        raise
    return _remembered(request, submission, response)


def _remembered(request: HttpRequest, submission: Submission, response: HttpResponseBase) -> HttpResponseBase:
    """Keeps a redirect as the form's answer. Any other shows the form again, which may then be sent again."""
    if isinstance(response, HttpResponseRedirect):
        submission.status, submission.location = response.status_code, response.url
        submission.messages = _waiting_messages(request)
        submission.save()
        if PLACE in request.POST:
            answer = {name: getattr(submission, name) for name in ("status", "location", "messages")}
            Submission.objects.update_or_create(answer, digest=_place_digest(request))
    else:
        submission.delete()
    return response


def _repeated(request: HttpRequest, submission: Submission) -> HttpResponseBase:
    waiting = _waiting_messages(request)
    for message in submission.messages:
        if message not in waiting:
            messages.add_message(request, message.level, message.message)
    return HttpResponseRedirect(submission.location, status=submission.status)


def _waiting_messages(request: HttpRequest) -> list[Message]:
    storage: Any = messages.get_messages(request)
    waiting = list(storage)
    storage.used = False
    return waiting


def _forget_old() -> None:
    """Deletes submissions that are older than a sign-in lasts, and those that were cut off without an answer."""
    now = timezone.now()
    old = Submission.objects.filter(created__lt=now - timedelta(seconds=settings.SESSION_COOKIE_AGE))
    (old | Submission.objects.filter(created__lt=now - ABANDONED_AFTER, status=None)).delete()
