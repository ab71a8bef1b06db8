import io
import re
from datetime import UTC, datetime, timedelta

import pytest
from django.contrib.auth.models import Group, Permission
from django.core.management import call_command
from django.test import Client

from folio_storage.accounts.models import User
from folio_storage.accounts.superusers import LAST_SUPERUSER
from tests.support.api import Api
from tests.support.pages import submit
from tests.support.samples import add

LISTS = "/admin/accounts/user/", "/admin/auth/group/", "/admin/accounts/token/"
NEW_PASSWORD = {"password1": "tide tables 4", "password2": "tide tables 4", "usable_password": "true"}


def test_the_list_of_users_shows_groups_units_and_the_sites_dates(api, admin_client, make_user, settings):
    settings.TIME_ZONE = "Europe/Oslo"
    ruth = make_user("ruth", "Receiving", last_login=datetime(2026, 3, 1, 13, 30, tzinfo=UTC))
    api.create("memberships", userId=str(ruth.id), acquisitionsUnitId=add(api, "units", name="Law")["id"])
    page = admin_client.get(LISTS[0], {"groups__id__exact": ruth.groups.get().id, "is_active__exact": ""})
    cells = re.findall(r'<td class="field-\w+">(.*?)</td>', page.text)
    assert cells[1:] == ["Receiving", "Law", "Staff", "2026-03-01 14:30"]


def test_a_saved_form_keeps_every_right(admin_client, make_user):
    group, user = Group.objects.get(name="Receiving"), make_user("ruth", "Receiving", "view_session", "add_piece")
    rights = set(group.permissions.all())
    submit(admin_client, f"{LISTS[1]}{group.id}/change/", {"name": "Desk"})
    submit(admin_client, f"{LISTS[0]}{user.id}/change/", {"first_name": "Ruth"})
    user.refresh_from_db()
    assert (user.first_name, user.groups.get().name, user.check_password("secret")) == ("Ruth", "Desk", True)
    assert set(group.permissions.all()) == rights
    assert set(user.user_permissions.all()) == set(
        Permission.objects.filter(codename__in=["view_session", "add_piece"])
    )


def test_passwords_are_set_changed_and_removed(admin_client, client, django_user_model):
    first, second, third = "tide tables 1", "tide tables 2", "tide tables 3"
    submit(admin_client, f"{LISTS[0]}add/", {"username": "ruth", "password1": first, "password2": first})
    ruth = django_user_model.objects.get(username="ruth", is_staff=True)
    admin_client.post(f"{LISTS[0]}{ruth.id}/password/", {"password1": second, "password2": second})
    submit(client, "/admin/login/", {"username": "ruth", "password": second})
    typed = {"old_password": second, "new_password1": third, "new_password2": third}
    assert "Your password is changed" in submit(client, "/admin/password_change/", typed).text
    submit(admin_client, f"{LISTS[0]}{ruth.id}/password/", {"unset-password": ""})
    ruth.refresh_from_db()
    assert not ruth.has_usable_password()


@pytest.mark.parametrize("odd", ["\x00", "(", "9" * 30], ids=["nul", "bracket", "huge"])
def test_odd_input_gives_no_500_on_djangos_own_pages(admin_client, admin_user, odd):
    asked = "q o p name name__regex username id created__gte groups__id__exact is_active__exact _changelist_filters"
    posted = "name username password password1 password2 old_password email groups permissions user_permissions user"
    parameters, typed = dict.fromkeys(asked.split(), odd), dict.fromkeys(posted.split(), odd)
    answers = [admin_client.get("/admin/search/", {"s": odd, "extended": odd}), admin_client.get(f"/admin/r/1/{odd}/")]
    for url in LISTS:
        answers += [admin_client.get(url, parameters), admin_client.get(url, {"q": odd, "o": odd})]
        answers += [admin_client.get(f"{url}add/", parameters), admin_client.post(f"{url}add/", typed)]
        answers += [admin_client.post(url, {"action": "revoke", "_selected_action": odd})]
        answers += [admin_client.get(f"{url}{odd}/{kind}/") for kind in ("change", "history", "delete", "password")]
    own = f"{LISTS[0]}{admin_user.id}"
    answers += [admin_client.get(f"{own}/history/", parameters), admin_client.get(f"{own}/change/", {"_to_field": odd})]
    answers += [
        admin_client.post(url, typed) for url in (f"{own}/password/", "/admin/password_change/", f"{own}/change/")
    ]
    assert max(answer.status_code for answer in answers) < 500


def days_left(token):
    return token.expires and round((token.expires - token.created) / timedelta(1))


@pytest.mark.parametrize(
    ("typed", "options", "days"),
    [({}, [], 90), ({"days": ""}, [], 90), ({"days": 7}, ["--days=7"], 7), ({"no_end": "on"}, ["--no-end"], None)],
)
def test_a_new_token_expires_unless_asked_not_to(admin_client, admin_user, typed, options, days):
    submit(admin_client, f"{LISTS[2]}add/", {"name": "Report"} | typed)
    call_command("token", "create", "admin", *options)
    assert [days_left(token) for token in admin_user.tokens.all()] == [days, days]


class SignedIn:
    """A user with a session, a sign-in to the API, and a token for a script."""

    def __init__(self, user):
        self.user, self.browser, self.program, self.script = user, Client(), Api(), Api(user)
        self.page = f"{LISTS[0]}{user.id}"
        self.browser.force_login(user)
        self.program.expect(201, "POST", "/authn/login-with-expiry", {"username": user.username, "password": "secret"})

    def what_works(self):
        answers = {
            "session": self.browser.get("/admin/"),
            "sign-in": self.program.send("GET", "units"),
            "refresh": self.program.send("POST", "/authn/refresh"),
            "script": self.script.send("GET", "units"),
        }
        return {name for name, answer in answers.items() if answer.status_code in (200, 201)}


@pytest.fixture
def ruth(make_user):
    return SignedIn(make_user("ruth", "Read only"))


def test_an_ordinary_edit_ends_nothing(admin_client, ruth):
    submit(admin_client, f"{ruth.page}/change/", {"first_name": "Ruth"})
    assert ruth.what_works() == {"session", "sign-in", "refresh", "script"}


@pytest.mark.parametrize(("typed", "left"), [({}, set()), ({"revoke_tokens": []}, {"script"})])
def test_sign_ins_stay_ended_when_a_user_is_active_again(admin_client, ruth, typed, left):
    submit(admin_client, f"{ruth.page}/change/", {"is_active": []} | typed)
    submit(admin_client, f"{ruth.page}/change/", {"is_active": "on"})
    assert ruth.what_works() == left
    submit(ruth.browser, "/admin/login/", {"username": "ruth", "password": "secret"})
    assert "session" in ruth.what_works()


def test_a_bulk_update_ends_them_too_and_a_stale_copy_does_not_bring_them_back(ruth):
    for is_active in False, True:
        User.objects.update(is_active=is_active)
    ruth.user.save()
    assert ruth.what_works() == {"script"}


@pytest.mark.parametrize(("typed", "left"), [({}, set()), ({"revoke_tokens": []}, {"script"})])
@pytest.mark.parametrize("way", ["set", "removed", "own", "command"])
def test_another_password_ends_sign_ins_and_by_default_tokens(admin_client, ruth, monkeypatch, way, typed, left):
    if way == "set":
        submit(admin_client, f"{ruth.page}/password/", NEW_PASSWORD | typed)
    elif way == "removed":
        submit(admin_client, f"{ruth.page}/password/", {"unset-password": ""} | typed)
    elif way == "own":
        (other_browser := Client()).force_login(ruth.user)
        own = {f"new_{name}": text for name, text in NEW_PASSWORD.items()} | {"old_password": "secret"}
        submit(other_browser, "/admin/password_change/", own | typed)
    else:
        monkeypatch.setattr("getpass.getpass", lambda prompt: NEW_PASSWORD["password1"])
        monkeypatch.setattr("sys.stdin", io.StringIO("n\n" if typed else ""))
        call_command("changepassword", "ruth")
    assert ruth.what_works() == left


@pytest.mark.parametrize(
    ("page", "typed"),
    [
        ("change", {"is_superuser": []}),
        ("change", {"is_staff": []}),
        ("change", {"is_active": []}),
        ("password", {"unset-password": ""}),
        ("delete", {"post": "yes"}),
    ],
)
def test_the_last_superuser_who_can_sign_in_stays(admin_client, admin_user, make_user, page, typed):
    def stored():
        return list(User.objects.filter(id=admin_user.id).values())

    url, before = f"{LISTS[0]}{admin_user.id}/{page}/", stored()
    other = make_user("ruth", is_superuser=True, is_active=False)
    assert LAST_SUPERUSER in submit(admin_client, url, typed).text
    assert stored() == before
    User.objects.filter(id=other.id).update(is_active=True)
    submit(admin_client, url, typed)
    assert stored() != before
