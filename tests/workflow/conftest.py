from tests.transfer.conftest import load, run  # noqa: F401
