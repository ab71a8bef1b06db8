"""FOLIO's own clients, unchanged, against a real server."""

import os
import ssl
import subprocess
import sys
import time

import pytest
import trustme
from folioclient import FolioClient

from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi

pytestmark = pytest.mark.slow  # It starts a server of its own.

UNITS, KEY = "/acquisitions-units-storage/units", "acquisitionsUnits"
LDLITE = """
import sys, ldlite
ld = ldlite.LDLite()
database = ld.connect_db()
ld.quiet(True)
ld.page_size = 2
ld.connect_folio(sys.argv[1], "diku", "admin", sys.argv[2])
ld.query("pieces", "/orders-storage/pieces")
ld.query("orders", "/orders-storage/purchase-orders", query="cql.allRecords=1 sortBy poNumber")
summary = "SELECT count(*), min(display_summary), (SELECT count(po_number) FROM orders__t) FROM pieces__t"
print(*database.sql(summary).fetchall())
"""


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """A server over TLS, whose tokens last two seconds."""
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA()
    certificate = authority.issue_cert("127.0.0.1")
    authority.cert_pem.write_to_path(folder / "ca.pem")
    certificate.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    certificate.private_key_pem.write_to_path(folder / "key.pem")
    options = ["--certfile", folder / "cert.pem", "--keyfile", folder / "key.pem", "--workers", 1]
    trust = ssl.create_default_context(cafile=folder / "ca.pem")
    with Installation(folder, FOLIO_TOKEN_SECONDS="2").serving(*options, verify=trust) as running:
        yield running


def test_folioclient(server):
    with FolioClient(server.url, "diku", "admin", PASSWORD) as folio:
        units = [folio.folio_post(UNITS, {"name": f"Client {number}"}) for number in range(7)]
        assert folio.current_user == units[0]["metadata"]["createdByUserId"]
        by_id = folio.folio_get_all(UNITS, KEY, "name=client sortBy id", limit=3)
        assert list(by_id) == sorted(units, key=lambda unit: unit["id"])
        assert list(folio.folio_get_all(UNITS, KEY, "name=client sortby name", limit=3)) == units
        folio.folio_put(f"{UNITS}/{units[0]['id']}", units[0] | {"name": "Client renamed"})
        folio.folio_delete(f"{UNITS}/{units[1]['id']}")
        assert folio.folio_get(UNITS, "totalRecords", "name=client not name=renamed") == 5
        token = folio.access_token
    with server.client(headers={"Cookie": f"folioAccessToken={token}"}) as client:
        time.sleep(3)  # Another worker may trust it that long.
        assert client.get(UNITS).status_code == 401


def test_folioclient_signs_in_again_after_expiry(tls):
    with FolioClient(tls.url, "diku", "admin", PASSWORD, ssl_verify=tls.verify) as folio:
        first = folio.access_token
        time.sleep(2.1)
        with tls.client(headers={"X-Okapi-Token": first}) as client:
            assert client.get(UNITS).status_code == 401
        assert folio.folio_get(UNITS, KEY) == []


def test_ldlite_copies_pieces_and_orders(tls):
    with tls.client(headers={"X-Okapi-Token": tls.installation.run("token", "create", "admin").strip()}) as client:
        for _ in range(5):
            add(RemoteApi(client), "pieces")
    trust = {"SSL_CERT_FILE": str(tls.installation.folder / "ca.pem")}
    copied = subprocess.run(
        [sys.executable, "-c", LDLITE, tls.url, PASSWORD], env=os.environ | trust, capture_output=True, text=True
    )
    assert copied.stdout.strip() == "(5, 'v. 2', 5)", copied.stderr
