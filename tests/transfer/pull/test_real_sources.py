"""`pull` as a process of its own, from a real installation that is in use or behind a failing gateway."""

import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi

pytestmark = pytest.mark.slow
MOST_ORDERS = 600


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("source")).serving("--demo", "--workers", 1) as server:
        yield server


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("target"), FOLIO_PULL_PASSWORD=PASSWORD)


@contextlib.contextmanager
def gateway(source, mishap):
    """Passes requests on, unless `mishap(path)` names a status or a way to fail. Yields its address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            with contextlib.suppress(OSError):
                match mishap(self.path):
                    case None:
                        self.pass_on(body)
                    case "silence":
                        is_over.wait(60)
                    case "slow headers":
                        self.trickle(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                    case "slow body":
                        self.trickle(b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n")
                    case "cut":
                        self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n{")
                    case int(status):
                        self.send_error(status)

        do_POST = do_GET

        def pass_on(self, body):
            with source.client() as client:
                answer = client.request(self.command, self.path, content=body, headers=self.headers.items())
            self.send_response(answer.status_code)
            for cookie in answer.headers.get_list("Set-Cookie"):
                self.send_header("Set-Cookie", cookie)
            self.end_headers()
            self.wfile.write(answer.content)

        def trickle(self, start):
            self.wfile.write(start)
            for _ in range(600):
                if not is_over.wait(0.1):
                    self.wfile.write(b"x")

        def log_message(self, *args):
            pass

    is_over = threading.Event()
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            is_over.set()
            server.shutdown()


def test_a_source_in_use_is_copied_whole(source, target):
    def place_orders():
        with source.signed_in() as client:
            api = RemoteApi(client)
            for number in range(MOST_ORDERS):
                if is_copied.is_set():
                    return
                order = api.create("purchase-orders", poNumber=f"busy{number}")
                line = add(api, "po-lines", purchaseOrderId=order["id"])
                (title,) = api.rows("titles", f"poLineId=={line['id']}")
                api.create("pieces", format="Physical", poLineId=line["id"], titleId=title["id"])
                if number % 3 == 0:
                    for path in f"po-lines/{line['id']}", f"purchase-orders/{order['id']}":
                        assert api.send("DELETE", path).status_code == 204

    def slowly(path):
        asked.append(path)
        time.sleep(0.3 * ("allRecords" in path and any(name in path for name in ("po-lines", "titles", "pieces"))))

    is_copied, asked = threading.Event(), []
    with ThreadPoolExecutor(1) as pool, gateway(source, slowly) as url:
        work = pool.submit(place_orders)
        try:
            said = target.run("pull", url)
        finally:
            is_copied.set()
        work.result()
    assert any("/purchase-orders/" in path for path in asked), "no order came too late for its list"
    counts = {line.split(":")[0]: line.split()[1] for line in said.splitlines() if "created" in line}
    assert int(counts["po-lines"]) > 61


def test_one_failure_of_each_kind_does_no_harm(source, target):
    def mishap(path):
        return next((mishaps.pop(part) for part in list(mishaps) if part in path), None)

    mishaps = {"login": 503, "/units": 502, "/po-lines": "drop", "/titles": "cut", "/pieces": 401, "logout": "silence"}
    with gateway(source, mishap) as url:
        assert target.run("pull", url, "--dry-run").count("Trying again") == 4
    assert not mishaps


def test_a_user_who_may_not_list_modules_copies_the_fields_that_are_served(source, target):
    with gateway(source, lambda path: 403 if "/_/proxy" in path else None) as url:
        assert "custom-fields: " in target.run("pull", url, "--dry-run", "--resource", "custom-fields")


@pytest.mark.parametrize("how", ["silence", "slow headers", "slow body"])
@pytest.mark.parametrize("step", ["sign-in", "page", "new token"])
def test_no_wait_is_endless(source, target, step, how):
    def mishap(path):
        if "login" in path:
            logins.append(path)
            return how if step == "sign-in" or len(logins) > 1 else None
        return how if step == "page" else 401

    logins, seconds = [], 1 if step == "sign-in" else 3  # Otherwise a real sign-in must fit in.
    with gateway(source, mishap) as url:
        said = target.run("pull", url, status=1, FOLIO_PULL_TIMEOUT=str(seconds))
    assert f"no whole answer within {seconds} second" in said
    assert ("Cannot sign in" in said) == (step == "sign-in")


def test_a_failed_sign_in_on_the_way_is_not_taken_for_a_missing_list(source, target):
    def mishap(path):
        asked.append(path)
        return 401 if "eresources" in path else 404 if "login" in path and len(asked) > 1 else None

    asked = []
    with gateway(source, mishap) as url:
        assert "signing in again failed" in target.run("pull", url, status=1)
