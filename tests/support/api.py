"""A client of the API that runs inside the test's own process and transaction."""

import uuid
from urllib.parse import urlencode

from django.test import Client

from folio_storage.accounts.tokens import issue_token
from folio_storage.records import registry
from folio_storage.records.schema import exact_json


def new_id():
    return str(uuid.uuid4())


def without(document, *names):
    return {name: value for name, value in document.items() if name not in names}


def path_of(name):
    """`pieces/123` is short for `/orders-storage/pieces/123`."""
    first, slash, rest = name.partition("/")
    if first in registry.resources:
        return registry.resources[first].path + slash + rest
    return name if not first else f"/orders-storage/{name}"


class Api:
    def __init__(self, user=None):
        self.client, self.user = Client(headers={"X-Okapi-Tenant": "diku"}), user
        self.headers = {"X-Okapi-Token": issue_token(user, name="test", lifetime=None)[1]} if user else {}

    def send(self, method, name, body=None, headers=None, **parameters):
        url = f"{path_of(name)}?{urlencode(parameters)}"
        data = body if isinstance(body, bytes) else b"" if body is None else exact_json.dumps(body).encode()
        response = self.client.generic(method, url, data, "application/json", headers=self.headers | (headers or {}))
        response.body = response.getvalue().decode()
        response.data = exact_json.loads(response.body) if response.get("Content-Type") == "application/json" else None
        return response

    def expect(self, status, *args, **kwargs):
        response = self.send(*args, **kwargs)
        assert response.status_code == status, response.body
        return response

    def get(self, name, **parameters):
        return self.expect(200, "GET", name, **parameters).data

    def rows(self, name, query="", **parameters):
        return next(iter(self.get(name, query=query, **{"limit": 1000} | parameters).values()))

    def create(self, name, document=None, /, **fields):
        return self.expect(201, "POST", name, (document or {}) | fields).data

    def update(self, name, document, /, **fields):
        self.expect(204, "PUT", f"{name}/{document['id']}", document | fields)
        return self.get(f"{name}/{document['id']}")
