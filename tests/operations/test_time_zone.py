"""Which time zone holds where TIME_ZONE is not set. TZ stands for the machine's."""

import pytest

from tests.support.postgres import primary_server
from tests.support.servers import Installation

pytestmark = pytest.mark.slow

NOON_UTC = "UPDATE accounts_user SET date_joined = '2026-01-10 12:00+00'"
AFTER_A_COMMAND = """
from django.core.management import call_command
from django.utils import timezone
call_command("token", "list")
print(timezone.get_default_timezone())
"""
ADDED = """
from django.test import Client
from folio_storage.accounts.models import User
user, client = User.objects.get(), Client(SERVER_NAME="localhost")
client.force_login(user)
print(client.get(f"/admin/accounts/user/{user.id}/change/").text)
"""


def zone_of(installation, **variables):
    return installation.run("shell", "--no-imports", "-c", AFTER_A_COMMAND, **variables).split()[-1]


def test_a_new_installation_takes_the_machines_zone_and_keeps_it_everywhere(tmp_path):
    with primary_server(is_new=True) as database:
        first = Installation(tmp_path / "first", DATABASE_URL=database.url, TIME_ZONE="", TZ="Pacific/Auckland")
        second = Installation(tmp_path / "second", DATABASE_URL=database.url, TIME_ZONE="", TZ="Europe/Oslo")
        with first.serving("--workers", 1) as server:
            assert "Pacific/Auckland" in server.log.read_text()
        second.run("dbshell", "--", "-c", NOON_UTC)
        assert "Added 2026-01-11 01:00" in second.run("shell", "-c", ADDED)
        assert zone_of(second, TIME_ZONE="Asia/Tokyo") == "Asia/Tokyo"
        second.run("tenant", "add", "north")
        second.run("backup", "--tenant", "north", tmp_path / "backup")
    moved = Installation(tmp_path / "moved", is_new=True, TIME_ZONE="", TZ="America/Lima")
    moved.run("restore", tmp_path / "backup")
    assert zone_of(moved) == "Pacific/Auckland"


def test_an_earlier_installation_keeps_utc(tmp_path):
    installation = Installation(tmp_path, TIME_ZONE="", TZ="Pacific/Auckland")
    installation.run("migrate", "tenants", "0002")
    installation.run("migrate")
    assert zone_of(installation) == "UTC"
