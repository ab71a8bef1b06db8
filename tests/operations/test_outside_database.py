"""An outside database that will not do gets one clear line."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.postgres import primary_server, standby_of
from tests.support.servers import Installation, free_port

pytestmark = pytest.mark.slow

TURKISH = Path("/usr/share/i18n/locales/tr_TR")


@pytest.fixture(scope="module")
def postgres():
    with tempfile.TemporaryDirectory() as locales:
        Path(locales).chmod(0o755)
        if TURKISH.exists() and shutil.which("localedef"):
            subprocess.run(["localedef", "-i", "tr_TR", "-f", "UTF-8", f"{locales}/tr_TR.UTF-8"], check=True)
        with primary_server(is_new=True, LOCPATH=locales) as server:
            server.sql("CREATE USER guest")
            yield server


@pytest.fixture
def refusal(postgres, tmp_path):
    def run(database, *command, user="postgres", hosts=f"127.0.0.1:{postgres.port}"):
        installation = Installation(tmp_path, DATABASE_URL=f"postgresql://{user}@{hosts}/{database}")
        [line] = installation.run(*command or ["migrate", "--verbosity=0"], status=1).splitlines()
        return line

    return run


def test_another_encoding(postgres, refusal):
    postgres.sql("CREATE DATABASE latin TEMPLATE template0 ENCODING LATIN1 LOCALE_PROVIDER libc LOCALE 'C'")
    assert refusal("latin").startswith("Cannot use the database latin: its encoding must be UTF8, and is LATIN1")


@pytest.mark.skipif(not TURKISH.exists(), reason="the sources of the system's locales are not installed")
def test_a_turkish_locale(postgres, refusal):
    postgres.sql("CREATE DATABASE turkish TEMPLATE template0 LOCALE_PROVIDER libc LOCALE 'tr_TR.UTF-8'")
    assert "as in Turkish" in refusal("turkish")


def test_another_users_database(postgres, refusal, tmp_path):
    postgres.sql("CREATE DATABASE theirs")
    assert "the user who owns the database" in refusal("theirs", "serve", "--port", free_port(), user="guest")
    postgres.sql("GRANT CREATE ON DATABASE theirs TO guest")
    assert "permission denied for schema public" in refusal("theirs", user="guest")
    Installation(tmp_path, DATABASE_URL=f"postgresql://postgres@127.0.0.1:{postgres.port}/theirs").run("migrate")
    assert "belong to another user" in refusal("theirs", "mark_late_pieces", user="guest")
    postgres.sql("CREATE SCHEMA own_folio_storage AUTHORIZATION guest", "theirs")
    assert "'diku' belongs to another user" in refusal("theirs", user="guest")
    postgres.sql("GRANT USAGE ON SCHEMA diku_folio_storage TO guest", "theirs")
    assert "permission denied for table" in refusal("theirs", "mark_late_pieces", user="guest")


def test_each_of_several_hosts_gives_its_reason(postgres, refusal):
    with standby_of(postgres) as standby:
        closed = free_port()
        first, second = refusal("postgres", hosts=f"127.0.0.1:{closed},127.0.0.1:{standby.port}").split("; ")
    assert f"port {closed} failed: Connection refused" in first
    assert f"port {standby.port} failed: session is read-only" in second
