"""Groups, tokens for scripts, and that nobody can raise their own rights."""

import re
import time
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from folio_storage.accounts.models import Token
from tests.support.api import Api, new_id
from tests.support.pages import Form
from tests.support.samples import add, sample

MANAGER = [
    f"{verb}_{model}"
    for verb in ("view", "add", "change", "delete")
    for model in ("unit", "membership", "user", "group")
]


@pytest.mark.parametrize(
    ("group", "may_add"),
    [("Read only", []), ("Receiving", ["pieces"]), ("Acquisitions", ["pieces", "purchase-orders", "eresources"])],
)
def test_ready_made_groups(api, make_user, group, may_add):
    member = Api(make_user("member", group))
    for name in "pieces", "purchase-orders", "eresources", "units", "memberships":
        member.expect(200, "GET", name)
        member.expect(201 if name in may_add else 403, "POST", name, sample(api, name))


def test_a_manager_of_units_cannot_let_themselves_in(api, make_user):
    manager = Api(make_user("manager", *MANAGER))
    unit = manager.create("units", name="Law", protectRead=True)
    add(api, "purchase-orders", acqUnitIds=[unit["id"]])
    mine = {"userId": str(manager.user.id), "acquisitionsUnitId": unit["id"]}
    manager.expect(403, "POST", "memberships", mine)
    theirs = manager.create("memberships", mine, userId=new_id())
    manager.expect(403, "PUT", f"memberships/{theirs['id']}", mine)
    for loosened in {"protectRead": False}, {"isDeleted": True}:
        manager.expect(403, "PUT", f"units/{unit['id']}", unit | loosened)
    manager.expect(400, "DELETE", f"units/{unit['id']}")
    assert manager.update("units", unit, name="Legal")["name"] == "Legal"


def test_only_superusers_open_the_pages_of_users_and_groups(client, make_user):
    user = make_user("manager", *MANAGER)
    client.force_login(user)
    for page in "accounts/user/", "accounts/user/add/", f"accounts/user/{user.id}/change/", "auth/group/1/change/":
        assert client.get(f"/admin/{page}").status_code == 403
    assert client.post(f"/admin/accounts/user/{user.id}/password/").status_code == 403


def test_staff_manage_only_their_own_tokens(api, client, make_user):
    ruth = make_user("ruth", "Read only")
    client.force_login(ruth)
    assert 'id="secret"' not in client.post("/admin/accounts/token/add/", {"name": "x", "user": api.user.id}).text
    page = client.post("/admin/accounts/token/add/", {"name": "Nightly report", "user": ruth.id, "days": 30})
    token = {"X-Okapi-Token": re.search(r'id="secret">(\w+)', page.text)[1]}
    Api().expect(200, "GET", "units", headers=token)
    assert [one.name for one in client.get("/admin/accounts/token/").context["cl"].result_list] == ["Nightly report"]
    client.post(
        "/admin/accounts/token/", {"action": "revoke", "_selected_action": [one.id for one in Token.objects.all()]}
    )
    Api().expect(401, "GET", "units", headers=token)
    api.expect(200, "GET", "units")


def test_a_form_makes_one_token(admin_client, admin_user, monkeypatch):
    typed = Form(admin_client.get("/admin/accounts/token/add/")).values | {"name": "Nightly report"}
    monkeypatch.setattr("folio_storage.accounts.admin.DOUBLE_CLICK", timedelta(days=1))
    *_, second = (admin_client.post("/admin/accounts/token/add/", typed) for _ in range(2))
    monkeypatch.setattr("folio_storage.accounts.admin.DOUBLE_CLICK", timedelta())
    assert "made already" in admin_client.post("/admin/accounts/token/add/", typed, follow=True).text
    assert Token.objects.count() == 1
    Api().expect(200, "GET", "units", headers={"X-Okapi-Token": re.search(r'id="secret">(\w+)', second.text)[1]})


def test_the_token_command(admin_user, capsys):
    def run(*arguments):
        call_command("token", *arguments)
        return capsys.readouterr().out.strip()

    token = {"X-Okapi-Token": run("create", "admin", "--name", "Harvest", "--no-end")}
    Api().expect(200, "GET", "units", headers=token)
    token_id, listed = run("list").split("  ", 1)
    assert listed == "admin  no end  Harvest"
    run("revoke", token_id)
    Api().expect(401, "GET", "units", headers=token)
    with pytest.raises(CommandError, match="no active user 'nobody'"):
        run("create", "nobody")


def test_a_worker_stops_trusting_a_token_within_five_seconds(api, monkeypatch):
    api.expect(200, "GET", "units")
    type(api.user).objects.update(is_active=False)  # As another worker would, unseen by this one.
    later = time.time() + 5
    monkeypatch.setattr(time, "time", lambda: later)
    api.expect(401, "GET", "units")
