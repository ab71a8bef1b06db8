from tests.transfer.conftest import load, run  # noqa: F401
from tests.workflow.conftest import library  # noqa: F401
