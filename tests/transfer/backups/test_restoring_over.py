"""What a restore keeps of the installation that it replaces."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from folio_storage.transfer.backups.replaced_tenant import Lineage
from tests.releases.support import Recording, staff_pages
from tests.support.api import new_id
from tests.support.samples import add, title_of
from tests.support.servers import PASSWORD, Installation, RemoteApi

BORN = datetime(2026, 1, 1, tzinfo=UTC)
MONDAY, TUESDAY = BORN + timedelta(100), BORN + timedelta(101)
FORK = {uuid4(): MONDAY}
STAFF = """
from django.contrib.auth.models import Group
from folio_storage.accounts.models import User
for name in "left", "deleted", "forgetful", "demoted":
    user = User.objects.create_superuser(name, password=%r)
    user.groups.add(Group.objects.get(name="Acquisitions"))
"""
LATER = """
from django.utils import timezone
from folio_storage.accounts.models import Token, User
from orders.models import Dispatch
Token.objects.filter(name="Leaked").delete()
User.objects.filter(username="left").update(is_active=False)
User.objects.filter(username="deleted").delete()
User.objects.filter(username="demoted").update(is_superuser=False)
User.objects.get(username="demoted").groups.clear()
user = User.objects.get(username="forgetful")
user.set_password("another-password-77")
user.save()
Dispatch.objects.create(order_id=%r, kind="order", sent_date=timezone.now())
"""


@pytest.mark.parametrize(
    ("here", "backup", "made", "knows"),
    [
        pytest.param(Lineage([BORN], {}), Lineage([BORN], {}), MONDAY, True, id="its own backup"),
        pytest.param(Lineage([TUESDAY], {}), Lineage([BORN], {}), MONDAY, False, id="a new installation"),
        pytest.param(Lineage([BORN], FORK), Lineage([BORN], {}), MONDAY, True, id="the backup that it began from"),
        pytest.param(Lineage([BORN], FORK), Lineage([BORN], FORK), TUESDAY, True, id="a restored one's own backup"),
        pytest.param(Lineage([BORN], FORK), Lineage([BORN], {}), TUESDAY, False, id="a spare that is refreshed"),
        pytest.param(Lineage([BORN], {}), Lineage([BORN], FORK), TUESDAY, False, id="back from the spare"),
        pytest.param(Lineage([BORN], {}), Lineage([BORN, MONDAY], {}), TUESDAY, False, id="after going back"),
    ],
)
def test_a_tenant_knows_what_was_revoked_only_if_it_lived_through_the_backup(here, backup, made, knows):
    assert here.continues(backup, made) == knows


def new_token(installation, name):
    return installation.run("token", "create", "admin", "--name", name).split()[0]


def status(server, token):
    with server.client(headers={"X-Okapi-Token": token}) as client:
        return client.get("/orders-storage/purchase-orders").status_code


def can_sign_in(server, username, password=PASSWORD):
    with server.client() as client:
        return client.post("/authn/login", json={"username": username, "password": password}).status_code == 201


@pytest.mark.slow
def test_what_was_revoked_stays_so_and_counters_stay_ahead(tmp_path):
    installation, backup = Installation(tmp_path), tmp_path / "earlier.backup"
    with (
        installation.serving("--workers", 1) as server,
        server.signed_in() as client,
        staff_pages(server, "admin", PASSWORD) as leaving,
        staff_pages(server, "admin", PASSWORD) as staying,
    ):
        api = RemoteApi(client)
        installation.run("shell", "-c", STAFF % PASSWORD)
        kept, leaked, signed_out = new_token(installation, "Kept"), new_token(installation, "Leaked"), server.token()
        order = api.create("purchase-orders", poNumber="SENT1")
        title = title_of(api, line := add(api, "po-lines", purchaseOrderId=order["id"]))
        unit = api.create("units", name="Law")
        membership = api.create("memberships", acquisitionsUnitId=unit["id"], userId=new_id())
        installation.run("backup", backup)
        api.expect(204, "DELETE", f"memberships/{membership['id']}")

        def numbers():
            lines = api.get("po-line-number", purchaseOrderId=order["id"])["sequenceNumbers"]
            pieces = api.get(f"titles/{title['id']}/sequence-numbers")["sequenceNumbers"]
            return [int(number) for number in (api.get("po-number")["sequenceNumber"], *lines, *pieces)]

        assert numbers() == [10_000, 1, 1]
        api.create("purchase-orders", poNumber="10005")
        api.expect(204, "DELETE", f"po-lines/{line['id']}")
        session = leaving.client.cookies["sessionid"]
        leaving.post("/admin/logout/")
        client.post("/authn/logout", headers={"X-Okapi-Token": signed_out})
        installation.run("shell", "-c", LATER % order["id"])

        said = installation.run("restore", "--overwrite", backup)
        assert numbers() == [10_006, 2, 2]
        assert api.rows("memberships") == []
        assert [status(server, token) for token in (kept, leaked, signed_out)] == [200, 401, 401]
        assert staying.get("/admin/").status_code == 200
        with server.client(cookies={"sessionid": session}) as browser:
            assert browser.get("/admin/").status_code == 302
        assert not any(can_sign_in(server, name) for name in ("left", "deleted", "forgetful"))
        assert can_sign_in(server, "forgetful", "another-password-77")
        assert status(server, server.token(username="demoted")) == 403
    for words in "stay revoked: Leaked.", "deleted: deleted, left.", "does not know that: SENT1.", "Kafka":
        assert words in said


@pytest.mark.slow
def test_a_spare_takes_each_later_backup_as_it_is(server, tmp_path):
    spare, backup = Installation(tmp_path, is_new=True), tmp_path / "nightly.backup"
    for name in "Monday's", "Tuesday's":
        new_token(server.installation, name)
        server.installation.run("backup", backup, "--tenant", "diku")
        assert "Revoke again" in spare.run("restore", "--overwrite", backup)
    assert "Tuesday's" in spare.run("token", "list")


@pytest.mark.slow
def test_the_first_releases_backup_brings_back_no_revoked_token(tmp_path):
    installation = Installation(tmp_path, is_new=True)
    Recording(1).restore(installation)
    installation.run("dbshell", "--", "-c", "DELETE FROM accounts_token; DROP TABLE orders_purchaseorder CASCADE")
    assert "stay revoked" in installation.run("restore", "--overwrite", tmp_path / "library.backup")
    assert installation.run("dbshell", "--", "-XAtc", "SELECT count(*) FROM accounts_token") == "0\n"


@pytest.mark.slow
def test_a_newer_releases_backup_replaces_nothing(tmp_path):
    installation, backup = Installation(tmp_path), tmp_path / "newer.backup"
    later = "INSERT INTO django_migrations (app, name, applied) VALUES ('orders', '9999_later', now())"
    installation.run("dbshell", "--", "-c", later)
    installation.run("backup", backup)
    installation.run("dbshell", "--", "-c", "DELETE FROM django_migrations WHERE name = '9999_later'")
    assert "a newer release made this backup" in installation.run("restore", "--overwrite", backup, status=1)
    installation.run("migrate")
