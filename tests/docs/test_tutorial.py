"""The tutorial and the README work as they are written, on an empty installation."""

import json
import os
import re
import subprocess
from decimal import Decimal

import pytest

from tests.staff.test_browser import needs_chromium
from tests.support.servers import ROOT
from tests.support.tutorial import PICTURES, SECTIONS, TUTORIAL, blocks, first_run, follow, printed, tables

README = (ROOT / "README.md").read_text("utf-8")
ADDRESS = "http://127.0.0.1:8000"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with first_run(tmp_path_factory.mktemp("tutorial")) as running:
        yield running


def answers_to_examples(text, server):
    """Runs a page's shell examples in one shell. The server stands for `make run`, and this run for `make test`."""
    script = "".join(block for block in blocks(text, "sh") if not block.startswith("make "))
    script = script.replace(ADDRESS, server.url).replace("your-token", printed(server, "X-Okapi-Token:"))
    shell = ["bash", "-eu", "-o", "pipefail", "-c", script]
    output = subprocess.check_output(shell, env=os.environ | {"no_proxy": "127.0.0.1"}, text=True)
    answers = []
    while output := output.lstrip():
        answer, end = json.JSONDecoder().raw_decode(output)
        answers.append(answer)
        output = output[end:]
    return answers


def abridged(answer, like):
    """Only those fields of an answer that the page shows."""
    if isinstance(like, dict):
        return {name: abridged(answer[name], part) for name, part in like.items()}
    if isinstance(like, list):
        return [abridged(*pair) for pair in zip(answer, like, strict=True)]
    return answer


@needs_chromium
@pytest.mark.slow
def test_the_tutorial_leads_to_its_balance_and_its_api_answers(server):
    follow(server)
    shown = [json.loads(block) for block in blocks(TUTORIAL, "json")]
    assert abridged(answers_to_examples(TUTORIAL, server), like=shown) == shown


@pytest.mark.slow
def test_the_first_start_prints_what_the_tutorial_shows(server):
    (greeting,) = blocks(TUTORIAL, "text")
    greeting = greeting.replace(ADDRESS, server.url).replace("…/folio-data", str(server.installation.data))
    assert re.search(re.escape(greeting).replace("…", r"\S+"), server.log.read_text())


def test_the_arithmetic_gives_the_balance():
    (balance,), workings, _ = tables(SECTIONS["Read the balance"])
    for row in workings:
        working, result = row["Arithmetic"].split(" = ")
        total = Decimal(0)
        for term in working.replace("− ", "+ -").split(" + "):
            copies, _, price = term.rpartition(" × ")
            total += int(copies or 1) * Decimal(price)
        assert str(total) == result == balance[row["Figure"]]


@pytest.mark.slow
def test_the_readmes_api_examples_work(server):
    created, found = answers_to_examples(README, server)
    assert found == {"acquisitionsUnits": [created], "totalRecords": 1}


def test_the_make_commands_start_the_server_and_the_tests():
    def recipe(command):
        return subprocess.check_output(command, shell=True, cwd=ROOT, env=os.environ | {"MAKEFLAGS": "n"}, text=True)

    examples = [block for block in blocks(README + TUTORIAL, "sh") if block.startswith("make ")]
    run, test, run_in_tutorial = map(recipe, "".join(examples).splitlines())
    assert "manage.py serve" in run
    assert "manage.py serve" in run_in_tutorial
    assert "pytest" in test


def test_every_picture_is_one_of_the_tutorials():
    assert set((ROOT / "docs").rglob("*.png")) == {PICTURES / name for name in re.findall(r"[\w-]+\.png", TUTORIAL)}
