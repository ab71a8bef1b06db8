from datetime import timedelta

import pytest

from folio_storage.accounts.models import Token
from folio_storage.accounts.tokens import issue_token, revoke_tokens
from tests.support.api import Api

LOGIN = "/authn/login-with-expiry"


def test_signing_in_sets_a_cookie_that_works(admin_user):
    api = Api()
    response = api.expect(201, "POST", LOGIN, {"username": "admin", "password": "password"})
    assert response.data["accessTokenExpiration"].endswith("Z")
    cookie = response.cookies["folioAccessToken"]
    assert (cookie["httponly"], cookie["samesite"], cookie["secure"]) == (True, "Lax", "")
    assert not Token.objects.filter(digest=cookie.value).exists()
    api.expect(200, "GET", "units")


@pytest.mark.parametrize("credentials", [{"username": "admin", "password": "wrong"}, {"username": "admin"}])
def test_bad_credentials_get_an_errors_list(admin_user, credentials):
    assert "password" in Api().expect(422, "POST", LOGIN, credentials).data["errors"][0]["message"]


@pytest.mark.parametrize("header", ["X-Okapi-Token: {}", "Authorization: Bearer {}", "Cookie: folioAccessToken={}"])
def test_a_token_works_until_it_is_revoked(admin_user, header):
    headers = dict([header.format(issue_token(admin_user, name="test", lifetime=None)[1]).split(": ")])
    Api().expect(200, "GET", "units", headers=headers)
    revoke_tokens(admin_user.tokens.all())
    Api().expect(401, "GET", "units", headers=headers)


def test_an_expired_token_gets_401(admin_user):
    _, secret = issue_token(admin_user, name="test", lifetime=timedelta(0))
    assert "/authn/login-with-expiry" in Api().expect(401, "GET", "units", headers={"X-Okapi-Token": secret}).body
