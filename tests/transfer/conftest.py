import io

import pytest
from django.core.management import CommandError, call_command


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
