"""A stand-in for a FOLIO to copy from. It answers in the test's own process, as the Java module does behind Okapi."""

import re
from unittest import mock

import httpx
import pytest

from folio_storage.records import registry
from folio_storage.records.schema import exact_json
from tests.support.api import new_id


class Folio:
    def __init__(self):
        self.lists = {name: [] for name in registry.served()}
        for name in "eresources", "batch-tracking", "instance-relationship-types", "custom-fields":
            self.lists.pop(name, None)
        self.interruption = lambda request: None
        self.longest_page = 1000

    def add(self, name, /, **fields):
        self.lists.setdefault(name, []).append(record := {"id": new_id()} | fields)
        return record

    def answer(self, request):
        name = request.url.path.rpartition("/")[2]
        if interruption := self.interruption(request):
            return interruption
        if name == "modules":
            return httpx.Response(200, json=[])
        if (parent := request.url.path.split("/")[-2]) in self.lists:
            found = [one for one in self.lists[parent] if one["id"].lower() == name]
            return httpx.Response(200, text=exact_json.dumps(found[0])) if found else httpx.Response(404)
        if name not in self.lists:
            return httpx.Response(404, text="No suitable module found")
        query = request.url.params.get("query", "")
        after, line = ("".join(re.findall(rf"{start}(\S+)", query)).lower() for start in ("id>", "poLineId=="))
        later = sorted(
            (one for one in self.lists[name] if one["id"].lower() > after and line in ("", one.get("poLineId"))),
            key=lambda one: one["id"].lower(),
        )
        page = later[: min(int(request.url.params["limit"]), self.longest_page)]
        return httpx.Response(200, text=exact_json.dumps({registry.resources[name].key: page}))


@pytest.fixture
def folio(monkeypatch):
    source = Folio()
    signed_in = mock.MagicMock()
    signed_in.get_folio_http_client = lambda: httpx.Client(
        base_url="http://127.0.0.1", transport=httpx.MockTransport(source.answer)
    )
    monkeypatch.setattr("folioclient.FolioClient", lambda *credentials, timeout: signed_in)
    monkeypatch.setattr("folio_storage.transfer.pull.retries.FIRST_PAUSE", 0)
    monkeypatch.setenv("FOLIO_PULL_PASSWORD", "secret")
    for module in "pull.remote", "pull.verification":
        monkeypatch.setattr(f"folio_storage.transfer.{module}.PAGE", 4)
    return source


@pytest.fixture
def pull(run, folio):
    return lambda *options, **outcome: run("pull", "http://127.0.0.1", *options, **outcome)
