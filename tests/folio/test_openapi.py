import subprocess
import sys

import pytest
from drf_spectacular.validation import validate_schema

from tests.support.api import Api
from tests.support.servers import Installation

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_the_document_is_valid(db):
    document = Api().client.get("/openapi.json").json()
    validate_schema(document)
    assert document["components"]["schemas"]["Unit"]["required"] == ["name"]


@pytest.fixture
def fuzzed(tmp_path):
    """A server that no other test relies on."""
    with Installation(tmp_path / "fuzzed").serving("--workers", 1) as server:
        yield server


@pytest.mark.slow
def test_responses_stay_within_the_document(fuzzed, tmp_path):
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis as run; run()", "run"]
    command += [f"{fuzzed.url}/openapi.json", "-H", f"X-Okapi-Token: {fuzzed.token()}", "-H", "X-Okapi-Tenant: diku"]
    command += [
        "--checks",
        CHECKS,
        "--phases",
        "fuzzing",
        "--max-examples",
        "4",
        "--seed",
        "1",
        "--generation-database",
        "none",
    ]
    command += ["--exclude-path", "/authn/logout", "--suppress-health-check", "all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr
