import pytest

from tests.support.library import Library
from tests.transfer.conftest import load, run  # noqa: F401


@pytest.fixture
def library(api, admin_client):
    return Library(api, admin_client)
