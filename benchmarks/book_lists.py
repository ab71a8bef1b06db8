"""A list of books, loaded as orders into an empty tenant."""

import csv
import random
from pathlib import Path

from stdnum import ean

from benchmarks.installation import Installation
from benchmarks.report import Report

HEADINGS = ("Title", "Author", "ISBN", "Vendor", "Fund", "Price", "Qty", "Ordered", "Received")
BOOKS_PER_ORDER = 20


def book_lists(report: Report, installation: Installation, count: int) -> None:
    """A list of one book stands for the time that any load takes to start."""
    (start, _), (short, _), (long, peak) = (_load(installation, books) for books in (1, count // 10, count))
    report.heading("A list of books")
    against = f"{count // 10:,} books, {short - start:.1f} s"
    report.row(f"{count:,} books", f"{long - start:.1f} s", against, (long - start) / (short - start), "≤ 12")
    report.row("That load's peak memory, MiB", "", "", peak, "≤ 200")


def _load(installation: Installation, count: int) -> tuple[float, float]:
    tenant, path = f"books{count}", installation.folder / "books.csv"
    _write(path, count)
    installation.run("tenant", "add", tenant)
    measured = installation.timed("load", "--tenant", tenant, path)
    installation.run("tenant", "remove", tenant, "--yes")
    return measured


def _write(path: Path, count: int) -> None:
    """Every order is open, and half of the books have come."""
    chance = random.Random(count)
    with path.open("w", encoding="utf-8", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(HEADINGS)
        for number in range(count):
            order, stem = number // BOOKS_PER_ORDER, f"979{number:09}"
            book = (f"Book {number}", f"Writer {chance.randrange(5000)}", stem + ean.calc_check_digit(stem))
            terms = (f"Vendor {order % 20}", f"Fund {number % 10}", f"£{chance.randrange(500, 9000) / 100:.2f}")
            progress = (f"2025-03-{order // 20 % 28 + 1:02}", "2025-05-01" if number % 2 else "")
            sheet.writerow((*book, *terms, chance.randint(1, 3), *progress))
