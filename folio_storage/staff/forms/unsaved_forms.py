"""Keeps what was typed in a form that cannot be taken just now, on a page from which it can be sent again."""

import functools
import re
from collections.abc import Callable, Iterator

from django.contrib import admin
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import camel_case_to_spaces, capfirst

from folio_storage.records.schema import types

View = Callable[..., HttpResponseBase]

TOKEN = "csrfmiddlewaretoken"
TYPED = "_typed"  # The one input that holds a whole form.
SIGNED_OUT = "Sign in to save this", "Your sign-in has ended, so nothing is saved yet. What you typed is kept."


def keeping_what_was_typed(view: View) -> View:
    """Unpacks a form that is sent again, and lets someone whose sign-in has ended sign in on the way."""

    @functools.wraps(view)
    def keeping(request: HttpRequest, *args: object, **kwargs: object) -> HttpResponseBase:
        sent = request.POST
        if TYPED in sent:
            request.POST = QueryDict(sent[TYPED])
        if sent and not request.user.is_authenticated and request.path != reverse("admin:logout"):
            has_tried = TYPED in sent and "username" in sent
            sign_in = AdminAuthenticationForm(request, sent if has_tried else None, label_suffix="")
            if not sign_in.is_valid():
                return unsaved_page(request, *SIGNED_OUT, button="Sign in and save", sign_in=sign_in)
            login(request, sign_in.get_user())
        return view(request, *args, **kwargs)

    return keeping


def unsaved_page(
    request: HttpRequest,
    title: str,
    advice: str,
    *,
    button: str = "Send it again",
    step: str = "",
    status: int = 200,
    **context: object,
) -> HttpResponse:
    """Shows what was typed, with a button that sends it again. `step` names an input to add to it then."""
    typed = QueryDict(request.POST[TYPED], mutable=True) if TYPED in request.POST else request.POST.copy()
    for name in [name for name in typed if name.startswith(("password", "old_password", "new_password"))]:
        del typed[name]
    if step:
        typed[step] = "1"
    context |= {"title": title, "advice": advice, "button": button, "typed": typed.urlencode()}
    context["texts"] = list(_texts(typed))
    response = render(request, "staff/forms/unsaved.html", admin.site.each_context(request) | context, status=status)
    response["Cache-Control"] = "no-store"
    return response


def _texts(typed: QueryDict) -> Iterator[tuple[str, str]]:
    """What a person might want to copy, each with its input's name in words."""
    lists = {name.partition("-")[0] for name in typed if "-" in name}  # Their own inputs only name their rows.
    for name, values in typed.lists():
        if name.startswith("_") or name in (TOKEN, "step") or name in lists:
            continue
        words = [word for word in re.split("[-.]", name) if word.isalpha() and word not in ("value", "first")]
        label = capfirst(camel_case_to_spaces(" ".join(words)))
        yield from ((str(label), value) for value in values if value.strip() and not types.is_uuid(value))
