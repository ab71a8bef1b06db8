"""The embedded database's folder: copied, moved, missing, or somebody else's."""

import errno
import os
import pwd
import shutil
import signal
import stat
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import pytest

from folio_storage.database.embedded import cluster, system_user
from tests.support.servers import ROOT, Installation, eventually

pytestmark = pytest.mark.slow
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act for another user")

LONG = "a name too long for a socket " * 3
HOLD = "from django.db import connection; connection.ensure_connection(); print('up', flush=True); input()"


@contextmanager
def in_use(installation):
    """Keeps its database running, more cheaply than `serve`."""
    command = installation.command("shell", "--no-imports", "-c", HOLD)
    with subprocess.Popen(command, env=installation.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        try:
            assert user.stdout.readline() == b"up\n"
            yield postmaster_of(installation)
        finally:
            user.communicate(b"\n")


def postmaster_of(installation):
    return psutil.Process(int((installation.data / "postgres" / "postmaster.pid").read_text().split()[0]))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def sql(installation, statement):
    with closing(installation.connect()) as link, link, link.cursor() as cursor:
        cursor.execute(statement)


def tenants(installation):
    return [line for line in installation.run("tenant", "list").splitlines() if "WARNING" not in line]


def copy_of(installation, folder, options="-a"):
    copy = Installation(folder, is_new=True)
    subprocess.run(["cp", options, installation.data, copy.data], check=True)
    return copy


@pytest.fixture
def open_folder():
    """Unlike pytest's own, anyone can reach it."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.mark.parametrize("name", ["live", LONG], ids=["socket inside", "socket outside"])
def test_a_copy_of_a_live_folder_gets_a_server_of_its_own(open_folder, name):
    live = Installation(open_folder / name)
    with in_use(live) as postmaster:
        copy = copy_of(live, open_folder / "copy")
        linked = copy_of(live, open_folder / "linked", "-al")
        sql(live, "CREATE SCHEMA later_folio_storage")
        assert tenants(copy) == ["diku"]
        assert "hard links" in linked.run("tenant", "list", status=1)
        assert tenants(live) == ["diku", "later"]
        assert postmaster_of(live) == postmaster


@pytest.mark.parametrize("name", ["live", LONG], ids=["socket inside", "socket outside"])
def test_a_moved_folder_keeps_its_server_and_a_copy_in_its_place_does_not_get_it(open_folder, name):
    former, moved = Installation(open_folder / name), Installation(open_folder / "moved", is_new=True)
    with in_use(former) as postmaster:
        with closing(former.connect()) as link, link, link.cursor() as cursor:
            former.data.rename(moved.data)
            copy_of(moved, former.folder)
            cursor.execute("CREATE SCHEMA later_folio_storage")
        assert tenants(former) == ["diku"]
        assert tenants(moved) == ["diku", "later"]
        assert postmaster_of(moved) == postmaster
    eventually(lambda: has_ended(postmaster))


def test_a_link_to_a_live_folder_shares_its_server(server, tmp_path):
    linked = Installation(tmp_path, is_new=True)
    linked.data.symlink_to(server.installation.data)
    postmaster = postmaster_of(server.installation)
    assert "diku" in tenants(linked)
    assert postmaster_of(linked) == postmaster


def test_a_pid_that_has_gone_to_another_process_is_left_alone(open_folder):
    installation = Installation(open_folder)
    cluster = installation.data / "postgres"
    with in_use(installation):
        left = {name: (cluster / name).read_text() for name in ("postmaster.pid", ".s.PGSQL.5432.lock")}
    user = {"user": cluster.stat().st_uid} if os.geteuid() == 0 else {}
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, **user) as bystander:
        for name, text in left.items():
            (cluster / name).write_text("\n".join([str(bystander.pid), *text.split("\n")[1:]]))
        assert tenants(installation) == ["diku"]
        assert bystander.poll() is None


@pytest.mark.parametrize("name", ["live", LONG], ids=["socket inside", "socket outside"])
def test_a_server_whose_keeper_was_killed_is_replaced_but_not_from_a_copy(open_folder, name):
    installation = Installation(open_folder / name)
    with in_use(installation) as stray:
        stray.parent().send_signal(signal.SIGKILL)
    assert tenants(copy_of(installation, open_folder / "copy")) == ["diku"]
    assert not has_ended(stray)
    assert tenants(installation) == ["diku"]
    eventually(lambda: has_ended(stray))


@pytest.mark.parametrize(
    "command",
    ["tenant list", "backup", "export --resource units", "token list", "migrate --plan", "showmigrations", "dbshell"],
)
def test_a_command_that_makes_no_data_says_that_there_is_none(tmp_path, command):
    installation = Installation(tmp_path, is_new=True)
    said = installation.run(*command.split(), status=1)
    assert said.startswith(f"There is no data in {installation.data}.")
    assert said.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", ["check --deploy", "diffsettings", "makemigrations --check"])
def test_a_command_that_needs_no_data_makes_none(tmp_path, command):
    assert "no data" not in Installation(tmp_path, is_new=True).run(*command.split())
    assert list(tmp_path.iterdir()) == []


def test_a_script_may_begin_an_installation(tmp_path):
    installation = Installation(tmp_path, is_new=True, DJANGO_SETTINGS_MODULE="folio_storage.settings")
    script = "import django.core.management as m, django; django.setup(); m.call_command('migrate', verbosity=0)"
    subprocess.run([sys.executable, "-c", script], env=installation.environment, cwd=ROOT, check=True)
    assert tenants(installation) == ["diku"]


@as_root
@pytest.mark.parametrize("exists", [True, False], ids=["their data folder", "their home"])
def test_root_acts_as_the_folders_owner(open_folder, exists):
    installation, service = Installation(open_folder, is_new=True), pwd.getpwnam("nobody")
    if exists:
        installation.data.mkdir(mode=0o700)
    os.chown(installation.data if exists else open_folder, service.pw_uid, service.pw_gid)
    installation.run("migrate")
    installation.run("check", "--deploy")
    with in_use(installation) as postmaster:
        assert postmaster.uids().real == service.pw_uid
        assert (installation.data / "secret-key").exists()
        assert {path.lstat().st_uid for path in [installation.data, *installation.data.rglob("*")]} == {service.pw_uid}
    assert stat.S_IMODE(installation.data.stat().st_mode) == 0o700


@as_root
def test_another_user_is_told_whom_to_run_as(open_folder):
    installation = Installation(open_folder)
    script = (
        f"import os; from django.db import connection; os.setuid({pwd.getpwnam('nobody').pw_uid}); connection.cursor()"
    )
    assert "belongs to root. Run as that user" in installation.run("shell", "-c", script, status=1)


@as_root
def test_a_cluster_that_was_copied_without_its_owner_is_named(open_folder):
    installation = Installation(open_folder)
    shutil.chown(installation.data / "postgres", "root")
    assert f"chown -R folio-postgres: {installation.data}/postgres" in installation.run("tenant", "list", status=1)


def can(name, test, path):
    user = pwd.getpwnam(name)
    return subprocess.run(["test", test, path], user=user.pw_uid, group=user.pw_gid, extra_groups=[]).returncode == 0


@as_root
def test_root_lets_only_the_databases_user_through_and_names_the_folders(open_folder):
    installation = Installation(open_folder / "closed" / "shared" / "open")
    closed, shared = open_folder / "closed", installation.folder.parent
    closed.chmod(0o700)
    shared.chmod(0o710)
    os.chown(shared, 0, pwd.getpwnam("folio-postgres").pw_gid)
    assert f"alone was let through {closed}\n" in installation.run("tenant", "list")
    assert not can("nobody", "-x", closed)
    assert not can("folio-postgres", "-r", closed)
    assert installation.run("tenant", "list") == "diku\n"


@as_root
def test_what_an_earlier_release_opened_is_closed_once(open_folder):
    installation = Installation(open_folder / "chosen" / "opened")
    chosen, opened = installation.folder.parent, installation.folder
    for folder, mode in (chosen, 0o711), (opened, 0o701), (installation.data, 0o701):
        folder.chmod(mode)
    assert f"pass through {opened}," in installation.run("tenant", "list")
    assert [folder.stat().st_mode & 0o007 for folder in (chosen, opened, installation.data)] == [1, 0, 0]
    opened.chmod(0o701)
    assert (installation.run("tenant", "list"), can("nobody", "-x", opened)) == ("diku\n", True)


@as_root
def test_someone_whom_an_access_list_holds_back_is_not_let_in_too(open_folder):
    nobody = pwd.getpwnam("nobody")
    open_folder.chmod(0o700)
    system_user.let_through({"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}, open_folder)
    open_folder.chmod(0o700)  # The entry stays, behind an empty mask.
    cluster.as_owner(open_folder)
    assert [can(name, "-x", open_folder) for name in ("folio-postgres", "nobody")] == [True, False]


@as_root
def test_without_access_lists_the_users_own_group_does(open_folder, monkeypatch):
    def unsupported(*arguments):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    monkeypatch.setattr(os, "setxattr", unsupported)
    open_folder.chmod(0o750)
    with pytest.raises(OSError, match="cannot pass through"):
        cluster.as_owner(open_folder)
    open_folder.chmod(0o700)
    cluster.as_owner(open_folder)
    assert [can(name, "-x", open_folder) for name in ("folio-postgres", "nobody")] == [True, False]
