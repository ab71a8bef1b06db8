import contextlib
import os
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import OperationalError
from xlsxwriter.exceptions import FileCreateError

from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.directory.kinds import records_as_names
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.tenants.commands import TenantCommand
from folio_storage.transfer.export.exporter import export, export_file, export_tenant
from folio_storage.transfer.export.writers import WRITERS, format_named_by
from folio_storage.transfer.export.written_sheets import Unwritable
from folio_storage.transfer.output_files import Occupied, reason_for, tidy_when_stopped


def _format_of(output: Path | None, *, is_file: bool) -> str:
    if output and (is_file or output.suffix[1:].lower() in WRITERS):
        return format_named_by(output)
    return "jsonl"


class Command(TenantCommand):
    help = "Writes one resource to a file or standard output, or the whole tenant into a folder."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--resource", choices=registry.resources | registry.views, metavar="NAME", help="one of %(choices)s"
        )
        parser.add_argument("--query", default="", metavar="CQL", help="only the records that match")
        parser.add_argument("--format", choices=WRITERS, help="default: that of the output's name, or else jsonl")
        parser.add_argument("--output", type=Path, metavar="PATH", help="the file, or without --resource the folder")

    @tidy_when_stopped()
    def handle(self, *, resource: str | None, query: str, output: Path | None, **options: Any) -> None:
        try:
            file_format = options["format"] or _format_of(output, is_file=bool(resource))
            if resource:
                with records_as_names() if resource == names.name else contextlib.nullcontext():
                    self._export(resource, query, file_format, None if output == Path("-") else output)
            elif query or not output:
                raise CommandError("Name a --resource, or for the whole tenant an --output folder and no --query.")
            else:
                export_tenant(output, file_format)
        except BrokenPipeError:  # The reader, such as `head`, has had enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (OSError, Occupied, OperationalError) as fault:
            raise CommandError(f"Cannot write {output or 'the output'}: {reason_for(fault)}.") from None
        except FileCreateError as fault:
            sys.unraisablehook = lambda _: None  # XlsxWriter leaves its zip file open, to fail again when collected.
            raise CommandError(f"Cannot write {output or 'the output'}: {reason_for(fault.args[0])}.") from None
        except QueryError as fault:
            raise CommandError(f"--query: {fault}") from None
        except Unwritable as fault:
            raise CommandError(fault) from None

    def _export(self, name: str, query: str, file_format: str, output: Path | None) -> None:
        resource = (registry.resources | registry.views)[name]
        search = Search(resource, SYSTEM)
        records = search.records(query)
        for warning in search.warnings():
            self.stderr.write(f"Warning: {warning}")
        if output:
            with export_file(output, resource) as file:
                export(resource, records, file_format, file)
        elif file_format == "xlsx" and sys.stdout.isatty():
            raise CommandError("A workbook needs an --output file.")
        else:
            export(resource, records, file_format, sys.stdout.buffer)
            sys.stdout.buffer.flush()
