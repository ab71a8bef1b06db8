"""What a person sees when a page cannot be given. Programs keep their own answers."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from django.contrib import admin
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.views import csrf, defaults

from folio_storage.staff.forms.unsaved_forms import TOKEN, unsaved_page
from folio_storage.staff.page_work import sentence

FOR_PROGRAMS = ("/admin/health", "/admin/metrics")
HTML = "text/html; charset=utf-8"
STALE = "This form is out of date", "Nothing was saved. Go back to copy what you typed, then open the page again."
WORDS = {
    400: ("That request cannot be used", "The address may be mistyped or cut short."),
    403: ("You are not allowed to do this", "If you need to, ask a superuser for the right, or to join the unit."),
    404: ("This page is not here", "It may have been deleted, or be kept to a unit that you are not in."),
    405: ("This address cannot be opened", "It works only from its button."),
    413: ("That is too large", ""),
    429: ("Wait a few minutes", ""),
    500: ("Something went wrong", "The fault is in the server's log. If it happens again, tell whoever runs it."),
    503: ("Try again in a moment", ""),
    507: ("The server's disk is full", ""),
}


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not _is_a_page(request.path_info):
        return defaults.bad_request(request, exception)
    return HttpResponse(_page(request, *(STALE if request.method == "POST" else WORDS[400])), status=400)


def not_allowed(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not _is_a_page(request.path_info):
        return defaults.permission_denied(request, exception)
    return _refusal(request, 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Answers 404. It says nothing of the record, so that a hidden one cannot be told from a missing one."""
    if not _is_a_page(request.path_info):
        return defaults.page_not_found(request, exception)
    return _refusal(request, 404)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    if not _is_a_page(request.path_info):
        return csrf.csrf_failure(request, reason)
    title, advice = STALE
    # From any other site, the page would offer to do what that site asks.
    if request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}" and request.POST:
        advice = "Your sign-in has changed since you opened it, so nothing is saved yet. What you typed is kept."
        return unsaved_page(request, title, advice, status=403)
    advice = f"You may have signed in again since you opened it, or your browser may refuse cookies. {advice}"
    return HttpResponse(_page(request, title, advice, reason=reason), status=403)


def is_from_a_browser(environ: Mapping[str, Any]) -> bool:
    return _is_a_page(environ.get("PATH_INFO", "")) and "text/html" in environ.get("HTTP_ACCEPT", "")


def page_without_database(status: int, reason: str) -> bytes:
    title, advice = WORDS.get(status, WORDS[400])
    return _page(HttpRequest(), title, sentence(reason) if reason and status != 500 else advice).encode()


def dress(request: HttpRequest, response: HttpResponseBase) -> None:
    """Makes a page of a refusal in plain text, where a person will read it."""
    is_refusal = response.status_code >= 400 and is_from_a_browser(request.META)
    if not (is_refusal and isinstance(response, HttpResponse)):
        return
    if not response.content or response["Content-Type"].startswith("text/plain"):
        response.content = page_without_database(response.status_code, response.text)
        response["Content-Type"] = HTML
        response["Content-Length"] = len(response.content)


def _refusal(request: HttpRequest, status: int) -> HttpResponse:
    title, advice = WORDS[status]
    if getattr(request, "csrf_processing_done", False) and TOKEN in request.POST:
        return unsaved_page(request, title, f"Nothing was saved. {advice}", status=status)
    return HttpResponse(_page(request, title, advice), status=status)


def _is_a_page(path: str) -> bool:
    return path.startswith("/admin/") and not path.startswith(FOR_PROGRAMS)


def _page(request: HttpRequest, title: str, advice: str, reason: str = "") -> str:
    if not hasattr(request, "user"):  # It failed before anyone was looked up.
        request = HttpRequest()
        request.user = AnonymousUser()
        request.META["SCRIPT_NAME"] = ""
    context = admin.site.each_context(request)
    links = (link for group in context["sidebar_navigation"] for link in group["items"])
    section = next((link for link in links if link["active"] and link["link"] not in ("/admin/", request.path)), None)
    context |= {"title": title, "advice": advice, "reason": reason, "section": section, "form_url": _form_url(request)}
    return render_to_string("admin/error.html", context, request)


def _form_url(request: HttpRequest) -> str:
    """The page that a refused form was on."""
    try:
        came_from = urlsplit(request.headers.get("Referer", ""))
    except ValueError:
        return ""
    is_ours = request.method == "POST" and _is_a_page(came_from.path)
    return came_from._replace(scheme="", netloc="").geturl() if is_ours else ""
