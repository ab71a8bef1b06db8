"""Limits, logs, metrics and secrets, on a server with the documented production settings."""

import json
import resource
import stat

import pytest

from tests.support.api import new_id
from tests.support.servers import PASSWORD, Installation, eventually

pytestmark = pytest.mark.slow  # It starts a server of its own.

PRODUCTION = {"FOLIO_HTTPS_ONLY": "true", "FOLIO_BEHIND_PROXY": "true", "FOLIO_ALLOWED_HOSTS": "acq.example.edu"}
WATCHED = {
    "FOLIO_LOG_FORMAT": "json",
    "FOLIO_METRICS": "true",
    "FOLIO_SLOW_MILLISECONDS": "0",
    "FOLIO_STATEMENT_SECONDS": "1",
}
THROUGH_PROXY = {"X-Forwarded-Proto": "https", "Host": "acq.example.edu"}
TYPES = "/instance-relationship-types"


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("production"), **PRODUCTION, **WATCHED).serving("--workers", 2) as server:
        eventually(lambda: len(server.workers()) == 2)
        for worker in server.workers():
            worker.rlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        yield server


@pytest.fixture
def client(production):
    with production.client(headers=THROUGH_PROXY) as client:
        signed_in = client.post("/authn/login", json={"username": "admin", "password": PASSWORD})
        client.headers["X-Okapi-Token"] = signed_in.headers["X-Okapi-Token"]
        yield client


def test_check_deploy_is_clean(production):
    assert "no issues (0 silenced)" in production.installation.run("check", "--deploy", "--fail-level", "WARNING")


def test_only_https_and_known_hosts_are_served(client):
    assert "Secure" in client.get("/admin/login/").headers["Set-Cookie"]
    assert client.get(TYPES, headers={"X-Forwarded-Proto": "http"}).headers["Location"].startswith("https://")
    assert "FOLIO_ALLOWED_HOSTS" in client.get(TYPES, headers={"Host": "other.example"}).text


def test_the_lockout_goes_by_the_address_that_the_proxy_saw(client):
    def guess(seen, claimed):
        forwarded = {"X-Forwarded-For": f"192.0.2.{claimed}, 192.0.2.{seen}"}
        return client.post("/authn/login", json={"username": "ruth", "password": "x"}, headers=forwarded).status_code

    assert [guess(1, claimed) for claimed in range(5)] + [guess(2, 1)] == [422] * 4 + [429, 422]


@pytest.mark.parametrize(
    ("body", "status", "says"),
    [
        (lambda: b" " * (2**25 + 1), 413, "32 MiB"),
        (lambda: b'{"a":' + b"[" * 900_000, 400, "64 deep"),
        (lambda: b'{"a":[' + b"{}," * 10**7 + b"{}]}", 400, "1,000,000 values"),
        (lambda: b'{"name":"%s","a":"' % new_id().encode() + b'[,\\"' * 8 * 10**5 + b'"}', 201, "metadata"),
        (lambda: b'{"name":"a","a":1e400}', 400, "308 digits"),
    ],
)
def test_limits_on_bodies_hold_within_a_gibibyte(client, body, status, says):
    answer = client.post(TYPES, content=body())
    assert (answer.status_code, says in answer.text) == (status, True)


def test_limits_on_lines_and_statements(client, production):
    assert client.get(f"{TYPES}?x={'a' * 8100}").status_code == 200
    refused = client.get(f"{TYPES}?x={'a' * 8200}")
    assert (refused.status_code, "8190" in refused.text) == (414, True)
    client.post("/orders-storage/pieces", json={"format": "Other", "poLineId": new_id(), "comment": "é " * 10**6})
    slow = client.get("/orders-storage/pieces", params={"query": " or ".join(f"comment=x{n}" for n in range(300))})
    assert (slow.status_code, "more than 1 seconds" in slow.text) == (400, True)


def test_each_request_is_logged_and_counted_without_secrets(client, production):
    mark = new_id()
    client.get(TYPES, params={"query": "name==\nseries"}, headers={"X-Okapi-Request-Id": mark})

    def logged():
        lines = [json.loads(line) for line in production.log.read_text().splitlines() if mark in line]
        return len(lines) == 2 and lines

    request, slow = eventually(logged)
    assert request | {"tenant": "diku", "user": "admin", "status": 200, "path": TYPES, "request_id": mark} == request
    assert (slow["cql"], slow["ms"]) == ("name==\nseries", request["ms"])
    assert not any(secret in production.log.read_text() for secret in (PASSWORD, client.headers["X-Okapi-Token"]))
    assert (
        f'folio_request_seconds_count{{method="GET",route="{TYPES}",status="200"}}' in client.get("/admin/metrics").text
    )


def test_others_cannot_read_the_data_folder_or_reach_the_socket(production):
    data = production.installation.data
    socket_folder = production.installation.database_variables()["DB_HOST"]
    for path in *data.iterdir(), data / socket_folder, data / socket_folder / ".s.PGSQL.5432":
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_metrics_are_off_by_default(api):
    api.expect(404, "GET", "/admin/metrics")
