"""Follows docs/tutorial.md in a browser, for its test and for its pictures.

What is typed and what should then be seen come from the tutorial itself, so the two cannot drift apart.
"""

import re
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.staff.test_browser import CHROMIUM
from tests.support.servers import ROOT, Installation

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", TUTORIAL, re.DOTALL | re.MULTILINE))
PICTURES = ROOT / "docs" / "pictures"
WIDTH = 1280  # In a narrower window the sidebar is hidden.


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def tables(text):
    """Each table as a list of rows, and each row as its cells by heading."""
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield [dict(zip(headings, row, strict=True)) for row in rows]


def first_run(folder):
    """What `make run` starts: an empty installation, which makes up a password and prints it."""
    return Installation(folder, FOLIO_ADMIN_PASSWORD="").serving("--workers", 1, at_terminal=True)


def printed(server, after):
    return re.search(rf"{after} ([\w-]+)", server.log.read_text())[1]


class Reader:
    """Does what one section of the tutorial says. Its labels, quotations and tables are used up in their order."""

    def __init__(self, page, text, photograph):
        self.page, self.text, self.photograph = page, text, photograph
        self.labels = [" ".join(label.split()) for label in re.findall(r"\*\*(.+?)\*\*", text, re.DOTALL)]
        self.quotations = re.findall(r"^> (.*)", text, re.MULTILINE)
        self.tables = list(tables(text))

    def label(self, label):
        assert label in self.labels, f"The tutorial does not have **{label}** here."
        self.labels.remove(label)
        return label

    def box(self, label, within=None):
        name = re.compile(rf"^\s*{re.escape(self.label(label))}\W*(required\W*)?$")
        return (within or self.page).get_by_label(name).and_(self.page.locator("input, textarea")).first

    def go_to(self, label):
        self._click(self.page.get_by_role("navigation", name="Site"), label)

    def press(self, label):
        self._click(self.page.get_by_role("main"), label)

    def _click(self, area, label):
        named = {"name": self.label(label), "exact": True}
        with self.page.expect_event("load"):
            area.get_by_role("button", **named).or_(area.get_by_role("link", **named)).click()

    def fill_in(self):
        for row in self.tables.pop(0):
            self.box(row["Box"].strip("*")).fill(row["What to type"])

    def to_type(self, before):
        return re.search(rf"`([^`]+)` {before}", self.text)[1]

    def sees_quotation(self):
        expect(self.page.get_by_role("main")).to_contain_text(self.quotations.pop(0))

    def sees_table(self):
        """The screen may have more columns, its rows in another order, and a code after a name."""
        table = self.page.get_by_role("main").get_by_role("table")
        headings = [heading.strip() for heading in table.locator("thead tr > *").all_text_contents()]
        for expected in self.tables.pop(0):
            row = table.locator("tbody tr", has_text=next(iter(expected.values())))
            for heading, value in expected.items():
                cell = row.locator("> *").nth(headings.index(heading))
                expect(cell).to_have_text(re.compile(rf"^\s*{re.escape(value)}(\s|$)"))

    def sees_picture(self, name, height):
        assert f"(pictures/{name})" in self.text
        self.photograph(self.page, name, height)


def follow(server, photograph=lambda page, name, height: None):
    """Takes every step that needs a browser, and calls `photograph` wherever the tutorial has a picture."""
    assert CHROMIUM, "There is no Chromium on PATH."
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM) as browser:
        page = browser.new_page(viewport={"width": WIDTH, "height": 800})

        @contextmanager
        def section(heading):
            yield (reader := Reader(page, SECTIONS[heading], photograph))
            assert reader.labels + reader.quotations + reader.tables == [], f"Steps of “{heading}” were not taken."

        _sign_in(section, server)
        _set_up(section)
        _order(section, server.installation.folder)
        _receive_and_claim(section)
        _read_the_balance(section)


def _sign_in(section, server):
    with section("Start it") as reader:
        reader.page.goto(server.url + re.search(r"<http://127.0.0.1:8000(.*)>", reader.text)[1])
        reader.box("Username").fill(reader.to_type("as the"))
        reader.box("Password").fill(printed(server, "with the password"))
        reader.press("Sign in")
        reader.sees_quotation()


def _set_up(section):
    with section("Name the library") as reader:
        reader.go_to("Library details")
        reader.fill_in()
        reader.press("Save")
        reader.sees_quotation()

    with section("Add a vendor") as reader:
        reader.go_to("Vendors")
        reader.press("Add vendor")
        reader.fill_in()
        reader.press("Save")
        reader.sees_quotation()

    with section("Add a fund") as reader:
        reader.go_to("Funds")
        reader.press("Set up a fiscal year")
        reader.press("Add the year")
        reader.fill_in()
        reader.press("Save")
        reader.sees_table()


def _order(section, folder):
    with section("Import a list of books") as reader:
        books = folder / reader.to_type("as the")
        books.write_text(blocks(reader.text, "csv")[0], "utf-8")
        reader.go_to("Import")
        reader.box("File").set_input_files(books)
        reader.press("Preview")
        reader.sees_quotation()
        reader.sees_picture("import.png", height=552)
        reader.press("Import")
        reader.sees_table()

    with section("Send the order") as reader:
        reader.press("10000")
        reader.press("Open order")
        reader.sees_quotation()
        reader.press("Send")
        reader.sees_picture("send.png", height=1070)
        reader.press("Open in my mail program")
        reader.press("It went: mark it as sent")
        reader.sees_quotation()


def _receive_and_claim(section):
    with section("Receive the books") as reader:
        reader.go_to("Receiving desk")
        reader.page.get_by_role("searchbox").fill(reader.to_type("in the search box"))
        reader.press("Find")
        tick_all = reader.box("Tick all expected")
        tick_all.check()
        reader.page.get_by_role("group", name="Jane Eyre").get_by_role("checkbox").uncheck()
        assert not tick_all.is_checked()
        dearer_book = reader.page.get_by_role("group", name="Pride and Prejudice")
        reader.box("Paid each in USD", within=dearer_book).fill(reader.to_type("under"))
        reader.sees_picture("receiving-desk.png", height=820)
        reader.press("Receive")
        reader.sees_quotation()

    with section("Claim what is late") as reader:
        reader.go_to("Claims")
        reader.press("Gull Books")
        reader.sees_picture("claims.png", height=520)
        reader.press("Send a letter")
        reader.press("Open in my mail program")
        reader.press("It went: mark it as sent")
        reader.sees_quotation()


def _read_the_balance(section):
    with section("Read the balance") as reader:
        reader.go_to("Funds")
        reader.sees_table()
        reader.sees_picture("funds.png", height=480)
        reader.tables.pop(0)  # The arithmetic is on no screen, and has a test of its own.
        reader.press("No fiscal year")
        reader.sees_table()
