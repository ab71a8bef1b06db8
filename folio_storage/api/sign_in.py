"""FOLIO's sign-in calls, so that its clients need no gateway."""

import uuid
from datetime import timedelta

from django.conf import settings
from django.contrib.auth import authenticate
from django.http import HttpResponse, HttpResponseBase
from rest_framework.request import Request

from folio_storage.accounts.models import Token
from folio_storage.accounts.tokens import issue_token
from folio_storage.api import errors
from folio_storage.api.authentication import ACCESS_COOKIE
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.requests import json_body
from folio_storage.records import timestamps, types
from folio_storage.records.errors import Refused, RuleBroken, rule_fault

CREDENTIALS = types.Object({"username": types.TEXT, "password": types.TEXT}, ("username", "password"), open=True)


class SignInViewSet(Endpoint):
    def attempt(self) -> str:
        return "unable to sign in"

    def check_permissions(self, request: Request) -> None:
        """Anyone may try."""

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        return errors.refusal_response(refusal, self.attempt())

    def login_with_expiry(self, request: Request) -> HttpResponse:
        given = CREDENTIALS.clean(json_body(request))
        user = authenticate(request._request, username=given["username"], password=given["password"])
        if user is None:
            raise RuleBroken("password.incorrect", rule_fault("the username or password is wrong"))
        lifetime = timedelta(seconds=settings.FOLIO_TOKEN_SECONDS)
        token, secret = issue_token(
            user, name="Sign-in", lifetime=lifetime, kind=Token.Kind.ACCESS, sign_in=uuid.uuid4()
        )
        assert token.expires
        response = errors.json_response({"accessTokenExpiration": timestamps.text(token.expires, timestamps.ZULU)}, 201)
        response.set_cookie(ACCESS_COOKIE, secret, lifetime, secure=request.is_secure(), httponly=True, samesite="Lax")
        return response
