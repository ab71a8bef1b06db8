"""Clients that are slow, silent, malformed or too many, against a real server with one worker."""

import contextlib
import json
import socket
import ssl
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import trustme

from folio_storage.server.gunicorn.request_slots import SLOTS
from folio_storage.server.gunicorn.worker import THREADS
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi, eventually

pytestmark = pytest.mark.slow
POST = b"POST /orders-storage/eresources HTTP/1.1\r\nHost: localhost\r\n"
HALF_SENT = [
    b"",
    b"GET /admin/hea",
    POST,
    POST + b"Content-Length: 100\r\n\r\n{",
    POST + b"Transfer-Encoding: chunked\r\n\r\n5\r\n{",
    POST + b"Content-Length: 999999999\r\n\r\n{",
    b"GET /admin/health HTTP/1.0\r\n\r\n",  # Whole, but it never closes its end.
    b"GET /static/drf_spectacular_sidecar/swagger-ui-dist/swagger-ui-bundle.js HTTP/1.1\r\nHost: localhost\r\n\r\n" * 9,
]


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    """It would wait for longer than any test here lasts."""
    variables = {"FOLIO_LOG_FORMAT": "json", "FOLIO_CLIENT_SECONDS": "600"}
    installation = Installation(tmp_path_factory.mktemp("clients"), **variables)
    with installation.serving("--workers", 1) as server, server.signed_in() as client:
        server.api = RemoteApi(client)
        yield server


@contextlib.contextmanager
def left_hanging(server, beginnings):
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 30)) for _ in beginnings]
        for link, beginning in zip(links, beginnings, strict=True):
            link.sendall(beginning)
        yield links


def answer_to(server, request):
    with left_hanging(server, [request]) as (link,):
        link.shutdown(socket.SHUT_WR)
        return link.makefile("rb").read()


def is_closed(link):
    with contextlib.suppress(ConnectionResetError):
        link.makefile("rb").read()
    return True


@pytest.mark.parametrize("beginnings", [HALF_SENT * 16, HALF_SENT[1:5] * (THREADS // 3)], ids=["each kind", "a crowd"])
def test_it_keeps_answering_while_clients_hang(patient, beginnings):
    with left_hanging(patient, beginnings), patient.client() as client:
        assert client.get("/admin/health").status_code == 200
        assert patient.api.get(f"eresources/{add(patient.api, 'eresources')['id']}")


def test_a_stalled_client_is_cut_off_and_a_slow_one_is_not_with_tls_too(patient, tmp_path):
    authority, own = trustme.CA(), tmp_path / "server.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(own)
    authority.configure_trust(trust := ssl.create_default_context())

    def slowly():
        yield b'{"trial": true'
        for _ in range(8):
            time.sleep(0.5)
            yield b" " * 2**16
        yield b"}"

    options = ["--workers", 1, "--certfile", own]
    with patient.installation.serving(*options, verify=trust, FOLIO_CLIENT_SECONDS="2") as server:
        with (
            left_hanging(server, [b"", b"\x16", b"\x16\x03\x01\x02\x00\x01"] * 4 + [b""]) as (*silent, last),
            trust.wrap_socket(last, server_hostname="127.0.0.1") as stalled,
            server.signed_in() as client,
        ):
            stalled.sendall(HALF_SENT[3])
            assert client.post("/orders-storage/eresources", content=slowly()).json()["trial"] is True
            assert all(map(is_closed, [*silent, stalled]))
        assert "traceback" not in server.log.read_text()


def test_stuck_writes_leave_reads_and_health_their_seats(patient):
    with contextlib.closing(patient.installation.connect()) as link, ThreadPoolExecutor(12) as pool:
        cursor = link.cursor()
        cursor.execute("LOCK orders_eresource IN SHARE MODE")
        writes = [pool.submit(add, patient.api, "eresources") for _ in range(12)]
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted"
        eventually(lambda: (cursor.execute(waiting), cursor.fetchone())[1] == (SLOTS["write"],))
        assert (patient.api.get("/admin/health"), len(patient.api.rows("acquisition-methods"))) == ("OK", 13)
        link.rollback()
        assert len({write.result()["id"] for write in writes}) == 12


@pytest.mark.parametrize(
    "request_",
    [
        b"POST /authn/login HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\nhush-hush\r\n",
        b"POST /authn/login HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{hush-hush\r\n",
        b"POST /admin/login/ HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nhush-hush\r\n\r\n",
        b"GET / HTTP/1.1\r\nHost: localhost\r\nX-Okapi-Token hush-hush\r\n\r\n",
        b'{"password": "hush-hush"}\r\n\r\n',
        POST + b"Content-Length: 100\r\n\r\nhush-hush",
    ],
    ids=range(6),
)
def test_a_malformed_request_gets_400_and_is_not_quoted_in_the_log(patient, request_):
    assert answer_to(patient, request_).startswith(b"HTTP/1.1 400 ")
    log = patient.log.read_text()
    assert "hush" not in log.lower()
    assert {line["level"] for line in map(json.loads, log.splitlines())} <= {"INFO", "WARNING"}


def test_head_gets_no_body_and_no_complaint(patient):
    for path in "/admin/health", "/orders-storage/acquisition-methods?limit=5000":
        assert patient.api.client.head(path).status_code == 200
    assert "no-body" not in patient.log.read_text()


def test_a_large_body_is_not_parsed_before_a_sign_in(patient):
    large = b"a=" + b"b" * 30 * 2**20
    with patient.client(cookies={"csrftoken": "x" * 32}) as client:
        for path in "/authn/login", "/authn/login-with-expiry", "/admin/login/":
            for body in large, iter([large]):
                refused = client.post(path, content=body)
                assert (refused.status_code, refused.text) == (413, "the body is larger than 16 KiB")
        assert "/admin/login/" in client.post("/admin/orders/piece/add/", content=large).headers["Location"]


def test_a_failed_sign_in_is_logged_with_its_address(patient):
    with patient.client() as client:
        for username in "admin", PASSWORD:
            client.post("/authn/login", json={"username": username, "password": "wrong"})
    failed = [line for line in map(json.loads, patient.log.read_text().splitlines()) if "failed" in line["message"]]
    assert [(line["address"], line.get("user")) for line in failed] == [("127.0.0.1", "admin"), ("127.0.0.1", None)]
