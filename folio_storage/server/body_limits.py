"""How large a request's body may be. Someone who has not signed in has nothing large to say."""

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase

from folio_storage.accounts.middleware import Handler
from folio_storage.api.errors import text_response
from folio_storage.api.requests import LARGEST_SIGN_IN, size_in_words

FORM_OVERHEAD = 2**16  # What an upload's form adds to its file.
LARGEST_KEPT_FORM = 2**20  # What was typed is given back to someone whose sign-in has ended. A file is not.
SIGN_IN_PATHS = ("/authn/", "/admin/login")


def body_limit(path: str) -> int:
    return LARGEST_SIGN_IN if path.startswith(SIGN_IN_PATHS) else settings.DATA_UPLOAD_MAX_MEMORY_SIZE + FORM_OVERHEAD


def refusal_of_size(request: HttpRequest) -> HttpResponseBase | None:
    """Returns a 413 for too large a body. Django would spool any upload to disk before asking who sends it."""
    limit = body_limit(request.path_info)
    if _length(request) > limit:
        return text_response(f"the body is larger than {size_in_words(limit)}", 413)
    return None


def large_forms_need_a_sign_in(get_response: Handler) -> Handler:
    """Turns a stranger's large form away early, as the check of its origin would parse it whole."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        limit = LARGEST_SIGN_IN if request.content_type == "multipart/form-data" else LARGEST_KEPT_FORM
        is_large_form = request.path_info.startswith("/admin/") and _length(request) > limit
        if is_large_form and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return get_response(request)

    return middleware


def _length(request: HttpRequest) -> int:
    declared = request.META.get("CONTENT_LENGTH") or ""
    return int(declared) if declared.isdecimal() else 0
