"""What recording a release and opening its data both need."""

import contextlib
import csv
import gzip
import hashlib
import sys
from pathlib import Path

from django.db.migrations.loader import MigrationLoader

from folio_storage.records import registry
from folio_storage.records.schema import exact_json
from tests.support.api import new_id
from tests.support.pages import submit, url_of
from tests.support.servers import ROOT

TIME_ZONE = "America/New_York"


class Recording:
    """The files that are kept of one release."""

    def __init__(self, number):
        self.folder = Path(__file__).resolve().parent / str(number)
        self.backup = self.folder / "library.backup.gz"
        self.answers = self.folder / "answers.json.gz"
        self.migrations = self.folder / "migrations.json"

    def back_up(self, installation):
        """Most of an archive is its list of contents, which PostgreSQL does not compress."""
        installation.run("backup", archive := installation.folder / "library.backup")
        self.backup.write_bytes(gzip.compress(archive.read_bytes(), mtime=0))

    def restore(self, installation):
        (archive := installation.folder / "library.backup").write_bytes(gzip.decompress(self.backup.read_bytes()))
        installation.run("restore", archive)

    def read_answers(self):
        return exact_json.loads(gzip.decompress(self.answers.read_bytes()).decode())

    def write_answers(self, answers):
        self.answers.write_bytes(gzip.compress(exact_json.dumps(answers).encode(), mtime=0))


class Pages:
    """A running server's staff pages, called like Django's test client so that `submit` takes it."""

    def __init__(self, client):
        self.client = client

    def get(self, url, asked=None):
        return self.client.get(url, params=asked or None).raise_for_status()

    def post(self, url, data=None, follow=True):
        headers = {"X-CSRFToken": self.client.cookies["csrftoken"]}
        return self.client.post(url, data=data, headers=headers, follow_redirects=follow).raise_for_status()


@contextlib.contextmanager
def staff_pages(server, username, password):
    with server.client() as client:
        pages = Pages(client)
        home = submit(pages, "/admin/login/?next=/admin/", {"username": username, "password": password})
        assert home.url.path == "/admin/", f"{username} cannot sign in"
        yield pages


def all_records(api):
    return {name: api.rows(name, limit=100_000) for name in registry.served()}


def all_names(installation):
    """Names have no route in the API."""
    path = installation.folder / "names.jsonl"
    installation.run("export", "--resource", "names", "--output", path)
    return [exact_json.loads(line) for line in path.read_text("utf-8").splitlines()]


def fund_figures(api, pages):
    """What the Funds page exports for each year, and for what is in none."""
    figures = {}
    for year_id in *(year["id"] for year in api.rows("fiscal-years")), "none":
        text = pages.get(url_of("funds"), {"year": year_id, "format": "csv"}).content.decode("utf-8-sig")
        figures[year_id] = {
            f"{row['Fund']} {row['Currency']}": [row[name] for name in ("Allocated", "Committed", "Spent", "Left")]
            for row in csv.DictReader(text.splitlines())
        }
    return figures


def edit(api, pages, resource, record_id, field):
    """Gives the field a value that nothing else has, and returns it."""
    if resource not in registry.served():
        submit(pages, url_of(resource, {"id": record_id}), {field: (value := new_id())})
        return value
    record = api.get(f"{resource}/{record_id}")
    value = record[field] + 123_456 if isinstance(record.get(field), int) else new_id()
    return api.update(resource, record, **{field: value})[field]


def migration_digests():
    """By app label, as the database knows them, so that a package may move."""
    digests = {}
    for (app, name), migration in sorted(MigrationLoader(None).disk_migrations.items()):
        path = Path(sys.modules[migration.__module__].__file__).resolve()
        if path.is_relative_to(ROOT) and "site-packages" not in path.relative_to(ROOT).parts:
            # As text, since a checkout may change the line endings.
            digests[f"{app}.{name}"] = hashlib.sha256(path.read_text("utf-8").encode()).hexdigest()
    return digests
