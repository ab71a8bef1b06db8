"""Keeps cookies to HTTPS, where that is what a request came by."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]


def secure_cookies(get_response: Handler) -> Handler:
    """Marks cookies Secure over HTTPS only, as a strict client would not send them back over plain HTTP."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if response.cookies and request.is_secure():
            for cookie in response.cookies.values():
                cookie["secure"] = True
        return response

    return middleware
