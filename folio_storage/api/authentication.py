from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from folio_storage.accounts.tokens import actor_for_token
from folio_storage.records.actor import Actor

ACCESS_COOKIE = "folioAccessToken"


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Actor, str] | None:
        secret = header_token(request) or request.COOKIES.get(ACCESS_COOKIE)
        actor = actor_for_token(secret) if secret else None
        return (actor, secret) if actor and secret else None


def header_token(request: Request) -> str:
    scheme, _, bearer = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return str(request.META.get("HTTP_X_OKAPI_TOKEN") or (bearer.strip() if scheme.lower() == "bearer" else ""))
