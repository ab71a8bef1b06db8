"""A real installation in a folder of its own, with real processes."""

import atexit
import contextlib
import fcntl
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import tty
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import psutil
import psycopg2

from folio_storage.database.embedded import cluster
from folio_storage.records.schema import exact_json
from tests.support.api import Api, path_of

ROOT = Path(__file__).resolve().parents[2]
PASSWORD = "correct-horse-4821"

if "TEST_RUN_FOLDER" not in os.environ:  # A run's workers inherit it, and so share what is in it.
    os.environ["TEST_RUN_FOLDER"] = tempfile.mkdtemp(prefix="folio-tests-")
    atexit.register(shutil.rmtree, os.environ["TEST_RUN_FOLDER"], ignore_errors=True)
RUN_FOLDER = Path(os.environ["TEST_RUN_FOLDER"])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(check, seconds=60):
    """Waits for something that another process brings about."""
    deadline = time.monotonic() + seconds
    while True:
        with contextlib.suppress(httpx.TransportError):
            if result := check():
                return result
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


class RemoteApi(Api):
    """The same helpers, over real HTTP."""

    def __init__(self, client):
        self.client = client

    def send(self, method, name, body=None, headers=None, **parameters):
        content = None if body is None else exact_json.dumps(body)
        response = self.client.request(method, path_of(name), content=content, headers=headers, params=parameters)
        response.body = response.text
        response.data = exact_json.loads(response.text) if "json" in response.headers.get("Content-Type", "") else None
        return response


@contextlib.contextmanager
def stand_in(answer):
    """A local HTTP server whose `answer(request)` gives a status and a JSON body. Yields its address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answer(self)
            with contextlib.suppress(OSError):
                self.send_response(status)
                self.end_headers()
                self.wfile.write(exact_json.dumps(body).encode())

        def do_POST(self):
            self.document = exact_json.loads(self.rfile.read(int(self.headers["Content-Length"])).decode())
            self.do_GET()

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


class Installation:
    def __init__(self, folder, *, is_new=False, **variables):
        """Unless it must be new, it starts from a copy of a migrated one, which is quicker."""
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        cluster.as_owner(self.folder)  # Under root, the first command would otherwise warn that it opens the way.
        self.data = self.folder / "data"
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("FOLIO_", "DB_", "DATABASE_URL", "DJANGO_", "KAFKA_", "EMAIL_"))
        }
        self.environment = inherited | {"FOLIO_DATA_DIR": str(self.data), "FOLIO_ADMIN_PASSWORD": PASSWORD} | variables
        if not (is_new or "DATABASE_URL" in variables or "DB_HOST" in variables):
            copy_folder(migrated_data(), self.data)

    def command(self, *arguments):
        return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]

    def run(self, *arguments, status=0, typed="", **variables):
        done = subprocess.run(
            self.command(*arguments), env=self.environment | variables, input=typed, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def database_variables(self):
        """Those that reach this installation's running database as an outside one."""
        host = (self.data / "postgres" / "postmaster.pid").read_text().splitlines()[4]
        return {"DB_HOST": host, "DB_PORT": "5432", "DB_USERNAME": "postgres"}

    def connect(self):
        host = self.database_variables()["DB_HOST"]
        return psycopg2.connect(
            host=host, port=5432, user="postgres", dbname="folio", options="-c search_path=diku_folio_storage"
        )

    @contextlib.contextmanager
    def serving(self, *options, verify=None, wait=True, at_terminal=False, **variables):
        server = Server(self, options, verify, variables, at_terminal)
        try:
            yield server.ready() if wait else server
        finally:
            server.stop()


def migrated_data():
    """A data folder at rest, to be copied. Whoever first asks in a run migrates it, and the others wait."""
    folder = RUN_FOLDER / "migrated"
    with (RUN_FOLDER / "migrating").open("w") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        if not (folder / "ready").exists():
            installation = Installation(folder, is_new=True)
            installation.run("migrate")
            eventually(lambda: not (installation.data / "postgres" / "postmaster.pid").exists())
            with (installation.data / "postgres" / "postgresql.conf").open("a") as settings:
                settings.write("fsync = off\n")  # Tests kill processes, and never the machine.
            (folder / "ready").touch()
    return folder / "data"


def copy_folder(source, target):
    """With its owners and permissions, which PostgreSQL insists on."""
    subprocess.run(["cp", "-a", source, target], check=True)


def _terminal(transcript):
    """A terminal to write to. What it shows is added to the file."""
    screen, terminal = os.openpty()
    tty.setraw(terminal)

    def copy():
        with os.fdopen(screen, "rb", 0) as shown, transcript.open("ab", 0) as file, contextlib.suppress(OSError):
            shutil.copyfileobj(shown, file)

    threading.Thread(target=copy, daemon=True).start()
    return os.fdopen(terminal, "w")


class Server:
    def __init__(self, installation, options, verify, variables, at_terminal=False):
        self.installation, self.port, self.verify = installation, free_port(), verify
        self.url = f"{'https' if verify else 'http'}://127.0.0.1:{self.port}"
        self.log = installation.folder / f"serve-{self.port}.log"
        command = installation.command("serve", "--port", self.port, *options)
        with self.log.open("a") as log, _terminal(self.log) if at_terminal else log as output:
            self.process = subprocess.Popen(
                command, env=installation.environment | variables, stdout=output, stderr=log, start_new_session=True
            )

    def ready(self):
        def answers():
            assert self.process.poll() is None, self.log.read_text()
            return client.get("/admin/health").status_code == 200

        with self.client() as client:
            eventually(answers)
        return self

    def children_running(self, command):
        found = []
        for child in psutil.Process(self.process.pid).children():
            with contextlib.suppress(psutil.NoSuchProcess):  # One that was just killed can go at any moment.
                if command in child.cmdline():
                    found.append(child)
        return found

    def workers(self):
        return self.children_running("serve")

    def client(self, **options):
        """Gunicorn closes a connection after two idle seconds, and a request sent at that moment is lost."""
        options.setdefault("limits", httpx.Limits(keepalive_expiry=1))
        return httpx.Client(base_url=self.url, verify=self.verify or False, timeout=60, trust_env=False, **options)

    def token(self, tenant="diku", username="admin", password=PASSWORD):
        credentials = {"username": username, "password": password}
        with self.client(headers={"X-Okapi-Tenant": tenant}) as client:
            return client.post("/authn/login-with-expiry", json=credentials).cookies["folioAccessToken"]

    def signed_in(self, tenant="diku", **credentials):
        return self.client(headers={"X-Okapi-Tenant": tenant, "X-Okapi-Token": self.token(tenant, **credentials)})

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(40)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)
            raise
