from datetime import timedelta
from importlib import import_module

import pytest
from axes.models import AccessAttempt
from django.db import connection

from folio_storage.accounts.models import Token
from folio_storage.accounts.tokens import issue_token, revoke_tokens
from tests.support.api import Api

LOGIN = "/authn/login-with-expiry"
CREDENTIALS = {"username": "admin", "password": "password"}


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


def signed_in():
    api = Api()
    api.expect(201, "POST", LOGIN, CREDENTIALS)
    return api


def test_the_older_login_gives_a_token_in_a_header(admin_user):
    response = Api().expect(201, "POST", "/authn/login", CREDENTIALS)
    assert response.data == {"okapiToken": response["X-Okapi-Token"]}
    Api().expect(200, "GET", "units", headers={"X-Okapi-Token": response["X-Okapi-Token"]})


def test_a_refresh_token_works_once_and_only_for_refreshing(admin_user):
    api = signed_in()
    used = api.client.cookies["folioRefreshToken"].value
    Api().expect(401, "GET", "units", headers={"X-Okapi-Token": used})
    api.expect(201, "POST", "/authn/refresh")
    api.expect(200, "GET", "units")
    for secret in used, api.client.cookies["folioAccessToken"].value:
        Api().expect(400, "POST", "/authn/refresh", headers={"Cookie": f"folioRefreshToken={secret}"})


def test_signing_out_ends_that_sign_in_alone(admin_user):
    leaving, staying = signed_in(), signed_in()
    token = {"X-Okapi-Token": leaving.client.cookies["folioAccessToken"].value}
    leaving.expect(204, "POST", "/authn/logout")
    Api().expect(401, "GET", "units", headers=token)
    staying.expect(200, "GET", "units")
    assert Token.objects.count() == 2


def test_a_new_password_ends_sign_ins_but_not_scripts(api):
    signed_in()
    api.user.set_password("another")
    api.user.save()
    assert [token.kind for token in Token.objects.all()] == ["script"]


def test_cookies_are_secure_over_https(admin_user, client):
    cookies = client.post(LOGIN, CREDENTIALS, "application/json", secure=True).cookies
    cookies.update(client.get("/admin/login/", secure=True).cookies)
    assert [bool(one["secure"] and one["httponly"] and one["samesite"]) for one in cookies.values()] == [True] * 3


@pytest.mark.parametrize(
    "elsewhere", [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}]
)
def test_a_page_on_another_site_cannot_write_with_the_cookie(admin_user, elsewhere):
    api = signed_in()
    for call in ("POST", "units", {"name": "Law"}), ("GET", "po-number", None), ("POST", "/authn/logout", None):
        api.expect(403, *call, headers=elsewhere)
    api.expect(201, "POST", "units", {"name": "Law"}, {"Origin": "http://testserver"})
    Api(admin_user).expect(201, "POST", "units", {"name": "Arts"}, elsewhere)


def test_guessing_is_slowed_per_user_and_address(admin_user, make_user, client):
    def attempt(username, password, address="192.0.2.1"):
        return client.post(LOGIN, {"username": username, "password": password}, "application/json", REMOTE_ADDR=address)

    make_user("ruth")
    assert [attempt("admin", "guess").status_code for _ in range(4)] == [422] * 4
    on_page = client.post("/admin/login/", {"username": "admin", "password": "guess"}, REMOTE_ADDR="192.0.2.1")
    assert (on_page.status_code, attempt("admin", "password")["Retry-After"]) == (429, "300")
    assert attempt("ruth", "secret").status_code == attempt("admin", "password", "192.0.2.2").status_code == 201


def signs_in(client, password, peer, forwarded=None, username="admin"):
    body, headers = {"username": username, "password": password}, {"X-Forwarded-For": forwarded or ""}
    return client.post(LOGIN, body, "application/json", REMOTE_ADDR=peer, headers=headers).status_code


@pytest.mark.parametrize("way", ["direct", "a declared proxy", "an undeclared proxy"])
@pytest.mark.parametrize(
    ("guesser", "owner"),
    [
        ("192.0.2.1", "192.0.2.2"),
        ("192.0.2.1:400{}", "192.0.2.2:4000"),
        ("::ffff:192.0.2.1", "::ffff:192.0.2.2"),
        ("2001:db8:0:1::{}", "2001:db8:0:2::1"),
        ("[2001:db8:0:1:{}::1]:4000", "[2001:db8:0:2::1]:4000"),
    ],
)
def test_a_guesser_locks_out_only_their_own_network(admin_user, client, settings, way, guesser, owner):
    def attempt(password, address):
        return signs_in(
            client, password, *([address] if way == "direct" else ["127.0.0.1", f"198.51.100.9, {address}"])
        )

    settings.FOLIO_BEHIND_PROXY = way == "a declared proxy"
    assert [attempt("guess", guesser.format(turn)) for turn in range(7)] == [422] * 4 + [429] * 3
    assert (attempt("password", owner), attempt("password", guesser.format(9))) == (201, 429)


def test_made_up_forwarded_addresses_do_not_get_round_the_lockout(admin_user, client):
    assert [signs_in(client, "guess", "10.0.0.1", f"192.0.2.{turn}") for turn in range(6)] == [422] * 4 + [429] * 2
    assert signs_in(client, "password", "10.0.0.1", "192.0.2.99") == 429
    assert signs_in(client, "password", "10.0.0.2", "192.0.2.1") == 201


def test_a_password_in_the_wrong_place_is_neither_stored_nor_logged(admin_user, client, caplog):
    client.post("/admin/login/?note=hush-1", {"username": "hush-2", "password": "hush-3", "passwd": "hush-4"})
    client.post(LOGIN, {"username": "hush-5", "password": "hush-6"}, "application/json")
    assert (AccessAttempt.objects.count(), len(caplog.records) >= 2) == (2, True)
    assert "hush" not in str([*AccessAttempt.objects.values(), *map(vars, caplog.records)])


def test_a_lockout_does_not_tell_which_names_exist(admin_user, client):
    for name in "admin", "nobody", "no one else":
        assert [signs_in(client, "guess", "192.0.2.1", username=name) for _ in range(5)] == [422] * 4 + [429]


def test_the_upgrade_clears_the_failures_that_are_stored(db):
    AccessAttempt.objects.create(username="hush", failures_since_start=1)
    (clearing,) = import_module("folio_storage.accounts.migrations.0003_forget_failed_sign_ins").Migration.operations
    connection.cursor().execute(clearing.sql)
    assert not AccessAttempt.objects.exists()
