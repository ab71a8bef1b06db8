"""The pages for staff use the words on the screen, and none that only a program or an operator needs."""

import re

import pytest
from django.core.management import get_commands

from tests.support.servers import ROOT

STAFF_PAGES = ("staff", "ordering", "receiving", "book-lists", "vendors", "funds", "sending", "rules", "custom-fields")
COMMANDS = "|".join(get_commands())
JARGON = {
    "a field's name": r"\b[a-z]+[A-Z]\w*",
    "a path": r"https?://|(?<![\w/])/[a-z_][\w-]*|\b[a-z]+/[a-z]+/",
    "a command": rf"manage\.py|```sh|(?<![\w-])--[a-z][\w-]*|`(?:{COMMANDS})[` ]",
    "a setting": r"\b[A-Z]+(?:_[A-Z]+)+\b",
}


def jargon_in(page):
    shown = re.sub(r"]\([^):]*\)", "]", page)  # A reader does not see which file a link leads to.
    return [(kind, found) for kind, pattern in JARGON.items() for found in re.findall(pattern, shown)]


@pytest.mark.parametrize("name", STAFF_PAGES)
def test_a_staff_page_has_no_field_names_paths_commands_or_settings(name):
    assert jargon_in((ROOT / "docs" / f"{name}.md").read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Unit price,cost.quantityPhysical", "a field's name"),
        ("`GET /custom-fields` lists them", "a path"),
        ("Add `export/csv/` to the address", "a path"),
        ("Open [the list](http://127.0.0.1:8000)", "a path"),
        ("Run manage.py", "a command"),
        ("`pull` fetches them", "a command"),
        ("Try it with --dry-run", "a command"),
        ("Inside FOLIO (`FOLIO_AUTH=gateway`)", "a setting"),
    ],
)
def test_each_kind_of_jargon_is_noticed(text, kind):
    assert {found_kind for found_kind, _ in jargon_in(text)} == {kind}
