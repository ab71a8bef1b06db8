"""The short cut from the outermost layers to the calls on records."""

from collections import defaultdict

from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern

from folio_storage.accounts.middleware import Handler
from folio_storage.api.urls import urlpatterns


def straight_to_records(get_response: Handler) -> Handler:
    """Sends calls on records past the layers below, as they need no session, CSRF token or messages."""
    patterns: dict[str, list[URLPattern]] = defaultdict(list)
    for pattern in urlpatterns:
        if getattr(pattern.callback, "initkwargs", {}).get("resource"):
            patterns[_start(pattern.name or "")].append(pattern)

    def middleware(request: HttpRequest) -> HttpResponseBase:
        for pattern in patterns.get(_start(request.path_info), ()):
            if match := pattern.resolve(request.path_info[1:]):
                request.resolver_match = match
                return match.func(request, **match.kwargs)
        return get_response(request)

    return middleware


def _start(path: str) -> str:
    return "/".join(path.split("/")[:3])
