"""A stand-in for a FOLIO to copy from. It answers in the test's own process, as the Java module does behind Okapi."""

import re
from unittest import mock

import httpx
import pytest

from folio_storage.records import exact_json, registry
from tests.support.api import new_id


class Folio:
    def __init__(self):
        self.lists = {name: [] for name in registry.served()}
        for name in "eresources", "batch-tracking", "instance-relationship-types", "custom-fields":
            self.lists.pop(name, None)
        self.interruption = lambda request: None

    def add(self, name, /, **fields):
        self.lists.setdefault(name, []).append(record := {"id": new_id()} | fields)
        return record

    def answer(self, request):
        name = request.url.path.rpartition("/")[2]
        if interruption := self.interruption(request):
            return interruption
        if name not in self.lists:
            return httpx.Response(404, text="No suitable module found")
        after = "".join(re.findall(r"id>(\S+)", request.url.params["query"])).lower()
        later = sorted(
            (one for one in self.lists[name] if one["id"].lower() > after), key=lambda one: one["id"].lower()
        )
        page = later[: int(request.url.params["limit"])]
        return httpx.Response(200, text=exact_json.dumps({registry.resources[name].key: page}))


@pytest.fixture
def folio(monkeypatch):
    source = Folio()
    signed_in = mock.MagicMock()
    signed_in.get_folio_http_client = lambda: httpx.Client(
        base_url="http://127.0.0.1", transport=httpx.MockTransport(source.answer)
    )
    monkeypatch.setattr("folioclient.FolioClient", lambda *credentials: signed_in)
    monkeypatch.setenv("FOLIO_PULL_PASSWORD", "secret")
    for module in "pulling", "verifying":
        monkeypatch.setattr(f"folio_storage.transfer.{module}.PAGE", 4)
    return source


@pytest.fixture
def pull(run, folio):
    return lambda *options, **outcome: run("pull", "http://127.0.0.1", *options, **outcome)
