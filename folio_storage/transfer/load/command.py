"""What `load` and `pull` share: their options, progress bar and report."""

import gc
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from tqdm import tqdm

from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Fault
from folio_storage.records.write.audit_events import unannounced
from folio_storage.tenants.commands import TenantCommand
from folio_storage.transfer.load.loader import load
from folio_storage.transfer.load.messages import in_lines
from folio_storage.transfer.load.outcome import Listener
from folio_storage.transfer.load.refused_rows import RefusedRows
from folio_storage.transfer.source import Row, Source, Unreadable
from folio_storage.transfer.table_rows import TableSource


class LoadingCommand(TenantCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="report what would happen, and store nothing")
        parser.add_argument(
            "--skip-invalid", action="store_true", help="store the good rows even if others are refused"
        )
        parser.add_argument(
            "--refused",
            type=Path,
            default=Path("refused"),
            metavar="FOLDER",
            help="where --skip-invalid writes those (default: refused)",
        )

    def warn(self, message: str) -> None:
        with tqdm.external_write_mode():
            self.stderr.write(f"Warning: {message}", self.style.WARNING)

    def load_sources(
        self,
        sources: Sequence[Source],
        tables: Sequence[TableSource],
        *,
        dry_run: bool,
        skip_invalid: bool,
        refused: Path,
        **_: Any,
    ) -> None:
        faults: list[tuple[int, Fault]] = []

        def report(source: Source, row: Row) -> None:
            faults.extend((row.number, fault) for fault in row.faults)
            if skip_invalid and not dry_run:
                kept.add(source, row)

        def advance(source: Source, rows: int) -> None:
            for line in in_lines(source, faults):
                with tqdm.external_write_mode():
                    self.stderr.write(line)
            faults.clear()
            bar.set_description(source.resource.name, refresh=False)
            bar.update(rows)

        gc.set_threshold(100_000)  # Rows hold no cycles, and searching them for some is slow.
        is_watched = self.stderr.isatty()
        totals = [source.size() for source in sources] if is_watched else [0]
        if not any(source.resource.loading.defines_fields for source in sources):
            sources = _opened(sources)
        with (
            unannounced(),  # These records' past is elsewhere, and they may be millions.
            RefusedRows(refused) as kept,
            tqdm(total=sum(totals) if all(totals) else None, unit=" rows", disable=not is_watched, leave=False) as bar,
        ):
            try:
                listener = Listener(
                    warn=self.warn, refused=report, progress=advance, refused_in_table=self.stderr.write
                )
                summary = load(sources, SYSTEM, listener, tables=tables, dry_run=dry_run, skip_invalid=skip_invalid)
            except (Unreadable, OSError) as fault:
                raise CommandError(f"{fault}\nNothing was stored.") from None
            except MemoryError:
                raise CommandError("There is not enough memory for these records.\nNothing was stored.") from None
        for line in summary.lines() or ["There were no records."]:
            self.stdout.write(line)
        if (summary.amounts or summary.also or summary.new_names) and (skip_invalid or not summary.total("refused")):
            self.stdout.write("\n".join([f"{summary.in_words()}.", *(f"{line}." for line in summary.additions())]))
        for path in kept.paths:
            self.stdout.write(f"Mend the refused rows in {path} and load that file.")
        if summary.total("refused") and not skip_invalid:
            raise CommandError("Nothing was stored. Mend those rows, or store the rest with --skip-invalid.")
        if dry_run:
            self.stdout.write("This was a dry run: nothing was stored.")


def _opened(sources: Sequence[Source]) -> list[Source]:
    """Tells of every file's unknown columns at once, and before anything is loaded."""
    opened, problems = [], []
    for source in sources:
        try:
            opened.append(source.with_columns_matched())
        except Unreadable as fault:
            problems.append(f"{source.name}: {fault}")
    if problems:
        raise CommandError("\n".join([*problems, "Nothing was stored."]))
    return opened
