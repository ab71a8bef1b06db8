"""Two superusers at work at the same moment, on a real server."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.operations.test_deadlines import submit
from tests.support.servers import PASSWORD, Installation, eventually


@pytest.mark.slow
def test_two_cannot_each_demote_the_other(tmp_path):
    installation = Installation(tmp_path)
    for name in "ruth", "omar":
        user = ["--noinput", f"--username={name}", "--email="]
        installation.run("createsuperuser", *user, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    with (
        installation.serving("--workers", 1) as server,
        server.client() as ruth,
        server.client() as omar,
        ThreadPoolExecutor(2) as pool,
        closing(installation.connect()) as link,
    ):
        submit(ruth, "/admin/login/", username="ruth", password=PASSWORD)
        submit(omar, "/admin/login/", username="omar", password=PASSWORD)
        cursor = link.cursor()
        cursor.execute("SELECT username, id FROM accounts_user FOR UPDATE")  # Both requests get as far as a lock.
        ids = dict(cursor.fetchall())
        saves = [
            pool.submit(submit, browser, f"/admin/accounts/user/{ids[other]}/change/", username=other, is_active="on")
            for browser, other in ((ruth, "omar"), (omar, "ruth"))
        ]
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted"
        eventually(lambda: (cursor.execute(waiting), cursor.fetchone())[1] == (2,))
        link.rollback()
        assert sorted(save.result().status_code for save in saves) == [200, 302]
        cursor.execute("SELECT count(*) FROM accounts_user WHERE is_superuser")
        assert cursor.fetchone() == (1,)
