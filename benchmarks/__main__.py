import argparse
import os
import platform
import shutil
import sys
from pathlib import Path

from benchmarks import measures, writes
from benchmarks.book_lists import book_lists
from benchmarks.installation import MEMBER, Installation
from benchmarks.large_orders import large_orders
from benchmarks.library import Library
from benchmarks.pages import staff_pages
from benchmarks.report import Report

FOLDER = Path("folio-bench-data").resolve()
SETTLE = "from django.db import connection as c; c.cursor().execute('VACUUM'); c.cursor().execute('CHECKPOINT')"


def fill(installation: Installation, library: Library, tenant: str) -> tuple[float, float]:
    """Returns the time and memory that the pieces took."""
    print(f"Loading {library.pieces:,} pieces with their orders, lines and titles…", file=sys.stderr)
    files = FOLDER / "files"
    library.write_parents(files / "parents")
    library.write_pieces(files / "pieces.csv")
    installation.run("load", "--tenant", tenant, files / "parents")
    measured = installation.timed("load", "--tenant", tenant, files / "pieces.csv")
    shutil.rmtree(files)
    return measured


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench", description="Measures the product against its targets.")
    parser.add_argument("--quick", action="store_true", help="use a tenth of the data")
    parser.add_argument("--check", action="store_true", help="fail if a target is missed")
    parser.add_argument(
        "--keep", action="store_true", help="keep the data for the next --keep run, which then loads none"
    )
    options = parser.parse_args()
    large, small = (Library(scale / (10 if options.quick else 1)) for scale in (1, 0.1))
    seconds = 0.5 if options.quick else 1.0
    installation, report, filled = Installation(FOLDER), Report(), FOLDER / f"holds-{large.pieces}"
    if not (options.keep and filled.exists()):
        shutil.rmtree(FOLDER, ignore_errors=True)
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {large.pieces:,} pieces")
    with installation.serving():
        client = installation.client()
        loaded = None
        if not filled.exists():
            installation.run("tenant", "add", "small")
            fill(installation, small, "small")
            loaded = fill(installation, large, "diku")
            installation.python(MEMBER)
            filled.touch()
        # PostgreSQL would do this within minutes, and in the middle of a measurement.
        installation.python(SETTLE)
        if loaded:
            measures.loading(report, client, large, *loaded)
        clients = {
            "large": client,
            "small": installation.client(tenant="small"),
            "member": installation.client("member"),
        }
        measures.queries(report, clients, {"large": large, "small": small, "member": large})
        measures.long_lists(report, installation, client, large)
        measures.memory(report, installation, client, large)
        browser = installation.browser("admin")
        staff_pages(report, browser, installation.browser("member"))
        measures.reads(report, client, large, seconds)
        edits = writes.Writes(client, large)
        writes.against_stock(report, client, edits, seconds)
        writes.line_against_piece(report, client, edits, seconds)
        writes.with_kafka(report, installation, client, edits, 4 * seconds)
        large_orders(report, client, browser, 100 if options.quick else 500)
        book_lists(report, installation, 1000 if options.quick else 10_000)
    if not options.keep:
        installation.remove()
    print(f"\nMissed: {'; '.join(report.missed)}" if report.missed else "\nEvery target is met.")
    return int(options.check and bool(report.missed))


sys.exit(main())
