"""The docs stay true."""

import re

from django.core.management import get_commands

from folio_storage.api.routes import all_calls
from tests.support.servers import ROOT

PAGES = {
    page: page.read_text("utf-8") for page in [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").glob("*.md")]
}
SETTINGS = PAGES[ROOT / "docs" / "settings.md"]
PACKAGES = ("folio_storage", "acquisitions", "orders", "inventory")


def test_the_spreadsheet_example_works(run, tmp_path):
    run("load_reference_data")
    page = PAGES[ROOT / "docs" / "loading.md"]
    for name, content in re.findall(r"`([\w ]+\.csv)`[^`]*```csv\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(content)
    assert f"```\n{run('load', tmp_path)}```" in page


def test_the_list_of_books_gives_what_its_page_says(run, tmp_path):
    run("load_reference_data")
    page = PAGES[ROOT / "docs" / "book-lists.md"]
    (path := tmp_path / "list.csv").write_text(re.findall(r"```csv\n(.*?)```", page, re.DOTALL)[0])
    assert re.findall(r"^> (.*)", page, re.MULTILINE)[0] in run("load", "--dry-run", path)


def test_every_setting_is_documented():
    source = "".join(path.read_text("utf-8") for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    read = set(
        re.findall(r'\b(?:text|choice|flag|number|names|time_zone)\(\s*"([A-Z_]{4,})"', source)
        + re.findall(r'"(DB_[A-Z]+)"', source)
    )
    assert read == set(re.findall(r"`([A-Z_]{4,})`", SETTINGS))


def test_every_command_is_documented():
    ours = [name for name, app in get_commands().items() if app.startswith(PACKAGES)]
    assert len(ours) > 10
    assert [name for name in ours if not re.search(rf"`{name}[` ]", SETTINGS)] == []


def test_every_path_is_documented():
    docs = "".join(PAGES.values())
    paths = {
        call.path.removeprefix("/orders-storage/").removesuffix("/{id}")
        for call in all_calls("token") + all_calls("gateway")
    }
    assert [path for path in paths if path not in docs] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for target, heading in re.findall(r"]\(([^)#:]*)(?:#([^)]*))?\)", text):
            linked = (page.parent / target).resolve() if target else page
            assert linked.exists(), (page, target)
            assert not heading or f"# {heading.replace('-', ' ')}\n" in PAGES[linked].lower(), (page, heading)


def test_templates_styles_and_scripts_lie_only_in_their_top_level_folders():
    kinds = (".html", ".css", ".js")
    assert [path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.suffix in kinds] == []


def test_the_readme_lists_every_page():
    readme = PAGES[ROOT / "README.md"]
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name}) |" not in readme] == []


def test_the_architecture_names_only_files_that_exist():
    named = re.findall(r"`([\w/]+\.py)`", PAGES[ROOT / "docs" / "architecture.md"])
    paths = [str(path) for top in (*PACKAGES, "tests") for path in (ROOT / top).rglob("*.py")]
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []
