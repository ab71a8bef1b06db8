"""FOLIO's sign-in calls, so that its clients need no gateway."""

import uuid
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import authenticate, user_logged_in
from django.db import transaction
from django.http import HttpResponse
from rest_framework import exceptions
from rest_framework.request import Request

from folio_storage.accounts.models import Token, User
from folio_storage.accounts.tokens import find_token, issue_token, revoke_tokens
from folio_storage.api.authentication import ACCESS_COOKIE, REFRESH_COOKIE, sent_token
from folio_storage.api.calls import Call
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.errors import ApiError, json_response
from folio_storage.api.requests import LARGEST_SIGN_IN, json_body
from folio_storage.records import timestamps
from folio_storage.records.errors import NotFound, RuleBroken, rule_fault
from folio_storage.records.schema.types import TEXT, Boolean, Object, Text, Timestamp, Uuid

REFRESH_LIFETIME = timedelta(days=7)
LEGACY_LIFETIME = timedelta(days=1)  # Clients of /authn/login never ask again.
COOKIE_PATHS = {ACCESS_COOKIE: "/", REFRESH_COOKIE: "/authn"}

USERNAME = Text(r"^[\s\S]{1,150}$", "1 to 150 characters")
CREDENTIALS = Object({"username": USERNAME, "password": TEXT}, ("username", "password"), open=True)
EXPIRIES = Object({"accessTokenExpiration": Timestamp(), "refreshTokenExpiration": Timestamp()})
WHO = Object({"user": Object({"id": Uuid(any_version=True), "username": TEXT, "active": Boolean()})})


class SignInViewSet(Endpoint):
    def attempt(self) -> str:
        return "unable to sign in"

    def check_permissions(self, request: Request) -> None:
        """Lets anyone try."""

    def login_with_expiry(self, request: Request) -> HttpResponse:
        return self._cookies(self._user(request), uuid.uuid4())

    def login(self, request: Request) -> HttpResponse:
        user = self._user(request)
        kind = Token.Kind.ACCESS
        _, secret = issue_token(user, name="Sign-in", lifetime=LEGACY_LIFETIME, kind=kind, sign_in=uuid.uuid4())
        response = json_response({"okapiToken": secret}, 201)
        response["X-Okapi-Token"] = secret
        return response

    @transaction.atomic
    def refresh(self, request: Request) -> HttpResponse:
        token = find_token(request.COOKIES.get(REFRESH_COOKIE, ""))
        # Deleting it is the test, so that it works once even when sent twice at the same moment.
        if not token or not revoke_tokens(Token.objects.filter(id=token.id, kind=Token.Kind.REFRESH)):
            raise ApiError(f"the {REFRESH_COOKIE} cookie is missing, used or out of date")
        return self._cookies(token.user, token.sign_in)

    def logout(self, request: Request) -> HttpResponse:
        for secret in sent_token(request), request.COOKIES.get(REFRESH_COOKIE, ""):
            if (token := find_token(secret)) and token.sign_in:
                revoke_tokens(token.user.tokens.filter(sign_in=token.sign_in))
        response = HttpResponse(status=204)
        for name, path in COOKIE_PATHS.items():
            response.delete_cookie(name, path, samesite="Lax")
        return response

    def who(self, request: Request, id: str) -> HttpResponse:
        """Lets a client learn its own user's id, and no one else's."""
        if self.actor is None:
            raise exceptions.NotAuthenticated
        if id != self.actor.username:
            raise NotFound(rule_fault("user not found"))
        return json_response({"user": {"id": self.actor.id, "username": id, "active": True}})

    def _user(self, request: Request) -> User:
        given = CREDENTIALS.clean(json_body(request, LARGEST_SIGN_IN))
        user = authenticate(request._request, username=given["username"], password=given["password"])
        if user is None:
            raise RuleBroken("password.incorrect", rule_fault("the username or password is wrong"))
        user_logged_in.send(type(user), request=request._request, user=user)
        return user

    def _cookies(self, user: User, sign_in: uuid.UUID | None) -> HttpResponse:
        lifetimes = {
            Token.Kind.ACCESS: timedelta(seconds=settings.FOLIO_TOKEN_SECONDS),
            Token.Kind.REFRESH: REFRESH_LIFETIME,
        }
        now = timestamps.now()
        ends = {
            f"{kind}TokenExpiration": timestamps.text(now + span, timestamps.ZULU) for kind, span in lifetimes.items()
        }
        response = json_response(ends, 201)
        for (kind, lifetime), (name, path) in zip(lifetimes.items(), COOKIE_PATHS.items(), strict=True):
            _, secret = issue_token(user, name="Sign-in", lifetime=lifetime, kind=kind, sign_in=sign_in)
            response.set_cookie(name, secret, lifetime, path=path, httponly=True, samesite="Lax")
        return response


SHARED: dict[str, Any] = {"viewset": SignInViewSet, "only_with": "token"}
CALLS = [
    Call(
        "POST",
        "/authn/login-with-expiry",
        "login_with_expiry",
        "Sign in, for cookies",
        201,
        EXPIRIES,
        CREDENTIALS,
        **SHARED,
    ),
    Call(
        "POST",
        "/authn/login",
        "login",
        "Sign in, for a token",
        201,
        Object({"okapiToken": TEXT}),
        CREDENTIALS,
        **SHARED,
    ),
    Call("POST", "/authn/refresh", "refresh", "Trade the refresh cookie for new cookies", 201, EXPIRIES, **SHARED),
    Call("POST", "/authn/logout", "logout", "End this sign-in", 204, **SHARED),
    Call("GET", "/bl-users/by-username/{id}", "who", "Get your own user, by name", 200, WHO, **SHARED),
]
