import gc
import io
import os

import pytest
from django.conf import settings as django_settings
from django.contrib.auth.models import Group, Permission
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.client import store_rendered_templates
from hypothesis import HealthCheck, settings

from folio_storage.records import registry
from tests.support.api import Api
from tests.support.library import Library
from tests.support.servers import RUN_FOLDER, Installation
from tests.support.workflow import WorkflowClient

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "thorough", database=None, deadline=None, max_examples=600, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The collector would spend a tenth of the run going through modules that stay."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def only_a_pages_own_context(monkeypatch):
    """Django's client would copy it again for each of the page's hundreds of parts."""

    def store_page(store, context, **rest):
        if "context" not in store and "site_header" in context:
            store_rendered_templates(store, context=context, **rest)

    monkeypatch.setattr("django.test.client.store_rendered_templates", store_page)


@pytest.fixture
def api(admin_user):
    return Api(admin_user)


@pytest.fixture
def workflow(admin_user):
    return WorkflowClient(admin_user)


@pytest.fixture
def library(api, admin_client):
    return Library(api, admin_client)


@pytest.fixture
def make_user(django_user_model):
    def make(username, *permissions, **fields):
        user = django_user_model.objects.create_user(username, password="secret", is_staff=True, **fields)
        user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
        user.groups.set(Group.objects.filter(name__in=permissions))
        return user

    return make


@pytest.fixture
def run(db, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns what it said."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, fails=False):
        said = io.StringIO()
        try:
            call_command(*map(str, arguments), stdout=said, stderr=said)
        except CommandError as fault:
            said.write(f"FAILED {fault}")
        assert ("FAILED" in said.getvalue()) == fails, said.getvalue()
        return said.getvalue()

    return run


@pytest.fixture
def load(run, tmp_path):
    def load(name, content, *options, fails=False):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return run("load", name, *options, fails=fails)

    return load


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by tests that leave each other's records alone."""
    with Installation(tmp_path_factory.mktemp("server")).serving("--workers", 2) as running:
        yield running


@pytest.fixture(scope="session")
def django_db_setup(request, django_db_blocker):
    """Each worker gets a copy of the run's migrated data. An outside PostgreSQL gets Django's own test databases.

    Tests start without the standard records, which `migrate` gives a new tenant.
    """
    if connection.settings_dict["EMBEDDED"]:
        django_settings.FOLIO_DATA_DIR = Installation(RUN_FOLDER / f"worker-{os.getpid()}").data
    else:
        request.getfixturevalue("django_db_setup")
    tables = [resource.model._meta.db_table for resource in registry.resources.values() if resource.reference_data]
    with django_db_blocker.unblock(), connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(tables)} CASCADE")
