from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from folio_storage.transfer import table_rows
from folio_storage.transfer.load.command import LoadingCommand
from folio_storage.transfer.sheets import contents
from folio_storage.transfer.sheets.date_orders import DATE_ORDERS
from folio_storage.transfer.sheets.finding import files_in, sources_in
from folio_storage.transfer.source import Options, Source, Unreadable


class Command(LoadingCommand):
    help = "Loads lists of books and records from spreadsheets, CSV, MARC and JSON, or folders of them, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument(
            "--resource",
            choices=[held.name for held in contents.everything()],
            metavar="NAME",
            help="what the files hold, if their names and headings do not say: %(choices)s",
        )
        super().add_arguments(parser)
        parser.add_argument("--encoding", default="", help="of text files that are not Unicode, such as cp1250")
        parser.add_argument(
            "--date-order", choices=DATE_ORDERS, help="whether 03/04/26 has its day, its month or its year first"
        )
        parser.add_argument(
            "--decimal-mark", choices=[".", ","], help="which one comes before the decimals in 1,234 or 1.234"
        )
        parser.add_argument(
            "--column", action="append", default=[], metavar="HEADING=FIELD", help="say what a column holds"
        )
        parser.add_argument(
            "--ignore-column", action="append", default=[], metavar="HEADING", help="pass over a column"
        )
        parser.add_argument(
            "--set", action="append", default=[], metavar="FIELD=VALUE", help="give every row of a sheet a value"
        )

    def handle(self, **given: Any) -> None:
        columns = dict.fromkeys(given["ignore_column"], "")
        for pair in given["column"]:
            heading, _, columns[heading] = pair.rpartition("=")
            if not (heading and columns[heading]):
                raise CommandError(f"--column takes HEADING=FIELD, not {pair!r}.")
        values = {}
        for pair in given["set"]:
            field, _, values[field.strip()] = pair.partition("=")
            if not (field.strip() and values[field.strip()]):
                raise CommandError(f"--set takes FIELD=VALUE, not {pair!r}.")
        resource, encoding, date_order, decimal_mark = (
            given[name] or "" for name in ("resource", "encoding", "date_order", "decimal_mark")
        )
        options = Options(resource, encoding, date_order, decimal_mark, columns, self.warn, values)
        sources: list[Source] = []
        tables, problems = [], []
        for path in files_in(given["paths"], options):
            try:
                if not resource and (table := table_rows.source_in(path)):
                    tables.append(table)
                else:
                    sources += sources_in(path, options)
            except Unreadable as fault:
                problems.append(f"{path}: {fault}")
        if problems:
            raise CommandError("\n".join([*problems, "Nothing was stored."]))
        self.load_sources(sources, tables, **given)
