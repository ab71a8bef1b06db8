"""Finds out who calls the API, by their token or by the gateway's headers."""

from urllib.parse import urlsplit

from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from folio_storage.accounts.gateway import gateway_actor
from folio_storage.accounts.tokens import actor_for_token
from folio_storage.api.errors import ApiError
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Actor

ACCESS_COOKIE = "folioAccessToken"
REFRESH_COOKIE = "folioRefreshToken"


class ActorAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Actor, None] | None:
        if not runs_alone():
            return gateway_actor(request.META.get("HTTP_X_OKAPI_USER_ID", ""), header_token(request)), None
        secret = sent_token(request)
        actor = actor_for_token(secret) if secret else None
        return (actor, None) if actor else None


def header_token(request: Request) -> str:
    scheme, _, bearer = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return str(request.META.get("HTTP_X_OKAPI_TOKEN") or (bearer.strip() if scheme.lower() == "bearer" else ""))


def sent_token(request: Request) -> str:
    return header_token(request) or request.COOKIES.get(ACCESS_COOKIE, "")


def refuse_other_sites(request: Request) -> None:
    """Refuses a cookie that a browser sends for another site's page. Other clients name no page."""
    if header_token(request) or not runs_alone():
        return
    site = request.META.get("HTTP_SEC_FETCH_SITE")
    origin = request.META.get("HTTP_ORIGIN")
    try:
        if site:
            is_ours = site in ("same-origin", "none")
        else:
            is_ours = not origin or urlsplit(origin).netloc == request.get_host()
    except ValueError:
        is_ours = False
    if not is_ours:
        raise ApiError("forbidden: a page on another site must send its token in a header", 403)
